"""What a setting is. One declaration drives its check, its comment in shadbook.toml and its column in SQL."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, get_args

_TYPE_NAMES = {bool: "true or false", int: "a whole number", float: "a number", str: "text in quotes"}


@dataclass(frozen=True)
class Setting:
    """A judgement that a project may change.

    `key` is `table.name`, or `table.*.name` where the star stands for a river, species, benchmark or audit check;
    `presets` are then the defaults for particular ones. `value_type` is bool, int, float, str or a list of one.
    A default of None means "not set". A `span` is a list of two: first and last. An `ascending` list has two
    or more, each greater than the one before.
    """

    key: str
    value_type: Any
    default: Any
    meaning: str
    choices: tuple[str, ...] = ()
    minimum: float | None = None
    maximum: float | None = None
    span: bool = False
    presets: Mapping[str, Any] = field(default_factory=dict)
    ascending: bool = False

    @property
    def table(self) -> str:
        return self.key.split(".")[0]

    @property
    def name(self) -> str:
        return self.key.split(".")[-1]

    @property
    def scoped(self) -> bool:
        return ".*." in self.key

    @property
    def item_type(self) -> type:
        return (get_args(self.value_type) or (self.value_type,))[0]

    def fault(self, value: object) -> str | None:
        """What `value` must be and is not; None if it will do."""
        if not get_args(self.value_type):
            return self._item_problem(value)
        if not isinstance(value, list):
            return "a list in square brackets"
        for item in value:
            if fault := self._item_problem(item):
                return f"a list in which each is {fault}"
        if self.span and (len(value) != 2 or value[0] > value[1]):
            return "[first, last]"
        if self.ascending and (len(value) < 2 or value != sorted(set(value))):
            return "two or more numbers, each greater than the one before"
        return None

    def _item_problem(self, value: Any) -> str | None:
        value_type = self.item_type
        if type(value) not in ((int, float) if value_type is float else (value_type,)):
            return _TYPE_NAMES[value_type]
        if value_type in (int, float) and not (math.isfinite(value) and abs(value) < 2**63):
            return "a finite number"
        if self.choices and value not in self.choices:
            return "one of " + ", ".join(f'"{choice}"' for choice in self.choices)
        if self.minimum is not None and value < self.minimum:
            return f"at least {self.minimum:g}"
        if self.maximum is not None and value > self.maximum:
            return f"at most {self.maximum:g}"
        return None
