"""A data manager's acts in random order, against a simple model of the true catches.

After each act, every true row counts exactly once with its decisions, or the product has spoken up about it.
For a long run: SHADBOOK_TEST_SEEDS=100 python -m pytest tests/etl/test_data_manager.py
"""

import itertools
import os
import random
from collections import Counter
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

import polars as pl
import pytest

pytestmark = pytest.mark.slow
SEEDS = range(int(os.environ.get("SHADBOOK_TEST_SEEDS", 1)))
STEPS = 12
# By kind of file: its record type, the column that holds the catch, and a column that a later version may gain.
KINDS = {
    "fish": ("fish", "weight_g", ("age", "4")),
    "lift": ("lift", "count", ("lift", "east")),
    "summed": ("lift", "count", ("lift", "east")),
    "page": ("microfilm", "female_kg", ("nets", "2")),
}


@dataclass(frozen=True)
class Line:
    """What a file says of one true row. Rows with one `family` are alike in date and catch."""

    row: int
    family: int
    day: date
    catch: int
    species_left_blank: bool = False


@dataclass
class File:
    lines: list[Line]
    has_column: bool = False
    ids: dict[int, int] | None = None
    load_id: str = ""


@dataclass
class Manager:
    shad: object
    kind: str
    draw: random.Random
    files: dict[str, File] = field(default_factory=dict)
    written: dict[int, Line] = field(default_factory=dict)  # each true row as it was first written down
    decided: dict[int, tuple[str, Line | None]] = field(default_factory=dict)  # the correction, and the true line
    acts: list[str] = field(default_factory=list)

    def __post_init__(self):
        self.type, self.catch, self.column = KINDS[self.kind]
        self.numbers = itertools.count(1)

    def new_line(self, like=None):
        number = next(self.numbers)
        line = Line(number, number, date(1955, 3, 1) + timedelta(number), 100 + 7 * number)
        if like:
            line = replace(like, row=number, species_left_blank=False)
        elif number > 1 and self.draw.random() < 0.12:
            line = replace(line, species_left_blank=True)
        self.written[number] = line
        return line

    def cells(self, file, place, line):
        cells = {"date": line.day, "river": "york", "species": "" if line.species_left_blank else "alewife"}
        cells[self.catch] = line.catch
        if self.type == "lift":
            cells["clock"] = f"{line.row // 60}:{line.row % 60:02}"
        if self.type == "fish":
            cells["fork_length_mm"] = 200 + line.family
        if self.type == "microfilm":
            cells |= {"reel": "R", "frame": 1, "line": file.ids[line.row] if file.ids else place, "keyer": "A"}
        elif file.ids:
            cells["fish_id" if self.type == "fish" else "serial"] = file.ids[line.row]
        return cells | dict([self.column] * file.has_column)

    def save(self, name):
        file = self.files[name]
        for line in file.lines if file.ids else ():
            file.ids.setdefault(line.row, max(file.ids.values()) + 1)
        rows = [self.cells(file, place, line) for place, line in enumerate(file.lines, 1)]
        text = "\n".join(",".join(map(str, row)) for row in [rows[0], *(row.values() for row in rows)])
        # No act loses a true record, so a refusal to shrink would be a false alarm.
        file.load_id = self.shad.load(self.type, text, name, options={"add_up": self.kind == "summed"}).load_id

    def load(self, _=None):
        lines = [self.new_line() for _ in range(5)]
        self.files[name := self.new_name()] = File([*lines, self.new_line(like=lines[-1])])
        self.save(name)

    def new_name(self):
        return f"{self.draw.choice('az')}{next(self.numbers)}.csv"

    def correct(self, name):
        self.decide(name, lambda line: replace(line, catch=line.catch + 3), self.catch, lambda line: line.catch)

    def redate(self, name):
        self.decide(name, lambda line: replace(line, day=line.day.replace(year=1956)), "date", lambda line: line.day)

    def exclude(self, name):
        self.decide(name, lambda line: None)

    def decide(self, name, mend, column=None, value=None):
        # To exclude a row that is held as a repeat is to say that it is a repeat, not that it never was.
        held = self.shad.column(f"select source_line from quarantine where source_file = '{name}'")
        families = {self.written[row].family for row in self.decided} | {1}
        lines = enumerate(self.files[name].lines, 2)
        if open_lines := [(place, line) for place, line in lines if line.family not in families and place not in held]:
            place, line = self.draw.choice(open_lines)
            what = ["--field", column, "--value", value(mend(line))] if column else ["--exclude"]
            result = self.shad.run("correct", "--file", name, "--line", place, *what, "--reason", "Paper", "--by", "M")
            if result.exit_code == 0:  # it may be refused for the conflict that it would make
                self.decided[line.row] = (self.shad.column("select correction_id from corrections")[-1], mend(line))
                self.acts.append(f"  row {line.row}: {what}")

    def fix_at_source(self, name):
        file = self.files[name]
        if wrong := [line for line in file.lines if line.row in self.decided and line == self.written[line.row]]:
            chosen = self.draw.choice(wrong)
            file.lines = [
                mended for line in file.lines if (mended := self.decided[line.row][1] if line is chosen else line)
            ]
            self.save(name)

    def sort(self, name):
        if self.type == "microfilm" and not self.files[name].ids:
            self.renumber(name)
        self.draw.shuffle(self.files[name].lines)
        self.save(name)

    def insert(self, name):
        lines = self.files[name].lines
        # A fish like another is new only if no other file could have brought it, and none like it was decided on.
        alone = [line for line in lines if line.row not in self.decided and len(self.files) == 1]
        like = self.draw.choice(alone) if alone and self.draw.random() < 0.3 else None
        lines.insert(self.draw.randint(0, len(lines)), self.new_line(like))
        self.save(name)

    def renumber(self, name):
        self.files[name].ids = {line.row: number for number, line in enumerate(self.files[name].lines, 1)}
        self.save(name)

    def add_column(self, name):
        self.files[name].has_column = True
        self.save(name)

    def copy(self, name, added=0, gains_column=False):
        old = self.files[name]
        lines = [*old.lines, *(self.new_line() for _ in range(added))]
        self.files[new := self.new_name()] = File(lines, old.has_column or gains_column, old.ids and dict(old.ids))
        self.save(new)

    def accumulate(self, name):
        self.copy(name, added=2, gains_column=self.draw.random() < 0.5)

    def rename(self, name):
        self.copy(name)
        self.withdraw(name)

    def withdraw(self, name):
        if len(self.files) > 1:
            assert self.shad.run("withdraw", self.files.pop(name).load_id, "--reason", "Superseded").exit_code == 0

    def rebuild(self, _):
        views = (self.type, "quarantine", "flags", "corrections", "sources")
        before = [self.shad.rows(f"from {view} order by all") for view in views]
        assert self.shad.run("rebuild").exit_code == 0
        assert [self.shad.rows(f"from {view} order by all") for view in views] == before, self.acts

    def work(self):
        acts = [self.correct, self.redate, self.exclude, self.fix_at_source, self.fix_at_source, self.sort, self.insert]
        acts += [self.renumber, self.add_column, self.copy, self.accumulate, self.rename, self.withdraw, self.rebuild]
        acts += [self.load] * (self.type != "microfilm")
        for step in range(STEPS):
            act = self.load if step == 0 else self.draw.choice(acts[:3] if step < 3 else acts)
            name = self.draw.choice(sorted(self.files)) if self.files else None
            self.acts.append(f"{act.__name__} {name}")
            act(name)
            self.check()

    def lines_in(self, view, condition="true"):
        places = self.shad.project.query(f"select source_file, source_line from {view} where {condition}").rows()
        return [self.files[name].lines[place - 2] for name, place in places]

    def check(self):
        present = {line.row for file in self.files.values() for line in file.lines}
        held = {line.family for line in self.lines_in("quarantine")}
        # These warnings say that a row may count twice, or not as was decided.
        warned = {line.family for line in self.lines_in("flags", "rule not in ('unusual', 'duplicate_row')")}
        lapsed = set(self.shad.column("select correction_id from corrections where state in ('stale', 'withdrawn')"))
        counted = self.shad.project.query(f"select date, species, {self.catch} as catch from {self.type}")
        assert set(counted["species"]) <= {"alewife"}, self.acts
        for family in {line.family for line in self.written.values()} - warned:
            day = self.written[family].day
            records = counted.filter(pl.col("date").is_in([day, day.replace(year=1956)]))
            found = Counter(records.select("date", "catch").rows())
            rows = [row for row in present if self.written[row].family == family]
            truths = [self.records(lines) for lines in itertools.product(*(self.allowed(row, lapsed) for row in rows))]
            if family in held:
                assert any(found <= truth for truth in truths) or self.kind == "summed", (family, found, self.acts)
            else:
                assert found in truths, (family, found, truths, self.acts)

    def allowed(self, row, lapsed):
        """A decision holds, unless it is shown as no longer applying."""
        correction, true_line = self.decided.get(row, (None, self.written[row]))
        return [true_line, self.written[row]] if correction in lapsed else [true_line]

    def records(self, lines):
        lines = [line for line in lines if line]
        if self.kind == "summed":
            days = {line.day for line in lines}
            return Counter((day, sum(line.catch for line in lines if line.day == day)) for day in days)
        return Counter((line.day, line.catch) for line in lines)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", SEEDS)
