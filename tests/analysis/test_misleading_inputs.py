"""Inputs that could give a wrong number in silence, each as a river of one project."""

import datetime
import math

import pytest

pytestmark = pytest.mark.slow

RUN = (0, 1, 4, 10, 20, 30, 20, 10, 4, 1, 0)
WHOLE = range(len(RUN))
SEASONS = {  # the days counted in 2002 and 2003; 2001 is whole
    "late": range(6, 11),
    "gaps": range(0, 11, 2),
    "peakgap": (0, 1, 2, 3, 7, 8, 9, 10),
    "stray": (*WHOLE, 60),
}
CURVE, Z, SE = {5: 109, 6: 85, 7: 30}, 0.9332335, 0.0649113  # from r/monitoring.R
NETS = {"stopped": (1, 2, 4, 6, 0, 0, 0, 0, 0), "tapered": (1, 4, 6, 2, 1, 0, 0, 0, 0), "unloaded": (0, 0, 0)}


def date(year, day):
    return datetime.date(year, 4, 1) + datetime.timedelta(day)


def timed_counts():
    seasons = [
        (river, year, days if year > 2001 else WHOLE) for river, days in SEASONS.items() for year in (2001, 2002, 2003)
    ]
    seasons += [("weekdays", year, range(0, 11, 2)) for year in (2001, 2002, 2003)]
    for river, year, days in seasons:
        for day in days:
            yield from (f"{river},{date(year, day)},{hour}:00,10,{RUN[min(day, 10)]}" for hour in (8, 12, 16))


def lifts():
    for river, held in (("heldpeak", 5), ("heldtail", 0)):
        for year in (2001, 2002):
            yield from (f"{river},dam,{date(year, d)},{'3O' if (year, d) == (2002, held) else RUN[d]}" for d in WHOLE)


def age_tables():
    def table(river, sex, counts, size=""):
        return (f"{river},2002,{sex},{age},{count},{count // 2},{size}" for age, count in counts.items())

    for river in (*SEASONS, "weekdays", "heldpeak", "heldtail"):
        yield from table(river, "", {5: 100})
    for sex in "FM":
        yield from table("unsexed", sex, CURVE)
        yield from table("together", sex, CURVE, 448)
        yield from table("apart", sex, CURVE, 224)
    yield from table("unsexed", "", {6: 4})
    yield from table("skipped", "F", {5: 109, 7: 30, 8: 9}, 233)
    yield from table("short", "", CURVE, 260)
    yield from table("expanded", "F", {age: 500 * count for age, count in CURVE.items()}, 224)
    yield from table("", "", {6: 3})


def fish():
    """Twenty of each length are sexed and read. Only the 30 fish of age 7 have spawned before."""
    for age, count in CURVE.items():
        yield from [f",stratified,2002,{age * 70},F,{age},{int(age == 7)},,"] * 20
        yield from [f",stratified,2002,{age * 70},,,,,"] * (count - 20)
    for river, catches in NETS.items():
        for day, catch in enumerate(catches):
            yield from [f"{river}{day},{river},2002,,F,,,maturing,1500"] * catch


@pytest.fixture(scope="module")
def found(new_shad):
    shad = new_shad()
    sets = (f"{river}{day},{river},{date(2002, 4 * day)},100" for river in NETS for day in range(len(NETS[river])))
    files = {
        "timed_count": ["river,date,time,minutes,count", *timed_counts()],
        "lift": ["river,site,date,count", *lifts()],
        "age_composition": ["river,year,sex,age,count,repeat_spawners,sample_size", *age_tables()],
        "net_set": ["set_id,river,date,net_length_m", *sets],
        "fish": ["set_id,river,year,fork_length_mm,sex,age,spawn_marks,stage,weight_g", *fish()],
    }
    rivers = {line.split(",")[name in ("net_set", "fish")] for name, lines in files.items() for line in lines[1:]}
    named = "".join(f'[rivers.{river}]\nspellings = ["{river} creek"]\n' for river in sorted(rivers - {""}))
    shad.settings(named + '[benchmarks.low]\nseries = "run_size_total"\nvalue = 6000\nyears = 2\n')
    for name, lines in files.items():
        shad.load(name, "\n".join(lines))
    shad.project.estimate("spawner_mortality", "trend", "benchmark", "catch_curve")
    rows = shad.rows("from estimates")

    def one(method, river, quantity, **labels):
        labels |= {"method": method, "river": river, "quantity": quantity}
        (row,) = (row for row in rows if labels.items() <= row.items())
        return row["value"], row["note"] or "", row["se"]

    return one


