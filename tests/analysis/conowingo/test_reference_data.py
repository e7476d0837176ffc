"""Figures from the R packages FSA and fishmethods, on data sets of theirs that are not ours to ship.

tests/analysis/r/conowingo.R works the same figures out in base R.
"""

import os
from pathlib import Path

import polars as pl
import pytest

from shadbook.analysis.conowingo import age_length_key, reader_agreement


def reference(name):
    folder = os.environ.get("SHADBOOK_REFERENCE_DATA")
    if not folder:
        pytest.skip(f"set SHADBOOK_REFERENCE_DATA to a folder that holds {name}")
    return pl.read_csv(Path(folder) / name)


def test_alewife_otoliths_against_scales():
    """Hoenig et al. 1995, from FSAdata."""
    fish = reference("alewife_otolith_scale.csv")
    found = reader_agreement(fish["otoliths"], fish["scales"])
    assert (round(found["agreement"].value, 1), round(found["acv"].value, 2)) == (58.7, 12.54)
    tests = [found[name] for name in ("mcnemar", "evans_hoenig", "bowker")]
    assert [round(test.value, 4) for test in tests] == [16.9535, 22.1304, 34.4667]
    assert [test.note.split(";")[0] for test in tests] == ["1 df", "4 df", "16 df"]


def test_textbook_age_length_key():
    """Quinn and Deriso 1999, from fishmethods: a length, the fish measured, then a column for each age from 3."""
    table = reference("age_length_key.csv").to_numpy()
    key = age_length_key(table[:, 1], table[:, 2:], table[:, 0])
    assert key.shares[:5].round(4).tolist() == [0.0003, 0.0213, 0.1624, 0.0926, 0.1533]
