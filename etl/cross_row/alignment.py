"""Align the keyings of one page by what their lines say, as a diff aligns two texts."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, groupby
from typing import Any, NamedTuple

# Costs. Lines that differ in their date, or in their catch, are one line mistyped; in both, they are two lines.
_GAP, _GAP_FOR_REPEAT = 1.1, 0.55
_IDENTITY, _FIRST_CATCH, _FURTHER_CATCH, _OTHER = 1.3, 1.0, 0.3, 0.2
_RENUMBERED = 0.001  # breaks ties among alike lines
_LONGEST_SKIP = 15  # lines, beyond the difference in length; keeps a very long page cheap

RowKey = tuple[str, int]  # load_id and row


class Columns(NamedTuple):
    """The compared fields: those that say whose day a line is, its catches, and the rest."""

    identity: Sequence[str]
    catch: Sequence[str]
    other: Sequence[str]


class TypedRow(NamedTuple):
    """One row of a keying. It is `checked` once a person has said that it is a line of the page."""

    key: RowKey
    number: int
    cells: Mapping[str, Any]
    checked: bool = False


@dataclass(frozen=True, eq=False)
class KeyedLine:
    """One line of one keying: its rows with the same number and cells, which is nearly always one row.

    `position` is its number, raised where a number was used twice. It is `repeated` if its keying has the same cells
    on another line, and `distinct` if no other line there has its identity.
    """

    keying: int
    number: int
    position: int
    cells: Mapping[str, Any]
    identity: tuple[Any, ...]
    rows: tuple[RowKey, ...]
    checked: bool
    repeated: bool
    distinct: bool


Slot = tuple[KeyedLine, ...]  # one line of the page, in each keying that has it


@dataclass(frozen=True)
class Alignment:
    """`slots` are in page order. A line that the keyings have in different places has two, which `moves` links."""

    keyings: int
    slots: list[Slot]
    moves: dict[int, int]

    def lines(self, place: int) -> Slot:
        """Every keying of the line in this slot, wherever they have it."""
        moved = self.slots[self.moves[place]] if place in self.moves else ()
        return tuple(sorted(self.slots[place] + moved, key=lambda line: line.keying))

    def differing(self, place: int) -> list[str]:
        first, *others = self.lines(place)
        return [name for name, value in first.cells.items() if any(line.cells[name] != value for line in others)]


class Stretch(NamedTuple):
    """The slots that some keying lacks, and the `end` slot that all have; at the foot of the page that is empty.

    `start` is each keying's position just above them.
    """

    start: Sequence[int]
    partial: list[Slot]
    end: Slot

    def offset(self, slot: Slot) -> int:
        return slot[0].position - self.start[slot[0].keying]


def align(keyings: Sequence[Sequence[TypedRow]], columns: Columns) -> Alignment:
    """Each keying's rows are given in file order. A third keying is aligned with the first two, and so on."""
    first, *others = (_lines(number, rows, columns) for number, rows in enumerate(keyings))
    slots: list[Slot] = [(line,) for line in first]
    for lines in others:
        slots = _pair_in_place(_cheapest_path(slots, lines, columns), lines[0].keying)
    slots = [slot for stretch in stretches(slots, len(keyings)) for slot in (*stretch.partial, stretch.end) if slot]
    return Alignment(len(keyings), slots, _moves(slots, len(keyings)))


def stretches(slots: Sequence[Slot], keyings: int) -> Iterator[Stretch]:
    start, partial = [top_of_page(slots)] * keyings, []
    for slot in (*slots, ()):
        if 0 < len(slot) < keyings:
            partial.append(slot)
        else:
            yield Stretch(start, _in_page_order(Stretch(start, partial, slot)), slot)
            start, partial = [line.position for line in slot], []


def top_of_page(slots: Sequence[Slot]) -> int:
    """The number above the first line."""
    return min(1, *(line.number for slot in slots for line in slot)) - 1


def _lines(keying: int, rows: Sequence[TypedRow], columns: Columns) -> list[KeyedLine]:
    copies: dict[tuple[int, tuple], list[TypedRow]] = {}
    for row in sorted(rows, key=lambda row: row.number):
        copies.setdefault((row.number, tuple(row.cells.values())), []).append(row)
    identities = [tuple(alike[0].cells[name] for name in columns.identity) for alike in copies.values()]
    same_cells, same_identity = Counter(cells for _, cells in copies), Counter(identities)
    lines: list[KeyedLine] = []
    for ((number, cells), alike), identity in zip(copies.items(), identities, strict=True):
        position = max(number, lines[-1].position + 1) if lines else number
        keys, checked = tuple(row.key for row in alike), any(row.checked for row in alike)
        repeated, distinct = same_cells[cells] > 1, same_identity[identity] == 1
        lines.append(KeyedLine(keying, number, position, alike[0].cells, identity, keys, checked, repeated, distinct))
    return lines


def _same_line(one: KeyedLine, other: KeyedLine) -> bool:
    """Whether the cells alone show two lines to be one, wherever they stand."""
    alike = one.cells == other.cells or (one.identity == other.identity and one.distinct and other.distinct)
    return alike and not (one.checked and other.checked)