@pytest.mark.parametrize("river", ["late", "gaps", "peakgap"])
def test_a_season_that_missed_much_of_the_run_gives_no_z_trend_or_trigger(found, river):
    z, note, _ = found("spawner_mortality", river, "z", year=2001)
    assert z is None and "no whole season's index for 2002" in note
    assert "missed much of the run: 2002, 2003" in found("trend", river, "slope", series="run_size_total")[1]
    assert found("benchmark", river, "triggered", year=2003)[:2] == (None, "the season missed much of the run")


def test_gaps_in_every_year_are_a_caution_on_all_that_follows(found):
    assert found("run_size", "weekdays", "share_seen", year=2001)[0] == pytest.approx(48 / 96)
    for value, note, _ in (
        found("spawner_mortality", "weekdays", "z", year=2001),
        found("trend", "weekdays", "slope", series="run_size_total"),
        found("benchmark", "weekdays", "triggered", year=2003),
    ):
        assert value is not None and "caution: the counts missed part of the run" in note


def test_a_stray_visit_leaves_a_season_whole(found):
    z, note, _ = found("spawner_mortality", "stray", "z", year=2001)
    assert z == pytest.approx(math.log(2)) and "caution" not in note


def test_a_held_lift_day_is_a_caution_only_if_the_run_was_strong(found):
    assert "caution: lift counts in quarantine" in found("spawner_mortality", "heldpeak", "z")[1]
    assert "caution" not in found("spawner_mortality", "heldtail", "z")[1]


def test_a_few_rows_of_blank_sex_are_no_total(found):
    z, note, _ = found("catch_curve", "unsexed", "z", stratum="all")
    assert z == pytest.approx(Z) and "too few to be the total" in note
    assert found("repeat_spawners", "unsexed", "percent", stratum="all")[0] == pytest.approx(100 * 111 / 224)


@pytest.mark.parametrize("river", ["together", "apart"])
def test_a_sound_table_is_spoilt_neither_by_its_sample_size_nor_by_a_row_of_no_river(found, river):
    z, note, se = found("catch_curve", river, "z", stratum="female")
    assert (z, se) == pytest.approx((Z, SE), abs=1e-5)
    assert "sample_size" not in note and "unknown river" in note


def test_a_table_short_of_its_sample_size_says_so(found):
    z, note, _ = found("chapman_robson", "skipped", "z")
    assert z is None and "adds up to 148 fish, but its sample_size is 233" in note
    assert found("catch_curve", "skipped", "z", stratum="female")[0] is None
    assert "caution: the age table adds up to 224" in found("catch_curve", "short", "z")[1]


@pytest.mark.parametrize("stratum", ["all", "female"])
def test_expanded_counts_have_the_error_of_the_sample(found, stratum):
    z, note, se = found("catch_curve", "expanded", "z", stratum=stratum)
    assert (z, se) == pytest.approx((Z, SE), abs=1e-5) and "scaled to the sample_size" in note
    assert found("repeat_spawners", "expanded", "percent", stratum="female")[2] == pytest.approx(50 / 224**0.5)


@pytest.mark.parametrize("stratum", ["all", "female"])
def test_fish_read_by_length_class_stand_for_all_that_were_measured(found, stratum):
    assert found("catch_curve", "stratified", "z", stratum=stratum)[0] == pytest.approx(Z)
    percent, note, _ = found("repeat_spawners", "stratified", "percent", stratum=stratum)
    assert percent == pytest.approx(100 * 30 / 224) and "33.3%" in note


@pytest.mark.parametrize("method", ["auc", "run_curve"])
def test_sets_whose_fish_may_not_be_loaded_draw_a_caution(found, method):
    assert [river for river in NETS if "fish are loaded" in found(method, river, "index")[1]] == ["stopped", "unloaded"]
