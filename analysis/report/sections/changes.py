"""Tables of what has changed since the last release."""

from ..specs import Section, SummaryTable

_KEY = ("method", "quantity", "species", "river", "series", "year", "stratum")
_SAME = "\n            and ".join(f"new.{name} is not distinct from old.{name}" for name in _KEY)
_PAIRED = f"""
    with old as (
        select * from release_estimates where release = (select arg_max(name, seq) from releases)
    ),
    paired as (
        select coalesce(new.method, old.method) as method, new.quantity, new.species, new.river, new.series, new.year,
            new.stratum, old.value as was, new.value as now,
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
            "Entries in the archive's ledger.",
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
            "`shadbook diff RELEASE` says why each one moved.",
            f"""{_PAIRED}
    select method, count(*) filter (change = 'changed') as changed, count(*) filter (change = 'added') as added,
        count(*) filter (change = 'removed') as removed
    from paired
    where change is not null
    group by method
    order by changed desc, added desc, method""",
            when_empty="Every estimate has the value that it had.",
        ),
        SummaryTable(
            "largest_changes",
            "The largest changes",
            "Up to fifty, in proportion to the larger of the two values. Single fishers' indices are left out.",
            f"""{_PAIRED}
    select replace(concat_ws(', ', method || ' ' || quantity, species, river, series, year, stratum), '_', ' ')
        as estimate, was, now
    from paired
    where change = 'changed' and method <> 'fisher_deviation'
    order by abs(now - was) / greatest(abs(now), abs(was)) desc nulls first, estimate
    limit 50""",
            wide=True,
        ),
    ),
    macro="changes_section",
    needs_release=True,
)
