"""A default fills an absent column, never a gap in a column that says otherwise."""

from collections.abc import Iterator
from datetime import date

import polars as pl

from ...schemas.checks import lists
from ...schemas.columns import PROBLEMS
from ...schemas.declaration import Field, RecordType
from ...schemas.settings import Settings
from ..batch import Batch, Source, among
from ..reading import read_values

BLANK_DEFAULT = "blank_default"
Default = str | float


def fields_with_defaults(record_type: RecordType) -> list[Field]:
    """What a row inherits from its parent has no default."""
    inherited = record_type.parent.inherits if record_type.parent else ()
    return [
        field
        for field in record_type.fields
        if field.name not in inherited
        and (field.default is not None or (field.name == "species" and not field.required))
    ]


def defaults_of(record_type: RecordType, settings: Settings) -> dict[str, Default]:
    defaults = {
        field.name: settings.get("project.species") if field.name == "species" else field.default
        for field in fields_with_defaults(record_type)
    }
    return {name: default for name, default in defaults.items() if default is not None}


def doubtful_blanks(batch: Batch, unreadable: pl.DataFrame, settings: Settings) -> pl.DataFrame:
    """An error for each blank in a column that has values other than its default."""
    found = [pl.DataFrame(schema=PROBLEMS).drop("row").with_columns(batch_row=pl.lit(0, pl.UInt32))]
    for name, default in defaults_of(batch.record_type, settings).items():
        if name in batch.parsed.text.columns and batch.parsed.rows[name].has_nulls():
            found += _blanks_among_others(batch, batch.record_type[name], default, unreadable, settings)
    return pl.concat(found, how="diagonal")


def _blanks_among_others(
    batch: Batch, field: Field, default: Default, unreadable: pl.DataFrame, settings: Settings
) -> Iterator[pl.DataFrame]:
    catches = [column.name for column in batch.record_type.fields if column.catch]
    in_doubt = (
        _is_blank(field.name, unreadable)
        & ~pl.col("total")
        & ~among(unreadable.filter(pl.col("field").is_null()))
        & ~among(batch.targets.filter(action="set", field=field.name))  # to blank a cell is to choose the default
    )
    if field.name == "species" and catches:  # a line with no catch names no species
        in_doubt &= pl.any_horizontal(pl.col(catches).is_not_null())
    for (number,), blanks in batch.parsed.rows.filter(in_doubt).group_by("source", maintain_order=True):
        # Judged as the file was written, so that correcting one cell casts no doubt on the others.
        values = _values_as_written(batch, batch.sources[number], field, settings)
        if len(others := values.filter(values != default)):
            yield blanks.select(
                "batch_row",
                field=pl.lit(field.name),
                rule=pl.lit(BLANK_DEFAULT),
                severity=pl.lit("error"),
                suggestion=pl.lit(_plain(default)),
                message=pl.lit(
                    f"{field.name} is blank, in a column that also says {_plain(others[0])}, so the default "
                    f"({_plain(default)}) may be wrong. Give the value, accept the default, or add "
                    f'fill_down = ["{field.name}"] to the source rule if a blank means the one above.'
                ),
            )


def _values_as_written(batch: Batch, source: Source, field: Field, settings: Settings) -> pl.Series:
    """A column's values, with those on the lines that keep and drop left out."""
    parsed, origin = source.as_read, source.as_read.origins.get(field.name)
    if not origin or len(origin.columns) != 1 or parsed.skipped.is_empty():
        return parsed.rows[field.name]
    texts = parsed.lines[origin.columns[0]].unique(maintain_order=True).drop_nulls()
    texts = texts.filter(~texts.is_in(parsed.text[field.name].implode()) & (texts.str.strip_chars() != ""))
    read, _ = read_values(texts, field, batch.record_type, origin.unit, parsed.date_order, settings, date.max)
    return pl.concat([parsed.rows[field.name], read["value"]])


def with_defaults(batch: Batch, unreadable: pl.DataFrame, settings: Settings) -> tuple[pl.DataFrame, dict[int, str]]:
    """The rows with their blanks filled, and for each source a sentence that names the defaults that it took.

    `unreadable` are the cells in error, which stay empty.
    """
    rows, filled, used = batch.parsed.rows, [], {}
    for name, default in defaults_of(batch.record_type, settings).items():
        blanks = {}
        if name in batch.parsed.text.columns:
            is_blank = _is_blank(name, unreadable)
            filled.append(pl.when(is_blank).then(pl.lit(default)).otherwise(name).alias(name))
            blanks = dict(
                rows.select(pl.col("source").filter(is_blank & ~pl.col("total"))).group_by("source").len().rows()
            )
        else:
            filled.append(pl.lit(default, rows.schema[name]).alias(name))  # a constant takes no memory
        for number, source in enumerate(batch.sources):
            if name not in source.as_read.text.columns:
                used.setdefault(number, []).append(f"{name} {_plain(default)} (no such column)")
            elif count := blanks.get(number):
                used.setdefault(number, []).append(f"{name} {_plain(default)} ({count:,} blank)")
    return rows.with_columns(filled), {number: f"Defaults: {', '.join(parts)}." for number, parts in used.items()}


def _is_blank(name: str, unreadable: pl.DataFrame) -> pl.Expr:
    return pl.col(name).is_null() & ~among(unreadable.filter(field=name)) & ~lists(pl.col("illegible"), name)


def _plain(value: object) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(value)
