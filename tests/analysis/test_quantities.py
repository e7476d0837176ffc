"""Every method says what it does, and what each of its results means."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from shadbook.analysis.method import Reference
from shadbook.analysis.registry import METHODS

RELEASES = sorted((Path(__file__).parent.parent / "released").glob("*.json"))
GIVEN = """select method, quantity, count(series) > 0, count(stratum) > 0
from estimates where quantity <> 'failed' group by all"""


def to_add(given, methods=METHODS):
    """What the declarations lack, for rows of (method, quantity, has a series, has a stratum)."""
    missing = set()
    for name, quantity, has_series, has_stratum in given:
        method = methods[name]
        declared = {each.name: each for each in method.quantities}.get(quantity)
        if not declared:
            missing.add(f'{name}: add Quantity("{quantity}", MEANING, UNIT) to the quantities of its METHOD')
        elif has_stratum and not (declared.stratum or method.stratum):
            missing.add(f'{name}: add stratum="what it holds" to its METHOD, or to the Quantity "{quantity}"')
        if has_series and not method.series:
            missing.add(f'{name}: add series="what it holds" to its METHOD')
    return sorted(missing)


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_a_method_describes_itself_and_its_quantities(method):
    names = [quantity.name for quantity in method.quantities]
    assert method.description, 'add description="Two or three plain sentences." to its METHOD'
    assert names, "add quantities=(Quantity(NAME, MEANING, UNIT), ...) to its METHOD, one for each result"
    assert len(set(names)) == len(names) and all(quantity.meaning for quantity in method.quantities)
    indices = [index if isinstance(index, str) else index[0] for index in method.indices]
    assert to_add((method.name, index, False, False) for index in indices) == []


def test_every_quantity_in_the_demos_is_declared(published, synthetic):
    assert to_add(row for demo in (published, synthetic) for row in demo.project.query(GIVEN).rows()) == []


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_every_released_quantity_is_declared(release):
    released = json.loads(release.read_text(encoding="utf-8"))["quantities"]
    assert to_add((method, name, False, False) for method, names in released.items() for name in names) == []


def test_what_is_undeclared_is_found():
    methods = {"auc": replace(METHODS["auc"], series="")}
    assert to_add([("auc", "peak", False, False), ("auc", "index", True, True)], methods) == [
        'auc: add Quantity("peak", MEANING, UNIT) to the quantities of its METHOD',
        'auc: add series="what it holds" to its METHOD',
        'auc: add stratum="what it holds" to its METHOD, or to the Quantity "index"',
    ]


def test_a_method_that_declares_nothing_still_runs(shad, monkeypatch):
    bare = replace(METHODS["lift_cpue"], description="", references=(), series="", quantities=())
    monkeypatch.setitem(METHODS, "lift_cpue", bare)
    shad.load("lift", "date,hours,count\n2021-05-01,8,100\n")
    assert {row["value"] for row in shad.estimate("lift_cpue", quantity="total")} == {100}
    assert shad.rows("from quantities where method = 'lift_cpue'") == []


def test_a_reference_leaves_out_what_is_not_known():
    whole = Reference("Chapman and Robson", 1960, "The analysis of a catch curve", "Biometrics 16")
    assert str(whole) == "Chapman and Robson. 1960. The analysis of a catch curve. Biometrics 16."
    assert str(Reference("Lo et al.", 1992)) == "Lo et al. 1992."
    assert Reference("Versar", None).citation == "Versar undated"
