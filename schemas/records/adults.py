"""Record types of the adult runs: fishers' logs, monitoring nets and the fish in them."""

from dataclasses import replace

from .. import vocabularies
from ..declaration import Commercial, Field, Limits, Parent, RecordType, Rule, Sampling, WideLayout
from .shared_fields import (
    AGE,
    DATE,
    FISH_ID,
    FISH_WEIGHT,
    FORK_LENGTH,
    GEAR,
    HOURS,
    NET_LENGTH,
    NETS,
    NOTE,
    RIVER,
    SEX,
    SITE,
    SPAWN_MARKS,
    SPECIES,
    STAGE,
    WATER_TEMP,
    YEAR,
    fish_caught,
    tally,
    weight_caught,
)

FISHER = Field(
    "fisher",
    "id",
    "Who fished",
    confidential=True,
    person=True,
    aliases="fisherman fisher_id fisher_name fisherman_name waterman",
)
FEMALE_KG = weight_caught("female_kg", "Weight of females (roe shad) caught", 5000).with_aliases(
    "females roe roes roe_shad female_shad female_weight female_wt roe_shad_weight roe_weight roe_wt"
)
MALE_KG = weight_caught("male_kg", "Weight of males (buck shad) caught", 5000).with_aliases(
    "males buck bucks buck_shad male_shad male_weight male_wt buck_weight buck_shad_weight"
)
SET_ID = Field("set_id", "id", "The set", required=True, identifies="set", aliases="set_no set_number")
TOTAL_LENGTH = Field("total_length_mm", "number", "Total length", unit="mm", length_of="fish", aliases="tl total_len")


def _catch_rules(effort: tuple[str, ...], *catch: str) -> tuple[Rule, ...]:
    caught = " OR ".join(f"{name} > 0" for name in catch)
    stated = " OR ".join(f"{name} IS NOT NULL" for name in catch)
    return (
        Rule("no_catch", catch[0], f"{stated} OR NOT fished OR illegible IS NOT NULL",
             "is blank, as is every catch on the row: the catch is missing, not zero", "warning"),
        Rule("catch_not_fished", catch[0], f"fished OR NOT ({caught})",
             "is on a row that both gives a catch and says that there was no fishing"),
        *(
            Rule("catch_without_effort", name, f"NOT ({name} = 0 AND ({caught}))",
                 "is zero although fish were caught, so the row has no catch rate", "warning")
            for name in effort
        ),
    )  # fmt: skip


MICROFILM = RecordType(
    "microfilm",
    "One line of a logbook page on microfilm: a fisher's catch on a day",
    key=("reel", "frame", "line"),
    series="microfilm",
    commercial=Commercial("fisher", effort=("nets", "net_length_m")),
    sampling=Sampling("commercial logbook, from microfilm", view="store.observed_logs"),
    fields=(
        # The page that these three lead to has the fisher's name at its head.
        Field(
            "reel",
            "id",
            "Reel of microfilm",
            required=True,
            confidential=True,
            aliases="reel_no reel_number reel_id roll",
        ),
        Field(
            "frame",
            "integer",
            "Frame on the reel",
            required=True,
            limits=Limits(0, 100_000),
            confidential=True,
            aliases="frame_no frame_number",
        ),
        Field(
            "line",
            "integer",
            "Line on the frame, or the word total",
            required=True,
            limits=Limits(0, 1000),
            aliases="line_no line_number",
            confidential=True,
        ),
        DATE,
        RIVER,
        SPECIES,
        FISHER,
        NETS,
        NET_LENGTH,
        FEMALE_KG,
        MALE_KG,
        tally("female_count", "Number of females caught", 3000).with_aliases(
            "female_no female_number no_females number_females number_of_females n_females roe_count roe_no "
            "roe_number roe_shad_count roe_shad_no roe_shad_number no_roe number_roe number_of_roe"
        ),
        tally("male_count", "Number of males caught", 3000).with_aliases(
            "male_no male_number no_males number_males number_of_males n_males buck_count buck_no "
            "buck_number buck_shad_count buck_shad_no buck_shad_number no_bucks number_bucks number_of_bucks"
        ),
        Field(
            "keyer",
            "id",
            "Who keyed the line",
            compared=False,
            confidential=True,
            person=True,
            aliases="keyed_by entered_by transcriber",
        ),
        Field(
            "image",
            "id",
            "The frame's image file, from this file's folder",
            compared=False,
            confidential=True,
            aliases="image_file",
        ),
        NOTE,
    ),
    rules=(
        *_catch_rules(("nets",), "female_kg", "male_kg", "female_count", "male_count"),
        Rule("unusual_year", "date", "EXTRACT(year FROM date) < 1990", "is late for a log on microfilm", "warning"),
    ),
    transcribed=True,
)

