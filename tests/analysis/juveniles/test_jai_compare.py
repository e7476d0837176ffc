"""Figures printed in Aiken 2000, from its own rounded tables."""

import pytest

from shadbook.analysis.juveniles import compare_indices, index_spread

FORMS = ("arithmetic", "geometric", "max_geometric", "areal")
EARLY, LATE = "before_1991", "from_1991"
FORM_PAIRS = (
    "areal_on_max_geometric",
    "geometric_on_max_geometric",
    "geometric_on_areal",
    "geometric_on_arithmetic",
    "areal_on_arithmetic",
    "max_geometric_on_arithmetic",
)
ON_MATTAPONI, ON_PAMUNKEY = ([f"{form}_on_{river}_{form}" for form in FORMS] for river in ("mattaponi", "pamunkey"))

# Tables 3, 6, 4 and 7. None marks a figure that does not follow.
PRINTED_R2 = [
    ("mattaponi", FORM_PAIRS, EARLY, (0.37, 0.77, 0.32, 0.94, 0.30, 0.76)),
    ("mattaponi", FORM_PAIRS, LATE, (0.90, 0.90, 0.98, 0.99, 0.98, 0.91)),
    ("pamunkey", FORM_PAIRS, EARLY, (0.96, 0.73, 0.62, 0.91, 0.83, 0.92)),
    ("pamunkey", FORM_PAIRS, LATE, (0.86, 0.94, 0.86, 0.97, 0.84, 0.98)),
    ("york", FORM_PAIRS, "all_years", (0.92, 0.82, 0.89, 0.96, 0.96, 0.93)),
    ("york", FORM_PAIRS, EARLY, (0.77, 0.60, None, 0.85, 0.52, 0.83)),
    ("york", FORM_PAIRS, LATE, (0.92, 0.83, 0.93, 0.97, 0.98, 0.93)),
    ("pamunkey", ON_MATTAPONI, EARLY, (0.12, 0.27, 0.24, 0.71)),
    ("pamunkey", ON_MATTAPONI, LATE, (0.87, 0.90, None, 0.71)),
    ("york", ON_PAMUNKEY, EARLY, (None, 0.63, 0.79, 0.94)),
    ("york", ON_PAMUNKEY, LATE, (0.91, 0.96, 0.80, 0.77)),
    ("york", ON_MATTAPONI, EARLY, (None, 0.82, None, 0.91)),
    ("york", ON_MATTAPONI, LATE, (0.99, 0.96, 0.99, 0.99)),
]


@pytest.fixture
def value(published):
    rows = published.estimates("jai_compare")
    found = {(row["quantity"], row["river"], row["series"], row["stratum"], row["year"]): row["value"] for row in rows}
    return lambda quantity, river, stratum, series="pushnet", year=None: found[quantity, river, series, stratum, year]


def test_printed_r2_between_forms_and_rivers(value):
    for river, pairs, period, printed in PRINTED_R2:
        for pair, r2 in zip(pairs, printed, strict=True):
            if r2 is not None:
                assert value("r2", river, f"{pair}_{period}") == pytest.approx(r2, abs=0.011), (river, pair, period)


def test_printed_lines(value):
    assert round(value("slope", "mattaponi", f"areal_on_max_geometric_{LATE}"), 1) == 37.1
    early = [value(name, "mattaponi", f"areal_on_max_geometric_{EARLY}") for name in ("slope", "intercept", "p")]
    assert [round(early[0], 1), round(early[1], 1), round(early[2], 2)] == [23.7, 52.6, 0.08]
    assert round(value("slope", "york", "areal_on_arithmetic_all_years"), 1) == 48.2
    assert value("intercept", "york", "areal_on_arithmetic_all_years") == pytest.approx(-130.5, abs=0.25)


def test_printed_seine_on_pushnet(value):
    for river, r2 in {"york": 0.97, "mattaponi": 0.95, "pamunkey": 0.98}.items():
        assert value("r2", river, f"geometric_on_pushnet_geometric_{LATE}", "seine") == pytest.approx(r2, abs=0.011)


def test_printed_ranks(value):
    for form in FORMS:
        assert [value("rank", "york", form, year=year) for year in (1996, 2000, 1992)] == [1, 2, 19]


def test_printed_ratios_and_a_zero_denominator(value):
    ratios = [value("ratio", "mattaponi", f"{form}_to_pamunkey", year=1984) for form in FORMS]
    assert ratios == pytest.approx([15.5, 13.6, 15.1, 17.4], abs=0.05)
    assert value("ratio", "mattaponi", "geometric_to_pamunkey", year=1992) is None


def test_printed_variance_to_mean_along_the_coast(value):
    assert round(value("variance_to_mean", "connecticut", "arithmetic_all_years", "seine"), 2) == 20.11
    for river, printed in {"hudson": 6.88, "delaware": 33.12, "upper_bay": 0.74}.items():
        assert round(value("variance_to_mean", river, "geometric_all_years", "seine"), 2) == printed


def test_coast_compares_systems_but_not_their_tributaries(published):
    rows = published.estimates("jai_compare", quantity="r2", series="seine")
    compared = {(row["river"], row["stratum"]): row["n"] for row in rows}
    assert compared["york", "geometric_on_connecticut_arithmetic_all_years"] == 19
    assert ("pamunkey", "geometric_on_hudson_geometric_all_years") not in compared


def test_figures_that_do_not_follow_are_as_the_manual_lists_them(value):
    assert round(value("r2", "york", f"geometric_on_areal_{EARLY}"), 2) == 0.29  # printed 0.90
    assert round(value("r2", "pamunkey", f"geometric_on_pushnet_max_geometric_{LATE}", "seine"), 2) == 0.94  # 0.78
    assert value("variance_to_mean", "york", "arithmetic_all_years") > 40  # printed 1.2, which is the CV
    assert round(value("cv", "york", "arithmetic_all_years"), 1) == 1.2


def test_too_little_to_compare_gives_reasons():
    rows = [*compare_indices([1, 2], [3, 4]), *index_spread([0, 0]), *index_spread([5])]
    assert len(rows) == 8
    assert all(row.value is None and row.note for row in rows)


@pytest.mark.slow
def test_bycatch_is_indexed_but_compared_only_on_request(shad):
    shad.load("seine", "haul_id,date,river\n1,1999-07-01,james\n")
    shad.load("seine_catch", "haul_id,species,count\n1,green crab,2\n1,alewife,1\n")
    assert {row["species"] for row in shad.estimate("jai_compare")} == {"alewife", "american_shad"}
    assert shad.rows("select distinct compared from juvenile_index where species = 'green_crab'") == [
        {"compared": False}
    ]
