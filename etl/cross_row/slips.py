"""Numbering slips in an aligned page: which lines they hold, what a person must say, and the numbers that follow."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import combinations, groupby
from typing import Literal, NamedTuple

from .alignment import Alignment, KeyedLine, Slot, Stretch, stretches, top_of_page

Kind = Literal["unmatched", "moved", "numbering"]


@dataclass(frozen=True)
class Slips:
    """The slots that are `held`, and the `questions` that settle them all, both by the slot's place.

    unmatched: is this line, which some keying lacks, on the page? moved: which keying has it in the right place?
    numbering: which keying counts rightly from the line above to this one?
    """

    held: set[int]
    questions: dict[int, Kind]


class Run(NamedTuple):
    """Lines that the `low` keying numbers `first` to `last`, and the `high` keying `shift` more."""

    low: int
    high: int
    first: int
    last: int
    shift: int
    places: tuple[int, ...]


def find_slips(page: Alignment) -> Slips:
    places = {slot: place for place, slot in enumerate(page.slots)}
    uses = Counter(number for slot in page.slots for number in _numbers(slot))
    shifted = [place for place, slot in enumerate(page.slots) if len(_numbers(slot)) > 1]
    clashing = {place for place, slot in enumerate(page.slots) if any(uses[number] > 1 for number in _numbers(slot))}
    held, questions = {*shifted, *clashing, *page.moves}, dict[int, Kind]()
    for stretch in stretches(page.slots, page.keyings):
        for slot in stretch.partial:
            place = places[slot]
            if place in page.moves:
                questions[min(place, page.moves[place])] = "moved"
            elif place in held or len(_spans(stretch)) > 1 or is_doubled(slot):
                questions[place] = "unmatched"
        spare = _spare_numbers(stretch)
        if spare and max(least for least, _ in spare) > min(most for _, most in spare):
            questions[places[stretch.end]] = "numbering"
    if shifted and not questions:  # a number was used twice
        questions[shifted[0]] = "numbering"
    # With no question, the keyings use a number twice alike. That is a conflict, as it is in a single keying.
    return Slips(held | set(questions) if questions else set(), dict(sorted(questions.items())))


def is_doubled(slot: Slot) -> bool:
    """Whether a line that some keying lacks may be another line keyed again."""
    return len(slot) == 1 and slot[0].repeated and not slot[0].checked


def shifted_runs(page: Alignment) -> list[Run]:
    runs = []
    for one, other in combinations(range(page.keyings), 2):
        pairs = []
        for place in range(len(page.slots)):
            numbers = {line.keying: line.number for line in page.lines(place)}
            if other in numbers and any(line.keying == one for line in page.slots[place]):
                pairs.append((numbers[other] - numbers[one], min(numbers[one], numbers[other]), place))
        for shift, alike in groupby(pairs, lambda pair: pair[0]):
            _, lower, places = zip(*alike, strict=True)
            if shift:
                low, high = (one, other) if shift > 0 else (other, one)
                runs.append(Run(low, high, min(lower), max(lower), abs(shift), places))
    return runs


def line_numbers(
    page: Alignment, dropped: Collection[int], split: Collection[int], counted_by: Mapping[int, int]
) -> dict[KeyedLine, int]:
    """The number of each line that stays, once the questions are answered. All three arguments name slots by place.

    `dropped` slots are not on the page; a moved line goes to its other slot. A `split` slot holds different lines.
    `counted_by` has the keying that is right at each question of numbering.
    """
    slots = [part for place, slot in enumerate(page.slots) for part in (_parts(slot) if place in split else [slot])]
    gone = {page.slots[place] for place in dropped}
    right = {line: keying for place, keying in counted_by.items() for line in page.slots[place]}
    numbers, last = dict[KeyedLine, int](), top_of_page(slots)
    for stretch in stretches(slots, page.keyings):
        keying = next((right[slot[0]] for slot in (stretch.end, *stretch.partial) if slot and slot[0] in right), None)
        for slot, step in _steps(stretch, gone, keying).items():
            numbers |= dict.fromkeys(slot, last + step)
        last = numbers[stretch.end[0]] if stretch.end else last
    for place in page.moves.keys() & set(dropped):
        if (number := numbers.get(page.slots[page.moves[place]][0])) is not None:
            numbers |= dict.fromkeys(page.slots[place], number)
    return numbers


def _steps(stretch: Stretch, gone: Collection[Slot], right: int | None) -> dict[Slot, int]:
    """How far below the stretch's start each line is. A number that was left unused stays so, where there is room."""
    kept, steps = [slot for slot in stretch.partial if slot not in gone], {}
    if stretch.end:
        least = [least for least, _ in _spare_numbers(stretch)]
        steps[stretch.end] = len(kept) + 1 + (max(least) if right is None else least[right])
        if len(spans := _spans(stretch)) == 1:
            steps[stretch.end] = max(steps[stretch.end], *spans)
    step, removed = 0, Counter[int]()
    for slot in stretch.partial:
        if slot in gone:
            removed.update(line.keying for line in slot)
            continue
        step = max(step + 1, stretch.offset(slot) - removed[slot[0].keying])
        if stretch.end:
            step = min(step, steps[stretch.end] - len(kept) + kept.index(slot))
        steps[slot] = step
    return steps


def _parts(slot: Slot) -> list[Slot]:
    parts: dict[tuple, Slot] = {}
    for line in slot:
        cells = tuple(line.cells.values())
        parts[cells] = (*parts.get(cells, ()), line)
    return list(parts.values())


def _numbers(slot: Slot) -> set[int]:
    return {line.number for line in slot}


def _spans(stretch: Stretch) -> set[int]:
    return {line.position - stretch.start[line.keying] for line in stretch.end}


def _spare_numbers(stretch: Stretch) -> list[tuple[int, int]]:
    """For each keying, the least and most numbers here that it gives to no line: it may have left some for others'."""
    spare = []
    for line in stretch.end:
        own = sum(other.keying == line.keying for slot in stretch.partial for other in slot)
        unused = line.position - stretch.start[line.keying] - 1 - own
        spare.append((max(0, unused - (len(stretch.partial) - own)), unused))
    return spare
