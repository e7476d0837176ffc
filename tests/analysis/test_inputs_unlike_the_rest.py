"""A season, fish or log that is unlike the others of its river, and could give a wrong number in silence."""

import datetime
import math

import pytest

pytestmark = pytest.mark.slow

WHOLE = range(61)
LIFT_SEASONS = {
    2001: WHOLE,
    2002: range(22),
    2003: [day for day in WHOLE if not 20 <= day <= 40],
    2004: range(0, 61, 3),
    2005: range(4),
    2006: [30],
}


def date(year, day):
    return datetime.date(year, 4, 1) + datetime.timedelta(day)


def run(day):
    return round(400 * math.exp(-(((day - 30) / 9) ** 2) / 2))


def timed_counts():
    for site, year, days in (("a", 2001, WHOLE), ("a", 2002, range(4)), ("flood", 2001, range(32))):
        for day in days:
            fish = 0 if (site == "flood" and day >= 30) or year == 2002 else run(day)
            yield from (f"york,{site},{date(year, day)},{hour}:00,10,{fish}" for hour in (8, 12, 16))
    yield f"york,flood,{date(2001, 5)},9:00,10,3O"


def fish():
    for age, count in {4: 60, 5: 80, 6: 40, 7: 20, 8: 10}.items():
        for number in range(count):
            length = round(560 * (1 - math.exp(-0.3 * age))) + number % 21 - 10
            yield f"york,2001,{age},{'' if age == 4 else int(number % 2 == 0)},{length},"
            yield f"hudson,2001,{age},,{length},"
            yield f"james,2001,{age},,{length}," if number < 10 else f"james,2001,,,,{length + 50}"
    yield from ("york,2002,1,,260,", "hudson,2002,2,,253,", "potomac,2001,0,,420,", "potomac,2001,0,,200,")


def logs():
    for day in range(0, 61, 10):
        yield from (f"york,{date(2001, day)},{fisher},sgn,4,100,{run(day)}" for fisher in "AB")
        yield f"york,{date(2002, day)},A,sgn,,100,{run(day)}"
        yield f"york,{date(2003, day)},C,sgn,,100,{run(day)}"
        yield f"york,{date(2004, day)},A,pound,4,100,{run(day)}"
        yield from (f"york,{date(2005, day)},{fisher},sgn,4,100,{run(day) + 1}" for fisher in ("A", "B", ""))
        yield f"james,{date(2001, day)},D,pound,,100,{run(day)}"


@pytest.fixture(scope="module")
def shad(new_shad):
    shad = new_shad()
    lifts = (
        f"{date(year, day)},{species},10,{fish}"
        for year, days in LIFT_SEASONS.items()
        for day in days
        for species, fish in (("american_shad", run(day)), ("gizzard_shad", 900 + day * year % 200))
    )
    indices = (f"york,{year},seine,geometric,{'<0.01' if year > 2019 else year % 7}" for year in range(1990, 2021))
    fished = [(date(year, day), run(day) // 2) for year in (2001, 2002) for day in LIFT_SEASONS[year]]
    files = {
        "lift": ["date,species,hours,count", *lifts],
        "pound_net": ["river,net,date,days,count", *(f"york,n1,{day},1,{count}" for day, count in fished)],
        "angler_trip": ["river,survey,date,hours,count", *(f"york,creel,{day},10,{count}" for day, count in fished)],
        "timed_count": ["river,site,date,time,minutes,count", *timed_counts()],
        "fish": ["river,year,age,spawn_marks,fork_length_mm,total_length_mm", *fish()],
        "logbook": ["river,date,fisher,gear,nets,net_length_m,female_kg", *logs()],
        "index_series": ["river,year,series,form,value", *indices],
    }
    for name, lines in files.items():
        shad.load(name, "\n".join(lines))
    shad.project.estimate("trend")
    return shad


@pytest.fixture(scope="module")
def found(shad):
    rows = shad.rows("from estimates")

    def one(method, quantity, **labels):
        labels = {"method": method, "quantity": quantity, "species": "american_shad"} | labels
        (row,) = (row for row in rows if labels.items() <= row.items())
        return row["value"], row["note"] or ""

    return one


def test_a_lift_season_that_stops_early_or_has_a_long_outage_is_left_out_of_trends(shad, found):
    cautioned = [year for year in LIFT_SEASONS if "caution" in found("lift_cpue", "total", year=year)[1]]
    assert cautioned == [2002, 2003, 2005]
    assert "missed much of the run: 2002, 2003, 2005" in found("trend", "slope", series="lift_cpue_geometric")[1]


def test_a_species_that_is_at_the_lift_all_season_is_judged_by_the_dates_alone(found):
    assert found("lift_cpue", "total", species="gizzard_shad", year=2001)[1] == ""
    assert "in other years" in found("lift_cpue", "total", species="gizzard_shad", year=2005)[1]


@pytest.mark.parametrize(("method", "quantity"), [("angler_cpue", "geometric"), ("pound_net_index", "catch_per_day")])
def test_a_fishery_that_stops_before_the_peak_says_so(found, method, quantity):
    assert [year for year in (2001, 2002) if "caution" in found(method, quantity, year=year)[1]] == [2002]


def test_a_flood_on_the_last_days_does_not_pass_for_the_end_of_the_run(found):
    assert found("run_size", "share_seen", series="flood")[0] == pytest.approx(0.5, abs=0.01)


def test_a_few_empty_days_before_the_run_are_no_season(shad):
    query = "select year from annual_series where series = 'run_size_total' and stratum = 'a' and partial"
    assert shad.column(query) == [2002]


def test_a_held_count_is_noted_at_its_own_site_alone(found):
    assert "1 of 97 timed count records (in quarantine)" in found("run_size", "total", series="flood")[1]
    assert "quarantine" not in found("run_size", "total", series="a", year=2001)[1]


def test_a_grown_fish_of_age_zero_is_held(shad):
    assert shad.column("select rule from quarantine where type = 'fish'") == ["age_zero"]
    assert shad.column("select fork_length_mm from fish where age = 0") == [200]


def test_a_growth_curve_that_one_fish_bends_says_so(found):
    assert "caution: without the 1 fish of age 1, k is 0.3" in found("size", "k", river="york")[1]
    assert "caution" not in found("size", "k", river="hudson")[1]


def test_fish_that_the_key_cannot_take_are_noted(found):
    assert "160 of 210 fish records (measured, but not" in found("catch_curve", "z", river="james", stratum="all")[1]


def test_blank_marks_that_may_mean_none_are_a_caution(found):
    percent, note = found("repeat_spawners", "percent", river="york", year=2001, stratum="all")
    assert percent is not None and "repeat spawners are 36%" in note  # 75 of 210


def test_blank_nets_are_not_one_net_for_a_fisher_who_sets_several(found):
    index, note = found("auc", "index", river="york", year=2002)
    assert index is None and "missing or zero effort" in note


@pytest.mark.parametrize(
    ("year", "remark"), [(2003, "and taken as one"), (2004, "from another gear"), (2005, "not as their total")]
)
def test_what_is_assumed_of_a_log_is_noted(found, year, remark):
    assert remark in found("auc", "index", river="york", year=year)[1]
    assert "logbook records" not in found("auc", "index", river="york", year=2001)[1]
    assert "logbook records" not in found("auc", "index", river="james")[1]


def test_a_trend_names_a_last_year_that_is_in_quarantine(found):
    assert "every record is left out in 2020" in found("trend", "slope", series="jai_geometric")[1]
