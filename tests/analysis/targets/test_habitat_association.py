import pytest


@pytest.mark.parametrize(("measure", "slope", "r2"), [("area", 4399.7, 0.4094), ("volume", 915.8, 0.1876)])
def test_association_matches_r_on_the_printed_tables(published, measure, slope, r2):
    # From R's lm() on Tables 10 and 11: tests/analysis/r/habitat_association.R. Our Virginia targets are 0.243% lower.
    rows = {row["quantity"]: row for row in published.estimates("habitat_association", stratum=measure)}
    assert (rows["slope"]["value"], rows["r2"]["value"]) == pytest.approx((slope, r2), rel=0.005)
    assert rows["slope"]["n"] == 6
