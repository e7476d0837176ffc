"""What a record type is made of. One declaration drives the reader, the checks, the table and the template."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, get_args

from .units import UNITS
from .vocabularies import Vocabulary

DataType = Literal["id", "text", "code", "integer", "number", "date", "time", "boolean"]
DATA_TYPES = get_args(DataType)
Severity = Literal["error", "warning"]


@dataclass(frozen=True)
class Limits:
    """Outside min..max is impossible, and an error. Outside usual_min..usual_max is unusual, and a warning."""

    min: float | None = None
    max: float | None = None
    usual_min: float | None = None
    usual_max: float | None = None


@dataclass(frozen=True)
class Field:
    """A column. The name of one with a `unit` ends in that unit's code.

    `aliases` are the other headers that people give it, without a unit and separated by spaces; the earlier is
    preferred. List one only where it can mean nothing else: `day`, `total` and `id` are left to --map.
    """

    name: str
    data_type: DataType
    meaning: str
    required: bool = False
    unit: str | None = None
    default: str | float | None = None
    vocabulary: Vocabulary | None = None
    limits: Limits = Limits()
    species_limits: Mapping[str, Limits] = field(default_factory=dict)
    catch: bool = False  # may say "did not fish"
    additive: bool = False  # not a catch, but `add_up` sums it too
    is_effort: bool = False  # `add_up` sums it only where every part gives it
    compared: bool = True  # takes part when two rows with one key are compared
    confidential: bool = False  # may identify a person, so is left out of public exports
    person: bool = False  # names a person, or their own net or stand; public exports also seek it in all other text
    renumbered: bool = False  # an id that people choose for themselves, so public exports give numbers instead
    aliases: str = ""
    unit_words: str = ""  # with no `unit`, the words that may follow its numbers or its header: "h hr hours"
    unit_as_header: bool = False  # a header that is only a unit, such as Pounds, means this column
    usgs_parameters: Mapping[str, str] = field(
        default_factory=dict
    )  # in a gauge: USGS's codes for it, with their units
    length_of: Literal["fish", "gear"] | None = None  # a column headed just Length could be this one
    clock_duration: bool = False  # hours, which may be written 1:30
    calendar_year: bool = False  # 85 means 1985
    remarks: bool = False  # free comment, so the word "total" here does not make a total line
    identifies: str | None = None  # what it is the id of, such as "haul"; one value for a whole file is never suggested
    appended: bool = False  # newer than its type's release, so it comes last in the view and no other column moves
    numbered_by_line: bool = False  # for a file without this id, suggest numbering the fish by line

    def with_aliases(self, aliases: str) -> "Field":
        """A copy with further aliases, for words that are safe in one record type only."""
        return replace(self, aliases=f"{self.aliases} {aliases}".strip())

    @property
    def stem(self) -> str:
        """The name without its unit: `female` for `female_kg`."""
        return self.name.removesuffix(f"_{self.unit}") if self.unit else self.name

    @property
    def unit_label(self) -> str | None:
        return UNITS[self.unit].label if self.unit else None

    @property
    def adds_up(self) -> bool:
        return self.catch or self.additive or self.is_effort

    @property
    def numeric(self) -> bool:
        return self.data_type in ("integer", "number")


@dataclass(frozen=True)
class Rule:
    """A check across a row's fields. `condition` is SQL that a good row meets; null passes too."""

    code: str
    field: str
    condition: str
    message: str
    severity: Severity = "error"


@dataclass(frozen=True)
class Parent:
    """The record that a row belongs to, found by the field `by`. The row waits in quarantine until it is loaded."""

    type: str
    by: str
    inherits: tuple[str, ...] = ()  # fields that the row may leave to its parent, and must not contradict


@dataclass(frozen=True)
class Sampling:
    """How a type's rows were collected, for the audit and for Darwin Core.

    protocol: the method in a few words, which Darwin Core gives as samplingProtocol.
    count, weight, site: the fields that hold the number of fish, their weight in kg, and the station or dam.
    view: a view in warehouse/sql/exports that lists the observations, where one row is not simply one of them.
    annual: the survey runs every year, so the audit looks for seasons that are missing or short.
    """

    protocol: str
    count: str | None = None
    weight: str | None = None
    site: str | None = None
    view: str | None = None
    annual: bool = True


