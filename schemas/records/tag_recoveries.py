"""Tag recoveries as reports give them: a table of year of release by year of recovery."""

from dataclasses import replace

from ..declaration import Field, Limits, RecordType, Rule, WideLayout
from .shared_fields import NOTE, RIVER, SPECIES, YEAR

RECOVERY_MATRIX = RecordType(
    "recovery_matrix",
    "The tags released on a river in one year that came back in one year",
    key=("species", "river", "year", "recovery_year"),
    wide=WideLayout("recovered", is_count=False),
    fields=(
        RIVER,
        replace(YEAR, meaning="Year of release").with_aliases(
            "release_year year_released year_of_release year_tagged tag_year tagging_year"
        ),
        replace(
            YEAR,
            name="recovery_year",
            meaning="Year in which the tags came back",
            aliases="year_recovered year_of_recovery recapture_year",
        ),
        SPECIES,
        Field(
            "released",
            "integer",
            "Tags released in the year of release",
            required=True,
            limits=Limits(0),
            aliases="tagged releases marked number_released no_released number_tagged no_tagged tags_released",
        ),
        Field(
            "recovered",
            "integer",
            "Of those, the tags that came back in the recovery year; empty before their release",
            limits=Limits(0),
            aliases="recoveries recaptured recaptures number_recovered",
        ),
        NOTE,
    ),
    rules=(
        Rule(
            "required",
            "recovered",
            "recovered IS NOT NULL OR recovery_year < year",
            'is needed. If a blank means none, add blank_is_zero = ["recovered"] to the source rule',
        ),
        Rule(
            "recovered_before_release", "recovered", "recovered = 0 OR recovery_year >= year", "is before the release"
        ),
        Rule("part_exceeds_whole", "recovered", "recovered <= released", "is more than the tags released"),
    ),
)
