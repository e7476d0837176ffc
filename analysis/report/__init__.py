"""The report: one HTML file that needs no script and no network.

sections/ declares the charts and tables. For each, render.py runs its query (queries.py), splits the rows into panels
(panels.py), draws them (layout.py, plots.py) and fills the template report.html. headlines.py writes the verdicts.
"""

from .figure_export import figure_files
from .render import render_report

__all__ = ["figure_files", "render_report"]
