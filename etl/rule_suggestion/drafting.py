"""The steps of drafting: sketch a rule for each sheet, take the best, and then test and try it."""

from contextlib import suppress
from dataclasses import replace
from glob import escape
from pathlib import PureWindowsPath

from ...errors import ShadbookError
from ...schemas.declaration import RecordType
from ...schemas.records.shared_fields import RIVER
from ...schemas.source_options import SourceOptions, is_pattern, sheet_matches
from ..reading import read_records, sheet_names
from ..reading.layout.column_sources import RivalColumnsError
from .best_type import better_type
from .draft import Draft, Options
from .fields import offer_defaults, suggest_fields
from .keys import check_key
from .measurements import suggest_measurements
from .sample import FileToDraft, Sample, listed
from .sheets import fit, pattern_for, suggest_from_name, suggest_lookup
from .spread import suggest_spread
from .trial import offer_filter, try_rule
from .values import suggest_for_values

_MOST_RIVALS = 10
_PLACE_OF_TABLE = ("member", "sheet", "header_row", "encoding", "separator", "decimal", "widths", "keep", "drop")
_Sketch = tuple[Draft, Sample]


def draft_rules(file: FileToDraft, record_type: RecordType, options: SourceOptions) -> list[Draft]:
    """The rules that would most likely read a file, each tried on it; none where no rule would help."""
    try:
        options.check(record_type)
        every = sheet_names(file.data, options)
    except ShadbookError:
        return []
    opened = _open_sheets(file, record_type, options, every)
    asked = [pair for pair in opened if not options.sheet or sheet_matches(pair[0].sheets[0], options.sheet)]
    sketches, children = [], {}
    for draft, sample in asked:
        with suppress(ShadbookError):
            others = [other for _, other in opened if other is not sample]
            sample, children[id(draft)] = _sketch(draft, sample, others)
            sketches.append((draft, sample))
    chosen = _choose(sketches, every, options.sheet) if sketches else []
    drafts = []
    for draft, sample in chosen:
        if _finish(draft, sample, options, is_a_choice=len(asked) > 1):
            drafts.append(draft)
            if child := children[id(draft)]:
                drafts += draft_rules(file, child, _shared_options(draft, child))
    return drafts


def _open_sheets(file: FileToDraft, record_type: RecordType, options: SourceOptions, every: list[str]) -> list[_Sketch]:
    """An empty draft for each sheet that can be read. The options are for the sheets that they name alone."""
    path = PureWindowsPath(file.name)  # knows both kinds of slash
    files = escape(path.name if path.root or ".." in path.parts else path.as_posix())
    is_listed = not options.sheet or any(sheet_matches(sheet, options.sheet) for sheet in every)
    opened = []
    for sheet in (every if is_listed else [*every, options.sheet]) or [None]:
        is_asked = not options.sheet or sheet_matches(sheet or "", options.sheet)
        stated = (options if is_asked else SourceOptions(member=options.member)).to_dict()
        draft = Draft(record_type.name, files, stated, sheets=[sheet] if sheet else [])
        with suppress(ShadbookError):
            opened.append((draft, _sample(file, record_type, draft)))
    return opened


def _sample(file: FileToDraft, record_type: RecordType, draft: Draft) -> Sample:
    """Find the table, asking about each pair of columns that could be one field."""
    for _ in range(_MOST_RIVALS):
        try:
            return file.sample(record_type, draft.to_read())
        except RivalColumnsError as rivals:
            choices = [{"map": {rivals.name: header}} for header in rivals.choices]
            draft.require(f"Two columns could be {rivals.name}. Keep one line.", *choices, stand_in=choices[0])
        except ShadbookError:
            if not _find_header_of_years(file, record_type, draft):
                raise
    return file.sample(record_type, draft.to_read())


def _find_header_of_years(file: FileToDraft, record_type: RecordType, draft: Draft) -> bool:
    """A header that is mostly years passes for data, so the rule must say where it is. Says whether there is one."""
    years = [field.name for field in record_type.fields if field.calendar_year and field.required]
    if not years or not record_type.wide or {"header_row", "across", "wide"} & set(draft.options):
        return False
    across = {years[-1]: record_type.wide.value}
    header = file.sample(record_type, replace(draft.to_read(), across=across)).table.header
    draft.state({"header_row": header.lines[0]}, "The header is mostly years.")
    return True


