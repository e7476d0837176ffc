"""The methods behind what the report shows, with their references. The template writes them."""

from ..specs import Section

SECTION = Section("methods", "Methods", (), macro="methods_section")
