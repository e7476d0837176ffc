"""What a review workbook asks: the open problems as lines of text, for each of its sheets."""

from collections import Counter
from dataclasses import dataclass

import polars as pl

from ...warehouse.connection import Connection, dicts
from ..cross_row.double_keying import SLIP
from .problems import CONFLICT, PAGE_LINE, Problem, open_problems, problems_by_id, stale_corrections
from .source_files import Row, SourceFiles

Line = dict[str, str | int | None]
SMALLEST_GROUP = 3
MOST_GROUPS = 20  # of one column and rule
# The most problems that are listed one by one: with the same text, and of one column and rule.
MOST_LISTED = {"error": (30, 2000), "warning": (3, 50)}
MOST_PAGE_LINES = 1500
_EFFECT = {"error": "held", "warning": "warning"}


@dataclass(frozen=True)
class ReviewSheets:
    """`sheets` has the lines of each sheet. `unlisted` problems are only in a group, or beyond the limits."""

    sheets: dict[str, list[Line]]
    errors: int
    warnings: int
    unlisted: int


def review_sheets(
    connection: Connection, files: SourceFiles, type_name: str | None, *, everything: bool
) -> ReviewSheets:
    """Each id ends in the ledger's length, so that the same answer in a later workbook is a new decision."""
    stamp = len(files.history.entries)
    found = open_problems(connection).filter(pl.col("type") == type_name if type_name else True)
    pages, found = found.filter(rule=PAGE_LINE), found.filter(pl.col("rule") != PAGE_LINE)
    groups, listed = _groups(found), found if everything else _few(found)
    pages = pages if everything else pages.head(MOST_PAGE_LINES)
    problems = problems_by_id(connection, [*listed["id"], *pages["id"], *groups["id"]])
    describe = _LineWriter(connection, files)
    sheets = {
        "Groups": [describe.group(problems[group["id"]], group) for group in groups.iter_rows(named=True)],
        "Problems": [describe.problem(problems[name]) for name in listed["id"]],
        "Pages": [describe.problem(problems[name]) for name in pages["id"]],
        "Stale": [
            _stale_line(correction) for correction in stale_corrections(connection).to_dicts()
            if type_name in (None, correction["example"]["type"])
        ],
    }  # fmt: skip
    stamped = {name: [line | {"id": f"{line['id']}-{stamp}"} for line in lines] for name, lines in sheets.items()}
    counts = Counter(found["severity"])
    return ReviewSheets(stamped, counts["error"], counts["warning"], found.height - listed.height)


def _few(problems: pl.DataFrame) -> pl.DataFrame:
    for column, at in (("same_text", 0), ("same_rule", 1)):
        most = pl.col("severity").replace_strict({name: limits[at] for name, limits in MOST_LISTED.items()})
        problems = problems.filter(pl.int_range(pl.len()).over(column) < most) if problems.height else problems
    return problems


def _groups(problems: pl.DataFrame) -> pl.DataFrame:
    """Those alike in text; and all of a column and rule, where their texts differ and no two sides are involved."""

    def grouped(by: str) -> pl.DataFrame:
        return problems.group_by(group=by, maintain_order=True).agg(
            pl.col("id", "severity", "rule", "place").first(),
            family=pl.col("same_rule").first(),
            texts=pl.col("same_text").n_unique(),
            problems=pl.len(),
            rows=pl.col("rows").sum(),
            files=pl.col("source_file").unique(maintain_order=True),
        )

    same_text = grouped("same_text").filter(
        pl.col("problems").rank("ordinal", descending=True).over("family") <= MOST_GROUPS
    )
    same_rule = grouped("same_rule").filter(pl.col("texts") > 1, ~pl.col("rule").is_in([CONFLICT, SLIP]))
    groups = pl.concat([same_rule, same_text]).filter(pl.col("problems") >= SMALLEST_GROUP, pl.col("rule") != SLIP)
    return groups.sort("severity", pl.col("place").min().over("family"), -pl.col("problems").cast(pl.Int64), "place")


def _stale_line(stale: dict) -> Line:
    was = stale["example"]
    return {
        "id": stale["id"],
        "state": "stale",
        "where": was["file"],
        "column": was["field"],
        "problem": f"Correction {stale['correction_id']} ({was['action']}, by {was['author']}: {was['reason']}) is not "
        f"applied to {len(stale['targets']):,} of its rows, which the file has changed or no longer has.",
        "first": was["old"],
        "second": was["new"],
        "type": was["type"],
        "record": was["record_id"],
    }


