import math

import pytest

from shadbook.analysis.conowingo import reader_agreement


def values(first, second):
    return {quantity: result.value for quantity, result in reader_agreement(first, second).items()}


def test_worked_example():
    pairs = [(0, 0), (4, 4), (4, 3), (4, 3), (4, 3), (3, 4), (4, 5), (6, 4), (5, None)]
    found = values(*zip(*pairs, strict=True))
    assert found["agreement"] == 25
    assert found["acv"] == pytest.approx(100 * math.sqrt(2) * (4 / 7 + 1 / 9 + 2 / 10) / 8)
    assert found["mcnemar"] == pytest.approx((4 - 2) ** 2 / 6)
    assert found["evans_hoenig"] == pytest.approx((3 - 2) ** 2 / 5 + 1)
    assert found["evans_hoenig_p"] == pytest.approx(math.exp(-1.2 / 2))  # chi-squared on 2 degrees of freedom
    assert found["bowker"] == pytest.approx((3 - 1) ** 2 / 4 + 1 + 1)


def test_readers_who_both_say_zero_agree_and_need_no_test():
    results = reader_agreement([0, 0], [0, 0])
    assert (results["agreement"].value, results["acv"].value) == (100, 0)
    assert (results["bowker"].value, results["bowker"].note) == (None, "the readings never differ")


def test_readings_need_no_fish_and_the_consensus_is_not_a_reader(shad):
    readings = """fish_id,reader,read,age,consensus
1,A,1,4,
1,A,2,5,
1,B,1,4,
1,C,1,5,
1,all,1,4,yes
2,A,1,6,
2,A,2,6,
2,B,1,5,
2,B,2,6,yes
2,C,1,,
"""
    shad.load("age_reading", readings)
    rows = shad.estimate("reader_agreement", quantity="agreement")
    assert {(row["series"], row["stratum"]): (row["value"], row["n"]) for row in rows} == {
        ("readers", "A v B"): (50, 2),
        ("readers", "A v C"): (0, 1),
        ("readers", "B v C"): (0, 1),
        ("repeat", "A read 1 v 2"): (50, 2),
    }


@pytest.mark.slow
def test_two_otolith_counts(shad):
    shad.load("pushnet", "tow_id,date,river,revolutions,count\nT1,1998-06-10,pamunkey,10000,3\n")
    shad.load("juvenile", "fish_id,tow_id,increments_1,increments_2\n1,T1,50,50\n2,T1,48,52\n3,T1,40,\n")
    [acv] = shad.estimate("reader_agreement", quantity="acv")
    assert (acv["series"], acv["river"], acv["year"], acv["n"]) == ("increments", "pamunkey", 1998, 2)
    assert acv["value"] == pytest.approx(100 * math.sqrt(8) / 50 / 2)
