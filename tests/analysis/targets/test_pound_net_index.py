import pytest

from shadbook.analysis.method import CannotEstimate
from shadbook.analysis.targets import kendall_tau, pound_net_index


def test_standard_error_of_the_ratio():
    # The rate is 4 and the residuals 2 and -2, so their standard deviation is √8, over √2 and the mean effort of 2.
    index = pound_net_index([6, 10], [1, 3])["catch_per_day"]
    assert (index.value, index.se) == pytest.approx((4, 1))


def test_kendall_counts_the_pairs_out_of_order():
    # Seven years with five pairs out of order give (16 - 5) / 21.
    assert kendall_tau(range(7), [3, 0, 1, 2, 6, 4, 5]).value == pytest.approx(11 / 21)
    with pytest.raises(CannotEstimate, match="same in every year"):
        kendall_tau([1, 1, 1], [1, 2, 3])


@pytest.mark.slow
def test_a_season_of_pound_nets_against_tagging_upriver(shad):
    catches = """date,river,net,species,sex,days,count
2001-04-01,upper_bay,N1,american_shad,female,2,6
2001-04-01,upper_bay,N1,american_shad,male,2,10
2001-04-01,upper_bay,N2,american_shad,male,,4
2001-04-03,upper_bay,N1,alewife,,2,300
2001-04-05,upper_bay,N1,american_shad,female,2,50
2001-04-05,upper_bay,N1,american_shad,male,2,1O
2001-04-06,upper_bay,N1,american_shad,,,net up
2002-04-01,upper_bay,N1,american_shad,,1,9
2003-04-01,upper_bay,N1,american_shad,,1,6
"""
    shad.load("pound_net", catches)
    studies = [f"susquehanna,{year},100,{seen},9" for year, seen in ((2001, 100), (2002, 200), (2003, 300))]
    shad.load("tagging_summary", "river,year,tagged,examined,recaptured\n" + "\n".join(studies))
    rows = {(row["year"], row["quantity"]): row for row in shad.estimate("pound_net_index", species="american_shad")}

    assert rows[2001, "catch_per_day"]["value"] == 4, "20 fish in 5 net-days, with the alewife day as a zero"
    assert (rows[2001, "total"]["value"], rows[2001, "days_with_catch"]["value"]) == (20, 1)
    assert "1 of 7 pound net records (part of the catch is in quarantine)" in rows[2001, "total"]["note"]
    assert rows[None, "kendall_tau"]["value"] == pytest.approx(1 / 3)
