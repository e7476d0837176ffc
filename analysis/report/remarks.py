"""Remarks on the data that bear on a headline: what its estimates left out or assumed, and what the audit found."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ...schemas.settings import Settings
from ..cautions import CAUTION
from ..registry import in_running_order
from .formatting import as_sentence, humanize, join_words, plain_text
from .queries import rivers_behind

Row = Mapping[str, Any]
_LEFT_OUT = "left out: "
# The forms of docs/accounting.md, and the methods' own warnings. The rest of a note tells how the method works.
_ON_THE_DATA = re.compile(
    rf"{_LEFT_OUT}|[\d,]+ of [\d,]+ [a-z ]+ records?: |the estimates behind |in the reference years, |{CAUTION}"
)


def cautions(estimate: Row) -> list[str]:
    return [part for part in _on_the_data(estimate) if CAUTION in part]


def remarks_on(cited: Mapping[str, Row], findings: Sequence[Row], settings: Settings) -> list[str]:
    """Return each remark once, with the names of the `cited` estimates that it bears on."""
    names: dict[str, list[str]] = {}
    for name, estimate in cited.items():
        for remark in dict.fromkeys([*_on_the_data(estimate), *_found_by_audit(estimate, findings, settings)]):
            names.setdefault(remark, []).append(name)
    together: dict[tuple[str, ...], list[str]] = {}
    for remark, which in names.items():
        together.setdefault(tuple(which), []).append(remark)
    return [as_sentence(f"{join_words(which)}: {_reworded(parts, len(which))}") for which, parts in together.items()]


def _on_the_data(estimate: Row) -> list[str]:
    # A reason in brackets may have a semicolon of its own.
    return [part for part in re.split(r"; (?![^()]*\))", estimate["note"] or "") if _ON_THE_DATA.match(part)]


def _reworded(remarks: list[str], subjects: int) -> str:
    """Join the remarks, with all that was left out in one clause."""
    lost = [remark.removeprefix(_LEFT_OUT) for remark in remarks if remark.startswith(_LEFT_OUT)]
    clauses = [f"{'it leaves' if subjects == 1 else 'they leave'} out {join_words(lost)}"] if lost else []
    text = "; ".join([*clauses, *(remark for remark in remarks if not remark.startswith(_LEFT_OUT))])
    text = text.replace("behind this one", "behind it" if subjects == 1 else "behind them")
    return re.sub(r", which could affect this estimate|, by the settings? [^)]*", "", text)


def _found_by_audit(estimate: Row, findings: Sequence[Row], settings: Settings) -> Iterator[str]:
    """The findings on the records that the estimate is made from, in its year or else its reference years."""
    river = estimate["river"]
    types = {name for method in in_running_order([estimate["method"]]) for name in method.record_types}
    span = settings.get("rivers.*.reference_years", river) if estimate["quantity"] == "reference" else None
    for finding in findings:
        year = finding["year"]
        if (
            finding["type"] in types
            and finding["river"] in rivers_behind(settings, river)
            and finding["species"] in (None, estimate["species"])
            and year is not None
            and (year == estimate["year"] or (span and span[0] <= year <= span[1]))
        ):
            records = f"{humanize(finding['type'])} records of {year}"
            yield f"the audit queries the {records} ({plain_text(finding['finding'])})"
