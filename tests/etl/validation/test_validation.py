import pytest

LOGBOOK = "date,river,hours,female_lb\n"


def problems(shad, view="quarantine"):
    return [tuple(row.values()) for row in shad.rows(f"select source_line, field, text, rule from {view}")]


def test_bad_rows_are_held_with_line_field_text_and_cause_while_the_others_load(shad):
    rows = "1985-04-01,york,24,10\n\n1985-04-02,york,24,-3\n2185-04-03,york,400,1\n1985-04-04,,24,1\n"
    summary = shad.load("logbook", LOGBOOK + rows)
    assert (summary.rows_read, summary.rows_loaded, summary.rows_quarantined, summary.rows_skipped) == (5, 1, 3, 1)
    assert [(line, field, text or None, rule) for line, field, text, rule in problems(shad)] == [
        (4, "female_kg", "-3", "negative"),
        (5, "date", "2185-04-03", "future_date"),
        (5, "hours", "400", "too_large"),
        (6, "river", None, "required"),
    ]
    assert shad.column("select message from quarantine")[0] == 'female_lb "-3" is negative.'


def test_unusual_is_loaded_with_a_flag(shad):
    summary = shad.load("logbook", LOGBOOK + "1985-04-01,york,120,10\n1985-04-02,york,0,10\n1985-04-03,york,24,\n")
    assert (summary.rows_loaded, summary.rows_flagged) == (3, 3)
    assert shad.column("select rule from flags") == ["unusual", "catch_without_effort", "no_catch"]
    assert shad.column("select female_kg from logbook where day(date) = 3") == [None]


def test_an_unreadable_cell_is_one_problem_not_two(shad):
    shad.load("lift", "date,count\n2021-05-01,many\n")
    assert len(problems(shad)) == 1


def test_limits_depend_on_species_and_a_slip_of_unit_is_named(shad):
    lines = "york,2000,american shad,45\nyork,2000,american shad,480\nyork,2000,alewife,480\n"
    shad.load("fish", "river,year,species,fork_length_mm\n" + lines)
    assert problems(shad) == [(2, "fork_length_mm", "45", "too_small"), (4, "fork_length_mm", "480", "too_large")]
    first = shad.rows("from quarantine")[0]
    assert "centimetres?" in first["message"]
    assert first["suggestion"] == "450 mm"


def test_a_changed_limit_applies_to_rows_already_loaded(shad):
    shad.load("fish", "river,year,species,fork_length_mm\nyork,2000,alewife,480\n")
    shad.settings("[limits.fish.fork_length_mm.alewife]\nmax = 500\n")
    shad.project.estimate("maturity")
    assert shad.column("select fork_length_mm from fish") == [480]
    assert shad.column("select rule from flags") == ["unusual"]


@pytest.mark.parametrize(
    ("kind", "text", "rule"),
    [
        ("fish", "river,year,age,spawn_marks\nyork,2000,4,5\n", "marks_exceed_age"),
        ("fish", "river,year,fork_length_mm,total_length_mm\nyork,2000,480,450\n", "fork_exceeds_total"),
        ("logbook", "date,river,female_kg,male_kg,catch_kg\n1985-04-01,york,30,30,50\n", "parts_exceed_total"),
        ("logbook", "date,river,female_kg,male_kg\n1985-04-01,york,did not fish,30\n", "catch_not_fished"),
        ("landings", "river,year,last_year,weight_kg\nyork,1970,1955,5\n", "years_reversed"),
        ("tagging_summary", "river,year,tagged,examined,recaptured\nyork,2000,50,10,11\n", "part_exceeds_whole"),
    ],
)
@pytest.mark.slow
def test_rules_across_a_row(shad, kind, text, rule):
    shad.load(kind, text)
    assert shad.column("select rule from quarantine") == [rule]


def test_a_default_fills_a_blank_but_not_an_illegible_cell(shad):
    shad.load(
        "net_set", "set_id,date,river,net_length_m,hours\nS1,2001-03-20,york,273,\nS2,2001-03-21,york,273,illeg.\n"
    )
    assert shad.column("select hours from net_set") == [24]
    assert shad.column("select field from quarantine") == ["hours"]


