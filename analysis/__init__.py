"""Estimators, the thin layer that feeds them from views, and the report."""

from ..warehouse.code_digest import running_code

# Taken as the estimators are imported, or a later edit would lend its digest to results of the code still in memory.
running_code()
