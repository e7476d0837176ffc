import re

import polars as pl
import pytest

from shadbook.warehouse.exports.names import Names


@pytest.mark.parametrize(
    ("form", "name"), [("csv", "out"), ("parquet", "out.zip"), ("xlsx", "out.xlsx"), ("dwca", "out.zip")]
)
@pytest.mark.slow
def test_no_name_is_in_any_byte_of_a_public_export(export, named, contents, form, name):
    assert b"fisher qzxa" in contents(export(form, name))  # so the search can find one
    public = contents(export(form, name, "--public"))
    assert not re.search(rb"qzx[a-h]|stand 9|37\.123|=hyperlink", public)
    digests = [record[-14:].encode() for record in named.column("select record_id from sources")]
    assert not [digest for digest in digests if digest in public]
    assert b"synthetic" in public


@pytest.mark.slow
def test_with_the_rule_off_public_tables_keep_their_rows_and_their_joins(named, new_shad, tmp_path):
    named, folder = new_shad(named), tmp_path / "out"
    named.settings((named.root / "shadbook.toml").read_text().replace("[export]", "[export]\nminimum_fishers = 1"))
    named.project.export("parquet", folder, public=True)
    tables = {path.stem: pl.read_parquet(path) for path in folder.glob("*.parquet")}
    assert tables["logbook"]["female_kg"].sum() == 107
    assert tables["logbook"].height == 7
    assert not {"reel", "frame", "line", "record_id", "source_line"} & set(tables["microfilm"].columns)
    assert tables["fish"].join(tables["net_set"], on="set_id")["set_id"].to_list() == ["withheld_1"] * 2
    assert "QZ1" not in tables["angler_trip"]["trip_id"]
    assert set(tables["estimates"]["method"]) == {"auc"}
    assert {"fisher_deviation", "reader_agreement"} < set(named.column("select method from estimates"))


@pytest.mark.parametrize("arguments", [("bag",), ("csv", "--view", "quarantine"), ("csv", "--view", "Qzxa's days")])
def test_what_cannot_be_public_is_refused(named, tmp_path, arguments):
    assert named.run("export", *arguments, "--public", "-o", tmp_path / "out").exit_code == 1
    assert list(tmp_path.iterdir()) == []


def test_a_name_is_found_however_it_is_run_together():
    names = Names(["Fisher Qzxa", "Lee York", "PN 7"])
    texts = ["QzxaB12", "QZXA_7", "q-Qzxá", "oldqzxasnet", "lees_net", "fleet", "set 12", "york", "PN7"]
    assert [text for text in texts if not names.in_label(text)] == ["fleet", "set 12", "york", "PN7"]


def test_a_river_in_the_settings_is_no_name():
    assert Names(["Ann Taylor"]).in_label("taylor")
    assert not Names(["Ann Taylor"], known=["taylor"]).in_label("taylor")