def test_negative_counts_need_a_rule(shad):
    text = "date,count\n2009-08-24,-1\n"
    assert shad.load("lift", text, "ladder.csv").rows_quarantined == 1
    assert shad.load("lift", text, "ladder.csv", options={"allow_negative": ["count"]}).rows_loaded == 1


def test_readings_become_a_daily_mean_that_a_wild_one_does_not_spoil(shad):
    readings = "".join(f"G1,2023-06-01,{hour:02}:00,{c}\n" for hour, c in enumerate((10, 11, 15, 99)))
    summary = shad.load("environment", "site,date,time,water_temp_c\n" + readings)
    assert shad.rows("select water_temp_c, readings from environment") == [{"water_temp_c": 12, "readings": 3}]
    assert (summary.rows_loaded, summary.rows_quarantined) == (3, 1)


def test_a_repeated_reading_counts_once_in_the_daily_mean(shad):
    readings = "G1,2023-06-01,06:00,10\nG1,2023-06-01,12:00,10\n" + "G1,2023-06-01,18:00,16\n" * 2
    assert shad.load("environment", "site,date,time,water_temp_c\n" + readings).rows_loaded == 4
    assert shad.rows("select water_temp_c, readings from environment") == [{"water_temp_c": 12, "readings": 3}]


@pytest.mark.parametrize("dates", [("2023-06-01", "2023-06-01 12:00", "2023-06-02"), (45078, 45078.5, 45079)])
def test_a_bare_date_is_midnight_only_among_that_days_readings(shad, dates):
    lines = "G1,{},10\nG1,{},14\nG1,{},20\n".format(*dates)
    shad.load("environment", "site,date,water_temp_c\n" + lines)
    assert shad.project.query("select water_temp_c, readings from environment order by date").rows() == [
        (12, 2),
        (20, None),
    ]


def test_the_environment_cannot_turn_the_checks_off(shad):
    from pandera.config import config_context

    with config_context(validation_enabled=False):
        assert shad.load("logbook", LOGBOOK + "1985-04-01,york,24,-3\n").rows_quarantined == 1


@pytest.mark.slow
def test_files_loaded_together_give_what_they_give_one_by_one(new_shad):
    texts = [
        LOGBOOK + "1985-04-01,york,24,10\n2/30/1985,york,24,1\n",
        "date,river,male_kg\n1985-04-05,york,-1\n1985-04-01,york,2\n",
    ]
    together, apart = new_shad(), new_shad()
    together.project.load("logbook", *(together.write(f"{n}.csv", text) for n, text in enumerate(texts)))
    for n, text in enumerate(texts):
        apart.load("logbook", text, f"{n}.csv")
    assert len(together.rows("from quarantine")) > 3
    assert together.rows("from quarantine") == apart.rows("from quarantine")


@pytest.mark.slow
def test_a_file_checked_and_stored_in_slices_gives_what_it_gives_whole(new_shad, monkeypatch):
    text = LOGBOOK + "".join(f"1985-04-{day % 9 + 1:02},york,{day * 40},{5 - day}\n" for day in range(11))
    whole, sliced = new_shad(), new_shad()
    whole.load("logbook", text)
    for module in ("etl.validation.run_checks", "etl.storing"):
        monkeypatch.setattr(f"shadbook.{module}.SLICE_ROWS", 3)
    sliced.load("logbook", text)
    for view in ("logbook", "quarantine", "flags"):
        assert whole.rows(f"from {view} order by all") == sliced.rows(f"from {view} order by all") != []


@pytest.mark.parametrize("names", [["O'Brien \\ $1 ?"] * 3, ["A", "B", "A"], ["A", "", "A"], ["007"] * 3])
def test_a_column_of_one_text_or_nearly_is_stored_as_written(shad, names):
    rows = "".join(f"1985-04-0{day},york,24,10,{name}\n" for day, name in enumerate(names, 1))
    shad.load("logbook", LOGBOOK.strip() + ",note\n" + rows)
    assert shad.column("select note from logbook order by date") == [name or None for name in names]
