import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

HEADER = "date,river,fisher,female_kg,note\n"


def test_rows_that_agree_are_one_record_with_two_sources(shad):
    shad.load("logbook", HEADER + "1985-04-01,york,Fisher 01,12,first\n", "a.csv")
    second = shad.load("logbook", HEADER + "4/1/1985,York River,Fisher 01,12.0,second\n", "b.csv")
    assert (second.rows_loaded, second.rows_quarantined) == (1, 0)
    (record,) = shad.rows("from logbook")
    sources = shad.rows("select record_id, source_file from sources order by source_file")
    assert sources == [{"record_id": record["record_id"], "source_file": name} for name in ("a.csv", "b.csv")]


def test_pounds_agree_with_the_same_weight_in_kilograms(shad):
    shad.load("logbook", "date,river,female_lb\n1985-04-01,york,100\n")
    shad.load("logbook", "date,river,female_kg\n1985-04-01,york,45.359237\n")
    assert shad.column("select female_kg from logbook") == [pytest.approx(45.359237)]


def test_rows_that_differ_are_all_held_and_shown_in_their_own_unit(shad):
    shad.load("logbook", "date,river,female_lb\n1985-04-01,york,85\n1985-04-02,york,7\n", "a.csv")
    shad.load("logbook", "date,river,female_lb\n1985-04-01,york,58\n", "b.csv")
    held = shad.rows("from quarantine")
    assert [(row["source_file"], row["field"], row["text"], row["rule"]) for row in held] == [
        ("a.csv", "female_kg", "85", "conflict"),
        ("b.csv", "female_kg", "58", "conflict"),
    ]
    assert held[0]["message"].startswith('female_lb is "85" here but "58" in b.csv line 2')
    assert shad.column("select day(date) from logbook") == [2]
    assert shad.column("select rows_quarantined from loads") == [1, 1]


@pytest.mark.parametrize(
    ("one", "other"), [("0", ""), ("illeg.", ""), ("did not fish", ""), ("illeg.", "did not fish"), ("1O5", "105")]
)
@pytest.mark.slow
def test_zero_blank_illegible_unfished_and_mistyped_all_differ(shad, one, other):
    shad.load(
        "microfilm",
        f"reel,frame,line,date,river,female_kg\n1,1,1,1953-04-01,york,{one}\n1,1,1,1953-04-01,york,{other}\n",
    )
    assert shad.rows("from microfilm") == []
    assert shad.column("select source_line from quarantine where rule = 'conflict'") == [2, 3]


@pytest.mark.slow
def test_withdrawing_one_side_of_a_conflict_admits_the_other(shad):
    shad.load("logbook", HEADER + "1985-04-01,york,Fisher 01,12,\n")
    wrong = shad.load("logbook", HEADER + "1985-04-01,york,Fisher 01,21,\n")
    assert shad.run("withdraw", wrong.load_id, "--reason", "A draft").exit_code == 0
    assert shad.column("select female_kg from logbook") == [12]
    assert shad.column("select withdrawn_because from loads where not current") == ["A draft"]
    assert "already been withdrawn" in shad.run("withdraw", wrong.load_id, "--reason", "Again").stderr


def test_record_id_does_not_depend_on_the_file_or_line(new_shad):
    first, second = new_shad(), new_shad()
    first.load("logbook", HEADER + "1985-04-01,york,Fisher 01,12,\n", "a.csv")
    second.load("logbook", HEADER + "1985-04-02,york,Fisher 01,3,\n1985-04-01,york,Fisher 01,12,\n", "b.csv")
    query = "select record_id from logbook where female_kg = 12"
    assert first.column(query) == second.column(query)


def _lines(*cells):
    return st.lists(st.tuples(*map(st.sampled_from, cells)).map(",".join), min_size=1, max_size=5)


FILES = st.one_of(
    _lines(["1985-04-01", "1985-04-02", "2/30/1985"], ["york"], ["1", "2", "x1"]).map(
        lambda lines: ("logbook", "date,river,female_kg", lines)
    ),
    _lines(["H1", "H2"], ["1999-07-01", "1999-07-02"], ["york"]).map(
        lambda lines: ("seine", "haul_id,date,river", lines)
    ),
    _lines(["H1", "H2"], ["alewife"], ["1", "2"]).map(lambda lines: ("seine_catch", "haul_id,species,count", lines)),
)


@settings(max_examples=5, derandomize=True, deadline=None, database=None)
@given(st.lists(FILES, min_size=3, max_size=4), st.randoms(use_true_random=False))
@pytest.mark.slow
def test_load_order_does_not_matter_and_counts_add_up(new_shad, files, random):
    numbered = list(enumerate(files))
    shuffled = random.sample(numbered[:-1], len(numbered) - 1)
    states = []
    for order in (numbered, [numbered[-1], *shuffled]):
        shad = new_shad()
        for number, (kind, header, lines) in order:
            shad.load(kind, "\n".join([header, *lines]) + "\n", f"{number}.csv")
        views = ("logbook", "seine", "seine_catch", "quarantine", "flags", "sources")
        states.append([shad.rows(f"from {view} order by all") for view in views])
        states[-1].append(shad.rows("select * exclude (loaded_at) from loads"))
    assert states[0] == states[1]
    *_, quarantine, _, sources, loads = states[0]
    for load in loads:
        held = {row["source_line"] for row in quarantine if row["load_id"] == load["load_id"]}
        loaded = {row["source_line"] for row in sources if row["load_id"] == load["load_id"]}
        assert (len(held), len(loaded)) == (load["rows_quarantined"], load["rows_loaded"])
        assert held | loaded == set(range(2, len(files[int(load["source_file"][0])][2]) + 2))


@pytest.mark.slow
def test_a_renamed_file_does_not_undo_an_exclusion_or_a_corrected_key(shad):
    text = "date,count\n2021-05-01,1\n2021-05-02,20\n2021-05-03,300\n"
    first = shad.load("lift", text, "old.csv")
    _, misdated, wrong = shad.column("select record_id from lift order by date")
    shad.run("correct", "--record", misdated, "--field", "date", "--value", "2021-05-12", "--reason", "Paper")
    shad.run("correct", "--record", wrong, "--exclude", "--reason", "A test lift")
    shad.load("lift", text, "new.csv")
    assert shad.column("select count from lift order by date") == [1, 20]
    assert shad.rows("from quarantine") == []
    shad.run("withdraw", first.load_id, "--reason", "Renamed")
    assert shad.column("select count from lift order by date") == [1, 20]
