"""Work out which field a header means, from the fields' names, aliases and units."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import cache

from ..errors import ShadbookError, did_you_mean
from .declaration import Field, RecordType
from .records import RECORD_TYPES
from .units import UNITS

DATE_PARTS = {"year": "year yr yyyy yy y", "month": "month mo mon mm m", "day": "day dd d day_of_month"}

# What may follow a header in brackets, or stand below it, without changing its meaning.
_ASIDES = re.compile(
    r"|required|optional|text|name|code|id|date|mf|fm|yn|yesno|gmt|utc|lst|ldt|lstldt|local|[ymd]{4,9}|hhmm"
)
BARE_LENGTH_RANK = 99  # a header that is just Length is the least sure of all
_COUNTS = "n no number count fish"
_BRACKETS = re.compile(r"(.+?)\s*[(\[]([^()\[\]]*)[)\]]\W*")
# USGS heads a column SERIES_PARAMETER_STATISTIC. Statistic 00003 is the mean; readings have none.
_USGS = r"(?:\w+?_)?({codes})(?:_0000[03]|_00011)?(_cd)?"


@dataclass(frozen=True)
class HeaderMeaning:
    """What a header means: a field or a part of the date, and its unit. A lower `rank` is a surer name."""

    name: str
    unit: str | None = None
    rank: int = 0
    lacks_unit: bool = False


def normalise(text: str) -> str:
    """A name without its case, spacing and punctuation."""
    text = unicodedata.normalize("NFKC", text.replace("º", "")).casefold()
    return re.sub(r"[\W_]+", "", text.replace("#", "number").replace("%", "percent"))


def is_day_of_year(header: str) -> bool:
    return bool(re.fullmatch(r"dayof(the)?year|doy|yday|yearday|jday|julian(day|date)?|ordinalday", normalise(header)))


@cache
def units_like(unit: str) -> dict[str, str]:
    """Each normalised spelling of a unit that converts to this one, with its code."""
    convertible = [other for other in UNITS.values() if other.dimension == UNITS[unit].dimension]
    return {normalise(spelling): other.code for other in convertible for spelling in (other.code, *other.spellings)}


def header_meaning(record_type: RecordType, header: str) -> HeaderMeaning | None:
    known = _known_headers(record_type.name)
    parts = _BRACKETS.fullmatch(header.strip())
    column = known.get(normalise(parts[1])) if parts else None
    # Run together, "length_m (m)" would be in millimetres.
    twice = parts and column and column.unit and units_like(column.unit).get(normalise(parts[2])) == column.unit
    if not twice and (whole := known.get(normalise(header))):
        return whole
    if record_type.gauge and (usgs := _usgs_meaning(record_type, header.strip())):
        return usgs
    if not parts or not column:
        return None
    in_brackets = normalise(parts[2])
    if column.name in record_type and (unit := record_type[column.name].unit):
        agrees = in_brackets in ("", "required", "optional") or units_like(unit).get(in_brackets, "") == column.unit
        return column if agrees else replace(column, unit=None, lacks_unit=True)
    unit_words = (column.name in record_type and record_type[column.name].unit_words) or _COUNTS
    return column if _ASIDES.fullmatch(in_brackets) or in_brackets in unit_words.split() else None


def _usgs_meaning(record_type: RecordType, header: str) -> HeaderMeaning | None:
    fields = {code: field for field in record_type.fields for code in field.usgs_parameters}
    if not fields or not (found := re.fullmatch(_USGS.format(codes="|".join(fields)), header)):
        return None
    code, is_qualifier = found.groups()
    return (
        HeaderMeaning("qualifier")
        if is_qualifier
        else HeaderMeaning(fields[code].name, fields[code].usgs_parameters[code])
    )


def option_column(record_type: RecordType, name: str, option: str, *, needs_unit: bool = True) -> HeaderMeaning:
    """The column that an option names, or a refusal."""
    column = header_meaning(record_type, name)
    if column is None:
        known = f"Its columns are: {', '.join(record_type.names)}."
        raise ShadbookError(
            f'{option}: {record_type.name} has no column "{name}".{did_you_mean(name, record_type.names)} {known}'
        )
    if column.lacks_unit and needs_unit:
        raise ShadbookError(
            f'{option}: "{name}" needs a unit: write {" or ".join(with_units(record_type[column.name]))}.'
        )
    return column


def with_units(field: Field) -> list[str]:
    """The field's name in its own unit and in the likeliest other."""
    other = {"kg": "lb", "g": "lb", "m": "ft", "cm": "in", "mm": "in", "c": "f", "cms": "cfs", "km2": "ha"}
    return [field.name, *([f"{field.stem}_{other[field.unit]}"] if field.unit in other else [])]


@cache
def _known_headers(type_name: str) -> dict[str, HeaderMeaning]:
    record_type = RECORD_TYPES[type_name]
    known: dict[str, HeaderMeaning] = {}
    if "date" in record_type:
        known |= {normalise(word): HeaderMeaning(part) for part, words in DATE_PARTS.items() for word in words.split()}
    for field in record_type.fields:
        listed = f"{field.stem} {field.aliases}"
        units = units_like(field.unit) if field.unit else {}
        only_unit = len(set(units.values())) < 2
        for rank, alias in enumerate(map(normalise, listed.split())):
            known[alias] = HeaderMeaning(field.name, field.unit if only_unit else None, rank, lacks_unit=not only_unit)
            for spelling, unit in units.items():
                forms = [alias + spelling, f"{alias}in{spelling}"]
                if len(spelling) > 1 and spelling != "in":
                    forms += [spelling + alias, f"{spelling}of{alias}"]
                known |= dict.fromkeys(forms, HeaderMeaning(field.name, unit, rank))
    for field in reversed(record_type.fields):
        if field.unit and field.unit_as_header:
            known |= {spelling: HeaderMeaning(field.name, unit) for spelling, unit in units_like(field.unit).items()}
        if field.length_of:
            known["length"] = HeaderMeaning(field.name, rank=BARE_LENGTH_RANK, lacks_unit=True)
    return known
