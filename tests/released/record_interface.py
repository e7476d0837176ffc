"""Describe all that Shadbook offers to programs, as JSON.

To record a release, run this with that release installed and the folder that its `shadbook demo` made:

    python tests/released/record_interface.py DEMO_FOLDER > tests/released/COMMIT.json
"""

import dataclasses
import importlib
import inspect
import json
import sys
from pathlib import Path

import click

import shadbook
from shadbook.cli.main import shadbook as root_command
from shadbook.schemas.records import RECORD_TYPES
from shadbook.schemas.settings import DECLARED

FAMILIES = ("adults", "conowingo", "juveniles", "targets")
MODULES = ("shadbook", "shadbook.estimators", *(f"shadbook.analysis.{family}" for family in FAMILIES))


def commands():
    def describe(parameter):
        described = {"required": parameter.required, "flag": getattr(parameter, "is_flag", False)}
        described["many"] = parameter.multiple or parameter.nargs == -1
        described["choices"] = list(parameter.type.choices) if isinstance(parameter.type, click.Choice) else None
        described["default"] = parameter.default if isinstance(parameter.default, str | int | float) else None
        return described

    def parameters(command):
        arguments = [parameter for parameter in command.params if isinstance(parameter, click.Argument)]
        options = [parameter for parameter in command.params if isinstance(parameter, click.Option)]
        found = {f"argument {place}": describe(argument) for place, argument in enumerate(arguments, start=1)}
        return found | {name: describe(option) for option in options for name in option.opts}

    return {name: parameters(command) for name, command in {"": root_command, **root_command.commands}.items()}


def signature(function):
    """Each parameter's name, how it is passed, and its default if that is a plain value."""

    def default(parameter):
        if parameter.default is parameter.empty:
            return "required"
        plain = isinstance(parameter.default, str | int | float | tuple | None)
        return repr(parameter.default) if plain else "optional"

    return [[name, each.kind.name, default(each)] for name, each in inspect.signature(function).parameters.items()]


def python_name(value):
    if inspect.isfunction(value):
        return {"parameters": signature(value)}
    if not dataclasses.is_dataclass(value):
        return {}
    methods = {name: member for name, member in inspect.getmembers(value, inspect.isfunction) if name[0] != "_"}
    return {"parameters": signature(value), "methods": {name: signature(method) for name, method in methods.items()}}


def python_names():
    modules = {name: importlib.import_module(name) for name in MODULES}
    return {
        name: {public: python_name(getattr(module, public)) for public in module.__all__}
        for name, module in modules.items()
    }


def views(project):
    """The columns of each public view, in order, with their types."""
    query = (
        "SELECT table_name, column_name, data_type FROM duckdb_columns() WHERE schema_name = 'main' AND NOT internal"
    )
    found = {}
    for view, column, data_type in project.query(f"{query} ORDER BY table_name, column_index").rows():
        found.setdefault(view, []).append(f"{column} {data_type}")
    return found


def quantities(projects):
    found = {}
    for project in projects:
        for method, quantity in project.query("SELECT DISTINCT method, quantity FROM estimates").rows():
            found.setdefault(method, set()).add(quantity)
    return {method: sorted(names) for method, names in sorted(found.items())}


def interface(projects):
    return {
        "commands": commands(),
        "python": python_names(),
        "views": views(projects[0]),
        "quantities": quantities(projects),
        "record_types": sorted(RECORD_TYPES),
        "settings": sorted(DECLARED),
    }


if __name__ == "__main__":
    demo = [shadbook.open(Path(sys.argv[1]) / name) for name in ("published", "synthetic")]
    parts = [
        f' "{part}": {{\n' + ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in value.items()) + "\n }"
        if isinstance(value, dict)
        else f' "{part}": {json.dumps(value)}'
        for part, value in interface(demo).items()
    ]
    print("{\n" + ",\n".join(parts) + "\n}")
