"""One project holds every awkward record; each case has a day, or a year, to itself."""

import pytest

SETTINGS = """
[rivers.potomac]
catch = "total"
effort = "hour"
[rivers.hudson]
effort = "net"
[rivers.delaware]
effort = "record"
[species.hickory_shad]
female_weight_kg = 0.5
"""
LOGBOOK = """
date,river,fisher,nets,net_length_m,hours,female_kg,male_kg,catch_kg
1985-03-01,york,A,1,100,,10,3,
1985-03-01,york,B,3,100,,110,,
1985-03-02,york,A,2,,,54.864,,
1985-03-03,york,A,1,100,,0,,
1985-03-04,york,A,1,100,,did not fish,,
1985-03-05,york,A,1,100,,,,
1985-03-06,york,A,,,,0,,
1985-03-07,york,A,0,100,,12,,
1985-03-08,york,A,0,100,,0,,
1985-03-09,york,A,1,100,,1O5,,
1985-03-10,york,A,1,100,48,10,,
1985-03-11,york,A,1,100,,,4,10
1985-03-12,york,A,1,100,,,,0
1985-03-13,york,A,,100,,50,,
1985-03-14,york,A,1,100,,,,
1985-03-14,york,B,1,100,,20,,
1985-03-15,york,C,,200,,20,,
1999-03-15,york,A,1,100,,1O5,,
1990-03-15,york,A,1,100,all day,5,,
1990-03-16,york,A,1,100,all day,5,,
1991-03-15,Yorks,A,1,100,,5,,
1991-03-16,Yorks,A,1,100,,5,,
1985-03-01,james,A,1,100,,,,0
1985-03-02,james,A,1,100,,,,0
1985-03-03,james,A,1,100,,,,40
1985-03-01,potomac,A,,,10,,,40
1985-03-02,potomac,A,,,5,6,4,
1985-03-03,potomac,A,,,5,6,,
1985-03-01,hudson,A,4,,,6,,
1985-03-01,delaware,A,,,,6,,
1985-03-01,delaware,B,,,,10,,
"""
MICROFILM = """
reel,frame,line,date,river,species,nets,net_length_m,female_kg,female_count
1,1,1,1953-04-01,york,american_shad,2,100,50,
1,1,2,1953-04-02,york,american_shad,2,100,illeg.,
1,1,3,1953-04-03,york,american_shad,2,illeg.,50,
1,1,4,1953-04-04,york,american_shad,2,100,,30
1,1,5,1953-04-04,york,hickory_shad,2,100,,30
"""
SETS = "set_id,date,river,net_length_m,hours\n" + "".join(
    f"{name},{date},york,200,{hours}\n"
    for name, date, hours in [
        ("mixed", "2001-03-01", 12),
        ("empty", "2001-03-02", 24),
        ("held", "2001-03-03", 24),
        ("part", "2001-03-04", 24),
        ("unweighed", "2001-03-05", 24),
        ("unstaged", "2001-03-06", 24),
        ("zero1", "2002-03-01", 24),
        ("zero2", "2002-03-02", 24),
        ("lost", "2002-03-03", 24),
    ]
)
FISH = """
set_id,sex,stage,weight_g
mixed,F,maturing,1000
mixed,F,hydrated,1500
mixed,F,running,2000
mixed,F,spent,900
mixed,M,maturing,800
held,F,maturing,1000
held,F,maturing,1OOO
part,F,maturing,1000
part,F,maturing,2000
part,F,maturing,
part,F,,1200
unweighed,F,maturing,
unstaged,F,,1200
lost,F,,1200
"""


@pytest.fixture(scope="module")
def awkward(new_shad):
    shad = new_shad()
    shad.settings(SETTINGS)
    for kind, text in {"logbook": LOGBOOK, "microfilm": MICROFILM, "net_set": SETS, "fish": FISH}.items():
        shad.load(kind, text)
    shad.project.estimate("auc")
    return shad


@pytest.fixture(scope="module")
def day(awkward):
    days = {(row["river"], str(row["date"]), row["species"]): row for row in awkward.rows("from daily_cpue")}
    return lambda date, river="york", species="american_shad": days[river, date, species]


RATES = {
    "total catch over total effort": (("1985-03-01",), 120 / 400),
    "nets are 900 feet unless stated": (("1985-03-02",), 0.1),
    "a zero is a rate": (("1985-03-03",), 0),
    "two days of soaking are two days of effort": (("1985-03-10",), 0.05),
    "females are the total less the males": (("1985-03-11",), 0.06),
    "a total of zero in a sexed log": (("1985-03-12",), 0),
    "a blank catch takes its effort with it": (("1985-03-14",), 0.2),
    "a log that gives lengths and never nets has one net": (("1985-03-15",), 0.1),
    "both sexes per hour": (("1985-03-01", "potomac"), 4),
    "the sexes add up to the total": (("1985-03-02", "potomac"), 2),
    "per net": (("1985-03-01", "hudson"), 1.5),
    "per record": (("1985-03-01", "delaware"), 8),
    "microfilm is multiplied": (("1953-04-01",), 2.16 * 50 / 200),
    "a count with a stated mean weight": (("1953-04-04", "york", "hickory_shad"), 2.16 * 15 / 200),
    "pre-spawning females only, scaled by hours": (("2001-03-01",), 4.5 / 100),
    "a set with no fish is a zero": (("2001-03-02",), 0),
    "an unweighed female weighs her set's mean; an unstaged one does not count": (("2001-03-04",), 4.5 / 200),
}


