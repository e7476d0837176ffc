"""What a review workbook asks: the open problems as lines of text, for each of its sheets."""

from collections import Counter
from dataclasses import dataclass

import polars as pl

from ...warehouse.connection import Connection, dicts
from ..cross_row.double_keying import SLIP
from ..cross_row.keyed_frames import KEYED_ONCE
from .members import CONFLICT, PAGE_LINE
from .problem_lines import Line, LineWriter
from .problems import open_problems, problems_by_id, stale_corrections
from .source_files import SourceFiles

BY_KEYER = "k"  # ends the ids of a workbook whose sides go by keyer
SMALLEST_GROUP = 3
MOST_GROUPS = 20  # of one column and rule
# The most problems that are listed one by one: with the same text, and of one column and rule.
MOST_LISTED = {"error": (30, 2000), "warning": (3, 50)}
MOST_PAGE_LINES = 1500


@dataclass(frozen=True)
class ReviewSheets:
    """`sheets` has the lines of each sheet. `unlisted` problems are only in a group, or beyond the limits."""

    sheets: dict[str, list[Line]]
    errors: int
    warnings: int
    unlisted: int
    skipped_lines: int
    frames_keyed_once: int


def review_sheets(
    connection: Connection, files: SourceFiles, type_name: str | None, *, everything: bool
) -> ReviewSheets:
    """Each id ends in the ledger's length, so that the same answer in a later workbook is a new decision."""
    stamp = f"{len(files.history.entries)}{BY_KEYER}"
    found = open_problems(connection).filter(pl.col("type") == type_name if type_name else True)
    pages, once = (found.filter(rule=rule) for rule in (PAGE_LINE, KEYED_ONCE))
    found = found.filter(~pl.col("rule").is_in([PAGE_LINE, KEYED_ONCE]), ~pl.col("echoes"))
    groups, listed = _groups(found), found if everything else _few(found)
    pages, once = (lines if everything else lines.head(MOST_PAGE_LINES) for lines in (pages, once))
    problems = problems_by_id(connection, [*listed["id"], *pages["id"], *once["id"], *groups["id"]])
    describe = LineWriter(connection, files, problems.values())
    sheets = {
        "Groups": [describe.group(problems[group["id"]], group) for group in groups.iter_rows(named=True)],
        "Problems": [describe.problem(problems[name]) for name in listed["id"]],
        "Pages": [describe.problem(problems[name]) for name in pages["id"]],
        "Keyed once": [describe.problem(problems[name]) for name in once["id"]],
        "Stale": [
            stale_line(correction) for correction in stale_corrections(connection).to_dicts()
            if type_name in (None, correction["example"]["type"])
        ],
    }  # fmt: skip
    stamped = {name: [line | {"id": f"{line['id']}-{stamp}"} for line in lines] for name, lines in sheets.items()}
    frames = _frames_keyed_once(connection) if type_name in (None, "microfilm") else []
    stamped["Keyed once"] += frames if everything else frames[:MOST_PAGE_LINES]
    counts = Counter(found["severity"])
    return ReviewSheets(
        stamped, counts["error"], counts["warning"], found.height - listed.height, once.height, len(frames)
    )


def _frames_keyed_once(connection: Connection) -> list[Line]:
    return dicts(connection, """
        SELECT if(bool_and(outcome IS NOT DISTINCT FROM 'held'), 'held', 'loaded') AS state,
            concat('reel ', reel, ' frame ', frame) AS "where", min(keyer) AS "first keyer",
            concat('lines ', min(line), ' to ', max(line)) AS first, 'No one else has keyed this frame.' AS problem,
            min(source_file) AS "first from", 'microfilm' AS type
        FROM store.keyed_once LEFT JOIN (SELECT load_id, row, outcome FROM store.outcomes) USING (load_id, row)
        WHERE skipped_by IS NULL GROUP BY reel, frame ORDER BY reel, frame
    """)  # fmt: skip


def _few(problems: pl.DataFrame) -> pl.DataFrame:
    """All of a slip's questions are listed, since they are answered together."""
    for column, at in (("same_text", 0), ("same_rule", 1)):
        most = pl.col("severity").replace_strict({name: limits[at] for name, limits in MOST_LISTED.items()})
        among_first = pl.col("place").rank("ordinal").over(column) <= most
        problems = problems.filter(among_first | (pl.col("rule") == SLIP)) if problems.height else problems
    return problems


def grouped_by(problems: pl.DataFrame, by: str) -> pl.DataFrame:
    """A row for each group, as `LineWriter.group` takes it. `by` is same_text or same_rule."""
    return problems.group_by(group=by, maintain_order=True).agg(
        pl.col("id", "severity", "rule", "place").first(),
        family=pl.col("same_rule").first(),
        texts=pl.col("same_text").n_unique(),
        problems=pl.len(),
        rows=pl.col("rows").sum(),
        files=pl.col("source_file").unique(maintain_order=True),
    )


def _groups(problems: pl.DataFrame) -> pl.DataFrame:
    """Those alike in text; and all of a column and rule, where their texts differ and no two sides are involved."""
    same_text = grouped_by(problems, "same_text").filter(
        pl.col("problems").rank("ordinal", descending=True).over("family") <= MOST_GROUPS
    )
    same_rule = grouped_by(problems, "same_rule").filter(pl.col("texts") > 1, ~pl.col("rule").is_in([CONFLICT, SLIP]))
    groups = pl.concat([same_rule, same_text]).filter(pl.col("problems") >= SMALLEST_GROUP, pl.col("rule") != SLIP)
    return groups.sort("severity", pl.col("place").min().over("family"), -pl.col("problems").cast(pl.Int64), "place")


def stale_line(stale: dict) -> Line:
    was = stale["example"]
    return {
        "id": stale["id"],
        "state": "stale",
        "where": was["file"],
        "column": was["field"],
        "choices": "drop",
        "problem": f"Correction {stale['correction_id']} ({was['action']}, by {was['author']}: {was['reason']}) is not "
        f"applied to {len(stale['targets']):,} of its rows, which the file has changed or no longer has."
        + (
            f' It changed {was["field"]} from "{was["old"] or ""}" to "{was["new"] or ""}".'
            if was["action"] == "set"
            else ""
        ),
        "first": was["old"],
        "second": was["new"],
        "type": was["type"],
        "record": was["record_id"],
    }
