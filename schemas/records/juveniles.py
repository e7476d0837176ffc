"""Record types of the nursery grounds: tows, hauls, young fish, eggs and the water that they were in."""

from dataclasses import replace

from .. import vocabularies
from ..declaration import Field, Limits, Parent, RecordType, Rule, Sampling, WideLayout
from .shared_fields import (
    DATE,
    FISH_ID,
    FISH_WEIGHT,
    FORK_LENGTH,
    NETS,
    NOTE,
    RIVER,
    SITE,
    SPECIES,
    WATER_TEMP,
    YEAR,
    fish_caught,
    tally,
)

TOW_ID = Field("tow_id", "id", "The tow", required=True, identifies="tow", aliases="tow")
HAUL_ID = Field("haul_id", "id", "The haul", required=True, identifies="haul", aliases="haul")

PUSHNET = RecordType(
    "pushnet",
    "The catch of one species in one pushnet tow",
    key=("tow_id", "species"),
    series="pushnet",
    sampling=Sampling("pushnet tow", view="store.observed_juveniles"),
    wide=WideLayout("count"),
    fields=(
        TOW_ID,
        DATE.with_aliases("tow_date"),
        RIVER,
        SPECIES,
        Field("cruise", "id", "The cruise; a river and night unless stated"),
        Field("river_mile", "number", "Miles from the river's mouth", limits=Limits(0, 1500), aliases="rm"),
        Field(
            "revolutions",
            "number",
            "Turns of the flowmeter",
            required=True,
            limits=Limits(1, 1e6, 2000, 40_000),
            aliases="revs flowmeter_revolutions",
        ),
        fish_caught("Number of fish", 5000, required=True).with_aliases("catch"),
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
    wide=WideLayout("count"),
    fields=(
        HAUL_ID,
        DATE.with_aliases("haul_date"),
        RIVER,
        Field(
            "station",
            "id",
            "The station",
            aliases="station_id station_no station_number site site_id station_name site_name",
        ),
        Field("station_type", "code", "Primary (index) or auxiliary station", vocabulary=vocabularies.STATION_TYPE),
        replace(SPECIES, meaning="The species that count is of; the project's unless stated"),
        fish_caught("Number of fish, where the file is for one species", 50_000).with_aliases("catch"),
        NOTE,
    ),
)

SEINE_CATCH = RecordType(
    "seine_catch",
    "One tally of a species in a seine haul; tallies add up",
    key=(),
    parent=Parent("seine", "haul_id"),
    wide=WideLayout("count"),
    fields=(
        HAUL_ID,
        replace(SPECIES, required=True, meaning="Species"),
        fish_caught("Number of fish", 50_000, required=True).with_aliases("catch"),
        replace(FORK_LENGTH, limits=Limits(3, 2000, usual_min=15)),
        NOTE,
    ),
)

_INCREMENTS = Limits(0, 400, 10, 250)

JUVENILE = RecordType(
    "juvenile",
    "One young fish, from a pushnet tow or with a river and date of its own",
    key=("fish_id",),
    key_when="fish_id",
    parent=Parent("pushnet", "tow_id", inherits=("river", "date")),
    fields=(
        replace(FISH_ID, required=False),
        replace(TOW_ID, meaning="The pushnet tow that caught it", required=False),
        SPECIES,
        replace(FORK_LENGTH, limits=Limits(10, 250, 18, 150)),
        replace(FISH_WEIGHT, limits=Limits(0.001, 200, usual_max=45)),
        Field("increments_1", "integer", "First count of daily otolith increments", limits=_INCREMENTS),
        Field("increments_2", "integer", "Second count of daily otolith increments", limits=_INCREMENTS),
        NOTE,
        *(replace(field, required=False, appended=True) for field in (DATE, YEAR, RIVER)),
    ),
    rules=(
        Rule("required", "river", "river IS NOT NULL OR tow_id IS NOT NULL", "is needed where there is no tow_id"),
        Rule(
            "required",
            "date",
            "date IS NOT NULL OR year IS NOT NULL OR tow_id IS NOT NULL",
            "or year is needed where there is no tow_id",
        ),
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
        TOW_ID,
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
        replace(SITE, meaning="The gauge or station", required=True).with_aliases(
            "station station_id gauge gage monitoring_location_id"
        ),
        replace(RIVER, required=False),
        # Tidal gauges record net upstream flow as negative.
        Field(
            "discharge_cms",
            "number",
            "Mean discharge",
            unit="cms",
            limits=Limits(-20_000, 100_000, usual_min=0),
            usgs_parameters={"00060": "cfs", "30208": "cms"},
            aliases="streamflow flow",
        ),
        replace(WATER_TEMP, meaning="Mean water temperature", usgs_parameters={"00010": "c", "00011": "f"}),
        Field("qualifier", "text", "The agency's remark on the value, such as A:e or Ice", compared=False),
        Field("time", "text", "Time of a reading, in a file with several a day; empty once averaged", compared=False),
        Field("readings", "integer", "Number of readings in the daily mean", limits=Limits(0)),
        NOTE,
    ),
)
