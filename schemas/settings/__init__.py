"""A project's settings: shadbook.toml, checked against the declarations in this folder."""

import json
import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from ...errors import ShadbookError, did_you_mean
from ...versions import SETTINGS_FORMAT, require_known_format
from ..declaration import Field, Limits, RecordType
from ..records import RECORD_TYPES
from ..source_options import SourceRule, parse_rules
from . import adults, audit, conowingo, export, juveniles, monitoring, project, report, targets
from .declaration import Setting

FILE_NAME = "shadbook.toml"
EVERY = "all"  # [rivers.all] sets what [rivers.york] does not
DECLARED: dict[str, Setting] = {
    setting.key: setting
    for family in (project, adults, juveniles, conowingo, monitoring, targets, audit, report, export)
    for setting in family.SETTINGS
}
_SCOPED_TABLES = {setting.table for setting in DECLARED.values() if setting.scoped}
_VOCABULARY_TABLES = sorted(
    {
        column.vocabulary.settings_table
        for record_type in RECORD_TYPES.values()
        for column in record_type.fields
        if column.vocabulary and column.vocabulary.settings_table
    }
)
_BOUNDS = ("min", "max", "usual_min", "usual_max")
_CODE = re.compile(r"[^\W_]+(_[^\W_]+)*")


@dataclass(frozen=True)
class Settings:
    """`values` holds what the file states, by dotted key; all else has its default."""

    text: str = ""
    values: dict[str, Any] = field(default_factory=dict)
    rules: tuple[SourceRule, ...] = ()

    def get(self, key: str, name: str | None = None) -> Any:
        """`get("project.seed")`, or for a key with a star `get("rivers.*.spellings", "york")`."""
        setting = DECLARED[key]
        for stated in (key.replace("*", name or EVERY), key.replace("*", EVERY)):
            if stated in self.values:
                return self.values[stated]
        return setting.presets.get(name or EVERY, setting.default)

    def for_stock(self, name: str, species: str, river: str) -> Any:
        """A setting that both rivers and species have. A river's is for the project's species alone, and wins."""
        stated = self.get(f"rivers.*.{name}", river) if species == self.get("project.species") else None
        return self.get(f"species.*.{name}", species) if stated is None else stated

    def named(self, table: str) -> list[str]:
        """The rivers, species, benchmarks or checks that have a table in the file."""
        return sorted({key.split(".")[1] for key in self.values if key.startswith(f"{table}.")} - {EVERY})

    def limits(self, record_type: RecordType, column: Field) -> dict[str | None, Limits]:
        """A column's limits for each species that has its own, and under None for all others."""
        prefix = f"limits.{record_type.name}.{column.name}."
        stated = {key.removeprefix(prefix): value for key, value in self.values.items() if key.startswith(prefix)}

        def changed(limits: Limits, scope: str) -> Limits:
            return replace(limits, **{bound: stated[scope + bound] for bound in _BOUNDS if scope + bound in stated})

        species = {*column.species_limits, *(key.split(".")[0] for key in stated if "." in key)}
        return {None: changed(column.limits, "")} | {
            name: changed(changed(column.species_limits.get(name, column.limits), ""), f"{name}.")
            for name in sorted(species)
        }

    def affecting_rows(self, record_type: RecordType) -> str:
        """Equal for two settings under which every file of this type gives the same rows and problems."""
        keys = ("project.species", "project.date_order")
        limits = f"limits.{record_type.name}."
        stated = {k: v for k, v in self.values.items() if k.startswith(limits) or k.endswith(".spellings")}
        # A table of any settings for a river or species that Shadbook does not know makes the name a known one.
        new_names = [
            sorted(set(self.named(vocabulary.settings_table)).difference(vocabulary.codes))
            for column in record_type.fields
            if (vocabulary := column.vocabulary) and vocabulary.settings_table
        ]
        return json.dumps([[self.get(key) for key in keys], stated, new_names], sort_keys=True)


def parse_settings(text: str) -> Settings:
    try:
        document = tomllib.loads(text.removeprefix("\ufeff"))
    except tomllib.TOMLDecodeError as error:
        hint = " Write a path with / between its folders." if "\\" in str(error) or "hex" in str(error) else ""
        raise ShadbookError(f"{FILE_NAME} is not valid TOML: {error}.{hint}") from None
    require_known_format(FILE_NAME, document.pop("format", 1), SETTINGS_FORMAT)
    rules = parse_rules(document.pop("source", []))
    values = dict(_flatten(document))
    for key, value in values.items():
        if fault := _limit_problem(key, value) if key.startswith("limits.") else _setting_problem(key, value):
            raise ShadbookError(f"{FILE_NAME}: {fault}")
    for table in _VOCABULARY_TABLES:
        for name, stated in document.get(table, {}).items():
            _require_code(f"[{table}.{name}]", name)
            if not stated and name != EVERY:
                values[f"{table}.{name}.spellings"] = []
    settings = Settings(text, values, rules)
    _require_code("project.species", settings.get("project.species"))
    return settings


def _flatten(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in table.items():
        if isinstance(value, dict):
            yield from _flatten(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value


def _require_code(where: str, name: str) -> None:
    if name != name.lower() or not _CODE.fullmatch(name):
        raise ShadbookError(
            f'{FILE_NAME}: {where}: write "{name}" in lower snake case, like upper_bay or hickory_shad.'
        )


def _setting_problem(key: str, value: object) -> str | None:
    parts = key.split(".")
    scoped = parts[0] in _SCOPED_TABLES and len(parts) == 3
    setting = DECLARED.get(f"{parts[0]}.*.{parts[2]}" if scoped else key)
    if setting is None:
        known = [name.replace("*", parts[1] if scoped else EVERY) for name in DECLARED]
        return f"{key} is not a setting.{did_you_mean(key, known)}"
    fault = setting.fault(value)
    return fault and f"{key} is {json.dumps(value, default=str)} but must be {fault}."


def _limit_problem(key: str, value: object) -> str | None:
    parts = key.split(".")
    if len(parts) not in (4, 5) or parts[-1] not in _BOUNDS:
        return f"{key} is not a limit. Under [limits.TYPE.COLUMN] or [limits.TYPE.COLUMN.SPECIES], set {_BOUNDS}."
    columns = [
        f"{record_type.name}.{column.name}"
        for record_type in RECORD_TYPES.values()
        for column in record_type.fields
        if column.numeric
    ]
    if (column := ".".join(parts[1:3])) not in columns:
        return f"{key}: {column} is not a column of numbers.{did_you_mean(column, columns)}"
    if len(parts) == 5 and "species" not in RECORD_TYPES[parts[1]]:
        return f"{key}: {parts[1]} has no species."
    fault = Setting(key, float, None, "").fault(value)
    return fault and f"{key} must be {fault}."
