"""Random true pages, keyed by people who skip, double, swap, misnumber and mistype lines, settled in one review."""

import random
import re
from dataclasses import dataclass, replace
from datetime import date, timedelta

import pytest

from shadbook.api.folder import open_warehouse
from shadbook.etl.review.frames import USE, read_frames

HEADER = "reel,frame,line,date,river,fisher,female_lb,keyer\n"
LB = 0.45359237


@dataclass(frozen=True)
class Typed:
    """`true` is the page's line that the keyer was looking at."""

    true: int
    day: date
    fisher: str
    pounds: int
    number: int = 0
    misplaced: bool = False

    @property
    def cells(self):
        return self.day, self.fisher, self.pounds


def true_page(rng):
    zeros, fishers = rng.choice([0, 0.3, 0.9]), rng.choice([["Fisher 1"], ["Fisher 1"], ["Fisher 1", "Fisher 2"]])
    return [
        Typed(
            line,
            date(1953, 4, 1) + timedelta(line // len(fishers)),
            fishers[line % len(fishers)],
            0 if rng.random() < zeros else rng.randint(10, 199),
        )
        for line in range(rng.randint(6, 14))
    ]


def keyings(rng, page, keyers):
    """Each line suffers at most one mishap, so that someone always has it right."""
    typed = {keyer: [[line] for line in page] for keyer in keyers}
    free, unused = list(range(len(page))), set()
    keeps_numbers = {keyer: rng.random() < 0.25 for keyer in keyers}
    for _ in range(rng.randint(1, 4)):
        at, keyer = free.pop(rng.randrange(len(free))), rng.choice(keyers)
        own, line = typed[keyer], page[at]
        mishap = rng.choice(["skip", "skip", "skip", "double", "catch", "catch", "date", "swap", "number"])
        if mishap == "swap" and at + 1 in free and len(free) > 3:
            free.remove(at + 1)
            own[at], own[at + 1] = [replace(page[at + 1], misplaced=True)], [replace(line, misplaced=True)]
        elif mishap == "number":
            unused.add((keyer, at))
        elif mishap in ("skip", "double"):
            own[at] = [] if mishap == "skip" else [line, line]
        else:
            wrong = {"day": line.day + timedelta(30)} if mishap == "date" else {"pounds": line.pounds + 200}
            own[at] = [replace(line, **wrong)]
    for keyer, own in typed.items():
        number, lines = 0, []
        for at, copies in enumerate(own):
            number += (keyer, at) in unused or (not copies and keeps_numbers[keyer])
            lines += [replace(line, number=number + copy + 1) for copy, line in enumerate(copies)]
            number += len(copies)
        yield keyer, lines


class Reel:
    """A project with these pages loaded and reviewed. `typed` has what was meant on each line of each file."""

    def __init__(self, shad, review, seed, frames, keyers):
        rng, self.shad = random.Random(seed), shad
        self.pages, self.typed = {frame: true_page(rng) for frame in range(1, frames + 1)}, {}
        files = {keyer: [HEADER] for keyer in keyers}
        for frame, page in self.pages.items():
            for keyer, lines in keyings(rng, page, keyers):
                for above, line in zip([None, *lines], lines, strict=False):
                    river, fisher = "york", line.fisher
                    if above:
                        river, fisher = "ditto", "ditto" if above.fisher == fisher else fisher
                    files[keyer].append(f"R,{frame},{line.number},{line.day},{river},{fisher},{line.pounds},{keyer}\n")
                    self.typed[f"{keyer}.csv", len(files[keyer])] = line
        shad.project.load("microfilm", *(shad.write(f"{keyer}.csv", "".join(rows)) for keyer, rows in files.items()))
        with open_warehouse(shad.root) as connection:
            aligned = read_frames(connection, [("R", frame) for frame in self.pages])
        self.frames = {frame.keyed.frame: frame for frame in aligned}
        self.book = review(shad, "review.xlsx", "--all")

    def lines(self, frame, place):
        rows = [(line.keying, frame.rows_of([line])[0]) for line in frame.keyed.page.lines(place)]
        return {keying: self.typed[row.source_file, row.source_line] for keying, row in rows}

    def questions(self):
        """Each row of the workbook, with the frame and the place on it that it is about."""
        places = {
            f"{row.source_file} line {row.source_line}": (frame, frame.place_of(row))
            for frame in self.frames.values()
            for row in frame.rows.values()
        }
        once = self.book.cells("Keyed once") if "Keyed once" in self.book.book else []
        for cells in self.book.cells() + once:
            source = cells["first from"].value or cells["second from"].value or cells["problem"].value
            yield cells, *places[re.search(r"\w\.csv line \d+", source)[0]]

    def hand_in(self):
        self.book.book.save(self.book.path)
        result = self.book.hand_in()
        assert result.exit_code == 0, result.output
        return result.output

    def loaded(self):
        pages = {frame: [] for frame in self.pages}
        for row in self.shad.rows("from microfilm order by frame, line"):
            pages[row["frame"]].append((row["date"], row["fisher"], round(row["female_kg"] / LB)))
        return pages


def stands_for(reel, frame):
    """The true lines that each place must supply, as someone reading the frame would see it. None is supplied twice."""
    page, moves = reel.pages[frame.keyed.frame], frame.keyed.page.moves
    lines = {at: reel.lines(frame, at) for at in range(len(frame.keyed.page.slots)) if at <= moves.get(at, at)}
    supplies, seen = {place: [] for place in lines}, set()
    candidates = [(place, line) for place, own in lines.items() for line in own.values()]

    def fitness(candidate):
        place, line = candidate
        unquestioned = place not in frame.keyed.slips.held and not frame.keyed.page.differing(place)
        agreeing = sum(other.true == line.true for other in lines[place].values())
        return -agreeing, line.cells != page[line.true].cells, line.misplaced, not unquestioned

    for place, line in sorted(candidates, key=fitness):
        if line.true not in seen:
            seen.add(line.true)
            supplies[place].append(line.true)
    return supplies


def truthful(reel, cells, frame, place):
    """The decision, and any value, of someone who can read the frame."""
    page, lines, true = reel.pages[frame.keyed.frame], reel.lines(frame, place), stands_for(reel, frame)[place]
    choices = cells["choices"].value.split("; ")
    if not true:
        return "exclude", None
    if cells["rule"].value == "conflict":
        if len(true) > 1:
            return "both lines are real", None
        right = str(page[true[0]].cells[("date", "fisher", "female_lb").index(cells["column"].value)])
        shown = [cells[side].value for side in ("first", "second")]
        return (USE[shown.index(right)], None) if right in shown else ("this value", right)
    if cells["rule"].value == "too_few_keyings":
        return "accept", None
    if "line is real" in choices:
        return "line is real", None
    return USE[min(lines, key=lambda keying: (lines[keying].misplaced, lines[keying].number))], None


def settle_truthfully(reel):
    for cells, frame, place in reel.questions():
        cells["decision"].value, cells["value"].value = truthful(reel, cells, frame, place)
        cells["reason"].value = "Read on the frame"
    reel.hand_in()


@pytest.mark.slow
@pytest.mark.parametrize(("keyers", "required"), [("AB", 1), ("AB", 2), ("ABC", 2)])
def test_truthful_decisions_give_the_true_pages_in_one_round(shad, review, keyers, required):
    shad.settings(f"[project]\nkeyings = {required}\n")
    reel = Reel(shad, review, f"{keyers}{required}", 40, keyers)
    settle_truthfully(reel)
    assert shad.rows("from quarantine") == []
    assert reel.loaded() == {frame: [line.cells for line in page] for frame, page in reel.pages.items()}


@pytest.mark.slow
def test_no_offered_decision_loses_a_line_in_silence(shad, review):
    """A true line may go only where the person excluded it, or overruled its cells on being shown them."""
    reel, rng = Reel(shad, review, 7, 40, "AB"), random.Random(7)
    chosen, given_up = {}, set()
    for cells, frame, place in reel.questions():
        offered = [choice for choice in cells["choices"].value.split("; ") if choice != "this value"]
        rule = cells["rule"].value
        decision = chosen.setdefault((frame, place, rule), rng.choice(offered))
        cells["decision"].value, cells["reason"].value = decision, "At random"
        if decision == "exclude" or (rule == "conflict" and decision in USE):
            lines = reel.lines(frame, place)
            overruled = [line for keying, line in lines.items() if decision != USE[keying]]
            given_up |= {(frame.keyed.frame, line.true) for line in overruled}
            if len({line.true for line in lines.values()}) > 1 and decision in USE:
                assert "may be two lines" in cells["problem"].value
    reel.hand_in()
    loaded = reel.loaded()
    held = {tuple(row.values()) for row in shad.rows("select frame, date, fisher from store.microfilm_held")}
    lost = {
        (frame, line.true)
        for frame, page in reel.pages.items()
        for line in page
        if line.cells not in loaded[frame] and (frame, line.day, line.fisher) not in held
    }
    assert lost and lost <= given_up