LOGBOOK = RecordType(
    "logbook",
    "One fisher's catch of a species at a site, with a gear, on a day",
    key=("river", "fisher", "site", "gear", "date", "species"),
    series="logbook",
    commercial=Commercial("fisher", effort=("nets", "net_length_m", "hours")),
    sampling=Sampling("commercial logbook", site="site", view="store.observed_logs"),
    fields=(
        DATE,
        RIVER,
        SPECIES,
        FISHER,
        # A stand or trap site belongs to one fisher, so it names them as surely as their name does.
        replace(SITE, meaning="Stand or trap site", confidential=True, person=True).with_aliases("stand"),
        GEAR,
        NETS,
        NET_LENGTH,
        HOURS,
        FEMALE_KG,
        MALE_KG,
        weight_caught("catch_kg", "Weight of both sexes caught", 50_000).with_aliases(
            "total_catch catch_weight total_weight"
        ),
        NOTE,
    ),
    rules=(
        *_catch_rules(("nets", "hours"), "female_kg", "male_kg", "catch_kg"),
        Rule(
            "parts_exceed_total",
            "catch_kg",
            "COALESCE(female_kg, 0) + COALESCE(male_kg, 0) <= catch_kg * 1.01 + 1",
            "is less than the females and males together",
        ),
    ),
)

NET_SET = RecordType(
    "net_set",
    "One set of a monitoring net; its catch is in fish, and a set with no fish is a zero",
    key=("set_id",),
    series="monitoring",
    sampling=Sampling("monitoring net", view="store.observed_adults"),
    fields=(
        SET_ID,
        DATE.with_aliases("set_date date_set"),
        RIVER,
        replace(NET_LENGTH, required=True),
        replace(HOURS, default=24.0),
        Field(
            "mesh_cm",
            "number",
            "Stretched mesh",
            unit="cm",
            limits=Limits(0.1, 50, 5, 20),
            aliases="mesh_size stretched_mesh stretch_mesh",
        ),
        WATER_TEMP,
        Field("salinity_ppt", "number", "Salinity", unit="ppt", limits=Limits(0, 45, usual_max=37)),
        NOTE,
    ),
    rules=(Rule("no_effort", "hours", "hours > 0", "is zero, so the set has no catch rate", "warning"),),
)

_HERRINGS = ("alewife", "blueback_herring", "river_herring")


def _with_limits(field: Field, any_fish: Limits, shad: Limits, hickory: Limits, herring: Limits) -> Field:
    by_species = {"american_shad": shad, "hickory_shad": hickory} | dict.fromkeys(_HERRINGS, herring)
    return replace(field, limits=any_fish, species_limits=by_species)


