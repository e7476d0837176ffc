"""Settings of the report."""

from .declaration import Setting

SETTINGS = (Setting("report.author", str, None, "Who prepared the report. Without it, export.creator is named."),)
