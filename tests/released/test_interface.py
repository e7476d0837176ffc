"""Whatever a release offered is still offered. The JSON files here are records of releases: never edit one."""

import json
import runpy
from pathlib import Path

import pytest

HERE = Path(__file__).parent
TODAY = runpy.run_path(str(HERE / "record_interface.py"))


@pytest.fixture(params=sorted(HERE.glob("*.json")), ids=lambda path: path.stem)
def released(request):
    return json.loads(request.param.read_text(encoding="utf-8"))


def assert_same_calls_work(was, now, name):
    """Positions, names and defaults are as they were, and any new parameter is optional."""
    positional = [parameter[0] for parameter in was if "POSITIONAL" in parameter[1]]
    assert [parameter[0] for parameter in now[: len(positional)]] == positional, name
    today = {parameter[0]: parameter for parameter in now}
    for parameter, passed, default in was:
        assert parameter in today, (name, parameter)
        assert today[parameter][1] in (passed, "POSITIONAL_OR_KEYWORD"), (name, parameter)
        assert default in ("required", today[parameter][2]), (name, parameter)
        del today[parameter]
    assert [new for new, passed, default in today.values() if default == "required" and "VAR" not in passed] == [], name


def test_commands_keep_their_arguments_and_options(released):
    today = TODAY["commands"]()
    for command, parameters in released["commands"].items():
        for name, was in parameters.items():
            now = today[command][name]
            assert (now["flag"], now["default"]) == (was["flag"], was["default"]), (command, name)
            assert now["many"] >= was["many"] and now["required"] <= was["required"], (command, name)
            assert now["choices"] is None or set(was["choices"]) <= set(now["choices"]), (command, name)
        added = today[command].keys() - parameters.keys()
        assert not any(today[command][name]["required"] for name in added), command


def test_python_names_keep_their_arguments(released):
    today = TODAY["python_names"]()
    for module, names in released["python"].items():
        for name, was in names.items():
            now = today[module][name]
            assert_same_calls_work(was.get("parameters", []), now.get("parameters", []), name)
            for method, parameters in was.get("methods", {}).items():
                assert_same_calls_work(parameters, now["methods"][method], f"{name}.{method}")


def test_views_keep_their_columns_in_order(released, shad):
    today = TODAY["views"](shad.project)
    for view, columns in released["views"].items():
        assert today[view][: len(columns)] == columns, view


def test_record_types_and_settings_remain(released):
    assert set(released["record_types"]) <= set(TODAY["RECORD_TYPES"])
    assert set(released["settings"]) <= set(TODAY["DECLARED"])


def test_methods_keep_their_quantities(released, published, synthetic):
    today = TODAY["quantities"]([published.project, synthetic.project])
    for method, names in released["quantities"].items():
        assert set(names) <= set(today[method]), method
