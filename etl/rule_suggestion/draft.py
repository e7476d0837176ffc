"""A drafted source rule, as data."""

from dataclasses import dataclass, field
from typing import Any

from ...schemas.source_options import SourceOptions

Options = dict[str, Any]  # some of a rule's options, as shadbook.toml would give them


@dataclass(frozen=True)
class Question:
    """Something that only the file's owner can know. Each of `choices` would settle it; capitals are to fill in.

    needed: the file does not load, or loses many rows, until it is answered.
    stand_in: an answer good enough for trying the rest of the rule. It is never printed or loaded.
    """

    text: str
    choices: list[Options]
    needed: bool = False
    stand_in: Options | None = None


@dataclass(frozen=True)
class Trial:
    """What a rule gave on the file: a refusal, or counts and the commonest reason for holding a row."""

    refusal: str | None = None
    rows_read: int = 0
    rows_loaded: int = 0
    rows_quarantined: int = 0
    rows_skipped: int = 0
    commonest_problem: str | None = None
    held_lines: list[int] = field(default_factory=list, repr=False)


@dataclass
class Draft:
    """One [[source]] rule.

    reasons: why each option that was guessed is there, by its place, such as ("map", "age") or ("add_up",).
    lacking: the fields that are needed, and for which the table shows no column.
    better_type: where some are, another record type that the headers fit.
    sheets: the sheets that it reads; none for a file of one table.
    columns: each header on `header_line`, with the fields that it gives.
    trial: what the rule gave as it stands. `trial_if_answered` is with stand-ins for the answers that it needs.
    """

    type: str
    files: str
    options: Options
    reasons: dict[tuple[str, ...], str] = field(default_factory=dict)
    questions: list[Question] = field(default_factory=list)
    lacking: list[str] = field(default_factory=list)
    better_type: str | None = None
    sheets: list[str] = field(default_factory=list)
    header_line: int = 0
    columns: list[tuple[str, list[str]]] = field(default_factory=list)
    trial: Trial | None = None
    trial_if_answered: Trial | None = None

    def state(self, options: Options, reason: str) -> None:
        """Put options in the rule, and say why."""
        self.options = merged(self.options, options)
        name, value = next(iter(options.items()))
        self.reasons[(name, next(iter(value))) if isinstance(value, dict) else (name,)] = reason

    def offer(self, text: str, *choices: Options) -> None:
        self.questions.append(Question(text, list(choices)))

    def require(self, text: str, *choices: Options, stand_in: Options | None) -> None:
        self.questions.append(Question(text, list(choices), needed=True, stand_in=stand_in))

    @property
    def unanswerable(self) -> int:
        """How many needed answers have no stand-in."""
        return sum(question.needed and question.stand_in is None for question in self.questions)

    def with_stand_ins(self) -> Options:
        options = self.options
        for question in self.questions:
            options = merged(options, question.stand_in or {})
        return options

    def to_read(self) -> SourceOptions:
        """The options for examining the first of its sheets."""
        return SourceOptions.from_dict(self.with_stand_ins() | ({"sheet": self.sheets[0]} if self.sheets else {}))


def merged(options: Options, more: Options) -> Options:
    return options | {
        name: options.get(name, {}) | value if isinstance(value, dict) else value for name, value in more.items()
    }
