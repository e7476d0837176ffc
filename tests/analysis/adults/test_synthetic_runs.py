"""The estimators against the populations from which the synthetic demo's records were drawn."""

import polars as pl
import pytest

from shadbook.analysis.adults import METHODS


def over_truth(synthetic, method, quantity, true_quantity):
    truth = pl.read_csv(synthetic.root / "synthetic_truth.csv", infer_schema_length=None)
    found = synthetic.project.query("from estimates where method = ? and quantity = ?", [method, quantity])
    both = found.join(truth.filter(quantity=true_quantity, sex="female"), on=["species", "river", "year"])
    return both.with_columns(ratio=pl.col("value") / pl.col("value_right"))


@pytest.mark.slow
@pytest.mark.parametrize("name", [method.name for method in METHODS])
def test_every_method_gives_values_and_reasons_for_the_rest(synthetic, name):
    rows = synthetic.estimates(name)
    assert sum(row["value"] is not None for row in rows) > len(rows) / 2
    assert all(row["note"] and "failed" not in row["note"] for row in rows if row["value"] is None)


@pytest.mark.slow
def test_three_eras_are_on_one_scale(synthetic):
    eras = over_truth(synthetic, "auc", "index", "catch_index").group_by("series").agg(pl.mean("ratio"))
    assert dict(eras.iter_rows()) == pytest.approx({"microfilm": 1, "logbook": 1, "monitoring": 1}, rel=0.1)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["index_removal", "change_in_ratio"])
def test_removal_methods_find_the_run(synthetic, name):
    assert over_truth(synthetic, name, "run_size", "run_size")["ratio"].median() == pytest.approx(1, rel=0.2)


@pytest.mark.slow
def test_full_seasons_raise_no_alarm_and_run_curve_nearly_equals_auc(synthetic):
    rows = synthetic.project.query("from run_indices where method <> 'glm'")
    assert rows.filter(pl.col("short") | pl.col("note").str.contains("short season|caution")).is_empty()
    both = rows.pivot("method", index=["species", "river", "series", "year"], values="value").drop_nulls("auc")
    assert (both["run_curve"] / both["auc"]).to_list() == pytest.approx([1] * both.height, rel=0.05)
