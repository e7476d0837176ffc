"""Expected fits are from tests/analysis/r/monitoring.R."""

import pytest

from shadbook.estimators import CannotEstimate, catch_curve


@pytest.mark.parametrize(
    ("ages", "counts", "first", "expected"),
    [
        ([3, 5, 6, 7], [50, 109, 85, 30], 5, (0.9332335, 0.0649113)),
        ([8, 4, 5, 7, 12], [1, 40, 22, 7, 0], 4, (0.9119441, 0.1128750)),
    ],
)
def test_agrees_with_a_poisson_glm(ages, counts, first, expected):
    z = catch_curve(ages, counts, first)
    assert (z.value, z.se) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(
    ("counts", "reason"),
    [
        ([15, 10, 4], "has 29 and 3"),
        ([90, 0, 40], "has 130 and 2"),
        ([10, 20, 30], "do not fall"),
        ([0, 0, 0], "has 0"),
    ],
)
def test_a_sample_that_cannot_give_z_says_why(counts, reason):
    with pytest.raises(CannotEstimate, match=reason):
        catch_curve([5, 6, 7], counts)


def test_a_peak_after_the_first_age_is_noted():
    assert "most frequent age is 6" in catch_curve([5, 6, 7, 8], [50, 60, 20, 5]).note


def table(river, sex, counts, species="american_shad"):
    return "".join(f"{species},{river},2020,{sex},{age},{count}\n" for age, count in enumerate(counts, 5))


@pytest.mark.slow
def test_each_sex_and_river_has_its_own_reference_point_and_none_is_a_verdict(shad):
    curve = (109, 85, 30)
    rows = table("york", "F", curve) + table("york", "M", curve) + table("james", "", curve)
    shad.load("age_composition", "species,river,year,sex,age,count\n" + rows + table("york", "", curve, "hickory"))
    shad.settings("[species.american_shad]\nz40 = 2\n[rivers.york]\nz40 = 1\nz40_female = 0.5")
    ratios = shad.estimate("catch_curve", quantity="z_over_z40")
    found = {(row["species"], row["river"], row["stratum"]): row["value"] / 0.9332335 for row in ratios}
    expected = {("york", "all"): 1, ("york", "female"): 2, ("james", "all"): 0.5}
    assert found == pytest.approx({("american_shad", *key): ratio for key, ratio in expected.items()})
    ratios += shad.estimate("chapman_robson", quantity="z_over_z40")
    assert all("no verdict" in row["note"] for row in ratios)


@pytest.mark.slow
def test_a_sex_whose_old_fish_were_aged_more_often_goes_through_its_own_key(shad):
    fish = [(400, 5)] * 20 + [(400, "")] * 89 + [(450, 6)] * 85 + [(500, 7)] * 30
    shad.load("fish", "river,year,sex,fork_length_mm,age\n" + "".join(f"york,2020,F,{mm},{age}\n" for mm, age in fish))
    (z,) = shad.estimate("catch_curve", stratum="female")
    assert (z["value"], z["se"]) == pytest.approx((0.9332335, 0.0649113 * (224 / 135) ** 0.5), abs=1e-5)


@pytest.mark.slow
def test_a_table_that_lacks_an_age_in_quarantine_gives_no_z_for_that_sex(shad):
    rows = table("york", "F", (109, "8S", 30, 9)) + table("york", "M", (109, 85, 30))
    shad.load("age_composition", "species,river,year,sex,age,count\n" + rows)
    values = {row["stratum"]: row["value"] for row in shad.estimate("catch_curve")}
    assert values == {"all": None, "female": None, "male": pytest.approx(0.9332335)}


@pytest.mark.slow
def test_a_sample_from_several_gears_says_so(shad):
    ages = [5] * 20 + [6] * 10 + [7] * 5
    rows = [
        f"york,{year},{gear},{age}" for year, gear in ((2019, "fyke"), (2020, "fyke"), (2020, "lift")) for age in ages
    ]
    shad.load("fish", "river,year,gear,age\n" + "\n".join(rows))
    assert [row["year"] for row in shad.estimate("catch_curve") if "several gears" in row["note"]] == [2020]
