"""Finding people's names in other text, such as a set called smith-14 or a gear called smiths_net."""

import re
import unicodedata
from collections.abc import Iterable

from ...schemas.records import RECORD_TYPES
from ...schemas.settings import Settings
from ..connection import Connection
from ..records import rows_table

_FIELDS = [(record_type, field) for record_type in RECORD_TYPES.values() for field in record_type.fields]
_PEOPLE = [(record_type, field.name) for record_type, field in _FIELDS if field.person]
_VOCABULARIES = [field.vocabulary for _, field in _FIELDS if field.vocabulary]
_CODES = {code for vocabulary in _VOCABULARIES for code in vocabulary.codes}
# Nets and stands are called such things, and so are stations that have nothing to do with them.
_PLACE_WORDS = "the and stand trap north south east west upper lower point creek island bar shore river"
_ORDINARY = {*_PLACE_WORDS.split(), *(name for _, name in _PEOPLE), *"_".join(_CODES).split("_")}
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+|[^\W\d_A-Za-z]+")
_MOST_WORDS = 8  # in a name


def words_of(text: str) -> list[str]:
    """Without case or accents. McKay12 is mc, kay and 12."""
    if not text.isascii():
        text = "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
    return [word.casefold() for word in _WORD.findall(text)]


class Names:
    """The people in a project, with their nets and stands. `known` are codes that name no one, such as its rivers.

    A number or a pair of initials is not sought, since it would match at random.
    """

    def __init__(self, people: Iterable[str], known: Iterable[str] = ()) -> None:
        self.known = {*_CODES, *known}
        split = [words_of(name) for name in people]
        whole = {"".join(words) for words in split if sum(len(word) for word in words if word.isalpha()) > 2}
        parts = {word for words in split for word in words if word.isalpha() and len(word) > 2}
        self._whole, sought = whole - _ORDINARY, (whole | parts) - _ORDINARY
        self._short = {name + ending for name in sought if len(name) == 3 for ending in ("", "s")}
        self._long = re.compile("|".join(re.escape(name) for name in sought if len(name) > 3) or "(?!)")

    def in_label(self, text: str) -> bool:
        """In an id or a code a surname is enough, even run together with other words."""
        words = words_of(text)
        return text not in self.known and bool(self._short.intersection(words) or self._long.search("".join(words)))

    def in_prose(self, text: str) -> bool:
        """In a sentence it takes the whole name, as Day, Long and Young are surnames too."""
        words = words_of(text)
        spans = (words[start : start + length] for start in range(len(words)) for length in range(1, _MOST_WORDS + 1))
        return text not in self.known and any("".join(span) in self._whole for span in spans)


def names_in(connection: Connection, settings: Settings) -> Names:
    """Rows in quarantine count too, and so does a name that a correction has replaced."""
    query = " UNION ".join(
        f"SELECT {name} FROM {rows_table(record_type)} "
        f"UNION SELECT old FROM store.corrections WHERE type = '{record_type.name}' AND field = '{name}'"
        for record_type, name in _PEOPLE
    )
    tables = {vocabulary.settings_table for vocabulary in _VOCABULARIES if vocabulary.settings_table}
    declared = [settings.get("project.species"), *(code for table in tables for code in settings.named(table))]
    return Names((name for (name,) in connection.execute(query).fetchall() if name), declared)
