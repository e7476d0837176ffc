"""Counts of fish passing upstream, made for a few minutes at a time."""

from dataclasses import replace

from ..declaration import Field, Limits, RecordType, Sampling, WideLayout
from .shared_fields import DATE, NOTE, RIVER, SITE, SPECIES, fish_caught

TIMED_COUNT = RecordType(
    "timed_count",
    "The fish of one species that passed a site in one timed count",
    key=("river", "site", "date", "time", "species"),
    sampling=Sampling("timed visual count", count="count", site="site"),
    wide=WideLayout("count"),
    fields=(
        DATE.with_aliases("count_date"),
        Field(
            "time",
            "time",
            "Time of day at which the count began",
            required=True,
            aliases="start_time time_start time_started begin_time count_time time_of_day start",
        ),
        Field(
            "minutes",
            "number",
            "Length of the count",
            required=True,
            limits=Limits(0.5, 1440, usual_min=2, usual_max=240),
            unit_words="min mins minute minutes",
            aliases="mins duration_min duration_minutes minutes_counted count_minutes",
        ),
        fish_caught("Number of fish that passed upstream", 10_000, required=True).with_aliases("fish_counted"),
        RIVER,
        replace(SITE, meaning="The ladder or counting station"),
        SPECIES,
        Field("observer", "id", "Who counted", confidential=True, person=True, aliases="volunteer counted_by"),
        NOTE,
    ),
)
