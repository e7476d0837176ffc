"""Saying in each estimate's note which of its records were left out, and what was assumed of the rest."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import polars as pl

from ...schemas.records import RECORD_TYPES
from ..method import SCOPE, Estimate, Inputs, Method, Scope, notes, values_of
from ..scopes import Part, own_parts, parts_behind
from .accounts import SERIES, Accounts, counted_once

# The estimates that another rests on have notes of their own, so it mentions only a loss as large as this.
_NOTABLE_SHARE = 0.05


class Group(NamedTuple):
    """Records that are alike in all that a note says."""

    type: str
    species: str | None
    river: str | None
    series: str | None
    year: int | None
    treatment: str
    reason: str | None
    records: int


@dataclass(frozen=True)
class _Groups:
    """By species: the groups of each series, and those of all series together."""

    series: set[str]
    of_each: dict[str | None, list[Group]]
    of_all: dict[str | None, list[Group]]

    def within(self, scope: Scope) -> list[Group]:
        wanted = {label: values_of(scope, label) for label in SCOPE}
        apart = bool(wanted["series"]) and wanted["series"] <= self.series | SERIES
        if not apart:
            wanted["series"] = set()
        by_species = self.of_each if apart else self.of_all
        groups = [
            group
            for name in wanted["species"] and {*wanted["species"], None} or by_species
            for group in by_species.get(name, ())
        ]
        for label in ("river", "year", "series"):
            if wanted[label]:
                allowed, position = {*wanted[label], None}, Group._fields.index(label)
                groups = [group for group in groups if group[position] in allowed]
        return groups


class Notes:
    """Writes the notes of one run of the methods, grouping the records behind each set of views once."""

    def __init__(self, accounts: Accounts) -> None:
        self._accounts = accounts
        self._by_key: dict[tuple, _Groups] = {}
        self._by_method: dict[tuple[str, tuple[str, ...]], _Groups] = {}

    def added_to(self, estimates: Sequence[Estimate], method: Method, inputs: Inputs) -> list[Estimate]:
        known: dict[tuple, str | None] = {}

        def note(estimate: Estimate) -> str | None:
            labels = {label: getattr(estimate, label) for label in SCOPE}
            if method.sources and (method.record_types or estimate.year):
                labels["quantity"] = estimate.quantity
            elif not method.sources and not method.record_types:
                labels = {label: value for label, value in labels.items() if label not in method.pools}
            if (key := tuple(labels.values())) not in known:
                known[key] = self._note(method, inputs, labels)
            return known[key]

        return [replace(estimate, note=notes(estimate.note, note(estimate))) for estimate in estimates]

    def _note(self, method: Method, inputs: Inputs, scope: Scope) -> str | None:
        own = own_parts(method, inputs, scope) if method.record_types else []
        remarks = dict.fromkeys(remark for part in own for remark in _remarks(self._groups(part), part.scope))
        if not method.after:
            return notes(*remarks)
        earlier = [part for part in parts_behind(method, inputs, scope) if part.method is not method]
        groups = {group for part in earlier for group in self._groups(part)}
        in_any_year = (part._replace(scope={**part.scope, "year": None}) for part in earlier if method.every_year)
        lost = _lost_years(group for part in in_any_year for group in self._groups(part))
        return notes(*remarks, _inherited_loss(groups), _inherited_assumption(groups), lost)

    def _groups(self, part: Part) -> list[Group]:
        if not part.method.record_types:
            return []
        if (name := (part.method.name, part.views)) not in self._by_method:
            if (key := self._accounts.key(part.method, part.views)) not in self._by_key:
                entries = self._accounts.entries(part.method, part.views)
                assumed = entries.filter(treatment="assumed").sort("series").unique(["species", "record_id", "reason"])
                together = pl.concat([counted_once(entries), assumed])
                self._by_key[key] = _Groups(self._accounts.series(part.views), _grouped(entries), _grouped(together))
            self._by_method[name] = self._by_key[key]
        return self._by_method[name].within(part.scope)


def _grouped(entries: pl.DataFrame) -> dict[str | None, list[Group]]:
    by_species = defaultdict(list)
    for row in entries.group_by(Group._fields[:-1]).len().iter_rows():
        group = Group(*row)
        by_species[group.species].append(group)
    return by_species


def _remarks(groups: Sequence[Group], scope: Scope) -> Iterator[str]:
    in_scope: Counter[str] = Counter()
    noted: Counter[tuple[bool, str, str, str]] = Counter()
    for group in groups:
        unknown = _unknown_labels(group, scope) if group.treatment != "used" else ""
        if not unknown and group.treatment != "assumed":
            in_scope[group.type] += group.records
        if group.treatment in ("left_out", "assumed"):
            noted[group.treatment == "assumed", unknown, group.type, group.reason or ""] += group.records
    for (assumed, unknown, type_name, reason), count in sorted(noted.items()):
        noun = f"{type_name.replace('_', ' ')} record"
        share = f"{count:,} of {_counted(in_scope[type_name], noun)}"
        if assumed:
            yield f"{share}: {reason}"
        elif unknown:
            yield f"left out: {_counted(count, noun)} of unknown {unknown} ({reason}), which could affect this estimate"
        else:
            yield f"left out: {share} ({reason})"


def _unknown_labels(group: Group, scope: Scope) -> str:
    """Which of the estimate's species, river and year the records do not give. A set or haul is of every species."""
    labels = ("species", "river", "year") if "species" in RECORD_TYPES[group.type] else ("river", "year")
    return " and ".join(label for label in labels if getattr(group, label) is None and values_of(scope, label))


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _inherited_loss(groups: set[Group]) -> str | None:
    """The record type that lost the largest share, if that is notable."""
    counts: Counter[tuple[str, str]] = Counter()
    for group in groups:
        counts[group.type, group.treatment] += group.records
    shares = [
        (lost / (lost + counts[name, "used"]), name)
        for (name, treatment), lost in counts.items()
        if treatment == "left_out"
    ]
    share, name = max(shares, default=(0, ""))
    if share < _NOTABLE_SHARE:
        return None
    return f"the estimates behind this one leave out {share:.0%} of their {name.replace('_', ' ')} records"


def _inherited_assumption(groups: set[Group]) -> str | None:
    """The assumption that is made of the largest share of the records used, if that is notable."""
    used: Counter[str] = Counter()
    assumed: Counter[tuple[str, str | None]] = Counter()
    for group in groups:
        if group.treatment == "used":
            used[group.type] += group.records
        elif group.treatment == "assumed":
            assumed[group.type, group.reason] += group.records
    shares = [(min(1, count / used[name]), name, reason) for (name, reason), count in assumed.items() if used[name]]
    share, name, reason = max(shares, default=(0, "", ""))
    if share < _NOTABLE_SHARE:
        return None
    return f"{share:.0%} of the {name.replace('_', ' ')} records behind this estimate: {reason}"


def _lost_years(groups: Iterable[Group]) -> str | None:
    years: dict[str, set[int]] = defaultdict(set)
    for group in groups:
        if group.year and group.river:
            years[group.treatment].add(group.year)
    lost = sorted(years["left_out"] - years["used"])
    return f"every record is left out in {', '.join(map(str, lost))}" if lost else None