FISH = RecordType(
    "fish",
    "One adult fish",
    key=("fish_id",),
    key_when="fish_id",
    series="monitoring",
    sampling=Sampling("sample of adult fish", view="store.observed_adults", annual=False),
    parent=Parent("net_set", "set_id", inherits=("river", "date")),
    fields=(
        replace(FISH_ID, required=False),
        replace(SET_ID, meaning="The monitoring set that caught it", required=False),
        replace(DATE, required=False),
        replace(YEAR, required=False),
        replace(RIVER, required=False),
        SPECIES,
        GEAR,
        SEX,
        STAGE,
        _with_limits(FORK_LENGTH, Limits(10, 3000),
              Limits(150, 800, 270, 620), Limits(120, 650, 220, 520), Limits(80, 420, 160, 330)),
        _with_limits(TOTAL_LENGTH, Limits(10, 3000),
              Limits(170, 900, 300, 700), Limits(130, 720, 250, 580), Limits(90, 460, 180, 370)),
        _with_limits(FISH_WEIGHT.with_aliases("total_weight body_weight whole_weight"), Limits(1, 100_000),
              Limits(50, 7000, 250, 4000), Limits(30, 3000, 130, 2000), Limits(10, 900, 40, 500)),
        AGE.with_aliases("capture_age age_at_capture"),
        SPAWN_MARKS,
        Field("age_mature", "integer", "Age at first spawning", limits=Limits(1, 15, 2, 9),
              aliases="age_at_maturity age_at_first_spawning"),
        Field("origin", "code", "Wild or from a hatchery", vocabulary=vocabularies.ORIGIN),
        NOTE,
    ),
    rules=(
        Rule("required", "river", "river IS NOT NULL OR set_id IS NOT NULL", "is needed where there is no set_id"),
        Rule("required", "date", "date IS NOT NULL OR year IS NOT NULL OR set_id IS NOT NULL",
             "or year is needed where there is no set_id"),
        Rule("year_differs", "year", "year = EXTRACT(year FROM date)", "is not the year of the date"),
        Rule("marks_exceed_age", "spawn_marks", "spawn_marks < age OR spawn_marks = 0",
             "is too many for the fish's age"),
        Rule("age_zero", "age", "NOT (age = 0 AND COALESCE(fork_length_mm, total_length_mm, 0) > 250)",
             "is too young for a fish over 250 mm; leave it blank if the fish was not aged"),
        Rule("mature_after_capture", "age_mature", "age_mature <= age", "is more than the fish's age"),
        Rule("fork_exceeds_total", "fork_length_mm", "fork_length_mm <= total_length_mm",
             "is more than the total length"),
        Rule("hydrated_male", "stage", "NOT (sex = 'male' AND stage = 'hydrated')", "is a stage of females only"),
    ),
)  # fmt: skip

AGE_READING = RecordType(
    "age_reading",
    "One reader's reading of one fish's age",
    key=("fish_id", "reader", "read"),
    wide=WideLayout("age", is_count=False, reader=("reader", "read"), reader_from="structure"),
    fields=(
        replace(FISH_ID, numbered_by_line=True),
        Field(
            "reader",
            "id",
            "Who read it",
            required=True,
            confidential=True,
            person=True,
            aliases="ager reader_id read_by",
        ),
        Field("read", "integer", "Which of this reader's readings it is", default=1, limits=Limits(1, 20)),
        replace(RIVER, required=False),
        replace(YEAR, required=False),
        SPECIES,
        Field("structure", "code", "What was read", vocabulary=vocabularies.STRUCTURE),
        AGE,
        SPAWN_MARKS,
        Field("consensus", "boolean", "Yes where the readers agreed on this age"),
        NOTE,
    ),
    rules=(Rule("marks_exceed_age", "spawn_marks", "spawn_marks < age OR spawn_marks = 0", "is too many for the age"),),
)

POUND_NET = RecordType(
    "pound_net",
    "The fish of one species, sex and stage taken from a pound net on a day",
    key=("river", "net", "date", "species", "sex", "stage"),
    commercial=Commercial("net", effort=("days",), parts=("sex", "stage")),
    sampling=Sampling("pound net", site="net", view="store.observed_adults"),
    wide=WideLayout("count"),
    fields=(
        DATE,
        RIVER,
        SPECIES,
        Field("net", "id", "The net", confidential=True, person=True),
        Field(
            "days",
            "number",
            "Days since the net was last emptied",
            limits=Limits(0, 60, usual_max=10),
            unit_words="d day days",
            aliases="days_fished soak_days",
        ),
        SEX,
        STAGE,
        fish_caught("Number of fish", 20_000, required=True),
        NOTE,
    ),
    rules=_catch_rules(("days",), "count")[2:],
)

GEAR_TRIAL = RecordType(
    "gear_trial",
    "One net of a pair fished side by side",
    key=("pair_id", "material"),
    sampling=Sampling("paired net trial", view="store.observed_adults", annual=False),
    wide=WideLayout("count", alternatives=("weight_kg",)),
    fields=(
        Field("pair_id", "id", "The pair of nets", required=True, identifies="pair", aliases="pair"),
        DATE,
        replace(RIVER, required=False),
        SPECIES,
        Field("material", "code", "What the net is made of", required=True, vocabulary=vocabularies.MATERIAL),
        replace(NET_LENGTH, required=True),
        fish_caught("Number of fish", 3000, required=True),
        weight_caught("weight_kg", "Weight of the fish", 5000).with_aliases(FISH_WEIGHT.aliases),
        NOTE,
    ),
)
