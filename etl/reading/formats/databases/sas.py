"""SAS data sets (sas7bdat) to cells. ReadStat reads them: pandas gives rows that were deleted in SAS as data."""

import io
import re

import polars as pl
import pyreadstat

from .....errors import ShadbookError
from ..grid import Grid
from ..number_formats import without_midnights
from ..records import grid_of_records, refusing_damage
from ..size_limits import MAX_SHEET_CELLS, MAX_UNPACKED_BYTES, require_shape, require_within

_DAMAGED = "it is a damaged SAS data set. Copy it again, or export it from SAS as CSV."
_REMEDY = "Export it from SAS as CSV."
# A date is a number of days since 1960, and a moment or a time a number of seconds. Only its format says which.
_MOMENT = re.compile(r"DATETIME|DATEAMPM|MDYAMPM|DT[A-Z]+|NLDATM[A-Z]*|(?:[BE]|IS)8601(?:D[NTXZ]|LX)")
_DATE = re.compile(
    r"DATE|(?:DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|MONYY|YYMON|WEEKDAT[EX]|WORDDAT[EX]|JULIAN|JULDAY"
    r"|DAY|DOWNAME|WEEKDAY|MONNAME|MONTH|QTRR?|YEAR|NLDATE[A-Z]*|(?:[BE]|IS)8601DA"
)
_TIME = re.compile(r"TIME|TIMEAMPM|TOD|HHMM|HOUR|MMSS|(?:[BE]|IS)8601(?:T[MZ]|LZ)")
_DAY = 86_400
_DAYS_BEFORE_1970 = 3_653


def read_sas(data: bytes, encoding: str | None) -> Grid:
    require_within(len(data), MAX_UNPACKED_BYTES, "bytes", _REMEDY)
    with refusing_damage(_DAMAGED):
        _, about = _read(data, encoding, metadata_only=True)
        rows = about.number_rows or 0
        require_shape(rows, len(about.column_names), MAX_SHEET_CELLS, _REMEDY)
        require_within(rows * sum(about.variable_storage_width.values()), 2 * MAX_UNPACKED_BYTES, "bytes of values")
        values, _ = _read(data, encoding, metadata_only=False)
        columns = [_text(values.pop(name), about.original_variable_types[name] or "") for name in about.column_names]
    if any(len(column) != rows for column in columns):
        raise ShadbookError(_DAMAGED)
    return grid_of_records(about.column_names, columns)


def _read(data: bytes, encoding: str | None, *, metadata_only: bool) -> tuple[dict, pyreadstat.metadata_container]:
    try:
        return pyreadstat.read_sas7bdat(
            io.BytesIO(data),
            metadataonly=metadata_only,
            encoding=encoding,
            output_format="dict",
            disable_datetime_conversion=True,  # or one impossible date would refuse the file
        )
    except pyreadstat.ReadstatError as error:
        if not re.search("character set|encoding", str(error)):
            raise
        raise ShadbookError(
            "its text is damaged, or not in the encoding that it states. Name one, like --option encoding=cp1252."
        ) from None


def _text(values: list, sas_format: str) -> pl.Series:
    column = pl.Series("value", values)
    if not column.dtype.is_numeric():
        return column.cast(pl.String).replace("", None)
    number, name = pl.col("value").fill_nan(None), sas_format.upper().rstrip("0123456789.")
    text = number.cast(pl.String).str.strip_suffix(".0")
    if _TIME.fullmatch(name):
        seconds = (number % _DAY if name == "TOD" else number).round().cast(pl.Int64, strict=False)
        parts = (part.cast(pl.String).str.zfill(2) for part in (seconds // 3600, seconds // 60 % 60, seconds % 60))
        text = pl.when(seconds >= 0).then(pl.concat_str(parts, separator=":")).otherwise(text)
    elif _MOMENT.fullmatch(name) or _DATE.fullmatch(name):
        seconds = (number if _MOMENT.fullmatch(name) else number.floor() * _DAY).round() - _DAYS_BEFORE_1970 * _DAY
        seconds = pl.when(seconds.is_between(-3e10, 2e11)).then(seconds).cast(pl.Int64)  # years of four digits
        moment = (seconds * 1000).cast(pl.Datetime("ms")).dt.to_string("%Y-%m-%d %H:%M:%S")
        text = pl.coalesce(moment, "SAS date " + text)
    return without_midnights(column.to_frame().select(text).to_series())
