"""Record types for figures that someone has already summarised, as in a report's tables."""

from dataclasses import replace

from .. import vocabularies
from ..declaration import Commercial, Field, Limits, RecordType, Rule, WideLayout
from .shared_fields import AGE, COUNT, GEAR, NOTE, RIVER, SEX, SPECIES, YEAR


def _number_of(name: str, meaning: str, *, required: bool = False, additive: bool = True) -> Field:
    return Field(name, "integer", meaning, required=required, limits=Limits(0), additive=additive)


LANDINGS = RecordType(
    "landings",
    "The landings of a species from a river in a year, by gear and sex where known",
    key=("river", "year", "gear", "sex", "species"),
    commercial=Commercial(),
    wide=WideLayout("count", alternatives=("weight_kg",)),
    fields=(
        RIVER,
        YEAR,
        replace(
            YEAR,
            name="last_year",
            aliases="",
            required=False,
            meaning="If given, the row is the annual mean to this year",
        ),
        SPECIES,
        GEAR,
        SEX,
        Field(
            "weight_kg",
            "number",
            "Weight landed",
            unit="kg",
            limits=Limits(0, usual_max=5e7),
            unit_as_header=True,
            additive=True,
            aliases="wt wgt landings landed catch",
        ),
        replace(COUNT, meaning="Number of fish landed"),
        NOTE,
    ),
    rules=(Rule("years_reversed", "last_year", "last_year >= year", "is before year"),),
)

AGE_COMPOSITION = RecordType(
    "age_composition",
    "The fish of one age in a year's sample, as a count or as a percentage",
    key=("species", "river", "year", "sex", "age"),
    wide=WideLayout("count", alternatives=("percent",), age="age"),
    fields=(
        RIVER,
        YEAR,
        SPECIES,
        replace(SEX, meaning="Sex; empty for both together"),
        replace(AGE, required=True),
        replace(COUNT, meaning="Number of fish of this age"),
        _number_of("repeat_spawners", "Of those, the number that had spawned before"),
        Field(
            "percent",
            "number",
            "Percentage of the sample at this age",
            limits=Limits(0, 100),
            unit_words="percent",
            additive=True,
            aliases="pct percentage",
        ),
        _number_of("sample_size", "Number of fish in the whole sample", additive=False),
        Field("mean_age", "number", "Mean age of the whole sample, as stated", limits=Limits(0, 25)),
        NOTE,
    ),
    rules=(
        Rule("required", "count", "count IS NOT NULL OR percent IS NOT NULL", "or percent is needed"),
        Rule("part_exceeds_whole", "repeat_spawners", "repeat_spawners <= count", "is more than count"),
    ),
)

TAGGING_SUMMARY = RecordType(
    "tagging_summary",
    "One year's mark-recapture totals on a river",
    key=("species", "river", "year"),
    fields=(
        RIVER,
        YEAR,
        SPECIES,
        _number_of("tagged", "Fish tagged, before allowing for tag loss", required=True),
        _number_of("examined", "Fish examined for tags", required=True),
        _number_of("recaptured", "Tagged fish among those examined", required=True),
        NOTE,
    ),
    rules=(Rule("part_exceeds_whole", "recaptured", "recaptured <= examined", "is more than the fish examined"),),
)

INDEX_SERIES = RecordType(
    "index_series",
    "One year's published juvenile index, in one form",
    key=("species", "river", "series", "form", "year"),
    fields=(
        RIVER,
        YEAR,
        SPECIES,
        Field("series", "code", "The survey", required=True, vocabulary=vocabularies.SERIES),
        Field("form", "code", "How the index was calculated", required=True, vocabulary=vocabularies.FORM),
        Field("value", "number", "The index", limits=Limits(0)),
        NOTE,
    ),
)

HABITAT = RecordType(
    "habitat",
    "The spawning habitat of one river",
    key=("river",),
    fields=(
        RIVER,
        Field("area_km2", "number", "Area of spawning habitat", unit="km2", limits=Limits(0)),
        Field("volume_million_m3", "number", "Volume of spawning habitat", unit="million_m3", limits=Limits(0)),
        NOTE,
    ),
)
