"""The note that says where a year's catch at age came from."""

import polars as pl

from ..method import CannotEstimate, notes

_REPLACED = {
    "summary": "from fish records, in place of the age table",
    "percentages": "from counts, in place of percentages",
}


def table_remark(ages: pl.DataFrame) -> str | None:
    """How an age table differs from its sample_size. One that has lost an age is refused."""
    remark = ages["remark"][0]
    if ages["lacks_age"][0]:
        raise CannotEstimate(notes("an age has no row: enter it, with 0 if it had no fish", remark))
    return remark


def describe_ages(ages: pl.DataFrame) -> str | None:
    """Describe the source of one year's rows of `catch_at_age`.

    An age table with a row in quarantine is refused: that is a whole age class missing, not a smaller sample.
    """
    year = ages.row(0, named=True)
    if year["source"] != "fish" and year["left_out"]:
        raise CannotEstimate(f"the age table is incomplete: {year['left_out']:,} of its rows are in quarantine")
    remark = table_remark(ages)
    keyed = round((ages["count"] - ages["aged"]).sum())
    return notes(
        "from percentages" if year["source"] == "percentages" else None,
        remark,
        _REPLACED.get(year["replaces"]),
        f"{keyed:,} fish were given ages by the age-length key" if keyed else None,
        year["only_sex"] and f"{year['only_sex']}s only, whose ages differ from those of the whole run",
    )
