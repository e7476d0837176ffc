"""Print drafts as TOML. A choice is a commented line that works once its # is taken away."""

import json
import re
import textwrap
from collections.abc import Iterable, Iterator
from typing import Any

from .draft import Draft, Options, Trial


def rules_as_toml(drafts: Iterable[Draft]) -> str:
    return "\n".join("\n".join(_lines(draft)) + "\n" for draft in drafts)


def _lines(draft: Draft) -> Iterator[str]:
    if draft.better_type:
        yield from _comment(f"The headers fit {draft.better_type} better than {draft.type}. Try checking it as that.")
    yield from _trial_lines(draft)
    yield from ("[[source]]", f"type = {_value(draft.type)}", f"files = {_value(draft.files)}")
    choices = [choice for question in draft.questions for choice in question.choices]
    tables = (name for options in (draft.options, *choices) for name in options if isinstance(options[name], dict))
    for table in dict.fromkeys((None, *tables)):
        if table:
            yield f"[source.{table}]"
        for name, value in _within(draft.options, table).items():
            yield from _comment(draft.reasons.get((table, name) if table else (name,), ""))
            if name == "wide" and not table:
                yield from ("wide = [", *(f"    {_value(entry)}," for entry in value), "]")
            else:
                yield f"{_key(name)} = {_value(value)}"
        for question in draft.questions:
            offered = [pair for choice in question.choices for pair in _within(choice, table).items()]
            if offered:
                yield from _comment(f"To answer: {question.text}" if question.needed else question.text)
                yield from (f"# {_key(name)} = {_value(value)}" for name, value in offered)


def _within(options: Options, table: str | None) -> Options:
    """What goes under [source.TABLE], or with no table, directly under [[source]]."""
    if table:
        return options.get(table, {})
    return {name: value for name, value in options.items() if not isinstance(value, dict)}


def _trial_lines(draft: Draft) -> Iterator[str]:
    waits = any(question.needed for question in draft.questions)
    if draft.trial and draft.trial.refusal and waits:
        yield from _comment('Tried as printed: refused until the lines marked "To answer" are settled.')
    elif draft.trial:
        yield from _comment(f"Tried as printed: {_outcome(draft.trial)}")
    if draft.trial_if_answered:
        yield from _comment(f"Tried with stand-ins for the answers: {_outcome(draft.trial_if_answered)}")


def _outcome(trial: Trial) -> str:
    if trial.refusal:
        return f"refused. {trial.refusal}"
    problem = f" Most often: {trial.commonest_problem}" if trial.commonest_problem else ""
    return (
        f"{trial.rows_read:,} rows read = {trial.rows_loaded:,} valid + {trial.rows_quarantined:,} quarantined + "
        f"{trial.rows_skipped:,} skipped.{problem}"
    )


def _comment(text: str) -> list[str]:
    """Prose has two marks, so that it is still a comment if a choice's # is taken from it by mistake."""
    printable = "".join(mark if mark.isprintable() else " " for mark in text)
    return [f"## {line}" for line in textwrap.wrap(printable, 110)]


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _value(name)


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_key(name)} = {_value(item)}" for name, item in value.items()) + " }"
    if isinstance(value, list):
        return f"[{', '.join(map(_value, value))}]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
