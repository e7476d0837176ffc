"""What a report covers, and the checking of the rivers and sections that a user names."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ...errors import ShadbookError, did_you_mean
from ...schemas.records import RECORD_TYPES
from ...schemas.settings import Settings
from ...warehouse.connection import Connection
from ...warehouse.records import rows_table
from .sections import SECTIONS
from .specs import Section


@dataclass(frozen=True)
class Selection:
    """With no `rivers` or no `sections`, all are covered. A public report has `withheld`, which says what it lacks."""

    rivers: tuple[str, ...] = ()
    sections: tuple[str, ...] = ()
    author: str | None = None
    withheld: tuple[str, ...] | None = None

    @property
    def public(self) -> bool:
        return self.withheld is not None

    def covers(self, section: Section) -> bool:
        return not self.sections or section.name in self.sections


WHOLE = Selection()


def section_names(names: Sequence[str]) -> tuple[str, ...]:
    """Return the sections that these names or titles stand for, in page order."""
    known = {_code(label): section.name for section in SECTIONS for label in (section.title, section.name)}
    found = _look_up(names, known, "a section of the report", "sections")
    return tuple(section.name for section in SECTIONS if section.name in found)


def river_codes(connection: Connection, settings: Settings, names: Sequence[str]) -> tuple[str, ...]:
    """Return the rivers that these names stand for, as in `estimates`. Each must have a record or an estimate."""
    tables = ["store.estimates", *(rows_table(each) for each in RECORD_TYPES.values() if "river" in each)]
    query = " UNION ".join(f"SELECT river FROM {table}" for table in tables)
    rivers = sorted(river for (river,) in connection.execute(query).fetchall() if river)
    known = {_code(spelling): river for river in rivers for spelling in settings.get("rivers.*.spellings", river)}
    known |= {label: river for river in rivers for label in (f"{river}_river", river)}
    return tuple(sorted(_look_up(names, known, "a river of this project", "rivers")))


def _look_up(names: Iterable[str], known: dict[str, str], what: str, plural: str) -> set[str]:
    codes = list(dict.fromkeys(known.values()))
    for name in names:
        if _code(name) not in known:
            listed = f"The {plural} are: {', '.join(codes)}." if codes else "No record that is loaded names one."
            raise ShadbookError(f'"{name}" is not {what}.{did_you_mean(_code(name), codes)} {listed}')
    return {known[_code(name)] for name in names}


def _code(name: str) -> str:
    return "_".join(re.findall(r"[^\W_]+", name.lower()))
