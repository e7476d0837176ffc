"""Test that a draft's key tells the file's rows apart, and say what would."""

import polars as pl

from ...schemas.declaration import Field
from ...schemas.relations import child_types
from ..reading import ParsedFile
from ..reading.layout.header import Heading
from ..reading.layout.total_lines import TOTAL
from .draft import Draft
from .sample import Sample, listed

_CLOCK = r"(?:^|[ T])\d\d?:\d\d"
_SUBTOTALS = "With add_up, a line that totals the others is held as subtotal."
_MOST_PARTS = 5
_FEW = 0.05  # up to this share, repeated keys are more likely slips than the file's habit


def check_key(draft: Draft, sample: Sample, parsed: ParsedFile) -> None:
    record_type = sample.record_type
    key = list(record_type.key)
    if not key or record_type.gauge or record_type.transcribed or draft.options.get("add_up"):
        return
    identified = [name for name in key if name in parsed.origins and record_type[name].identifies]
    if record_type.key_when and record_type.key_when not in parsed.origins:
        return
    # A row whose key could not be read is held for that, and is no repeat.
    unread = parsed.problems.filter(pl.col("field").is_in(key), severity="error")["row"]
    rows = parsed.rows.filter(~pl.col("row").is_in(unread.implode()))
    rows = rows.drop_nulls([name for name in key if record_type[name].required or name in identified])
    rows = rows.select(*key, line="source_line").join(sample.cells, on="line")
    repeated = rows.filter(pl.struct(key).is_duplicated())
    if repeated.is_empty():
        return
    said = (
        f"{len(repeated):,} rows share their {', '.join(name for name in key if name in parsed.origins)} with another."
    )
    is_habit = len(repeated) > _FEW * len(rows)
    if identified:
        _suggest_fuller_id(draft, sample, record_type[identified[0]], repeated, said, is_habit)
    else:
        _suggest_parts_or_sum(draft, sample, repeated, said, is_habit)


def _are_times(texts: pl.Series) -> bool:
    return (texts.str.contains(_CLOCK) | texts.str.contains(TOTAL)).all() and texts.str.contains(_CLOCK).any()


def _repeats(rows: pl.DataFrame, columns: list[str]) -> int:
    return len(rows) - rows.select(list(dict.fromkeys(columns))).n_unique()


def _suggest_fuller_id(
    draft: Draft, sample: Sample, field: Field, repeated: pl.DataFrame, said: str, is_habit: bool
) -> None:
    key, own = list(sample.record_type.key), sample.headings_of(field.name)
    measured = [column.name for column in sample.record_type.fields if column.numeric and not column.calendar_year]
    taken = {*own, *sample.headings_of(*measured, *key)}
    # Half an id is no id, so a column with blanks cannot be part of one.
    usable = [
        heading
        for heading in sample.table.header.headings
        if heading.label and heading not in taken and heading.key not in sample.table.remarks_columns
        if repeated[heading.key].null_count() <= 0.01 * len(repeated) and not (sample.numbers(heading) % 1 != 0).any()
    ]
    dates, place = sample.headings_of("date", "year"), max((int(heading.key) for heading in own), default=0)
    parts: list[Heading] = []
    left = _repeats(repeated, key)
    while left and usable and len(parts) < _MOST_PARTS:
        after = {heading: _repeats(repeated, [*key, *(part.key for part in (*parts, heading))]) for heading in usable}
        helpful = [heading for heading in usable if after[heading] < left]
        if not helpful:
            break
        # Columns left of an id tend to say when and where, and those right of it what was measured.
        best = min(helpful, key=lambda heading: (heading not in dates and int(heading.key) > place, after[heading]))
        parts, left = [*parts, best], after[best]
    if not own or not parts or left > _FEW * len(repeated):
        advice = "No other columns tell them apart, so those that differ are held. If another column is the id:"
        draft.offer(f"{said} {advice}", {"map": {field.name: "HEADER"}})
        return
    parts.sort(key=lambda heading: int(heading.key))
    fuller = {"map": {field.name: [sample.name_of(heading) for heading in (*own, *parts)]}}
    said += f" With {listed([part.label for part in parts])}, {f'{left:,} repeats remain' if left else 'none does'}."
    is_linked = any(
        kind.parent and kind.parent.by == field.name for kind in (sample.record_type, *child_types(sample.record_type))
    )
    if is_habit and not (is_linked and len(own) == 1):
        draft.state(fuller, said)
    else:
        elsewhere = " Other files must give the id in the same way." if is_linked else ""
        draft.offer(f"{said} If they are not slips, write the id so, in place of any line above.{elsewhere}", fuller)


def _suggest_parts_or_sum(draft: Draft, sample: Sample, repeated: pl.DataFrame, said: str, is_habit: bool) -> None:
    record_type, key = sample.record_type, list(sample.record_type.key)
    can_add = any(field.adds_up for field in record_type.fields)
    before = _repeats(repeated, key)
    telling = [
        heading
        for heading in (*sample.headings_of("date"), *sample.spare)
        if _repeats(repeated, [*key, heading.key]) <= before * (_FEW if is_habit else 0.5)
    ]
    times = [heading for heading in telling if _are_times(repeated[heading.key].drop_nulls())]
    if can_add and times:
        reason = f"{said} They differ in the time under {times[0].label}, so are added up. {_SUBTOTALS}"
        draft.state({"add_up": True}, reason)
        return
    kinds = [heading for heading in telling if heading in sample.spare and len(sample.values(heading)) <= 50]
    open_parts = [name for name in key if name not in sample.given and not record_type[name].numeric]
    open_parts = [name for name in open_parts if record_type[name].default is None and name != "species"]
    open_parts = [
        name for name in open_parts if not (codes := record_type[name].vocabulary) or codes.policy != "closed"
    ]
    if can_add:
        differ = f" They differ in {listed([heading.label for heading in kinds])}." if kinds else ""
        draft.offer(f"{said}{differ} {_SUBTOTALS} If they are parts of one total:", {"add_up": True})
    for heading in kinds[:2]:
        values = sample.values(heading)
        if open_parts:
            choices = [{"map": {name: sample.name_of(heading)}} for name in open_parts]
            draft.offer(f"{heading.label} tells repeated rows apart. If it is one of these, keep that line.", *choices)
        if len(values) <= 4:
            choice = {"keep": {sample.name_of(heading): values[:1]}}
            draft.offer(f"{heading.label} tells repeated rows apart ({listed(values)}). To read one kind only:", choice)
    if not can_add and not kinds:
        draft.offer(f"{said} Those that differ are held. To read only some rows:", {"keep": {"HEADER": ["VALUE"]}})
