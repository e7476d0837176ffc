import datetime

import pytest

from shadbook.estimators import CannotEstimate, run_size

DAY = "2024-04-15"
HEADER = "date,time,minutes,count,river\n"


def counts(*rows, day=DAY):
    return "".join(f"{day},{time},{minutes},{count},york\n" for time, minutes, count in rows)


def test_three_periods_by_hand():
    # Variances 24 × 22 × 2 / 2, 24 × 21 × 4 / 3 and 24 × 22 × 2 / 2
    run = run_size([DAY] * 7, [7, 9, 11, 12, 14, 15, 18], [3, 5, 10, 14, 12, 0, 2])
    assert (run.total.value, run.total.se**2) == pytest.approx((408, 528 + 672 + 528))
    assert run.degrees_of_freedom == pytest.approx(1728**2 / (528**2 + 672**2 / 2 + 528**2))
    assert run.total.upper - 408 == pytest.approx(2.8313 * 1728**0.5, rel=1e-3)  # qt(0.975, 3.812)
    assert run.daily[datetime.date(2024, 4, 15)].value == 408


def test_periods_and_days_with_no_count_add_nothing_and_are_counted():
    run = run_size([DAY, DAY, "2024-04-17"], [7, 8, 16], [1, 3, 5])
    assert (run.total.value, run.total.se**2, run.share_counted) == pytest.approx((48 + 120, 528, 2 / 9))
    for words in ("7 of 9 periods have no count", "1 periods have one count", "1 whole days", "first and last day"):
        assert words in run.total.note


def test_longer_counts_weigh_more():
    assert run_size([DAY] * 2, [7, 8], [10, 10], minutes=[10, 30]).total.value == 20 / 40 * 240


def test_counts_that_show_no_spread_give_no_limits():
    total = run_size([DAY] * 2, [7, 8], [0, 0]).total
    assert (total.value, total.lower) == (0, None)


def test_a_period_counted_throughout_has_no_sampling_error():
    total = run_size([DAY] * 4, [7, 8, 9, 10], [1, 2, 3, 9], minutes=60, periods=(7, 11)).total
    assert (total.value, total.se) == (15, None)
    assert "without a break" in total.note


@pytest.mark.parametrize(
    ("hours", "fish", "reason"),
    [([7, 7.1], [1, 2], "overlap"), ([7, 19], [1, 2], "begin in one"), ([7, 8], [1, float("nan")], "missing")],
)
def test_counts_that_do_not_fit_the_design_are_refused(hours, fish, reason):
    with pytest.raises(CannotEstimate, match=reason):
        run_size([DAY] * 2, hours, fish)


@pytest.mark.slow
def test_counts_that_cannot_be_used_are_left_out_and_said(shad):
    used = [("7:00", 10, 3), ("0710", 10, 5), ("1:00 PM", 10, 10), ("2 pm", 10, 14)]
    unusable = [("7:15", 10, 90), ("6:00", 10, 90), ("15:00", 600, 90), ("9:00", 10, "illegible"), ("25:00", 10, 90)]
    shad.load("timed_count", HEADER + counts(*used, *unusable))
    (total,) = shad.estimate("run_size", quantity="total")
    assert (total["value"], total["n"]) == (24 * (4 + 12), 4)
    for words in ("overlapping", "outside the hours", "past its period", "illegible", "in quarantine"):
        assert words in total["note"]

    shad.settings("[rivers.york]\ncount_periods = [6, 12, 18]")
    (total,) = shad.estimate("run_size", quantity="total")
    assert total["value"] == pytest.approx(36 * (98 / 3 + 12))


@pytest.mark.slow
def test_sites_stay_apart_and_a_count_of_other_species_alone_is_a_zero(shad):
    rows = ("7:00,alewife,mill,4", "8:00,alewife,mill,6", "8:00,blueback,mill,2", "7:00,alewife,weir,1")
    text = "date,river,minutes,time,species,site,count\n" + "".join(f"{DAY},york,10,{row}\n" for row in rows)
    shad.load("timed_count", text)
    totals = {(row["species"], row["series"]): row["value"] for row in shad.estimate("run_size", quantity="total")}
    assert totals == {("alewife", "mill"): 120, ("blueback_herring", "mill"): 24, ("alewife", "weir"): 24}


def test_periods_out_of_order_are_refused_in_the_settings():
    from shadbook.errors import ShadbookError
    from shadbook.schemas.settings import parse_settings

    with pytest.raises(ShadbookError, match="each greater than the one before"):
        parse_settings("[rivers.york]\ncount_periods = [7, 11, 3]")
