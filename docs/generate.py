"""Write the pages under docs/reference from the declarations: python docs/generate.py"""

from collections.abc import Iterable, Sequence
from itertools import groupby
from pathlib import Path

import click

from shadbook.analysis.method import Method
from shadbook.analysis.registry import METHODS
from shadbook.cli.main import shadbook
from shadbook.schemas.declaration import Field, Limits, RecordType
from shadbook.schemas.records import RECORD_TYPES
from shadbook.schemas.settings import DECLARED
from shadbook.schemas.settings.template import describe, toml_value
from shadbook.warehouse.connection import open_for_writing
from shadbook.warehouse.layout import create_layout, shipped_views

FOLDER = Path(__file__).parent / "reference"
_GENERATED = "<!-- Written by docs/generate.py. Change the declaration, not this page. -->"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(str(cell or "").replace("|", "\\|") for cell in line) + " |" for line in lines)


def commands() -> list[str]:
    root = click.Context(shadbook, info_name="shadbook", terminal_width=100, **shadbook.context_settings)
    parts = ["# Commands", f"```text\n{shadbook.get_help(root)}\n```"]
    for name, command in shadbook.commands.items():
        parts += [f"## {name}", f"```text\n{command.get_help(click.Context(command, root, name))}\n```"]
    return parts


def _span(low: float | None, high: float | None) -> str:
    if low is None or high is None:
        return f"from {low:,.10g}" if low is not None else f"up to {high:,.10g}" if high is not None else ""
    return f"{low:,.10g} to {high:,.10g}"


def _limits(limits: Limits) -> str:
    usual = _span(limits.usual_min, limits.usual_max)
    return _span(limits.min, limits.max) + (f" (usually {usual})" if usual else "")


def _values(field: Field) -> str:
    if field.vocabulary and field.vocabulary.policy == "closed":
        return ", ".join(field.vocabulary.codes)
    by_species = (f"{name}: {_limits(limits)}" for name, limits in field.species_limits.items())
    default = f"default {field.default}" if field.default is not None else ""
    return "; ".join(filter(None, (_limits(field.limits), *by_species, default)))


def _record_type(record_type: RecordType) -> list[str]:
    key = (
        ", ".join(record_type.key) + (f", where {record_type.key_when} is given" if record_type.key_when else "")
        or "none"
    )
    parent = f" Belongs to: `{record_type.parent.type}`, by {record_type.parent.by}." if record_type.parent else ""
    columns = (
        (f"**{f.name}**" if f.required else f.name, f.data_type, f.meaning, _values(f)) for f in record_type.fields
    )
    rules = [f"- `{rule.code}` ({rule.severity}): {rule.field} {rule.message}." for rule in record_type.rules]
    parts = [
        f"## {record_type.name}",
        f"{record_type.grain}. Key: {key}.{parent}",
        table(("Column", "Kind", "Meaning", "Values"), columns),
    ]
    return parts + (["\n".join(rules)] if rules else [])


def record_types() -> list[str]:
    opening = (
        "Bold columns are required. A column's name ends in its stored unit; a file may use another "
        "([input](../input.md)). A value outside its range is an error, and outside the usual range a warning."
    )
    return [
        "# Record types",
        opening,
        *(part for record_type in RECORD_TYPES.values() for part in _record_type(record_type)),
    ]


def settings() -> list[str]:
    rows = (
        (f"`{setting.key}`", f"`{toml_value(setting.default) or 'not set'}`", describe(setting))
        for setting in DECLARED.values()
    )
    return [
        "# Settings",
        "These go in `shadbook.toml`. A `*` stands for a river, species or check: `rivers.*.catch` is `catch` under "
        "`[rivers.york]`, or under `[rivers.all]` for every river that has none of its own. "
        "See also [limits](../records.md#limits) and [source rules](../input.md).",
        table(("Setting", "Default", "Meaning"), sorted(rows, key=lambda row: row[0].split(".")[0])),
    ]


def dictionary() -> list[str]:
    with open_for_writing(None) as connection:
        create_layout(connection)
        rows = connection.execute("SELECT view, column_name, data_type, unit, meaning FROM dictionary").fetchall()
    shipped = {view.name: view for view in shipped_views()}
    columns = {name: [row[1:] for row in of_view] for name, of_view in groupby(rows, key=lambda row: row[0])}
    views = [shipped[name] for name in columns]
    topics = groupby(views, key=lambda view: view.topic)
    parts = [
        "# Data dictionary",
        "Every view and column. The `dictionary` view has the same, and so do their comments. "
        "[Methods and quantities](quantities.md) explains the rows of `estimates`.",
        table(("Start here", "For"), ((_link(view.name), view.start_here) for view in views if view.start_here)),
        table(("Topic", "Views"), ((topic, ", ".join(_link(view.name) for view in group)) for topic, group in topics)),
    ]
    for view in views:
        about = f"{view.grain}. {view.meaning}".strip()
        parts += [f"## {view.name}", about, table(("Column", "Type", "Unit", "Meaning"), columns[view.name])]
    return parts


def _link(heading: str) -> str:
    return f"[{heading}](#{heading})"


def _method(method: Method) -> list[str]:
    cited = "; ".join(reference.citation for reference in method.references)
    labels = {"Needs": method.needs, "Series": method.series, "Stratum": method.stratum, "References": cited}
    header = ["Quantity", "Meaning", "Unit", *(["Stratum"] if any(q.stratum for q in method.quantities) else [])]
    rows = ((f"`{q.name}`", q.meaning, q.unit, q.stratum)[: len(header)] for q in method.quantities)
    return [
        f"## {method.name}",
        method.description or f"{method.summary}.",
        "\n".join(f"- {label}: {text}" for label, text in labels.items() if text),
        table(header, rows),
    ]


def quantities() -> list[str]:
    works = {str(reference) for method in METHODS.values() for reference in method.references}
    return [
        "# Methods and quantities",
        "What each row of `estimates` means. The `quantities` view has the same. A pure number has no unit.",
        ", ".join(map(_link, METHODS)),
        *(part for method in METHODS.values() for part in _method(method)),
        "## References",
        "\n".join(f"- {work}" for work in sorted(works)),
    ]


def pages() -> dict[Path, str]:
    makers = {
        "commands": commands,
        "record-types": record_types,
        "settings": settings,
        "dictionary": dictionary,
        "quantities": quantities,
    }
    return {FOLDER / f"{name}.md": "\n\n".join([_GENERATED, *make()]) + "\n" for name, make in makers.items()}


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8", newline="\n")
