"""Every method is found by its name, and every public estimator can be used from its docstring alone."""

import dataclasses
import doctest
import importlib
import inspect
import pkgutil
import re
import typing
from dataclasses import replace

import numpy as np
import pytest

from shadbook import analysis, estimators
from shadbook.analysis.registry import METHODS, by_name

PUBLIC = {name: getattr(estimators, name) for name in estimators.__all__}
FUNCTIONS = [name for name, value in PUBLIC.items() if inspect.isfunction(value)]
AUTHOR_AND_YEAR = r"[A-Z][A-Za-z]+(?: et al\.|'s)?,? \(?(?:18|19|20)\d\d|Versar memorandum"  # which is undated


def our_types(hint, found):
    """The classes of this package in a type hint, and in their fields."""
    for part in typing.get_args(hint):
        our_types(part, found)
    if inspect.isclass(hint) and hint.__module__.startswith("shadbook.") and hint not in found:
        found.add(hint)
        if dataclasses.is_dataclass(hint) or issubclass(hint, tuple):
            for field in typing.get_type_hints(hint).values():
                our_types(field, found)
    return found


def test_each_method_file_is_named_as_its_method_and_listed_in_its_family():
    names = [module.name for module in pkgutil.walk_packages(analysis.__path__, "shadbook.analysis.")]
    modules = [importlib.import_module(name) for name in names if ".report" not in name]
    in_files = {module.__name__.rpartition(".")[2]: module.METHOD for module in modules if hasattr(module, "METHOD")}
    assert in_files == METHODS


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"name": "glm"}, "two methods are named glm"),
        ({"record_types": ("logbok",)}, "logbok"),
        ({"record_types": ("lift",)}, "its views do not read: lift"),
    ],
)
def test_a_method_that_is_declared_wrongly_is_refused(changes, reason):
    with pytest.raises(ValueError, match=reason):
        by_name([METHODS["glm"], replace(METHODS["auc"], **changes)])


@pytest.mark.parametrize("name", FUNCTIONS)
def test_docstring_explains_each_argument_and_the_result_and_cites_a_source(name):
    text = inspect.getdoc(PUBLIC[name]) or ""
    section = text.partition("\nArgs:\n")[2].partition("\n\n")[0]
    explained = [word for names in re.findall(r"^    (\w+(?:, \w+)*): \S", section, re.M) for word in names.split(", ")]
    assert sorted(explained) == sorted(inspect.signature(PUBLIC[name]).parameters)
    assert "\nReturns:" in text
    assert re.search(AUTHOR_AND_YEAR, " ".join(text.partition(">>>")[0].split()))


@pytest.mark.parametrize("name", FUNCTIONS)
def test_returned_types_are_exported(name):
    returned = our_types(typing.get_type_hints(PUBLIC[name])["return"], set())
    assert [kind.__name__ for kind in returned if PUBLIC.get(kind.__name__) is not kind] == []


@pytest.mark.slow
@pytest.mark.parametrize("name", FUNCTIONS)
def test_example_gives_what_it_shows(name):
    text = inspect.getdoc(PUBLIC[name]) or ""
    example = doctest.DocTestParser().get_doctest(text, PUBLIC | {"np": np}, name, None, None)
    assert any(f"{name}(" in step.source for step in example.examples)
    assert any(step.want for step in example.examples)
    assert doctest.DocTestRunner(verbose=False).run(example).failed == 0
