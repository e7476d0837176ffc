import hashlib
import tomllib

import polars as pl
import pytest

from shadbook.demo import write_published, write_synthetic
from shadbook.errors import ShadbookError


def digests(root):
    files = [*root.glob("incoming/**/*.*"), *root.glob("synthetic_*"), root / "shadbook.toml"]
    return {path.relative_to(root): hashlib.sha256(path.read_bytes()).digest() for path in files}


def text_lines(root):
    return sum(path.read_bytes().count(b"\n") for path in root.glob("incoming/*/*.csv"))


def project_settings(root):
    return tomllib.loads((root / "shadbook.toml").read_text(encoding="utf-8"))["project"]


def test_same_seed_gives_the_same_bytes(synthetic, tmp_path):
    write_synthetic(tmp_path)
    assert {path.suffix for path in digests(tmp_path)} >= {".csv", ".xlsx", ".png"}
    assert digests(tmp_path) == digests(synthetic.root)


def test_another_seed_gives_another_population(synthetic, tmp_path):
    write_synthetic(tmp_path, seed=1)
    assert (tmp_path / "synthetic_truth.csv").read_bytes() != (synthetic.root / "synthetic_truth.csv").read_bytes()


def test_scale_multiplies_the_records_of_the_same_population(synthetic, tmp_path):
    write_synthetic(tmp_path, scale=3)
    assert text_lines(tmp_path) / text_lines(synthetic.root) == pytest.approx(3, rel=0.1)
    assert (tmp_path / "synthetic_truth.csv").read_bytes() == (synthetic.root / "synthetic_truth.csv").read_bytes()


@pytest.mark.parametrize("options", [{"seed": -1}, {"scale": 0}])
def test_impossible_seed_or_scale_is_refused(tmp_path, options):
    with pytest.raises(ShadbookError, match="or more"):
        write_synthetic(tmp_path, **options)
    assert not any(tmp_path.iterdir())


def test_synthetic_project_says_so_in_its_settings_and_file_names(synthetic):
    assert project_settings(synthetic.root)["synthetic"]
    assert "synthetic" in project_settings(synthetic.root)["name"]
    assert {path.name.split("_")[0] for path in synthetic.root.glob("incoming/**/*.*")} == {"synthetic"}


def test_each_named_frame_has_its_picture(synthetic):
    folder = synthetic.root / "incoming/microfilm"
    named = pl.read_csv(folder / "synthetic_york_keyer_a.csv", infer_schema=False)["Image"].drop_nulls()
    assert len(named) > 0
    assert {folder / name for name in named} == set(folder.glob("frames/*"))


def test_published_project_credits_every_table(tmp_path):
    write_published(tmp_path)
    tables = [path.name for path in tmp_path.glob("incoming/*/*")]
    credits = (tmp_path / "CREDITS.md").read_text(encoding="utf-8")
    assert len(tables) == 7
    assert [name for name in tables if name not in credits] == []
    assert "synthetic" not in project_settings(tmp_path)
