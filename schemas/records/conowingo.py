"""Record types of a dam and its tailrace: fish lifts, tags and anglers."""

from dataclasses import replace

from .. import vocabularies
from ..declaration import Field, Limits, Parent, RecordType, Rule, Sampling, WideLayout
from .shared_fields import DATE, HOURS, NOTE, RIVER, SITE, SPECIES, fish_caught

TAG_ID = Field(
    "tag_id", "id", "The tag", required=True, identifies="tag", aliases="tag tag_no tag_number pit pit_tag pit_tag_id"
)
_CATCH_WITHOUT_HOURS = Rule(
    "catch_without_effort",
    "hours",
    "NOT (hours = 0 AND count > 0)",
    "is zero although fish were caught, so the row has no catch rate",
    "warning",
)


def _outcome_count(name: str, meaning: str) -> Field:
    return Field(name, "integer", meaning, limits=Limits(0), additive=True)


LIFT = RecordType(
    "lift",
    "The fish of one species passed by one lift or ladder on a day",
    key=("river", "site", "lift", "date", "species"),
    sampling=Sampling("count at a dam's fish lifts or ladders", site="site", view="store.observed_at_dams"),
    wide=WideLayout("count"),
    fields=(
        DATE.with_aliases("lift_date"),
        replace(RIVER, required=False, default="susquehanna"),
        Field(
            "site", "code", "The dam", default="conowingo", vocabulary=vocabularies.DAM, aliases=f"{SITE.aliases} dam"
        ),
        Field("lift", "code", "Which of the dam's lifts", vocabulary=vocabularies.LIFT),
        SPECIES,
        replace(HOURS, meaning="Hours that the lift ran", limits=Limits(0, 24)).with_aliases(
            "lift_hours operating_hours hours_operated hours_of_operation"
        ),
        fish_caught("Number of fish lifted", 500_000, required=True).with_aliases("number_lifted fish_lifted"),
        _outcome_count("transported", "Of those, trucked upstream"),
        _outcome_count("released", "Of those, released"),
        _outcome_count("sacrificed", "Of those, killed for study"),
        _outcome_count("died", "Of those, died"),
        NOTE,
    ),
    rules=(
        _CATCH_WITHOUT_HOURS,
        Rule(
            "short_count",
            "hours",
            "NOT (hours > 0 AND hours <= 0.25)",
            "is so short that the count may be a sample of the day. Load samples as timed_count",
            "warning",
        ),
    ),
)

TAG_RELEASE = RecordType(
    "tag_release",
    "One fish tagged and released",
    key=("tag_id",),
    sampling=Sampling("capture for tagging", view="store.observed_at_dams", annual=False),
    fields=(
        TAG_ID,
        replace(DATE, meaning="Day of release").with_aliases("release_date date_released tag_date date_tagged"),
        RIVER,
        SPECIES,
        NOTE,
    ),
)

TAG_RECAPTURE = RecordType(
    "tag_recapture",
    "One sighting of a tagged fish",
    key=("tag_id", "date"),
    parent=Parent("tag_release", "tag_id", inherits=("species",)),
    fields=(
        TAG_ID,
        replace(DATE, meaning="Day of recapture").with_aliases("recapture_date date_recaptured recap_date"),
        RIVER,
        replace(SPECIES, meaning="Species; that of the release unless stated"),
        Field("place", "code", "Where it was seen", required=True, vocabulary=vocabularies.PLACE),
        NOTE,
    ),
)

ANGLER_TRIP = RecordType(
    "angler_trip",
    "The catch of one species on one angling trip",
    key=("trip_id", "species"),
    key_when="trip_id",
    sampling=Sampling("angling survey", view="store.observed_at_dams"),
    wide=WideLayout("count"),
    fields=(
        Field("trip_id", "id", "The trip", renumbered=True, identifies="trip", aliases="trip"),
        DATE,
        RIVER,
        SPECIES,
        Field("survey", "code", "How the trip was reported", required=True, vocabulary=vocabularies.SURVEY),
        Field("angler", "id", "Who fished", confidential=True, person=True),
        Field(
            "anglers",
            "integer",
            "Number of anglers in the party",
            limits=Limits(1, 100, usual_max=10),
            aliases="no_anglers number_of_anglers party_size",
        ),
        replace(HOURS, meaning="Hours that the party fished", required=True, limits=Limits(0, 24, usual_max=16)),
        fish_caught("Number of fish caught by the party", 500, required=True).with_aliases("catch fish_caught"),
        NOTE,
    ),
    rules=(_CATCH_WITHOUT_HOURS,),
)
