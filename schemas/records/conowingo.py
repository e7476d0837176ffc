"""Record types of a dam and its tailrace: fish lifts, tags and anglers."""

from dataclasses import replace

from .. import vocabularies
from ..declaration import Field, Limits, Parent, RecordType, Rule, Sampling
from .shared_fields import DATE, NOTE, RIVER, SPECIES, identifier, tally

_CATCH_WITHOUT_HOURS = Rule(
    "catch_without_effort",
    "hours",
    "NOT (hours = 0 AND count > 0)",
    "is zero although fish were caught, so the row has no catch rate",
    "warning",
)


def _fate(name: str, meaning: str) -> Field:
    return Field(name, "integer", meaning, limits=Limits(0))


LIFT = RecordType(
    "lift",
    "The fish of one species passed by one lift or ladder on a day",
    key=("river", "site", "lift", "date", "species"),
    sampling=Sampling("count at a dam's fish lifts or ladders", site="site", view="store.observed_at_dams"),
    fields=(
        DATE,
        replace(RIVER, required=False, default="susquehanna"),
        Field("site", "code", "The dam", default="conowingo", vocabulary=vocabularies.DAM),
        Field("lift", "code", "Which of the dam's lifts", vocabulary=vocabularies.LIFT),
        SPECIES,
        Field("hours", "number", "Hours that the lift ran", limits=Limits(0, 24)),
        tally("count", "Number of fish lifted", 500_000, required=True),
        _fate("transported", "Of those, trucked upstream"),
        _fate("released", "Of those, released"),
        _fate("sacrificed", "Of those, killed for study"),
        _fate("died", "Of those, died"),
        NOTE,
    ),
    rules=(_CATCH_WITHOUT_HOURS,),
)

TAG_RELEASE = RecordType(
    "tag_release",
    "One fish tagged and released",
    key=("tag_id",),
    sampling=Sampling("capture for tagging", view="store.observed_at_dams", annual=False),
    fields=(identifier("tag_id", "The tag"), replace(DATE, meaning="Day of release"), RIVER, SPECIES, NOTE),
)

TAG_RECAPTURE = RecordType(
    "tag_recapture",
    "One sighting of a tagged fish",
    key=("tag_id", "date"),
    parent=Parent("tag_release", "tag_id"),
    fields=(
        identifier("tag_id", "The tag"),
        replace(DATE, meaning="Day of recapture"),
        RIVER,
        SPECIES,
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
    fields=(
        Field("trip_id", "id", "The trip", renumbered=True),
        DATE,
        RIVER,
        SPECIES,
        Field("survey", "code", "How the trip was reported", required=True, vocabulary=vocabularies.SURVEY),
        Field("angler", "id", "Who fished", confidential=True, person=True),
        Field("anglers", "integer", "Number of anglers in the party", limits=Limits(1, 100, usual_max=10)),
        Field("hours", "number", "Hours that the party fished", required=True, limits=Limits(0, 24, usual_max=16)),
        tally("count", "Number of fish caught by the party", 500, required=True),
        NOTE,
    ),
    rules=(_CATCH_WITHOUT_HOURS,),
)