def test_every_true_row_counts_once_or_is_spoken_of(shad, kind, seed):
    Manager(shad, kind, random.Random(f"{kind} {seed}")).work()


def _by_line_alone(seen, now, rows, corrected):
    from shadbook.etl.corrections.follow import FOLLOWED

    rows = rows.filter(rows < now.parsed.rows.height)
    return pl.DataFrame({"seen_row": rows, "row": rows, "found": "same", "group": rows, "twins": 1}).cast(FOLLOWED)


@pytest.mark.parametrize(
    ("rule", "switched_off", "kind"),
    [
        ("validation.validate.same_key_problems", lambda *_: [], "lift"),
        ("validation.validate.doubtful_blanks", lambda *_: pl.DataFrame(), "fish"),
        ("corrections.fit.follow_rows", _by_line_alone, "fish"),
        ("cross_row.overlapping_sources.hold_repeats", lambda *_: None, "fish"),
    ],
    ids=["rows_told_apart", "defaults", "decisions_follow_rows", "sources_compared"],
)
def test_the_model_finds_a_wrong_number_when_a_rule_is_switched_off(new_shad, monkeypatch, rule, switched_off, kind):
    monkeypatch.setattr(f"shadbook.etl.{rule}", switched_off)
    with pytest.raises(AssertionError, match="Counter|alewife"):
        for seed in range(6):
            Manager(new_shad(), kind, random.Random(f"{kind} {seed}")).work()
