"""The headers that people give to our columns.

An alias is listed only where it can mean nothing else. `day`, `total`, `id` and `length` are left to --map.
"""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import cache

from ..errors import ShadbookError, did_you_mean
from .declaration import Field, RecordType
from .records import RECORD_TYPES
from .units import UNITS

DATE_PARTS = {"year": "year yr yyyy yy y", "month": "month mo mon mm m", "day": "day dd d day_of_month"}

# By a field's name without its unit, or by TYPE.name where a word is safe in one type only. The earlier is preferred.
_ALIASES = {
    "date": "sample_date samp_date sampling_date date_sampled catch_date date_fished fishing_date date_caught "
    "capture_date collection_date survey_date trip_date datetime timestamp",
    "net_set.date": "set_date date_set",
    "seine.date": "haul_date",
    "pushnet.date": "tow_date",
    "lift.date": "lift_date",
    "tag_release.date": "release_date date_released tag_date date_tagged",
    "tag_recapture.date": "recapture_date date_recaptured recap_date",
    "year": "yr yyyy",
    "river": "river_name river_system",
    "species": "species_name common_name comm_name nmfs_name afs_name scientific_name sci_name spp",
    "fisher": "fisherman fisher_id fisher_name fisherman_name waterman",
    "site": "site_id site_no site_number site_code site_name",
    "logbook.site": "stand",
    "lift.site": "dam",
    "environment.site": "station station_id gauge gage monitoring_location_id",
    "station": "station_id station_no station_number site site_id station_name site_name",
    "gear": "gear_type gear_name",
    "nets": "no_nets no_of_nets n_nets num_nets number_nets number_of_nets nets_fished nets_set",
    "net_length": "length_of_net net_len",
    "hours": "hrs hours_fished hrs_fished fishing_hours effort_hours soak_hours soak_time_hours soak_time_h",
    "lift.hours": "lift_hours operating_hours hours_operated hours_of_operation",
    "days": "days_fished soak_days",
    "female": "females roe roes roe_shad female_shad female_weight female_wt roe_shad_weight",
    "male": "males buck bucks buck_shad male_shad male_weight male_wt buck_weight buck_shad_weight",
    "microfilm.female": "roe_weight roe_wt",
    "logbook.female": "roe_weight roe_wt",
    "catch": "total_catch catch_weight total_weight",
    "female_count": "female_no female_number no_females number_females number_of_females n_females "
    "roe_count roe_no roe_number roe_shad_count roe_shad_no roe_shad_number no_roe number_roe number_of_roe",
    "male_count": "male_no male_number no_males number_males number_of_males n_males "
    "buck_count buck_no buck_number buck_shad_count buck_shad_no buck_shad_number no_bucks number_bucks "
    "number_of_bucks",
    "count": "fish_count number_of_fish no_of_fish number_caught no_caught",
    "seine.count": "catch",
    "seine_catch.count": "catch",
    "pushnet.count": "catch",
    "angler_trip.count": "catch fish_caught",
    "lift.count": "number_lifted fish_lifted",
    "reel": "reel_no reel_number reel_id roll",
    "frame": "frame_no frame_number",
    "line": "line_no line_number",
    "keyer": "keyed_by entered_by transcriber",
    "image": "image_file",
    "set_id": "set_no set_number",
    "fish_id": "specimen_id specimen",
    "tow_id": "tow",
    "haul_id": "haul",
    "pair_id": "pair",
    "trip_id": "trip",
    "tag_id": "tag tag_no tag_number pit pit_tag pit_tag_id",
    "mesh": "mesh_size stretched_mesh stretch_mesh",
    "water_temp": "water_temperature wtemp temp temperature",
    "discharge": "streamflow flow",
    "sex": "gender sx",
    "stage": "gonad_stage maturity_stage",
    "fork_length": "fl fork_len",
    "total_length": "tl total_len",
    "weight": "wt wgt",
    "fish.weight": "total_weight body_weight whole_weight",
    "landings.weight": "landings landed catch",
    "age": "age_years",
    "fish.age": "capture_age age_at_capture",
    "spawn_marks": "spawning_marks spawn_checks repeat_spawns previous_spawns",
    "age_mature": "age_at_maturity age_at_first_spawning",
    "reader": "ager reader_id read_by",
    "revolutions": "revs flowmeter_revolutions",
    "river_mile": "rm",
    "anglers": "no_anglers number_of_anglers party_size",
    "percent": "pct percentage",
    "note": "notes comment comments remark remarks",
}
# What may follow a header in brackets, or stand below it, without changing its meaning.
_ASIDES = re.compile(
    r"|required|optional|text|name|code|id|date|mf|fm|yn|yesno|gmt|utc|lst|ldt|lstldt|local|[ymd]{4,9}|hhmm"
)
_COUNTED_IN = {"hours": "h hr hrs hour hours", "days": "d day days", "age": "y yr yrs year years", "percent": "percent"}
_COUNTS = "n no number count fish"
_BRACKETS = re.compile(r"(.+?)\s*[(\[]([^()\[\]]*)[)\]]\W*")
# USGS heads a column SERIES_PARAMETER_STATISTIC. Statistic 00003 is the mean; readings have none.
_USGS = re.compile(r"(?:\w+?_)?(00060|30208|00010|00011)(?:_0000[03]|_00011)?(_cd)?")
_USGS_PARAMETERS = {
    "00060": ("discharge_cms", "cfs"),
    "30208": ("discharge_cms", "cms"),
    "00010": ("water_temp_c", "c"),
    "00011": ("water_temp_c", "f"),
}


