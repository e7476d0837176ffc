"""The opening section: a verdict and a few sentences on each river, and each year against the reference level."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import polars as pl
from matplotlib.axes import Axes

from ....schemas.settings import Settings
from ...adults.catch_rates import CAUTION
from .. import plots
from ..formatting import format_number, format_percent, humanize, place_name, sentence_case
from ..panels import species_rank
from ..specs import Chart, Section
from .adults import AREA_UNIT
from .juveniles import MAIN_INDEX_FORM

Row = dict[str, Any]
_TARGET = "restoration target"
_INDICES = ("auc", "run_curve", "glm")  # a verdict rests on the first that has the latest year
_ANY_SPECIES = ("jai", "recruitment_failure", "lift_cpue")

SQL = f"""
    select e.species, e.river, e.method, e.quantity, e.series, e.stratum, e.year, e.value, e.lower, e.upper, e.n,
        if(e.method = 'auc', {AREA_UNIT}, null) as unit,
        rank() over (measure order by e.value desc) as rank, count(*) over measure as years, e.note,
        (
            select max(c.year) filter (c.short) from store.run_coverage as c
            where c.species = e.species and c.river = e.river
        ) as short_year
    from estimates as e
    left join store.river_settings as s using (river)
    anti join run_indices as i on i.short and i.method = e.method
        and i.species = e.species and i.river = e.river and i.series = e.series and i.year = e.year
    where e.value is not null and (
        e.method in ('stock_status', 'management_tier')
        or (e.method, e.quantity) in (('auc', 'index'), ('petersen', 'abundance'), ('run_size', 'total'))
        or (e.method = 'jai' and {MAIN_INDEX_FORM})
        or (e.method = 'chapman_robson' and e.quantity in ('z', 'z_over_z40'))
        or (e.method = 'lift_cpue' and e.quantity = 'total' and regexp_matches(e.series, '(^|_)all$'))
        or (e.method = 'restoration_target' and e.quantity = 'abundance' and e.stratum = 'mean')
        or (e.method = 'recruitment_failure' and e.quantity = 'triggered')
    )
    window measure as (partition by e.species, e.river, e.method, e.quantity, e.series, e.stratum)
    qualify e.year is not distinct from max(e.year) over measure
    order by e.species, e.river, e.method, e.quantity, e.year desc, e.series, e.stratum"""


def _plot_proportions(axes: Axes, rows: pl.DataFrame) -> None:
    plots.yearly_lines(axes, rows, "index")
    plots.reference_line(axes, 100, "Reference level")


_PROPORTIONS = Chart(
    "status_by_year",
    "Each year against the reference level",
    "The run as a percentage of its mean in the river's reference years, by each index. Where a year's limits "
    "cross the dashed line, its run cannot be told from the reference level.",
    """
    select species, river, stratum as index, year, 100 * value as value, 100 * lower as lower, 100 * upper as upper,
        n as days, note
    from estimates
    where method = 'stock_status' and quantity = 'proportion' and year is not null
    order by species, river, stratum, year""",
    _plot_proportions,
    ylabel="Run (% of reference)",
)
SECTION = Section("status", "How the rivers stand", (_PROPORTIONS,), macro="status_section")


@dataclass(frozen=True)
class Standing:
    """A run as a share of its reference level or target, with 95% limits."""

    share: float
    lower: float | None
    upper: float | None
    year: int
    against: str
    of_what: str

    @property
    def side(self) -> str:
        if self.lower is None or self.upper is None:
            return "unknown"
        return "below" if self.upper < 1 else "above" if self.lower > 1 else "unclear"

    @property
    def verdict(self) -> str:
        if self.side == "unknown":
            return f"{'Below' if self.share < 1 else 'At or above'} its {self.against}, with unknown error"
        return f"{'Cannot be told from' if self.side == 'unclear' else sentence_case(self.side)} its {self.against}"

    @property
    def limits(self) -> str:
        if self.lower is None or self.upper is None:
            return "no limits could be estimated"
        return f"95% limits {format_percent(self.lower)} to {format_percent(self.upper)}"


@dataclass(frozen=True)
class Stock:
    """One species in one river. `facts` are sentences about its latest estimates."""

    river: str
    species: str
    standing: Standing | None
    facts: list[str]


def summarize_stocks(rows: pl.DataFrame, settings: Settings) -> list[Stock]:
    """Summarize each stock from the rows of `SQL`, sorted by species, by having a standing and by number of facts.

    Where the project's species has estimates, it alone gets verdicts, and bycatch is not mentioned.
    """
    project_species = settings.get("project.species")
    has_own = project_species in rows["species"]
    stocks = []
    for (species, river), group in rows.group_by("species", "river", maintain_order=True):
        secondary = has_own and species != project_species
        if secondary and _is_bycatch(group):
            continue
        latest = _LatestEstimates(group.to_dicts())
        span = settings.get("rivers.*.reference_years", river)
        standing, facts = _against_reference(latest, span) or _against_target(latest) or (None, _adults(latest, span))
        facts += [*_tagging_and_ages(latest, standing), *_juveniles(latest)]
        if standing and secondary:
            facts.insert(0, f"The {standing.year} run was {format_percent(standing.share)} {standing.of_what}.")
            standing = None
        if standing or facts:
            stocks.append(Stock(place_name(river), species, standing, facts))

    def order(stock: Stock) -> tuple[object, ...]:
        rank = species_rank(stock.species, project_species)
        return (rank, 0, stock.standing.against) if stock.standing else (rank, 1, -len(stock.facts))

    return sorted(stocks, key=order)


def _is_bycatch(estimates: pl.DataFrame) -> bool:
    """Whether a species is known only from gear that takes whatever comes: tows, hauls, lifts and monitoring nets."""
    incidental = pl.col("method").is_in(_ANY_SPECIES) | pl.col("series").eq_missing("monitoring")
    return estimates.select((incidental | (pl.col("quantity") == "reference")).all()).item()


@dataclass(frozen=True)
class _LatestEstimates:
    """One stock's rows of `SQL`. Call it to get the first that matches."""

    rows: list[Row]

    def __call__(self, method: str, quantity: str, **filters: object) -> Row | None:
        wanted = {"method": method, "quantity": quantity, **filters}
        return next((row for row in self.rows if wanted.items() <= row.items()), None)


