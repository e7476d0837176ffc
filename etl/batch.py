"""Reading several sources of one type into one set of frames, so that checks and inserts cost once for all."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import NamedTuple

import polars as pl

from ..archive.ledger import Entry
from ..errors import ShadbookError
from ..schemas.columns import PROBLEMS, SKIPPED, row_schema
from ..schemas.declaration import RecordType
from ..schemas.records import get_record_type
from ..schemas.settings import Settings
from ..schemas.source_options import SourceOptions
from ..versions import SOFTWARE
from .cache import cached
from .corrections.apply import Corrected
from .corrections.row_names import cells_as_written
from .reading import Origin, ParsedFile, read_records

_MOST_CACHED_BYTES = 2**21


class BuiltFrom(NamedTuple):
    """Digests of how a load's file is read, and of the corrections that may reach it."""

    read_with: str
    corrected_by: str


@dataclass(frozen=True)
class Source:
    """A load's ledger entry and its rows; `corrected` is there if the ledger has corrections for it.

    `places` are its dates, years or parents, and `left_out` the parents that its source rule filtered out.
    """

    load: Entry
    as_read: ParsedFile
    corrected: Corrected | None
    built_from: BuiltFrom
    places: dict[str, list[str]]
    left_out: list[str]

    @property
    def parsed(self) -> ParsedFile:
        return self.corrected.parsed if self.corrected else self.as_read


@dataclass(frozen=True)
class Batch:
    """The rows of several sources. Each frame has `batch_row`, a row's place here; `source` numbers the sources."""

    record_type: RecordType
    sources: Sequence[Source]
    parsed: ParsedFile
    targets: pl.DataFrame
    before: pl.DataFrame

    def load_ids(self, source: pl.Expr) -> pl.Expr:
        return pl.lit(pl.Series([source.load["load_id"] for source in self.sources])).gather(source)

    def placed(self, frame: pl.DataFrame) -> pl.DataFrame:
        """`frame` with the `source`, `load_id` and `row` of each `batch_row`."""
        place = self.parsed.rows.select("source", "row")[frame["batch_row"]]
        return frame.with_columns(place).with_columns(load_id=self.load_ids(pl.col("source")))


def among(frame: pl.DataFrame) -> pl.Expr:
    """Whether a row's `batch_row` is in this frame."""
    return pl.col("batch_row").is_in(frame["batch_row"].implode()) if frame.height else pl.lit(False)


def parse_load(load: Entry, data: bytes, settings: Settings) -> ParsedFile:
    """Read as on the day of loading, so that a rebuild years later gives the same rows.

    A file that an earlier version loaded and this one would refuse has all its rows held, so that the project opens.
    """
    options = SourceOptions.from_dict(load["options"] | {"sheet": load["sheet"]})
    record_type = get_record_type(load["type"])
    try:
        read = partial(read_records, data, load["source_file"], record_type, options, settings, loaded_on(load))
        key = (load["sha256"], load["type"], repr(options), load["today"], settings.text)
        return cached(key, read) if len(data) <= _MOST_CACHED_BYTES else read()
    except ShadbookError as refusal:
        if load["software"] == SOFTWARE:
            raise
        return _wholly_held(record_type, load["data_rows"], f"{refusal} Load the file again, or withdraw it.")


def _wholly_held(record_type: RecordType, height: int, message: str) -> ParsedFile:
    rows = pl.DataFrame(schema=row_schema(record_type)).clear(height)
    rows = rows.with_columns(row=pl.int_range(height, dtype=pl.Int32), fished=True, total=False)
    problems = rows.select("row", rule=pl.lit("unreadable_file"), message=pl.lit(message), severity=pl.lit("error"))
    text = rows.select(pl.col(record_type.names[0]).cast(pl.String))
    problems = pl.concat([pl.DataFrame(schema=PROBLEMS), problems], how="diagonal")
    return ParsedFile(rows, text, problems, pl.DataFrame(schema=SKIPPED), {text.columns[0]: Origin(None)})


def loaded_on(load: Entry) -> date:
    return date.fromisoformat(load["today"])


def join_sources(record_type: RecordType, sources: Sequence[Source]) -> Batch:
    rows, texts, problems = [], [], []
    targets = [pl.DataFrame(schema={"batch_row": pl.UInt32} | dict.fromkeys(("action", "field", "rule"), pl.String))]
    before = [
        cells_as_written(record_type, sources[0].parsed, pl.Series(dtype=pl.UInt32)).with_columns(
            batch_row=pl.lit(0, pl.UInt32)
        )
    ]
    start = 0
    for number, source in enumerate(sources):
        parsed, batch_row = source.parsed, (pl.col("row") + start).cast(pl.UInt32).alias("batch_row")
        negative = ", ".join(source.load["options"].get("allow_negative", ())) or None
        rows.append(
            parsed.rows.with_columns(
                source=pl.lit(number, pl.UInt32),
                loaded_on=loaded_on(source.load),
                may_be_negative=pl.lit(negative, pl.String),
            )
        )
        texts.append(parsed.text)
        problems.append(parsed.problems.with_columns(batch_row).drop("row"))
        if source.corrected:
            targets.append(
                source.corrected.targets.filter(state="applied").select(batch_row, "action", "field", "rule")
            )
            before.append(source.corrected.before.select(*record_type.names, batch_row))
        start += parsed.rows.height
    whole = ParsedFile(
        rows=pl.concat(rows, rechunk=len(rows) > 1).with_row_index("batch_row"),
        text=pl.concat(texts, how="diagonal", rechunk=len(texts) > 1),
        problems=pl.concat(problems),
        skipped=pl.DataFrame(),
        origins={},
    )
    return Batch(record_type, sources, whole, pl.concat(targets), pl.concat(before))