class _LineWriter:
    def __init__(self, connection: Connection, files: SourceFiles) -> None:
        self._files = files
        frames = connection.execute("SELECT reel, frame, min(stored) FROM store.frame_files GROUP BY ALL").fetchall()
        self._images = {(reel, frame): stored for reel, frame, stored in frames}
        self._totals = {
            (total["load_id"], total["keyer"], total["reel"], total["frame"], total["field"]): total["agrees"]
            for total in dicts(connection, "SELECT *, total = line_sum AND unread = 0 AS agrees FROM store.page_sums")
        }

    def problem(self, problem: Problem) -> Line:
        first = problem.members[0].row
        second = next(iter(problem.side(2)), None) or next((row for row in problem.rows if row != first), None)
        page = self._page(first)
        where = self._place(first)
        if page:
            line = f" line {page['line']}" if problem.rule != SLIP and page["line"] is not None else ""
            where = f"reel {page['reel']} frame {page['frame']}{line}"
        return {
            "id": problem.id,
            "state": "loaded" if problem.rule == PAGE_LINE else _EFFECT[problem.members[0].severity],
            "where": where,
            "column": problem.label,
            "problem": self._message(problem),
            "first": self._text(problem, first),
            "second": second and self._text(problem, second),
            "suggestion": problem.suggestion,
            "image": self._images.get((page["reel"], page["frame"])) if page else None,
            "first from": self._source(first),
            "second from": second and self._source(second),
            "whole row": self._whole(first),
            "rule": problem.rule,
            "type": first.type,
            "record": first.record_id,
        }

    def group(self, example: Problem, group: dict) -> Line:
        line, files = self.problem(example), group["files"]
        more = f" and {len(files) - 1:,} more" if len(files) > 1 else ""
        line |= {
            "id": f"{group['group']}-{group['problems']}",
            "where": f"{group['rows']:,} rows of {files[0]}{more}",
            "image": None,
            "record": None,
        }
        if group["texts"] > 1:
            line |= {"first": "(any)", "second": None, "problem": f"Every {example.rule}, such as: {line['problem']}"}
            line["suggestion"] = "(each its own)" if example.suggestion else None
        return line

    def _message(self, problem: Problem) -> str:
        said = list(dict.fromkeys(member.message for member in problem.members if member.rule != CONFLICT))
        if problem.rule != CONFLICT:
            return " ".join(said[:3])
        first = problem.members[0].row
        key = ", ".join(first.record_type.key)
        opening = "The keyings differ." if first.record_type.transcribed else f"Rows with the same {key} differ."
        third = [f"Also {self._text(problem, row) or 'blank'} in {row.place}." for row in problem.side(3)[:1]]
        sides = [rows[0] for rows in (problem.side(1), problem.side(2)) if rows]
        agrees = [self._total_agrees(row, problem.field) for row in sides]
        support = "first" if agrees == [True, False] else "second" if agrees == [False, True] else None
        return " ".join(
            [opening, *said[:2], *third, *([f"The page total agrees with the {support}."] if support else [])]
        )

    def _total_agrees(self, row: Row, field: str | None) -> bool | None:
        page = self._page(row)
        keyers = (page["keyer"], None) if page else ()
        places = ((row.load_id, keyer, page["reel"], page["frame"], field) for keyer in keyers if page)
        return next((self._totals[place] for place in places if place in self._totals), None)

    def _page(self, row: Row) -> dict | None:
        if not row.record_type.transcribed:
            return None
        values = self._files.corrected(row.load_id).rows.row(row.row, named=True)
        return values if values["reel"] is not None and values["frame"] is not None else None

    def _text(self, problem: Problem, row: Row) -> str | None:
        if problem.field is None:
            return next((member.text for member in problem.members if member.row == row), None)
        if problem.rule == SLIP:
            return (self._page(row) or {}).get("keyer") or row.source_file
        cell, field = self._files.cell(row, problem.field), row.record_type[problem.field]
        if cell.text is None:
            return "(not fished)" if field.catch and not cell.fished else "(blank)"
        text = cell.text if cell.text == cell.meant else f"{cell.text} ({cell.meant})"
        return f"{text} {cell.unit}" if cell.unit and problem.label != f"{field.stem}_{cell.unit}" else text

    def _source(self, row: Row) -> str:
        keyer = (self._page(row) or {}).get("keyer")
        return f"{keyer}, {self._place(row)}" if keyer else self._place(row)

    def _place(self, row: Row) -> str:
        sheet = self._files.history.loads[row.load_id]["sheet"]
        return f"{row.source_file} [{sheet}] row {row.source_line}" if sheet else row.place

    def _whole(self, row: Row) -> str:
        cells = self._files.corrected(row.load_id).text.row(row.row, named=True)
        return "; ".join(f"{name} {text.strip()}" for name, text in cells.items() if text and text.strip())
