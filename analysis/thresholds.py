"""Runs of years on the wrong side of a threshold."""

from collections.abc import Iterator, Mapping

from .method import Estimate


def triggered(index: Mapping[int, float], threshold: float, years: int, direction: str = "below") -> Iterator[Estimate]:
    """For each year of the index, 1 if it ends a run of `years` beyond the threshold, and 0 if not.

    A year with no index is on neither side, so a run that depends on one has no value.
    """
    beyond = {year: value < threshold if direction == "below" else value > threshold for year, value in index.items()}
    for last in sorted(index):
        window = range(last - years + 1, last + 1)
        missing = [str(year) for year in window if year not in index]
        unbroken, n = all(beyond.get(year, True) for year in window), years - len(missing)
        if unbroken and missing:
            note = f"{direction} the threshold, but there is no index for {', '.join(missing)}"
            yield Estimate("triggered", n=n, note=note, year=last)
        else:
            yield Estimate("triggered", float(unbroken), n=n, year=last)
