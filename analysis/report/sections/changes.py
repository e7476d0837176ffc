"""Tables of what has changed since the last release."""

from collections.abc import Iterator

import polars as pl

from ..formatting import humanize, stock_name
from ..specs import Section, SummaryTable, TablePart, by_stock

_LABELS = ("method", "quantity", "series", "stratum")


def _arrange_changes(rows: pl.DataFrame) -> Iterator[TablePart]:
    shown = [
        {
            "Estimate": ", ".join(humanize(row[name]) for name in _LABELS if row[name]),
            "Stock": stock_name(row),
            **{name: row[name] for name in ("year", "was", "now")},
        }
        for row in rows.to_dicts()
    ]
    yield by_stock(shown)


_KEY = ("method", "quantity", "species", "river", "series", "year", "stratum")
_SAME = "\n            and ".join(f"new.{name} is not distinct from old.{name}" for name in _KEY)
_PAIRED = f"""
    with old as (
        select * from release_estimates where release = (select arg_max(name, seq) from releases)
    ),
    paired as (
        select coalesce(new.method, old.method) as method, new.quantity, new.species,
            coalesce(new.river, old.river) as river, new.series, new.year, new.stratum,
            old.value as was, new.value as now,
            case
                when old.method is null then 'added'
                when new.method is null then 'removed'
                when (old.value is null) <> (new.value is null) or abs(new.value - old.value) > 1e-9 * abs(old.value)
                    then 'changed'
            end as change
        from estimates as new
        full join old on {_SAME}
    )"""

SECTION = Section(
    "changes",
    "Since the last release",
    (
        SummaryTable(
            "ledger_since",
            "What was done",
            "Changes to the whole project's files, decisions and settings.",
            """
            select kind as entry, count(*) as times, max(made_at)::date as latest
            from ledger
            where seq > (select max(seq) from releases) and kind not in ('estimate', 'audit')
            group by kind
            order by min(seq)""",
            when_empty="No file, decision or setting has changed.",
        ),
        SummaryTable(
            "estimates_since",
            "Estimates that differ",
            "The number of each method's results that are not as they were released.",
            f"""{_PAIRED}
    select method, count(*) filter (change = 'changed') as changed, count(*) filter (change = 'added') as added,
        count(*) filter (change = 'removed') as removed
    from paired
    where change is not null and $on_rivers
    group by method
    order by changed desc, added desc, method""",
            when_empty="Every estimate has the value that it had.",
            hint="`shadbook diff RELEASE` says why each one moved.",
        ),
        SummaryTable(
            "largest_changes",
            "The largest changes",
            "In proportion to the larger of the two values. Those of single fishers and readers are left out.",
            f"""{_PAIRED}
    select method, quantity, species, river, series, year, stratum, was, now
    from paired
    where change = 'changed' and method not in ('fisher_deviation', 'reader_agreement') and $on_rivers
    order by abs(now - was) / greatest(abs(now), abs(was)) desc nulls first, 1, 2, 3, 4, 5, 6, 7
    limit 50""",
            arrange=_arrange_changes,
            width=3,
            max_rows=15,
        ),
    ),
    macro="changes_section",
    needs_release=True,
)
