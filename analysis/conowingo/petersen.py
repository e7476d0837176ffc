"""The Petersen estimate of the fish in a tailrace, from tags seen again at the lifts."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import polars as pl

from ..method import CannotEstimate, Estimate, Inputs, Method, Quantity, left_out, notes, per_group
from ..references import CHAPMAN_1951, MARYLAND_DNR_2021, RICKER_1975
from ..shares import percent_of

_FEW_RECAPTURES = 7  # the usual rule of thumb for a nearly unbiased estimate


def petersen(marked: int, examined: int, recaptured: int, *, chapman: bool = False) -> Estimate:
    """Estimate abundance by mark and recapture, as N = (C + 1)(M + 1) / (R + 1) (Chapman 1951; Maryland DNR 2021).

    Args:
        marked: M, the tagged fish at large, after tag loss.
        examined: C, the fish examined for tags, tagged or not.
        recaptured: R, the tags seen among them, each counted once.
        chapman: Take 1 off N, as Chapman does and Maryland DNR does not.

    Returns:
        N. Its limits put R + 1.92 ± 1.96 √(R + 1) for R (Ricker 1975), and its standard error is that of Seber (1970).

    >>> petersen(marked=99, examined=999, recaptured=9).value  # 1,000 × 100 / 10
    10000.0
    """
    if recaptured < 1:
        raise CannotEstimate("no tag was recaptured")
    if recaptured > marked:
        raise CannotEstimate(f"{recaptured:,} tags were recaptured, but only {marked:,} were at large")
    if recaptured > examined:
        raise CannotEstimate(f"{recaptured:,} tags were recaptured, but only {examined:,} fish were examined")
    product = (examined + 1) * (marked + 1)
    half_width = 1.96 * math.sqrt(recaptured + 1)
    value, lower, upper = (
        product / (r + 1) - chapman
        for r in (recaptured, recaptured + 1.92 + half_width, recaptured + 1.92 - half_width)
    )
    variance = product * (marked - recaptured) * (examined - recaptured) / ((recaptured + 1) ** 2 * (recaptured + 2))
    few = f"under {_FEW_RECAPTURES} recaptures may bias it low" if recaptured < _FEW_RECAPTURES else None
    quantity = "abundance_chapman" if chapman else "abundance"
    return Estimate(quantity, value, math.sqrt(variance), lower, upper, recaptured, few)


def _remarks(study: dict[str, Any]) -> str | None:
    lifts = {None: None, "all": "all lifts that ran"}.get(study["lifts"], f"{study['lifts']} lift")
    return notes(
        lifts,
        "from a tagging summary" if study["source"] == "summary" else None,
        "from records, in place of the tagging summary" if study["replaces_summary"] else None,
        left_out(study["earlier_tags"], "sightings of earlier years' tags"),
        left_out(study["repeat_sightings"], "sightings of a tag already counted"),
    )


def _run(inputs: Inputs) -> Iterator[Estimate]:
    tag_retention = 1 - inputs.settings.get("conowingo.tag_loss")

    def estimate(rows: pl.DataFrame, _: dict[str, Any]) -> Iterator[Estimate]:
        study = rows.row(0, named=True)
        tagged, examined, recaptured, remarks = study["tagged"], study["examined"], study["recaptured"], _remarks(study)
        unexamined = "no lift count is loaded for the river's dam from the first day of tagging on"
        if examined is None and not recaptured:
            raise CannotEstimate(unexamined)
        yield replace(percent_of("recapture_percent", recaptured, tagged), note=remarks)
        if examined is None:
            raise CannotEstimate(unexamined)
        marked = math.floor(round(tagged * tag_retention, 6) + 0.5)  # halves go up, as in a spreadsheet
        used = f"M {marked:,}, C {examined:,}, R {recaptured:,}"
        for chapman in (False, True):
            try:
                result = petersen(marked, examined, recaptured, chapman=chapman)
            except CannotEstimate as reason:
                raise CannotEstimate(notes(str(reason), used, remarks)) from None
            yield replace(result, note=notes(used, result.note, remarks))

    quantities = ["recapture_percent", "abundance", "abundance_chapman"]
    return per_group(inputs.view("mark_recapture"), ("species", "river", "year"), quantities, estimate)


METHOD = Method(
    name="petersen",
    summary="Fish in the tailrace, by mark and recapture",
    needs="tag_release, tag_recapture and lift; or tagging_summary",
    views=("mark_recapture",),
    run=_run,
    indices=("abundance", "recapture_percent"),
    record_types=("tag_release", "tag_recapture", "lift", "tagging_summary"),
    needs_rows=("mark_recapture where examined is not null",),
    description="Fish are tagged below the dam, and the share of tagged fish in the lifts' catch gives the number "
    "in the tailrace. The number tagged is first reduced for tag loss. It assumes that tagged and "
    "untagged fish are equally likely to be lifted; if tagged fish drop back, the estimate is too high.",
    references=(CHAPMAN_1951, RICKER_1975, MARYLAND_DNR_2021),
    quantities=(
        Quantity("abundance", "Population below the dam by mark and recapture: (C + 1)(M + 1) / (R + 1)", "fish"),
        Quantity("abundance_chapman", "The same population estimate less 1, as Chapman gives it", "fish"),
        Quantity("recapture_percent", "Share of the year's tagged fish that were recaptured", "%"),
    ),
)
