import math
from datetime import date, timedelta
from statistics import median

import pytest

from shadbook.analysis.juveniles import cohort_growth, cohort_mortality
from shadbook.analysis.method import CannotEstimate

TOW_HEADER = "tow_id,date,river,revolutions,count"
FISH_HEADER = "fish_id,tow_id,fork_length_mm,weight_g,increments_1,increments_2"


def test_mortality_starts_at_the_peak_and_passes_over_empty_cruises():
    m = cohort_mortality([150, 157, 164, 171, 178], [1, 8, 4, 0, 1])
    assert (m.value, m.n) == (pytest.approx(math.log(2) / 7), 3)


@pytest.mark.parametrize(
    ("rates", "reason"),
    [([1, 2, 3, 9, 4], "from the peak"), ([9, 1, 1, 9, 9], "does not fall"), ([0] * 5, "no cruise")],
)
def test_mortality_is_refused_with_a_reason(rates, reason):
    with pytest.raises(CannotEstimate, match=reason):
        cohort_mortality([1, 2, 3, 4, 5], rates)


def test_instantaneous_growth_uses_natural_logarithms():
    assert cohort_growth([0, 10, 20], [1, 2, 4], instantaneous=True).value == pytest.approx(math.log(2) / 10)


@pytest.mark.slow
def test_ages_hatch_dates_and_cohort_edges(shad, keyed):
    shad.load("pushnet", f"{TOW_HEADER}\nT,1999-05-30,pamunkey,10000,7\n")  # day 150
    counts = {"a": "55,55", "b": "54,54", "c": "54,55", "d": "57,63", "e": "56,63", "f": "55,", "g": "5S,55"}
    shad.load("juvenile", "\n".join([FISH_HEADER, *(f"{fish},T,40,1,{pair}" for fish, pair in counts.items())]))
    fish = keyed(shad.rows("from hatch_dates"), "fish_id")
    assert [(fish[name]["hatch_day"], fish[name]["cohort_start"]) for name in "abcd"] == [
        (95, 91),
        (96, 96),
        (95, 91),
        (90, 86),
    ]
    assert fish["a"]["hatch_date"] == date(1999, 4, 5)
    [aged] = shad.estimate("cohorts", quantity="aged")
    assert (aged["value"], aged["n"]) == (4, 7)
    for reason in ("in quarantine", "whose two counts disagree", "with one increment count"):
        assert f"1 of 7 juvenile records ({reason})" in aged["note"]


@pytest.mark.slow
def test_rates_by_hand_when_only_some_fish_are_aged(shad, unit_tows, keyed):
    """Catch halves each week after the second cruise, while two fish are aged on every cruise."""
    unit_tows()
    tows, fish = [TOW_HEADER, "late,2000-06-01,pamunkey,10000,3"], [FISH_HEADER]
    for week, count in enumerate([20, 64, 32, 16, 8, 4]):
        age = 30 + 7 * week
        tows.append(f"T{week},{date(1999, 5, 3) + timedelta(age)},pamunkey,10000,{count}")  # hatched on day 123
        fish += [f"{week}{copy},T{week},{10 + 0.7 * age},{0.1 * math.exp(0.05 * age)},{age},{age}" for copy in "ab"]
    fish += [f"z{copy},late,90,,40,40" for copy in "abc"]
    shad.load("pushnet", "\n".join(tows))
    shad.load("juvenile", "\n".join(fish))
    found = keyed(shad.estimate("cohorts"), "year", "stratum", "quantity")
    m = math.log(2) / 7
    expected = {"count": 12, "residence_days": 35, "growth_mm": 0.7, "g_weight": 0.05, "m": m, "m_over_g": m / 0.05}
    assert {name: found[1999, "days_121_125", name]["value"] for name in expected} == pytest.approx(expected)

    assert found[2000, "days_111_115", "growth_mm"]["note"] == "needs 6 cruises, and has 1"
    assert found[2000, "days_111_115", "m_over_g"]["note"] == "needs 10 fish, and has 3"
    # Every fish of 2000 is the longer, which 2 of the C(15, 3) orderings would give one way round or the other.
    assert found[2000, "length_against_1999", "ks_d"]["value"] == 1
    assert found[2000, "length_against_1999", "ks_p"]["value"] == pytest.approx(2 / math.comb(15, 3))
    assert found[2000, "weight_against_1999", "ks_p"]["value"] is None


@pytest.mark.parametrize(("quantity", "truth"), [("growth_mm", 0.6), ("m", 0.045)])
def test_synthetic_growth_and_loss_are_recovered(synthetic, quantity, truth):
    rates = [row["value"] for row in synthetic.estimates("cohorts", quantity=quantity) if row["value"] is not None]
    assert len(rates) >= 8
    assert median(rates) == pytest.approx(truth, rel=0.25 if quantity == "m" else 0.05)
