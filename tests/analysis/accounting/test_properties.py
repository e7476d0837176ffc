"""What holds for every method in the registry, on seeded records."""

import polars as pl
import pytest

from shadbook.analysis.registry import METHODS, in_running_order
from shadbook.api.records.load import load_incoming

pytestmark = pytest.mark.slow

SETTINGS = """
[rivers.all]
reference_years = [1981, 1982]
target_years = [1981, 1983]

[benchmarks.young]
series = "jai_arithmetic"
value = 5
"""
LABELS = ("method", "quantity", "species", "river", "series", "year", "stratum")
# A cell to spoil in the fifth row of some types: of a field that is used, one that is not, or the row's place.
MISTAKES = {
    "logbook": "female_kg",
    "fish": "fork_length_mm",
    "net_set": "water_temp_c",
    "lift": "count",
    "seine": "date",
}
# What rightly moves with the size of a sample: numbers of fish, tests, corrections for small samples, and their uses.
AMOUNTS = """
    (method, quantity) in (('lift_cpue', 'total'), ('pound_net_index', 'total'))
    or (method in ('index_removal', 'change_in_ratio') and quantity = 'p')
    or (method = 'spawner_mortality' and series = 'petersen_abundance')
    or method in ('petersen', 'chapman_robson', 'management_tier', 'regression_estimator', 'trend')
"""


def with_mistakes(tables):
    spoilt = {
        name: tables[name].with_columns(
            pl.when(pl.int_range(pl.len()) == 4).then(pl.lit("1x2")).otherwise(pl.col(field).cast(str)).alias(field)
        )
        for name, field in MISTAKES.items()
    }
    return tables | spoilt


def estimated(new_shad, *batches):
    shad = new_shad()
    shad.settings(SETTINGS)
    for number, tables in enumerate(batches):
        for name, rows in tables.items():
            shad.write(f"incoming/{name}/{number}.csv", rows.write_csv())
    load_incoming(shad.root)
    shad.project.estimate()
    return shad


def results(shad, *columns, where="true"):
    rows = shad.rows(f"from estimates where {where}")
    cells = {(*(row[name] for name in LABELS), column): row[column] for row in rows for column in columns}
    return {key: cell for key, cell in cells.items() if cell is not None}


@pytest.fixture(scope="module")
def james(made_up_river):
    return with_mistakes(made_up_river("james", seed=1))


@pytest.fixture(scope="module")
def alone(new_shad, james):
    return estimated(new_shad, james)


@pytest.fixture(scope="module")
def with_others(new_shad, made_up_river, james):
    return estimated(new_shad, james, made_up_river("hudson", seed=2), made_up_river("potomac", seed=3))


def test_the_records_give_every_method_a_value(with_others):
    assert set(with_others.column("select method from estimates where value is not null")) == set(METHODS)


def test_used_and_left_out_add_up_to_every_record_of_the_types_that_a_method_reads(with_others):
    accounts = with_others.rows("""
        select method, type, sum(in_scope)::int as in_scope, sum(used + left_out)::int as parts,
            sum(left_out)::int as out
        from estimate_accounts where species is distinct from 'gizzard_shad' group by all""")
    listed = with_others.rows("""
        select method, type, count(distinct record_id) as out, count(*) - count(reason) as unexplained
        from estimate_left_out where species is distinct from 'gizzard_shad' group by all""")
    rows_read = {
        row["type"]: row["n"]
        for row in with_others.rows("select type, sum(rows_read)::int as n from loads group by all")
    }
    rows_read["lift"] //= 2  # the rest are gizzard shad
    for name in METHODS:
        types = {type_name for method in in_running_order([name]) for type_name in method.record_types}
        expected = {type_name: rows_read[type_name] for type_name in types & rows_read.keys()}
        own = [row for row in accounts if row["method"] == name]
        assert {row["type"]: row["in_scope"] for row in own} == expected, name
        assert {row["type"]: row["parts"] for row in own} == expected, name
        assert {row["type"]: (row["out"], 0) for row in own if row["out"]} == {
            row["type"]: (row["out"], row["unexplained"]) for row in listed if row["method"] == name
        }, name


def test_sound_records_are_never_left_out_without_a_reason_of_their_own(with_others):
    assert (
        with_others.rows("select distinct method, type from estimate_left_out where reason like 'without the%'") == []
    )


def test_another_rivers_records_move_nothing(alone, with_others):
    # Ranks and regressions of one river on another are new rows, so only the rows that were there are compared.
    before, after = (results(shad, "value", "se", "n", where="river = 'james'") for shad in (alone, with_others))
    assert {key: after.get(key) for key in before} == pytest.approx(before, rel=1e-9)


def test_the_order_and_splitting_of_files_move_nothing(new_shad, james, alone):
    shuffled = {name: rows.sample(fraction=1, shuffle=True, seed=4) for name, rows in james.items()}
    halves = [{name: rows[half::2] for name, rows in shuffled.items() if rows.height > half} for half in (1, 0)]
    split = estimated(new_shad, *halves)
    assert results(split, "value", "se", "n") == pytest.approx(results(alone, "value", "se", "n"), rel=1e-9)
    assert results(split, "note") == results(alone, "note")
    assert split.rows("from estimate_accounts") == alone.rows("from estimate_accounts")


def test_twice_the_effort_with_twice_the_catch_moves_no_rate(new_shad, made_up_river):
    once, twice = (estimated(new_shad, made_up_river("james", seed=5, effort=effort)) for effort in (1, 2))
    rates = f"value is not null and not ({AMOUNTS})"
    before, after = results(once, "value", where=rates), results(twice, "value", where=rates)
    assert len({key[0] for key in before}) > len(METHODS) / 2
    assert {key: after.get(key) for key in before} == pytest.approx(before, rel=1e-6, abs=1e-9)
