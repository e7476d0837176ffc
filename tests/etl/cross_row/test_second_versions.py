"""Sources are compared on what they share."""

import random

import pytest

from shadbook import ShadbookError


def fish(numbers, extra="", day=lambda number: 1 + number // 4):
    header = "date,river,sex,fork_length_mm,weight_g" + (f",{extra}" if extra else "")
    cells = {"": "", "age": ",5", "fish_id": ",n{}"}[extra]
    lines = (f"2012-04-{day(n):02},james,F,{430 + 3 * n},{1100 + 17 * n}{cells.format(n)}" for n in numbers)
    return "\n".join([header, *lines])


LOG = "date,river,fisher,female_kg\n1991-04-01,james,Boat a,31\n1991-04-02,james,Boat a,47\n"
LIFT = "date,count\n2015-05-01,130\n2015-05-02,270\n"


@pytest.mark.parametrize(
    ("type_name", "first", "second", "records", "held"),
    [
        ("fish", fish(range(7)), fish(range(7)).replace("1117", "1171"), 7, "b.csv"),
        ("fish", fish(range(7)), fish(range(7), "age"), 7, "a.csv"),
        ("fish", fish(range(7)), fish(range(7), "fish_id"), 7, "a.csv"),
        ("fish", fish(range(7), "fish_id"), fish(range(7), "fish_id").replace(",n", ",x"), 7, "b.csv"),
        ("fish", fish(range(3)), fish(range(20)), 20, "b.csv"),
        ("lift", LIFT, "date,lift,count\n2015-05-01,west,130\n2015-05-02,west,270\n2016-05-02,west,9", 3, "a.csv"),
        ("lift", LIFT, "date,site,count\n2015-05-01,Holyoke,130\n2015-05-02,Holyoke,270", 2, "a.csv"),
        ("logbook", LOG, LOG.replace("date", "site,date").replace("1991", "Mid,1991"), 2, "a.csv"),
        ("logbook", LOG, LOG.replace("Boat a", "BOAT A"), 2, "b.csv"),
        ("seine", "haul_id,date,river\n007,2003-07-01,york", "haul_id,date,river\n7,2003-07-01,york", 1, "b.csv"),
    ],
    ids="edited column ids other_ids cumulative lift site key_column case zeros".split(),  # noqa: SIM905
)
def test_a_second_version_does_not_count_twice(shad, type_name, first, second, records, held):
    shad.load(type_name, first, "a.csv")
    summary = shad.load(type_name, second, "b.csv")
    assert summary.rows_quarantined or "Rows of a.csv that are now held" in summary.notes[-1]
    assert shad.column(f"select count(*) from {type_name}") == [records]
    assert shad.column("select distinct source_file from quarantine") == [held]


def test_a_row_whose_date_a_copy_has_mended_is_flagged(shad):
    shad.load("lift", LIFT + "2015-06-03,55\n", "a.csv")
    shad.load("lift", LIFT + "2015-05-03,55\n2015-05-04,8\n", "b.csv")
    assert shad.project.query("select source_file, source_line, rule from flags").rows() == [
        ("a.csv", 4, "not_in_copy")
    ]


@pytest.mark.parametrize("columns", ["sex,age", "sex,age,fork_length_mm"])
def test_two_crews_samples_of_the_same_days_raise_no_alarm(shad, columns):
    draw = random.Random(4)
    for _ in range(2):
        cells = [
            [
                f"2012-04-{draw.randint(1, 9):02}",
                "james",
                draw.choice("FM"),
                draw.randint(4, 6),
                draw.randrange(400, 500, 5),
            ]
            for _ in range(120)
        ]
        lines = (",".join(map(str, row[: 3 + columns.count(",")])) for row in cells)
        shad.load("fish", "\n".join([f"date,river,{columns}", *lines]))
    assert shad.column("select count(*) from fish") == [240]


def test_two_nets_set_on_the_same_days_raise_no_alarm(shad):
    for net in "ab":
        lines = "".join(f"{net}{day},2012-04-0{day},york,273,{9.5 + day}\n" for day in range(1, 9))
        shad.load("net_set", "set_id,date,river,net_length_m,water_temp_c\n" + lines)
    assert shad.column("select count(*) from net_set") == [16]


@pytest.mark.parametrize(
    ("type_name", "first", "second"),
    [
        ("lift", LIFT, LIFT.replace("2015", "2016")),
        ("fish", fish(range(7), "fish_id"), fish(range(7), "fish_id").replace("2012", "2013")),
        ("fish", fish(range(7)), fish(range(7)).replace("james", "york")),
    ],
    ids=["year", "ids_used_again", "river"],
)
def test_a_file_overwritten_by_another_as_long_is_refused(shad, type_name, first, second):
    shad.load(type_name, first, "a.csv")
    with pytest.raises(ShadbookError, match=r"no longer has (\d) of the \1 records.*--allow-shrink"):
        shad.load(type_name, second, "a.csv")
    assert shad.load(type_name, second, "a.csv", allow_shrink=True).changed


@pytest.mark.slow
def test_edited_cells_dropped_repeats_and_rows_moved_to_another_file_are_no_loss(shad):
    shad.load("lift", LIFT + "2015-05-02,270\n2015-06-03,55\n", "a.csv")
    shad.load("lift", LIFT.replace("130", "103") + "2015-05-03,55\n", "a.csv")
    shad.load("lift", "date,count\n2015-05-03,55\n", "b.csv")
    shad.load("lift", LIFT, "a.csv")
    assert shad.column("select sum(count) from lift") == [455]


def test_flow_and_temperature_from_two_files_are_one_record(shad):
    shad.load("environment", "site,date,discharge_cms\nG,2015-05-01,80\nG,2015-05-02,90\n")
    shad.load("environment", "site,date,water_temp_c,discharge_cms\nG,2015-05-01,14,\nG,2015-05-02,15,91\n")
    assert shad.project.query("select discharge_cms, water_temp_c from environment").rows() == [(80, 14)]
    assert shad.column("select field from quarantine") == ["discharge_cms"] * 2


def test_tallies_are_skipped_with_a_haul_that_a_rule_leaves_out(shad):
    hauls = "haul_id,date,river,kind\nA,2003-07-01,york,index\nB,2003-07-01,york,test\n"
    shad.load("seine", hauls, options={"keep": {"kind": ["index"]}})
    tallies = shad.load("seine_catch", "haul_id,species,count\nA,alewife,1\nB,alewife,2\nC,alewife,3\n")
    assert (tallies.rows_loaded, tallies.rows_skipped, tallies.rows_quarantined) == (1, 1, 1)
    assert "left out by the source rule" in shad.column("select reason from skipped where type = 'seine_catch'")[0]


def test_one_key_cell_that_a_later_version_fills_in_does_not_double_its_row(shad):
    shad.load("lift", "date,lift,count\n2015-05-01,east,130\n2015-05-02,,270\n")
    shad.load("lift", "date,lift,count\n2015-05-01,east,130\n2015-05-02,east,270\n2015-05-03,east,9\n")
    assert shad.column("select sum(count) from lift") == [409]


def test_a_line_that_a_page_has_twice_over_is_flagged_unless_nothing_was_caught(shad):
    lines = [(1, 1, 40), (2, 1, 40), (3, 2, 0), (4, 2, 0)]
    text = "".join(f"R,1,{line},1954-04-0{day},york,{kg}\n" for line, day, kg in lines)
    shad.load("microfilm", "reel,frame,line,date,river,female_kg\n" + text)
    assert shad.project.query("select source_line, rule from flags").rows() == [(3, "doubled_line")]


@pytest.mark.parametrize(
    ("record_type", "catch", "options"), [("fish", "weight_g", {}), ("lift", "count", {"add_up": True})]
)
def test_a_year_mended_in_one_date_loses_no_record(shad, record_type, catch, options):
    text = f"date,river,{catch}\n1995-04-01,york,910\n1995-04-02,york,920\n1985-04-03,york,930\n1995-04-04,york,940\n"
    shad.load(record_type, text, "season.csv", options=options)
    assert shad.load(record_type, text.replace("1985", "1995"), "season.csv", options=options).rows_loaded == 4
    with pytest.raises(ShadbookError, match="no longer has 4 of the 4"):
        shad.load(record_type, text.replace("1985", "1996").replace("1995", "1996"), "season.csv", options=options)
