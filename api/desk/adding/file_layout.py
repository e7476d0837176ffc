"""The first guess at how a dropped file is laid out: a layout that the project knows, or a drafted rule."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Any

from ....archive.history import History
from ....archive.originals import read_original
from ....errors import ShadbookError
from ....etl.reading import sheet_names
from ....etl.rule_suggestion import FileToDraft, Question, draft_rules, types_by_fit
from ....schemas.declaration import RecordType
from ....schemas.records import RECORD_TYPES, get_record_type
from ....schemas.source_options import SourceOptions, SourceRule, sheet_matches
from ...state import read_history, read_settings


@dataclass(frozen=True)
class Layout:
    """`like` is the loaded file whose rule reads this one too. `reasons` and `questions` are a drafted rule's."""

    type: str
    options: dict[str, Any]
    like: str | None = None
    reasons: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)


def guess_layout(root: Path, path: Path, type_name: str | None = None) -> Layout:
    history = read_history(root)
    file = FileToDraft(path.read_bytes(), path.name, read_settings(root, history), date.today())
    for rule in reversed(file.settings.rules):
        if type_name in (None, rule.type) and (like := _loaded_like(root, history, file, rule)):
            return Layout(rule.type, rule.options.to_dict(), like)
    record_type = get_record_type(type_name) if type_name else _likeliest_type(file)
    drafts = [draft for draft in draft_rules(file, record_type, SourceOptions()) if draft.type == record_type.name]
    if not drafts:
        return Layout(record_type.name, {})
    reasons = list(filter(None, drafts[0].reasons.values()))
    return Layout(record_type.name, drafts[0].options, None, reasons, drafts[0].questions)


def first_sheet(data: bytes, options: SourceOptions) -> SourceOptions:
    """The options for the first sheet that they read, where they give a pattern."""
    sheets = sheet_names(data, options) if options.sheet else []
    return replace(
        options, sheet=next((name for name in sheets if sheet_matches(name, options.sheet or "")), options.sheet)
    )


def _likeliest_type(file: FileToDraft) -> RecordType:
    """The header is found by the names that a type knows, so it is sought again as the type that then fits best."""
    found = next(kind for kind in RECORD_TYPES.values() if kind.has_catch and not kind.transcribed)
    try:
        for _ in range(2):
            found = types_by_fit(file.sample(found, SourceOptions()).table.header.labels)[0]
    except ShadbookError:  # the preview says why
        return found
    return found


def _loaded_like(root: Path, history: History, file: FileToDraft, rule: SourceRule) -> str | None:
    """The last file that this rule read, if that has the same headers."""
    loads = [
        load for load in history.current.values() if load["type"] == rule.type and rule.covers(load["source_file"])
    ]
    with suppress(ShadbookError):
        if loads and (labels := _labels(file, rule)):
            earlier = replace(file, data=read_original(root, loads[-1]["stored"]))
            return loads[-1]["source_file"] if labels == _labels(earlier, rule) else None
    return None


def _labels(file: FileToDraft, rule: SourceRule) -> list[str]:
    return file.sample(RECORD_TYPES[rule.type], first_sheet(file.data, rule.options)).table.header.labels