@dataclass(frozen=True)
class Column:
    """What a header means: a field or a part of the date, and its unit. A lower `rank` is a surer name."""

    name: str
    unit: str | None = None
    rank: int = 0
    lacks_unit: bool = False


def squash(text: str) -> str:
    """A name without its case, spacing and punctuation."""
    text = unicodedata.normalize("NFKC", text.replace("º", "")).casefold()
    return re.sub(r"[\W_]+", "", text.replace("#", "number").replace("%", "percent"))


@cache
def units_like(unit: str) -> dict[str, str]:
    """Each squashed spelling of a unit that converts to this one, with its code."""
    alike = [each for each in UNITS.values() if each.dimension == UNITS[unit].dimension]
    return {squash(spelling): each.code for each in alike for spelling in (each.code, *each.spellings)}


def column_for(record_type: RecordType, header: str) -> Column | None:
    known = _known_headers(record_type.name)
    parts = _BRACKETS.fullmatch(header.strip())
    column = known.get(squash(parts[1])) if parts else None
    # Run together, "length_m (m)" would be in millimetres.
    twice = parts and column and column.unit and units_like(column.unit).get(squash(parts[2])) == column.unit
    if not twice and (whole := known.get(squash(header))):
        return whole
    if record_type.gauge and (usgs := _USGS.fullmatch(header.strip())):
        return Column("qualifier") if usgs[2] else Column(*_USGS_PARAMETERS[usgs[1]])
    if not parts or not column:
        return None
    aside = squash(parts[2])
    if column.name in record_type and (unit := record_type[column.name].unit):
        agrees = aside in ("", "required", "optional") or units_like(unit).get(aside, "") == column.unit
        return column if agrees else replace(column, unit=None, lacks_unit=True)
    counted_in = _COUNTED_IN.get(column.name, _COUNTS).split()
    return column if _ASIDES.fullmatch(aside) or aside in counted_in else None


def option_column(record_type: RecordType, name: str, option: str, *, needs_unit: bool = True) -> Column:
    """The column that an option names, or a refusal."""
    column = column_for(record_type, name)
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
def _known_headers(type_name: str) -> dict[str, Column]:
    record_type = RECORD_TYPES[type_name]
    known: dict[str, Column] = {}
    if "date" in record_type:
        known |= {squash(word): Column(part) for part, words in DATE_PARTS.items() for word in words.split()}
    for field in record_type.fields:
        listed = f"{field.stem} {_ALIASES.get(field.stem, '')} {_ALIASES.get(f'{type_name}.{field.stem}', '')}"
        units = units_like(field.unit) if field.unit else {}
        only_unit = len(set(units.values())) < 2
        for rank, alias in enumerate(map(squash, listed.split())):
            known[alias] = Column(field.name, field.unit if only_unit else None, rank, lacks_unit=not only_unit)
            for spelling, unit in units.items():
                forms = [alias + spelling, f"{alias}in{spelling}"]
                if len(spelling) > 1 and spelling != "in":
                    forms += [spelling + alias, f"{spelling}of{alias}"]
                known |= dict.fromkeys(forms, Column(field.name, unit, rank))
    if type_name == "landings":
        known |= {spelling: Column("weight_kg", unit) for spelling, unit in units_like("kg").items()}
    for field in reversed(record_type.fields):
        if field.stem.endswith("_length"):
            known["length"] = Column(field.name, rank=99, lacks_unit=True)
    return known