class _PairCost:
    """The cost of taking a new keying's line for one that is already aligned."""

    def __init__(self, slots: Sequence[Slot], lines: Sequence[KeyedLine], columns: Columns) -> None:
        known = [line for slot in slots for line in slot]
        self._known_numbers, self._new_numbers = ({line.number for line in side} for side in (known, lines))

        # A column that differs throughout, as under a misread page heading, says nothing of which line is which.
        def telling(names: Sequence[str]) -> list[str]:
            return [name for name in names if {a.cells[name] for a in known} & {b.cells[name] for b in lines}]

        self._weights = [(name, _IDENTITY) for name in telling(columns.identity)]
        self._weights += [(name, _OTHER) for name in telling(columns.other)]
        self._catch = columns.catch

    def __call__(self, known: KeyedLine, new: KeyedLine) -> float:
        renumbered = known.number != new.number
        # Numbers that only one keying uses are lines that the other left out, unless the cells say otherwise.
        left_out = known.number not in self._new_numbers and new.number not in self._known_numbers
        if renumbered and ((known.checked and new.checked) or (left_out and not _same_line(known, new))):
            return float("inf")
        cost = sum(weight for name, weight in self._weights if known.cells[name] != new.cells[name])
        if catches := sum(known.cells[name] != new.cells[name] for name in self._catch):
            cost += _FIRST_CATCH + _FURTHER_CATCH * (catches - 1)
        return cost + _RENUMBERED * renumbered


def _cheapest_path(slots: Sequence[Slot], lines: Sequence[KeyedLine], columns: Columns) -> list[Slot]:
    """Add a keying to the slots, by Needleman and Wunsch's (1970) algorithm."""
    top = _agreeing(slots, lines)
    foot = _agreeing(slots[top:][::-1], lines[top:][::-1])
    rows, cols, pair_cost = len(slots) - foot, len(lines) - foot, _PairCost(slots, lines, columns)
    reach = abs(rows - cols) + _LONGEST_SKIP
    best: dict[tuple[int, int], tuple[float, int, int]] = {(top, top): (0.0, 0, 0)}  # cost, and the last step
    for i in range(top, rows + 1):
        for j in range(max(top, i - reach), min(cols, i + reach) + 1):
            steps = []
            if (i - 1, j) in best:
                steps.append((best[i - 1, j][0] + _gap_cost(slots[i - 1][0]), 1, 0))
            if (i, j - 1) in best:
                steps.append((best[i, j - 1][0] + _gap_cost(lines[j - 1]), 0, 1))
            if (i - 1, j - 1) in best:
                cost = min(pair_cost(known, lines[j - 1]) for known in slots[i - 1])
                steps.append((best[i - 1, j - 1][0] + cost, 1, 1))
            if steps:
                best[i, j] = min(steps, key=lambda step: round(step[0], 6))
    path, i, j = [], len(slots), len(lines)
    while i or j:
        _, down, across = best[i, j] if (i, j) in best and (i, j) != (top, top) else (0, 1, 1)
        i, j = i - down, j - across
        path.append((*(slots[i] if down else ()), *lines[j : j + across]))
    return path[::-1]


def _agreeing(slots: Sequence[Slot], lines: Sequence[KeyedLine]) -> int:
    """How many lines at the start need no aligning."""
    for count, ((known, *_), line) in enumerate(zip(slots, lines, strict=False)):
        if (known.number, known.cells) != (line.number, line.cells) or known.repeated or line.repeated:
            return count
    return min(len(slots), len(lines))


def _gap_cost(line: KeyedLine) -> float:
    return _GAP_FOR_REPEAT if line.repeated else _GAP


def _pair_in_place(slots: Sequence[Slot], new: int) -> list[Slot]:
    """Pair unlike lines that stand in the same place between lines that match, unless either is found elsewhere."""
    moved = {slots[place] for place in _moves(slots, new + 1)}
    runs = [(both, list(run)) for both, run in groupby(slots, lambda slot: len(slot) > 1 and slot[-1].keying == new)]
    paired: list[Slot] = []
    for at, (both, run) in enumerate(runs):
        shift = _shift(paired[-1]) if paired else 0
        if both or (at + 1 < len(runs) and _shift(runs[at + 1][1][0]) != shift):
            paired += run
            continue
        known, waiting = ([slot for slot in run if (slot[0].keying == new) == side] for side in (False, True))
        for slot in known:
            while waiting and waiting[0][0].number - shift < slot[0].number:
                paired.append(waiting.pop(0))
            facing = bool(waiting) and waiting[0][0].number - shift == slot[0].number
            paired.append(slot + waiting.pop(0) if facing and not moved & {slot, waiting[0]} else slot)
        paired += waiting
    return paired


def _shift(slot: Slot) -> int:
    return slot[-1].number - slot[0].number


def _moves(slots: Sequence[Slot], keyings: int) -> dict[int, int]:
    by_identity: dict[tuple[Any, ...], list[int]] = {}
    for place, slot in enumerate(slots):
        if len(slot) < keyings:
            by_identity.setdefault(slot[0].identity, []).append(place)
    moves: dict[int, int] = {}
    for one, other in (pair for places in by_identity.values() for pair in combinations(places, 2)):
        lines = slots[one] + slots[other]
        apart = len({line.keying for line in lines}) == len(lines)
        if apart and one not in moves and other not in moves and _same_line(slots[one][0], slots[other][0]):
            moves |= {one: other, other: one}
    return moves


def _in_page_order(stretch: Stretch) -> list[Slot]:
    """Merge lines from different keyings by their numbers, or where those clash, by their dates."""
    waiting, ordered = list(stretch.partial), []
    clash = len({stretch.offset(slot) for slot in waiting}) < len(waiting)
    while waiting:
        heads = {line.keying: slot for slot in reversed(waiting) for line in slot}
        ready = [slot for slot in heads.values() if all(heads[line.keying] is slot for line in slot)]
        ordered.append(
            min(ready, key=lambda slot: (str(slot[0].identity[0]) * clash, stretch.offset(slot), slot[0].keying))
        )
        waiting.remove(ordered[-1])
    return ordered
