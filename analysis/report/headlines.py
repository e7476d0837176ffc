"""The headlines: a verdict and a few sentences on each river, from the rows of `status.SQL`."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import polars as pl

from ...schemas.settings import Settings
from .formatting import as_sentence, format_limits, format_number, format_percent, format_years, humanize, place_name
from .panels import species_rank
from .remarks import cautions, remarks_on
from .standing import Standing

Row = dict[str, Any]
_TARGET = "restoration target"
_INDICES = ("auc", "run_curve", "glm")  # a verdict rests on the first that has the latest year
_ANY_SPECIES = ("jai", "recruitment_failure", "lift_cpue")
_CURRENT_YEARS = 3  # a verdict further than this behind the project's latest results is shown as an old one
_TARGETS = {
    "reported": "the exploitation rate reported for this river",
    "mean": "the mean exploitation rate assumed",
    "minimum": "the lowest exploitation rate assumed",
    "maximum": "the highest exploitation rate assumed",
    "Monte Carlo": "random draws of every assumption",
}


@dataclass
class Stock:
    """One species in one river.

    facts: sentences about its latest estimates.
    cited: the estimates behind them, each under the name by which a remark on the data refers to it.
    years_behind: how old its verdict is, where it is too old to count as current.
    hint: the setting that would give it a verdict.
    """

    river: str
    species: str
    rows: list[Row]
    standing: Standing | None = None
    facts: list[str] = field(default_factory=list)
    cited: dict[str, Row] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    years_behind: int = 0
    hint: str = ""

    def latest(self, method: str, quantity: str, cite: str = "", **filters: object) -> Row | None:
        wanted = {"method": method, "quantity": quantity, **filters}
        found = next((row for row in self.rows if wanted.items() <= row.items()), None)
        if found and cite:
            self.cited[cite] = found
        return found


def summarize_stocks(rows: pl.DataFrame, settings: Settings, findings: Sequence[Row] = ()) -> list[Stock]:
    """Summarize each stock but the bycatch, with the audit's `findings` that bear on it. Current verdicts come first.

    Where the project's species has estimates, it alone gets verdicts.
    """
    project_species = settings.get("project.species")
    has_own, newest = project_species in rows["species"], max(rows["year"].drop_nulls(), default=0)
    stocks = []
    targeted = rows.join(bycatch(rows, project_species), on=["species", "river"], how="anti", maintain_order="left")
    for (species, river), group in targeted.group_by("species", "river", maintain_order=True):
        stock, span = Stock(river, species, group.to_dicts()), settings.get("rivers.*.reference_years", river)
        stock.standing = _against_reference(stock, span) or _against_target(stock)
        stock.facts += [*_adults(stock, span), *_tagging_and_ages(stock), *_juveniles(stock)]
        stock.remarks = remarks_on(stock.cited, findings, settings)
        if (standing := stock.standing) and has_own and species != project_species:
            stock.facts.insert(0, f"The {standing.year} run was {format_percent(standing.share)} {standing.of_what}.")
            stock.standing = None
        elif standing and newest - standing.year > _CURRENT_YEARS:
            stock.years_behind = newest - standing.year
        if stock.standing or stock.facts:
            stocks.append(stock)

    def order(stock: Stock) -> tuple[object, ...]:
        rank = species_rank(stock.species, project_species)
        return (rank, 0, stock.years_behind, stock.standing.against) if stock.standing else (rank, 1, -len(stock.facts))

    return sorted(stocks, key=order)


def bycatch(rows: pl.DataFrame, project_species: str) -> pl.DataFrame:
    """The species and rivers known only from gear that takes whatever comes: tows, hauls, lifts and monitoring nets.

    The project's species is never bycatch. If it has no estimates, neither are the species that rank next.
    """
    ranks = {species: species_rank(species, project_species) for species in rows["species"].unique()}
    leading = [species for species, rank in ranks.items() if rank == min(ranks.values())]
    incidental = pl.col("method").is_in(_ANY_SPECIES) | pl.col("series").eq_missing("monitoring")
    stocks = rows.group_by("species", "river").agg(only=(incidental | (pl.col("quantity") == "reference")).all())
    return stocks.filter("only", ~pl.col("species").is_in(leading)).drop("only")


def _standing(row: Row, against: str, of_what: str) -> Standing:
    return Standing(row["value"], row["lower"], row["upper"], row["year"], against, of_what)


def _share(row: Row) -> str:
    return format_percent(row["value"]) + format_limits(row, format_percent)


def _against_reference(stock: Stock, span: list[int] | None) -> Standing | None:
    proportions = [row for index in _INDICES if (row := stock.latest("stock_status", "proportion", stratum=index))]
    if not (proportions and span):
        return None
    year = max(row["year"] for row in proportions)
    lead, *others = (row for row in proportions if row["year"] == year)
    index, stock.cited["verdict"] = lead["stratum"], lead
    standing = _standing(lead, "reference level", f"of its {format_years(*span)} level, by the {humanize(index)} index")
    stock.latest("stock_status", "reference", "reference level", stratum=index)
    stock.facts += _short_season(lead)
    for other in others:
        second = _standing(other, "reference level", "")
        differs = "" if second.side == standing.side else f" The two differ: by this one it {_verdict_clause(second)}."
        doubt = ", but may mislead on these catches" if cautions(other) else ""
        stock.facts.append(f"The {humanize(other['stratum'])} index gives {_share(other)}{doubt}.{differs}")
    mean = stock.latest("stock_status", "mean_proportion", stratum=index)
    if mean and mean["n"] > 1:
        stock.facts.append(f"Over {mean['n']} years of {mean['series']} it averaged {_share(mean)}.")
    return standing


def _short_season(row: Row) -> list[str]:
    """Say if the year of this row, or a later one, is not judged by the area under its curve."""
    if row["short_year"] is None or row["short_year"] < row["year"]:
        return []
    return [f"Fishing in {row['short_year']} missed too much of the run for the AUC index to judge it."]


def _verdict_clause(standing: Standing) -> str:
    verdict = standing.verdict[0].lower() + standing.verdict[1:]
    return verdict if standing.side == "unclear" else f"is {verdict}"


def _against_target(stock: Stock) -> Standing | None:
    if not (progress := stock.latest("management_tier", "progress", "verdict")):
        return None
    against, *others = progress["note"].replace("monte carlo", "Monte Carlo").split("; ")
    basis = match[1] if (match := re.search(r"against the (.+) target", against)) else ""
    source = "".join(f": {part}" for part in others if "tagging estimate less" in part)
    stock.facts += [
        f"That is {against}{source}.",
        as_sentence(f"the target is the run that past landings imply, by {_TARGETS.get(basis, 'the settings')}")
        + " The limits allow for error in the tagging, not in the target.",
    ]
    if both := stock.latest("management_tier", "progress_with_upstream"):
        stock.facts.append(f"With the river above the dam, it is {_share(both)}.")
    return _standing(progress, _TARGET, f"of its restoration target (the “{basis}” one), by tagging")


def _adults(stock: Stock, span: list[int] | None) -> list[str]:
    if stock.standing or not (index := stock.latest("auc", "index", "run index")):
        return []
    if span is None:
        why = "No reference years have been chosen to judge it by."
        stock.hint = f"To judge it, set reference_years under [rivers.{index['river']}] in shadbook.toml."
    elif reference := stock.latest("stock_status", "reference", stratum="auc"):
        why = f"The reference level is {format_number(reference['value'])}, but no later index can be set against it."
    else:
        why = f"There is no index in its reference years, {format_years(*span)}."
    value = f"{format_number(index['value'])} {index['unit']}{format_limits(index)}"
    return [f"The {index['year']} run index was {value}{_rank(index)}.", *_short_season(index), why]


def _tagging_and_ages(stock: Stock) -> Iterator[str]:
    by_target = stock.standing and stock.standing.against == _TARGET
    if not by_target and (tagged := stock.latest("petersen", "abundance", "tagging estimate")):
        fish = format_number(tagged["value"])
        yield f"Tagging put the {tagged['year']} run at {fish} fish{format_limits(tagged)}{_rank(tagged)}."
    if counted := stock.latest("run_size", "total", "timed count"):
        site = f" at {place_name(counted['series'])}" if counted["series"] else ""
        gaps = "have no count" in (counted["note"] or "")
        low = " Some periods were not counted, so it may be too low." if gaps else ""
        fish = f"{format_number(counted['value'])} fish{format_limits(counted)}"
        yield f"Timed counts{site} put the {counted['year']} run at {fish}.{low}"
    total = ("lift_cpue", "total", "lift total")
    if lifted := stock.latest(*total, series="all") or stock.latest(*total):
        dam = "" if lifted["series"] == "all" else f" at {place_name(lifted['series'].removesuffix('_all'))}"
        yield f"The lifts{dam} took {format_number(lifted['value'])} fish in {lifted['year']}{_rank(lifted)}."
    if z := stock.latest("chapman_robson", "z", "mortality"):
        reference = stock.latest("chapman_robson", "z_over_z40", year=z["year"])
        judged = f"; {reference['note'].partition('; ')[0]}" if reference else ""
        yield f"Total mortality, Z, was {_to_two_digits(z)} in {z['year']}{judged}."
    if not stock.standing and (target := stock.latest("restoration_target", "abundance", "target")):
        fish = format_number(target["value"])
        yield f"Past landings imply a restoration target of {fish} fish, by {_TARGETS['mean']}."


def _juveniles(stock: Stock) -> Iterator[str]:
    name = "juvenile index"
    if index := stock.latest("jai", "geometric", name) or stock.latest("jai", "arithmetic", name):
        series, year = index["series"], index["year"]
        failure = stock.latest("recruitment_failure", "triggered", series=series, year=year, stratum=index["quantity"])
        failed = (
            " It has been poor for long enough to count as recruitment failure." if failure and failure["value"] else ""
        )
        yield f"The {year} {name} by {humanize(series)} was {_to_two_digits(index)}{_rank(index)}.{failed}"


def _to_two_digits(row: Row) -> str:
    return format_number(row["value"], 2) + format_limits(row, lambda limit: format_number(limit, 2))


def _rank(row: Row) -> str:
    """Say how the year ranks. Years that tie share a rank, so this counts those that were higher."""
    if row["years"] < 3 or not row["value"]:
        return ""
    if row["rank"] == 1:
        return f", the highest in {row['years']} years"
    if row["rank"] == row["years"]:
        return f", the lowest in {row['years']} years"
    return f"; {row['rank'] - 1} of {row['years']} years {'was' if row['rank'] == 2 else 'were'} higher"
