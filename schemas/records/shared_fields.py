"""Fields that many record types have."""

from .. import vocabularies
from ..declaration import Field, Limits

DATE = Field(
    "date",
    "date",
    "Day of fishing or sampling",
    required=True,
    aliases="sample_date samp_date sampling_date date_sampled catch_date date_fished fishing_date "
    "date_caught capture_date collection_date survey_date trip_date datetime timestamp",
)
YEAR = Field(
    "year", "integer", "Calendar year", required=True, limits=Limits(1600, 2200), calendar_year=True, aliases="yr yyyy"
)
RIVER = Field(
    "river",
    "code",
    "River or river system",
    required=True,
    vocabulary=vocabularies.RIVER,
    aliases="river_name river_system",
)
SPECIES = Field(
    "species",
    "code",
    "Species; the project's unless stated",
    vocabulary=vocabularies.SPECIES,
    aliases="species_name common_name comm_name nmfs_name afs_name scientific_name sci_name spp",
)
SEX = Field("sex", "code", "Sex", vocabulary=vocabularies.SEX, aliases="gender sx")
STAGE = Field(
    "stage", "code", "Stage of the gonads", vocabulary=vocabularies.STAGE, aliases="gonad_stage maturity_stage"
)
GEAR = Field("gear", "code", "Fishing gear", vocabulary=vocabularies.GEAR, aliases="gear_type gear_name")
NOTE = Field(
    "note",
    "text",
    "Any remark",
    compared=False,
    confidential=True,
    remarks=True,
    aliases="notes comment comments remark remarks",
)
NETS = Field(
    "nets",
    "number",
    "Number of nets fished",
    limits=Limits(0, 500, usual_max=60),
    aliases="no_nets no_of_nets n_nets num_nets number_nets number_of_nets nets_fished nets_set",
)
NET_LENGTH = Field(
    "net_length_m",
    "number",
    "Length of one net",
    unit="m",
    limits=Limits(1, 10_000, 5, 3000),
    length_of="gear",
    aliases="length_of_net net_len",
)
WATER_TEMP = Field(
    "water_temp_c",
    "number",
    "Water temperature",
    unit="c",
    limits=Limits(-2, 40, usual_max=33),
    aliases="water_temperature wtemp temp temperature",
)
AGE = Field(
    "age",
    "integer",
    "Age in years",
    limits=Limits(0, 25, usual_max=13),
    unit_words="y yr yrs year years",
    aliases="age_years",
)
SPAWN_MARKS = Field(
    "spawn_marks",
    "integer",
    "Marks of earlier spawnings",
    limits=Limits(0, 15, usual_max=8),
    aliases="spawning_marks spawn_checks repeat_spawns previous_spawns",
)
HOURS = Field(
    "hours",
    "number",
    "Hours that the gear fished",
    limits=Limits(0, 336, usual_max=96),
    unit_words="h hr hrs hour hours",
    clock_duration=True,
    is_effort=True,
    aliases="hrs hours_fished hrs_fished fishing_hours effort_hours soak_hours soak_time_hours soak_time_h",
)
FORK_LENGTH = Field("fork_length_mm", "number", "Fork length", unit="mm", length_of="fish", aliases="fl fork_len")
FISH_WEIGHT = Field("weight_g", "number", "Whole weight", unit="g", aliases="wt wgt")
FISH_ID = Field("fish_id", "id", "The fish", required=True, identifies="fish", aliases="specimen_id specimen")
SITE = Field("site", "id", "The site", aliases="site_id site_no site_number site_code site_name")
COUNT = Field(
    "count",
    "integer",
    "Number of fish",
    limits=Limits(0),
    additive=True,
    aliases="fish_count number_of_fish no_of_fish number_caught no_caught",
)


def fish_caught(meaning: str, usual_max: float, *, required: bool = False) -> Field:
    """The column `count`, where it is a catch."""
    return tally(COUNT.name, meaning, usual_max, required=required).with_aliases(COUNT.aliases)


def tally(name: str, meaning: str, usual_max: float | None = None, *, required: bool = False) -> Field:
    """A number of fish caught."""
    return Field(name, "integer", meaning, required=required, limits=Limits(0, usual_max=usual_max), catch=True)


def weight_caught(name: str, meaning: str, usual_max: float | None = None) -> Field:
    return Field(name, "number", meaning, unit="kg", limits=Limits(0, usual_max=usual_max), catch=True)