def _sketch(draft: Draft, sample: Sample, others: list[Sample]) -> tuple[Sample, RecordType | None]:
    """Give each field a source. Gives the table as then read, and any child type that needs a rule too."""
    suggest_from_name(draft, sample, others)
    sample = sample.remapped(draft.to_read())
    child = suggest_spread(draft, sample)
    sample = sample.remapped(draft.to_read())
    if suggest_lookup(draft, sample, others):
        sample = _sample(sample.file, sample.record_type, draft)
    for suggest in (suggest_fields, suggest_measurements):
        suggest(draft, sample)
        sample = sample.remapped(draft.to_read())
    return sample, child


def _choose(sketches: list[_Sketch], every: list[str], asked: str | None) -> list[_Sketch]:
    """The best sheet and those laid out like it: under one rule if a pattern names them, or else a rule each."""
    ranked = sorted(sketches, key=lambda sketch: fit(*sketch), reverse=True)
    best, best_sample = ranked[0]
    if not best.sheets:
        return ranked[:1]
    alike = [sketch for sketch in sketches if sketch[0] is best or _is_alike(sketch, ranked[0])]
    names = [draft.sheets[0] for draft, _ in alike]
    rivals = [draft.sheets[0] for draft, sample in ranked if fit(draft, sample)[:2] == fit(*ranked[0])[:2]]
    rivals = [name for name in rivals if name not in names]
    reason = f"Of the sheets that could fit, this is likelier than {listed(rivals)}." if rivals else ""
    same_rule = len(alike) > 1 and all(draft.options == best.options for draft, _ in alike)
    if asked and is_pattern(asked):
        best.sheets += [draft.sheets[0] for draft, _ in sketches if draft is not best]
        return [(best, best_sample)]
    if same_rule and (pattern := pattern_for(names, every)):
        best.sheets += [name for name in names if name not in best.sheets]
        best.state({"sheet": pattern}, f"Matches {listed(names)}, and a later sheet named like them.")
        return [(best, best_sample)]
    for draft, _ in alike:
        draft.state({"sheet": draft.sheets[0]}, reason)
    return alike


def _is_alike(one: _Sketch, other: _Sketch) -> bool:
    """Two sheets hold one kind of record if they have the same headers, or both fit with nothing guessed."""
    needs_nothing = not any(draft.questions or "map" in draft.options for draft, _ in (one, other))
    same_fields = needs_nothing and one[1].given == other[1].given
    return fit(*one)[:2] == fit(*other)[:2] and (
        same_fields or one[1].table.header.labels == other[1].table.header.labels
    )


def _finish(draft: Draft, sample: Sample, given: SourceOptions, *, is_a_choice: bool) -> bool:
    """Look at the values, test the key and try the rule. Says whether it has anything to add to the options given."""
    file, record_type = sample.file, sample.record_type
    suggest_for_values(draft, sample)
    with suppress(ShadbookError):  # the trial reports it
        check_key(
            draft, sample, read_records(file.data, file.name, record_type, draft.to_read(), file.settings, file.today)
        )
    draft.trial = try_rule(file, draft, draft.options)
    if draft.with_stand_ins() != draft.options and not draft.unanswerable:
        draft.trial_if_answered = try_rule(file, draft, draft.with_stand_ins())
    offer_filter(draft, sample, draft.trial_if_answered or draft.trial)
    helps = is_a_choice or bool(draft.questions) or draft.options | {"sheet": None} != given.to_dict() | {"sheet": None}
    sample = sample.remapped(draft.to_read())
    offer_defaults(draft, sample)
    if set(draft.lacking) - {RIVER.name}:
        draft.better_type = better_type(record_type, sample.table.header.labels)
    draft.header_line = sample.table.header.lines[0]
    draft.columns = _columns(sample)
    return helps


def _columns(sample: Sample) -> list[tuple[str, list[str]]]:
    keys = {name: sample.mapping.columns(name) for name in sample.mapping.entries[0]}
    headings = sample.table.header.headings
    return [(heading.label, [name for name in keys if heading.key in keys[name]]) for heading in headings]


def _shared_options(parent: Draft, child: RecordType) -> SourceOptions:
    """What a child's rule takes from its parent's: where the table is, and how the id is made."""
    link = child.parent.by if child.parent else ""
    shared: Options = {name: value for name, value in parent.options.items() if name in _PLACE_OF_TABLE}
    for option in ("map", "set"):
        shared[option] = {name: value for name, value in parent.options.get(option, {}).items() if name == link}
    return SourceOptions.from_dict(shared)
