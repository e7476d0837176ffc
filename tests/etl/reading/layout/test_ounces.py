import pytest


@pytest.mark.parametrize("headers", ["Weight (lb),Weight (oz)", "Weight (lb),oz", "lbs,Ounces"])
def test_pounds_and_ounces_in_two_columns_add_up(read, headers):
    parsed = read("fish", f"year,river,{headers}\n2005,york,4,2\n2005,york,3,\n2005,york,,14\n2005,york,2,NA\n")
    assert parsed.problems.is_empty()
    assert parsed.rows["weight_g"].to_list() == pytest.approx([28.349523125 * oz for oz in (66, 48, 14, 32)])


def test_ounces_that_repeat_the_pounds_are_compared_and_not_added(read):
    parsed = read("fish", "year,river,wt_lb,wt_oz\n2005,york,4,64\n2005,york,0.5,8\n")
    assert parsed.rows["weight_g"].to_list() == pytest.approx([1814.369, 226.796], abs=0.001)


def test_each_weight_takes_the_ounces_beside_it(read):
    parsed = read("logbook", "date,river,Roe lb,oz,Buck lb,oz\n1985-04-01,york,10,8,2,4\n")
    assert parsed.rows.select("female_kg", "male_kg").row(0) == pytest.approx((10.5 * 0.45359237, 2.25 * 0.45359237))