def _standing(row: Row, against: str, of_what: str) -> Standing:
    return Standing(row["value"], row["lower"], row["upper"], row["year"], against, of_what)


def _against_reference(latest: _LatestEstimates, span: list[int] | None) -> tuple[Standing, list[str]] | None:
    proportions = [row for index in _INDICES if (row := latest("stock_status", "proportion", stratum=index))]
    if not (proportions and span):
        return None
    year = max(row["year"] for row in proportions)
    lead, *others = (row for row in proportions if row["year"] == year)
    index = lead["stratum"]
    period = str(span[0]) if span[0] == span[1] else f"{span[0]}–{span[1]}"
    standing = _standing(lead, "reference level", f"of its {period} level, by the {humanize(index)} index")
    facts = _short_season(lead) + _cautions(lead)
    for other in others:
        second = _standing(other, "reference level", "")
        differs = "" if second.side == standing.side else f" The two differ: by this one it {_verdict_clause(second)}."
        share = f"{format_percent(second.share)}{_limits(other, format_percent)}"
        doubt = ", but may mislead on these catches" if _cautions(other) else ""
        facts.append(f"The {humanize(other['stratum'])} index gives {share}{doubt}.{differs}")
    mean = latest("stock_status", "mean_proportion", stratum=index)
    if mean and mean["n"] > 1:
        share = f"{format_percent(mean['value'])}{_limits(mean, format_percent)}"
        facts.append(f"Over {mean['n']} years of {mean['series']} it averaged {share}.")
    return standing, facts


def _short_season(row: Row) -> list[str]:
    """Say if the year of this row, or a later one, is not judged by the area under its curve."""
    if row["short_year"] is None or row["short_year"] < row["year"]:
        return []
    return [f"Fishing in {row['short_year']} missed too much of the run for the AUC index to judge it."]


def _cautions(row: Row) -> list[str]:
    remarks = (remark.partition(CAUTION)[2] for remark in (row["note"] or "").split("; "))
    return [f"Caution: {remark}." for remark in dict.fromkeys(remarks) if remark]


def _verdict_clause(standing: Standing) -> str:
    verdict = standing.verdict[0].lower() + standing.verdict[1:]
    return verdict if standing.side == "unclear" else f"is {verdict}"