@dataclass(frozen=True)
class Commercial:
    """Marks a type as commercial catch, which is published only where enough fishers stand behind a figure.

    fisher: the field that tells one fisher from another. Without it no row can be shown to have enough.
    effort: the fields whose product is a row's effort, such as nets, their length and hours.
    parts: the fields that divide one catch into several rows, each of which repeats its effort.
    """

    fisher: str | None = None
    effort: tuple[str, ...] = ()
    parts: tuple[str, ...] = ()


@dataclass(frozen=True)
class WideLayout:
    """How files spread a field over several columns, such as one for each species, so that `check` can suggest a rule.

    value: the field that is spread. Headers that are codes of another field (species, sexes, lifts) are always tried.
    alternatives: fields that stand in for it; a file that has one of them is not wide.
    is_count: it is a number of fish, so a blank may mean zero.
    age: the field that a header such as "Age 4" gives.
    reader: the two fields, who read and which reading, that a header such as "Reader A 2" gives.
    reader_from: a field whose code, as a header, also names the reader, such as "Scale".
    """

    value: str
    alternatives: tuple[str, ...] = ()
    is_count: bool = True
    age: str | None = None
    reader: tuple[str, str] | None = None
    reader_from: str | None = None


@dataclass(frozen=True)
class RecordType:
    """A kind of row. One with an empty `key`, or with no value in the field `key_when`, has no key.

    series: the `series` of the estimates that its rows feed, where a method keeps several apart.
    sampling: needed for a type that has a catch, unless its parent's covers it.
    transcribed: keyed from pages, so it has the page columns, ditto marks, page totals and double keying.
    gauge: an instrument's readings, so it has the gauge columns, reads USGS's headers and is averaged by day.
    """

    name: str
    grain: str
    key: tuple[str, ...]
    fields: tuple[Field, ...]
    rules: tuple[Rule, ...] = ()
    key_when: str | None = None
    parent: Parent | None = None
    series: str | None = None
    sampling: Sampling | None = None
    transcribed: bool = False
    gauge: bool = False
    wide: WideLayout | None = None
    commercial: Commercial | None = None

    def __getitem__(self, name: str) -> Field:
        return {column.name: column for column in self.fields}[name]

    def __contains__(self, name: object) -> bool:
        return name in self.names

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.fields]

    @property
    def compared(self) -> list[str]:
        return [column.name for column in self.fields if column.compared]

    @property
    def adding_up(self) -> list[str]:
        """The fields that `add_up` sums. A line of a transcribed page is a record by itself."""
        return [column.name for column in self.fields if column.adds_up and not self.transcribed]

    @property
    def ids(self) -> list[str]:
        """The columns of the key that are only a label, which another version of a file may lack or give afresh."""
        return [name for name in self.key if self[name].identifies]

    @property
    def place(self) -> list[str]:
        """The columns that say where and when a row was taken, and of what."""
        placing = {"date", "year", "river", "species", *self.key, *([self.parent.by] if self.parent else [])}
        return [name for name in dict.fromkeys([*self.names, "year"]) if name in placing and name not in self.ids]

    @property
    def measurements(self) -> list[str]:
        """The catches, or for a single fish all of its numbers: what two samples seldom share by chance."""
        of_one_fish = not self.has_catch and any(column.length_of == "fish" for column in self.fields)
        return [
            column.name for column in self.fields if column.catch or column.additive or (of_one_fish and column.numeric)
        ]

    def has_key(self, stated: Collection[str]) -> bool:
        """Whether rows that have these columns have a key."""
        return bool(self.key) and (self.key_when is None or self.key_when in stated)

    @property
    def key_in_words(self) -> str:
        return " and ".join(filter(None, (", ".join(self.key[:-1]), *self.key[-1:])))

    @property
    def has_catch(self) -> bool:
        return any(column.catch for column in self.fields)
