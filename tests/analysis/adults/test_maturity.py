import numpy as np
import pytest
from statsmodels.tools.numdiff import approx_hess

from shadbook.analysis.adults import Uncertain, maturity, recruit_forecast
from shadbook.analysis.method import CannotEstimate

# The 876 York River fish of Maki et al. 2001: by age when caught, those that first spawned at 3, 4, ...
YORK = {3: [12], 4: [10, 193], 5: [14, 142, 234], 6: [4, 79, 71, 44], 7: [0, 18, 25, 2, 3], 8: [0, 8, 11],
        9: [0, 2, 2, 1], 10: [0, 0, 1]}  # fmt: skip
CELLS = [(age, matured, n) for age, row in YORK.items() for matured, n in enumerate(row, 3)]
SCHEDULE = [0.020586, 0.324958, 0.445195, 0.168166, 0.041096]
TRUTH = np.array([0.1, 0.4, 0.3, 0.2])


def run_of(random, fish, ratio=1.0):
    """Ages, ages at first spawning and counts from equal year classes, of which 0.6 survive each year at sea."""
    age, matured = np.array([(a, j) for a in range(3, 10) for j in range(3, min(a, 6) + 1)]).T
    shares = TRUTH[matured - 3] * 0.6**age * ratio ** (age - matured)
    return age, matured, random.multinomial(fish, shares / shares.sum())


def test_york_schedule():
    assert maturity(*zip(*CELLS, strict=True)).proportions == pytest.approx(SCHEDULE, abs=1e-6)


def test_covariance_is_the_inverse_curvature_of_the_likelihood():
    def log_likelihood(free):
        pi = np.append(free, 1 - free.sum())
        return sum(n * np.log(pi[j - 3] / pi[: a - 2].sum()) for a, j, n in CELLS)

    expected = np.linalg.inv(-approx_hess(np.array(SCHEDULE[:4]), log_likelihood, 1e-5))
    assert maturity(*zip(*CELLS, strict=True)).covariance[:4, :4] == pytest.approx(expected, rel=2e-3)


def test_schedule_is_recovered_where_the_naive_one_leans_young():
    schedule = maturity(*run_of(np.random.default_rng(6), 100_000))
    assert schedule.proportions == pytest.approx(TRUTH, abs=0.01)
    assert schedule.naive[0] > 0.2


def test_known_unequal_survival_is_undone():
    fish = run_of(np.random.default_rng(7), 100_000, ratio=0.6)
    assert maturity(*fish, survival_ratio=0.6).proportions == pytest.approx(TRUTH, abs=0.01)
    assert maturity(*fish).proportions[0] < 0.06  # early spawners die before they are caught


@pytest.mark.parametrize(
    ("ages", "matured", "reason"),
    [([4, 5], [4, 5], "cannot be linked"), ([4, 5], [4, 4], "two or more"), ([4, 5], [-1, 4], "from 1 to its age")],
)
def test_maturity_refuses(ages, matured, reason):
    with pytest.raises(CannotEstimate, match=reason):
        maturity(ages, matured)


def test_forecast_recovers_next_years_recruits_in_a_steady_stock():
    age, matured, fish = run_of(np.random.default_rng(8), 200_000)
    first = dict(zip(age[age == matured], fish[age == matured], strict=True))
    due = recruit_forecast(Uncertain(200_000, 20_000), first, 200_000, maturity(age, matured, fish), 0.6)
    expected = {a: first[a] for a in (4, 5, 6)}
    assert {a: each.value for a, each in due.items()} == pytest.approx(
        expected | {None: sum(expected.values())}, rel=0.05
    )
    assert due[None].se / due[None].value == pytest.approx(0.1, rel=0.05)


@pytest.mark.slow
def test_schedule_from_loaded_fish_counts_those_it_cannot_use(shad):
    rows = [f"F,{age},{age - matured}," for age, matured, n in CELLS for _ in range(n)]
    rows += ["F,4,6,", "F,5,,", "F,5,1,3", "M,4,0,"]
    shad.load("fish", "\n".join(["sex,age,spawn_marks,age_mature", *rows]), set={"river": "york", "year": "1998"})
    females = shad.estimate("maturity", quantity="proportion", series="female")
    assert {row["stratum"]: row["value"] for row in females} == pytest.approx(
        dict(zip("34567", SCHEDULE, strict=True)), abs=1e-6
    )
    for part in ("in quarantine", "aged, with no count", "age, marks"):
        assert f"1 of 879 fish records ({part}" in females[0]["note"]
    assert shad.estimates("maturity", quantity="proportion", series="all")[0]["n"] == 877
    assert shad.estimates("maturity", quantity="proportion", series="male")[0]["value"] is None


@pytest.mark.slow
def test_forecast_is_in_index_units_and_takes_ages_from_readings(shad):
    shad.settings("[adults]\nsea_survival = 0.5\n")
    shad.load("net_set", "set_id,date,river,net_length_m\nA,2001-04-01,york,100\nB,2001-04-11,york,100\n")
    fish = [f"{n},{name},F,maturing,1000" for n, name in enumerate("AABBBB")]
    shad.load("fish", "\n".join(["fish_id,set_id,sex,stage,weight_g", *fish]))
    readings = [f"{n},R1,{read}" for n, read in enumerate(["4,0", "4,0", "5,1", "5,0", "5,0", "5,0"])]
    shad.load("age_reading", "\n".join(["fish_id,reader,age,spawn_marks", *readings]))
    (due,) = shad.estimate("recruit_forecast", stratum="5")
    # The index is 0.3; a third of the run is new at 4; three mature at 5 for each one at 4.
    assert (due["year"], due["value"]) == (2002, pytest.approx(0.3 / 3 * 3 * 0.5))