@pytest.mark.slow
@pytest.mark.parametrize(("where", "rate"), RATES.values(), ids=RATES)
def test_daily_rate(day, where, rate):
    assert day(*where)["cpue"] == pytest.approx(rate)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("where", "reason"),
    [
        (("1985-03-04",), "not_fished"),
        (("1985-03-05",), "blank"),
        (("1985-03-06",), "no_effort"),
        (("1985-03-07",), "no_effort"),
        (("1985-03-08",), "not_fished"),
        (("1985-03-09",), "held"),
        (("1985-03-13",), "no_effort"),
        (("1985-03-01", "james"), "unsexed"),
        (("1985-03-03", "potomac"), "females_only"),
        (("1953-04-02",), "illegible"),
        (("1953-04-03",), "illegible"),
        (("1953-04-04",), "unweighed"),
        (("2001-03-03",), "fish_held"),
        (("2001-03-05",), "unweighed"),
        (("2001-03-06",), "unstaged"),
    ],
)
def test_day_out_of_the_index_has_no_rate_and_says_why(day, where, reason):
    row = day(*where)
    assert (row["cpue"], row[reason], row["record_ids"]) == (None, 1, [])


@pytest.mark.slow
def test_day_lists_its_set_and_fish(day):
    assert sorted(each.split("-")[0] for each in day("2001-03-01")["record_ids"]) == ["fish"] * 5 + ["net_set"]


@pytest.mark.slow
def test_row_in_quarantine_makes_no_season_of_its_own(awkward):
    assert not awkward.estimates("auc", year=1999) + awkward.estimates("auc", year=1991)


@pytest.mark.slow
def test_season_that_is_wholly_in_quarantine_says_so(awkward):
    (index,) = awkward.estimates("auc", quantity="index", year=1990)
    assert (index["river"], index["value"]) == ("york", None)
    assert "2 of 2 logbook records (in quarantine)" in index["note"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("year", "parts"),
    [
        (1985, ["(catch left blank)", "(missing or zero effort", "(in quarantine)", "adults.net_length_m in 1 record"]),
        (1953, ["(illegible)", "species.american_shad.female_weight_kg"]),
        (2001, ["(with fish in quarantine", "(no staged female", "(unknown sex or stage)", "(unweighed fish",
                "1 unweighed fish given a mean weight"]),
    ],
)  # fmt: skip
def test_note_counts_what_was_left_out_or_assumed(awkward, year, parts):
    (index,) = awkward.estimates("auc", quantity="index", species="american_shad", river="york", year=year)
    assert [part for part in parts if part not in index["note"]] == []


@pytest.mark.slow
def test_unsexed_log_is_not_an_index_of_its_zeros_and_names_the_setting(awkward):
    (index,) = awkward.estimates("auc", quantity="index", river="james")
    assert index["value"] is None
    assert 'rivers.james.catch = "total"' in index["note"]


@pytest.mark.slow
def test_season_whose_only_catch_was_left_out_is_not_a_zero(awkward):
    (index,) = awkward.estimates("auc", quantity="index", year=2002)
    assert index["value"] is None
    assert "every catch above zero was left out" in index["note"]


@pytest.mark.slow
def test_settings_bring_in_unstaged_females_and_change_the_factor(awkward, new_shad):
    shad = new_shad(awkward)
    shad.settings('[adults]\nstages = ["maturing", "unknown"]\nmicrofilm_factor = 1\n')
    shad.project.estimate("auc")
    rates = shad.column("select cpue from daily_cpue where date in ('1953-04-01', '2001-03-06') order by date")
    assert rates == pytest.approx([50 / 200, 1.2 / 200])


@pytest.mark.slow
def test_a_fish_with_a_mistyped_set_does_not_leave_that_set_a_zero(shad):
    sets = "".join(f"S{day}0,2001-03-0{day},york,100\n" for day in (1, 2, 3))
    shad.load("net_set", "set_id,date,river,net_length_m\n" + sets)
    fish = "S1O,,,F,maturing,1500\nnet two,york,2001-03-02,F,maturing,1500\n"
    shad.load("fish", "set_id,river,date,sex,stage,weight_g\n" + fish)
    assert shad.column("select cpue from daily_cpue order by date") == [None, None, 0]


@pytest.mark.slow
def test_a_log_of_catches_alone_is_of_one_standard_net_and_says_so(shad):
    shad.load("logbook", "date,river,female_lb\n1985-03-01,york,900\n1985-03-03,york,1800\n")
    (index,) = shad.estimate("auc", quantity="index")
    assert index["value"] == pytest.approx(3 * 0.45359237 / 0.3048)
    assert "one net" in index["note"]
