"""The main annual indices of each river, as tables that print."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import polars as pl

from ..formatting import format_number, format_years, humanize, join_words, sentence_case, stock_name
from ..specs import Section, SummaryTable, TablePart
from .adults import AREA_UNIT

_MAX_COLUMNS = 6
_NOTABLE_SHARE = 0.05
_LEFT_OUT = re.compile(r"left out: ([\d,]+) of ([\d,]+) ")
_MARKS = {
    "*": "The season missed much of the run, so the index is too low and is in no trend or benchmark.",
    "†": f"{_NOTABLE_SHARE:.0%} or more of the year's records of some kind could not be used.",
}


class Index(NamedTuple):
    """How a reader is told of a series of `annual_series`. `unit` is SQL, in which `s` is the river's settings."""

    method: str
    quantity: str
    name: str
    unit: str


MAIN_INDICES = {
    f"{index.method}_{index.quantity}": index
    for index in (
        Index("auc", "index", "AUC run index", AREA_UNIT),
        Index("run_curve", "index", "Run curve index", AREA_UNIT),
        Index("petersen", "abundance", "Tagging estimate", "'fish'"),
        Index("run_size", "total", "Timed count", "'fish'"),
        Index("lift_cpue", "geometric", "Lift catch rate", "'fish per hour'"),
        Index("angler_cpue", "geometric", "Angler catch rate", "'fish per hour'"),
        Index("pound_net_index", "catch_per_day", "Pound-net catch", "'fish per net-day'"),
        Index("jai", "geometric", "Juvenile index", "'geometric mean catch'"),
        Index("jai", "arithmetic", "Juvenile index", "'arithmetic mean catch'"),
        Index("chapman_robson", "z", "Total mortality", "'Z per year'"),
    )
}
MAIN_METHODS = tuple(dict.fromkeys(index.method for index in MAIN_INDICES.values()))
_UNITS = "\n            ".join(f"when '{series}' then {index.unit}" for series, index in MAIN_INDICES.items())
MAIN_SERIES = f"""main_series as (
        select a.*, list_position({list(MAIN_INDICES)}, a.series) as position,
            case a.series
            {_UNITS}
            end as unit
        from annual_series as a
        left join store.river_settings as s using (river)
        where position > 0
        qualify a.series <> 'jai_arithmetic'
            or not bool_or(a.series = 'jai_geometric') over (partition by a.species, a.river, a.stratum)
    )"""


def index_name(series: str, stratum: str | None) -> str:
    """Return "Juvenile index, seine" for a series and stratum of `annual_series`."""
    name = MAIN_INDICES[series].name if series in MAIN_INDICES else sentence_case(series)
    return f"{name}, {humanize(stratum)}" if stratum else name


def _arrange(rows: pl.DataFrame) -> Iterator[TablePart]:
    for stock in rows.partition_by("river", "species"):
        columns = list(_columns(stock))
        tables = -(-len(columns) // _MAX_COLUMNS)
        size = -(-len(columns) // tables)
        for start in range(0, len(columns), size):
            yield _table(columns[start : start + size], stock_name(stock.row(0, named=True)))


def _columns(stock: pl.DataFrame) -> Iterator[tuple[str, pl.DataFrame]]:
    """Yield each column's heading and rows. The sources of a run index share one, unless they share a year."""
    for (series, unit), rows in stock.group_by("series", "unit", maintain_order=True):
        if MAIN_INDICES[series].unit == AREA_UNIT and rows["year"].is_unique().all():
            yield f"{index_name(series, None)}\n({unit})", rows
        else:
            for (stratum,), part in rows.group_by("stratum", maintain_order=True):
                yield f"{index_name(series, stratum)}\n({unit})", part


def _table(columns: list[tuple[str, pl.DataFrame]], label: str) -> TablePart:
    cells = {heading: {row["year"]: _cell(row) for row in rows.to_dicts()} for heading, rows in columns}
    years = sorted({year for column in cells.values() for year in column}, reverse=True)
    table: dict[str, Any] = {"Year": years}
    table |= {heading: [column.get(year, "") for year in years] for heading, column in cells.items()}
    text = "".join(cell for column in cells.values() for cell in column.values())
    notes = [_sources(rows) for _, rows in columns if MAIN_INDICES[rows["series"][0]].unit == AREA_UNIT][:1]
    notes += [f"{mark} {meaning}" for mark, meaning in _MARKS.items() if mark in text]
    return TablePart(
        pl.DataFrame(table),
        f"{label}, {format_years(years[-1], years[0])}",
        " ".join(notes),
        1 if len(columns) <= 2 else 3,
    )


def _sources(rows: pl.DataFrame) -> str:
    spans = rows.group_by("stratum").agg(first=pl.col("year").min(), last=pl.col("year").max()).sort("first", "stratum")
    sources = [f"{humanize(name)} records in {format_years(first, last)}" for name, first, last in spans.rows()]
    return f"The run index is from {join_words(sources)}."


def _cell(row: dict[str, Any]) -> str:
    counts = ([int(count.replace(",", "")) for count in pair] for pair in _LEFT_OUT.findall(row["note"] or ""))
    marks = "*" * row["partial"] + "†" * (sum(lost / total for lost, total in counts if total) >= _NOTABLE_SHARE)
    value = row["value"]
    decimals = 0 if value >= 100 else 1 if value >= 10 else 2

    def number(figure: float) -> str:
        return format_number(figure, 2) if 0 < value < 0.1 else f"{figure:,.{decimals}f}"

    if row["lower"] is None or row["upper"] is None or row["lower"] == row["upper"]:
        return number(value) + marks
    return f"{number(value)}{marks} ({number(row['lower'])}{' to ' if row['lower'] < 0 else '–'}{number(row['upper'])})"


SECTION = Section(
    "indices",
    "Annual indices",
    (
        SummaryTable(
            "annual_indices",
            "Annual indices",
            "95% limits are in brackets. A blank is a year with no estimate, and is not a zero.",
            f"""
    with {MAIN_SERIES}
    select m.species, m.river, m.method, m.series, m.stratum, m.year, m.value, e.lower, e.upper, m.unit, m.partial,
        e.note
    from main_series as m
    join estimates as e
        on e.method = m.method and e.method || '_' || e.quantity = m.series and e.species = m.species
        and e.river = m.river and e.series is not distinct from m.method_series and e.year = m.year
        and e.value = m.value
    order by m.species <> (select project_species from store.settings), m.species, m.river, m.position, m.stratum,
        m.year""",
            arrange=_arrange,
            width=3,
            max_rows=None,
            methods=MAIN_METHODS,
            without_bycatch=True,
        ),
    ),
)
