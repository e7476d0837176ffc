"""The commented shadbook.toml that a new project starts with."""

import json
import textwrap
from collections.abc import Mapping
from typing import Any

from ...versions import SETTINGS_FORMAT
from . import DECLARED, EVERY
from .declaration import Setting

_OPENING = f"""\
# Shadbook settings. Each is shown with its default: remove the leading # to change it.
# A change takes effect at the next command that writes, such as `shadbook refresh`, and is kept in the ledger.
format = {SETTINGS_FORMAT}
"""
_CLOSING = """
# Limits of a column, for all species or for one. Outside min..max is an error; outside usual_min..usual_max, a warning.
# [limits.fish.fork_length_mm.american_shad]
# max = 850

# How to read files whose layout is not ours. `shadbook check` suggests a rule for a file that does not fit.
# [[source]]
# type = "logbook"
# files = "incoming/logbook/county_*.csv"
# map = { fisher = "Licensee", female_lb = "Roe" }
# set = { river = "york" }
"""


def settings_template(stated: Mapping[str, Any] | None = None) -> str:
    """Every setting as a comment, except those in `stated`, by key, which are set."""
    lines = [_OPENING]
    for table in dict.fromkeys(setting.table for setting in DECLARED.values()):
        settings = [setting for setting in DECLARED.values() if setting.table == table]
        if settings[0].scoped:
            lines += [f"# For just one, start a table of its own: [{table}.NAME].", f"[{table}.{EVERY}]"]
        else:
            lines.append(f"[{table}]")
        for setting in settings:
            lines += textwrap.wrap(describe(setting), 116, initial_indent="## ", subsequent_indent="## ")
            if stated and setting.key in stated:
                lines.append(f"{setting.name} = {toml_value(stated[setting.key])}")
            else:
                lines.append(f"# {setting.name} = {toml_value(setting.default)}".rstrip())
        lines.append("")
    return "\n".join(lines).rstrip() + "\n" + _CLOSING


def describe(setting: Setting) -> str:
    choices = f" One of: {', '.join(setting.choices)}." if setting.choices else ""
    presets = "; ".join(f"{name} {toml_value(value)}" for name, value in setting.presets.items())
    return setting.meaning + choices + (f" Preset: {presets}." if presets else "")


def toml_value(value: object) -> str:
    return "" if value is None else json.dumps(value, ensure_ascii=False)
