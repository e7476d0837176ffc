import numpy as np
import pytest

from shadbook.analysis.adults import change_in_ratio, index_removal
from shadbook.analysis.adults.change_in_ratio import ratio_dispersion
from shadbook.analysis.adults.index_removal import count_dispersion
from shadbook.analysis.method import CannotEstimate


def test_index_removal_gives_olney_and_hoenigs_example():
    removal = index_removal(400, 300, 500_000)
    assert (removal.exploitation.value, removal.run_size.value) == (0.25, 2_000_000)
    assert removal.exploitation.se == pytest.approx(0.75 * np.sqrt(1 / 400 + 1 / 300))


def test_slight_drop_has_no_upper_limit():
    run = index_removal(400, 390, 1000).run_size
    assert run.lower > 1000
    assert run.upper is None


def test_both_methods_recover_a_simulated_run_and_their_own_spread():
    random = np.random.default_rng(4)
    counts = random.poisson(0.004 * np.array([1e6, 8e5, 6e5, 7.5e5]), (500, 4))
    for runs in (
        [index_removal(up, down, 4e5).run_size for up, _, down, _ in counts],
        [change_in_ratio(tuple(row[:2]), tuple(row[2:]), (4e5, 5e4)).run_size for row in counts],
    ):
        values = [run.value for run in runs]
        assert np.mean(values) == pytest.approx(1e6, rel=0.01)
        assert np.mean([run.se for run in runs]) == pytest.approx(np.std(values), rel=0.1)


@pytest.mark.parametrize(
    ("up", "down", "reason"), [(300, 400, "no fewer"), (300, 300, "no fewer"), (0, 0, "no pre"), (300, 0, "no spent")]
)
def test_index_removal_refuses(up, down, reason):
    with pytest.raises(CannotEstimate, match=reason):
        index_removal(up, down, 1000)


@pytest.mark.parametrize(
    ("down", "reason"), [((25, 25), "both before and after"), ((60, 40), "assumption fails"), ((10, 0), "both sexes")]
)
def test_change_in_ratio_refuses(down, reason):
    with pytest.raises(CannotEstimate, match=reason):
        change_in_ratio((50, 50), down, (900, 100))


def test_dispersion_finds_clumping_and_not_the_shape_of_the_run():
    random = np.random.default_rng(5)
    run = 40 * np.sin(np.linspace(0, np.pi, 3000))
    assert count_dispersion(random.poisson(run)) == pytest.approx(1, abs=0.1)
    assert count_dispersion(5 * random.poisson(run)) == pytest.approx(5, rel=0.1)
    assert ratio_dispersion((5 * random.poisson(run), 5 * random.poisson(run))) == pytest.approx(5, rel=0.1)


@pytest.fixture(scope="module")
def york(new_shad):
    shad = new_shad()
    fished = (400, 400, 300, 400)
    years = {
        1990: fished,
        1991: fished,
        1992: fished,
        1993: fished,
        1998: (530, 470, 510, 490),
        1999: (300, 300, 400, 400),
    }
    groups = ("04-01,F,maturing", "04-01,M,running", "05-01,F,spent", "05-01,M,partially spent")
    rows = [
        f"york,{year}-{group},{n}" for year, counts in years.items() for group, n in zip(groups, counts, strict=True)
    ]
    shad.load(
        "pound_net", "\n".join(["river,date,sex,stage,count", *rows, "york,1990-04-02,F,,7", "james,1990-04-02,,,7"])
    )
    landings = ["1990,,F,500000,", "1991,,,,400000", "1992,,F,,", "1993,1995,F,9000,", "1999,,F,1000,"]
    shad.load("landings", "\n".join(["year,last_year,sex,count,weight_lb", *landings]), set={"river": "york"})
    shad.project.estimate("index_removal", "change_in_ratio")
    return lambda method, year: {row["quantity"]: row for row in shad.estimates(method, year=year)}


@pytest.mark.slow
@pytest.mark.parametrize("method", ["index_removal", "change_in_ratio"])
def test_run_size_from_pound_nets_and_landings(york, method):
    rows = york(method, 1990)
    assert (rows["run_size"]["value"], rows["exploitation"]["value"]) == pytest.approx((2_000_000, 0.25))
    assert "left out: 7 fish" in rows["run_size"]["note"]


@pytest.mark.slow
def test_unsexed_weight_is_turned_into_females_and_says_so(york):
    run = york("index_removal", 1991)["run_size"]
    assert run["value"] == pytest.approx(400_000 / 4 * 0.85 / 0.25)
    assert "targets.female_share" in run["note"]


@pytest.mark.slow
@pytest.mark.parametrize(("year", "reason"), [(1992, "harvest is unknown"), (1993, "no landings for this year")])
def test_blank_or_averaged_landings_are_not_a_harvest(york, year, reason):
    run = york("index_removal", year)["run_size"]
    assert run["value"] is None
    assert reason in run["note"]


@pytest.mark.slow
def test_without_a_harvest_the_assumptions_are_tested(york):
    # From R's chisq.test: Rscript tests/analysis/r/removal_assumptions.R
    assert york("index_removal", 1993)["p"]["value"] == pytest.approx(0.0001570522842)
    rows = york("change_in_ratio", 1998)
    assert rows["p"]["value"] == pytest.approx(0.3707103335)
    assert rows["run_size"]["value"] is None


@pytest.mark.slow
@pytest.mark.parametrize(("method", "reason"), [("index_removal", "no fewer"), ("change_in_ratio", "before and after")])
def test_failed_assumption_is_a_reason_not_a_negative_run(york, method, reason):
    rows = york(method, 1999)
    assert all(rows[name]["value"] is None and reason in rows[name]["note"] for name in ("run_size", "exploitation"))
