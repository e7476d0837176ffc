"""Record types of the nursery grounds: tows, hauls, young fish, eggs and the water that they were in."""

from dataclasses import replace

from .. import vocabularies
from ..declaration import Field, Limits, Parent, RecordType, Rule, Sampling
from .shared_fields import DATE, NETS, NOTE, RIVER, SPECIES, WATER_TEMP, identifier, tally

PUSHNET = RecordType(
    "pushnet",
    "The catch of one species in one pushnet tow",
    key=("tow_id", "species"),
    series="pushnet",
    sampling=Sampling("pushnet tow", view="store.observed_juveniles"),
    fields=(
        identifier("tow_id", "The tow"),
        DATE,
        RIVER,
        SPECIES,
        identifier("cruise", "The cruise; a river and night unless stated", required=False),
        Field("river_mile", "number", "Miles from the river's mouth", limits=Limits(0, 1500)),
        Field("revolutions", "number", "Turns of the flowmeter", required=True, limits=Limits(1, 1e6, 2000, 40_000)),
        tally("count", "Number of fish", 5000, required=True),
        WATER_TEMP,
        NOTE,
    ),
)

SEINE = RecordType(
    "seine",
    "One seine haul; a haul with no count and no seine_catch rows is a zero",
    key=("haul_id",),
    series="seine",
    sampling=Sampling("seine haul", site="station", view="store.observed_juveniles"),
    fields=(
        identifier("haul_id", "The haul"),
        DATE,
        RIVER,
        identifier("station", "The station", required=False),
        Field("station_type", "code", "Primary (index) or auxiliary station", vocabulary=vocabularies.STATION_TYPE),
        replace(SPECIES, meaning="The species that count is of; the project's unless stated"),
        tally("count", "Number of fish, where the file is for one species", 50_000),
        NOTE,
    ),
)

SEINE_CATCH = RecordType(
    "seine_catch",
    "One tally of a species in a seine haul; tallies add up",
    key=(),
    parent=Parent("seine", "haul_id"),
    fields=(
        identifier("haul_id", "The haul"),
        replace(SPECIES, required=True, meaning="Species"),
        tally("count", "Number of fish", 50_000, required=True),
        Field("fork_length_mm", "number", "Fork length", unit="mm", limits=Limits(3, 2000, usual_min=15)),
        NOTE,
    ),
)

_INCREMENTS = Limits(0, 400, 10, 250)

JUVENILE = RecordType(
    "juvenile",
    "One young fish from a pushnet tow",
    key=("fish_id",),
    parent=Parent("pushnet", "tow_id"),
    fields=(
        identifier("fish_id", "The fish"),
        identifier("tow_id", "The tow that caught it"),
        SPECIES,
        Field("fork_length_mm", "number", "Fork length", unit="mm", limits=Limits(10, 250, 18, 150)),
        Field("weight_g", "number", "Whole weight", unit="g", limits=Limits(0.001, 200, usual_max=45)),
        Field("increments_1", "integer", "First count of daily otolith increments", limits=_INCREMENTS),
        Field("increments_2", "integer", "Second count of daily otolith increments", limits=_INCREMENTS),
        NOTE,
    ),
)

BROODSTOCK = RecordType(
    "broodstock",
    "One night's netting of spawning females for a hatchery",
    key=("river", "date"),
    sampling=Sampling("broodstock netting, hydrated females only", view="store.observed_adults"),
    fields=(
        DATE,
        RIVER,
        SPECIES,
        replace(NETS, required=True),
        tally("hydrated_females", "Number of females with hydrated eggs", 2000, required=True),
        NOTE,
    ),
    rules=(
        Rule(
            "catch_without_effort",
            "nets",
            "NOT (nets = 0 AND hydrated_females > 0)",
            "is zero although fish were caught, so the row has no catch rate",
            "warning",
        ),
    ),
)

PLANKTON = RecordType(
    "plankton",
    "One plankton tow",
    key=("tow_id",),
    series="plankton",
    sampling=Sampling("plankton tow", view="store.observed_juveniles"),
    fields=(
        identifier("tow_id", "The tow"),
        DATE,
        RIVER,
        SPECIES,
        tally("eggs", "Number of eggs", 100_000),
        tally("larvae", "Number of larvae", 100_000),
        NOTE,
    ),
)

ENVIRONMENT = RecordType(
    "environment",
    "The water at one site on one day",
    key=("site", "date"),
    gauge=True,
    fields=(
        replace(DATE, meaning="Day of the readings"),
        identifier("site", "The gauge or station"),
        replace(RIVER, required=False),
        # Tidal gauges record net upstream flow as negative.
        Field("discharge_cms", "number", "Mean discharge", unit="cms", limits=Limits(-20_000, 100_000, usual_min=0)),
        replace(WATER_TEMP, meaning="Mean water temperature"),
        Field("qualifier", "text", "The agency's remark on the value, such as A:e or Ice", compared=False),
        Field("time", "text", "Time of a reading, in a file with several a day; empty once averaged", compared=False),
        Field("readings", "integer", "Number of readings in the daily mean", limits=Limits(0)),
        NOTE,
    ),
)
