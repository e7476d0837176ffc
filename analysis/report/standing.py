"""A verdict: how a run compares with its reference level or target."""

from dataclasses import dataclass

from .formatting import format_percent, sentence_case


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