def _against_target(latest: _LatestEstimates) -> tuple[Standing, list[str]] | None:
    if not (progress := latest("management_tier", "progress")):
        return None
    facts = [
        f"That is {progress['note'].replace('; ', ': ', 1)}.",
        "The limits allow for error in the tagging, not in the target.",
    ]
    if both := latest("management_tier", "progress_with_upstream"):
        facts.append(
            f"With the river above the dam, it is {format_percent(both['value'])}{_limits(both, format_percent)}."
        )
    return _standing(progress, _TARGET, "of its restoration target, by tagging"), facts


def _adults(latest: _LatestEstimates, span: list[int] | None) -> list[str]:
    if not (index := latest("auc", "index")):
        return []
    if span is None:
        why = f"To judge it, set reference_years under [rivers.{index['river']}] in shadbook.toml."
    elif reference := latest("stock_status", "reference", stratum="auc"):
        why = f"The reference level is {format_number(reference['value'])}, but no later index can be set against it."
    else:
        why = f"There is no index in its reference years, {span[0]}–{span[1]}."
    value = f"{format_number(index['value'])} {index['unit']}"
    return [f"The {index['year']} run index was {value}{_limits(index)}{_rank(index)}.", *_short_season(index), why]


def _tagging_and_ages(latest: _LatestEstimates, standing: Standing | None) -> Iterator[str]:
    if not (standing and standing.against == _TARGET) and (tagged := latest("petersen", "abundance")):
        fish = format_number(tagged["value"])
        yield f"Tagging put the {tagged['year']} run at {fish} fish{_limits(tagged)}{_rank(tagged)}."
    if counted := latest("run_size", "total"):
        site = f" at {humanize(counted['series'])}" if counted["series"] else ""
        low = " Some periods were not counted, so it may be too low." if "have no count" in counted["note"] else ""
        fish = f"{format_number(counted['value'])} fish{_limits(counted)}"
        yield f"Timed counts{site} put the {counted['year']} run at {fish}.{low}"
    if lifted := latest("lift_cpue", "total", series="all") or latest("lift_cpue", "total"):
        dam = "" if lifted["series"] == "all" else f" at {place_name(lifted['series'].removesuffix('_all'))}"
        yield f"The lifts{dam} took {format_number(lifted['value'])} fish in {lifted['year']}{_rank(lifted)}."
    if z := latest("chapman_robson", "z"):
        reference = latest("chapman_robson", "z_over_z40", year=z["year"])
        judged = f"; {reference['note']}" if reference else ""
        yield f"Total mortality, Z, was {format_number(z['value'], 2)} in {z['year']}{_limits(z, _two_digits)}{judged}."
    if not standing and (target := latest("restoration_target", "abundance")):
        yield f"Past landings imply a restoration target of {format_number(target['value'])} fish."


def _juveniles(latest: _LatestEstimates) -> Iterator[str]:
    if index := latest("jai", "geometric") or latest("jai", "arithmetic"):
        series, year = index["series"], index["year"]
        failure = latest("recruitment_failure", "triggered", series=series, year=year, stratum=index["quantity"])
        failed = (
            " It has been poor for long enough to count as recruitment failure." if failure and failure["value"] else ""
        )
        value = f"{format_number(index['value'], 2)}{_limits(index, _two_digits)}"
        yield f"The {year} juvenile index by {humanize(series)} was {value}{_rank(index)}.{failed}"


def _two_digits(value: float) -> str:
    return format_number(value, 2)


def _limits(row: Row, formatter: Callable[[float], str] = format_number) -> str:
    if row["lower"] is None or row["upper"] is None or row["lower"] == row["upper"]:
        return ""
    return f" ({formatter(row['lower'])} to {formatter(row['upper'])})"


def _rank(row: Row) -> str:
    """Say how the year ranks. Years that tie share a rank, so this counts those that were higher."""
    if row["years"] < 3 or not row["value"]:
        return ""
    if row["rank"] == 1:
        return f", the highest in {row['years']} years"
    if row["rank"] == row["years"]:
        return f", the lowest in {row['years']} years"
    return f"; {row['rank'] - 1} of {row['years']} years {'was' if row['rank'] == 2 else 'were'} higher"
