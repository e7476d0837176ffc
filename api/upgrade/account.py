"""The account of an upgrade: sentences for the user, and the tables behind them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import polars as pl

from ...archive.history import History
from ...warehouse.connection import Connection, dicts
from ...warehouse.exports.tables import safe_for_spreadsheets
from ..releases.changed_estimates import IDENTITY, Key, changed_estimates, described_change, keyed
from .rows import changed_corrections, changed_rows

_MOST_LINES = 5


@dataclass(frozen=True)
class Account:
    """`topics` have the sentences, none if nothing differs. `moved` are the estimates added, changed or removed."""

    topics: list[list[str]]
    tables: dict[str, pl.DataFrame] = field(default_factory=dict)
    moved: list[Key] = field(default_factory=list)

    def sentences(self, most: int | None = None) -> list[str]:
        """At most `most` on each topic."""
        return [
            sentence
            for topic in self.topics
            for sentence in (topic[:most] + [f"And {len(topic) - most:,} more."] if most and topic[most:] else topic)
        ]

    def files(self) -> dict[str, bytes]:
        """With a byte order mark, without which Excel would not read them as UTF-8."""
        tables = {name: safe_for_spreadsheets(rows) for name, rows in self.tables.items() if len(rows)}
        texts = {f"{name}.csv": rows.write_csv() for name, rows in tables.items()}
        texts["summary.txt"] = "\n".join(self.sentences() or ["Nothing is read differently."]) + "\n"
        return {name: text.encode("utf-8-sig") for name, text in texts.items()}


def compare_warehouses(old: Connection, new: Connection) -> Account:
    """Both must be of the same ledger entries, so that the software is the only cause of a difference."""
    rows, corrections = changed_rows(old, new), changed_corrections(old, new)
    before, after = (dicts(connection, "FROM estimates") for connection in (old, new))
    outdated = sorted({row["method"] for row in before if not row["current"]})
    before, after = (keyed(row for row in side if row["method"] not in outdated) for side in (before, after))
    moved = changed_estimates(before, after)
    estimates = [described_change(key, before, after) | {"note": after.get(key, {}).get("note")} for key in moved]
    topics = [[*_about_rows(rows)], [*_about_corrections(corrections)], [*_about_estimates(estimates)]]
    if outdated:
        topics.append([f"Not compared, since they were out of date already: the estimates of {', '.join(outdated)}."])
    tables = {"rows": rows, "corrections": corrections, "estimates": pl.DataFrame(estimates, infer_schema_length=None)}
    return Account(topics, tables, moved)


def compare_with_ledger(history: History, new: Connection) -> Account:
    """All that can be said without the old warehouse: the ledger has each load's counts, and no more."""
    query = """SELECT load_id, source_file, sheet, rows_loaded, rows_quarantined,
        (SELECT string_agg(DISTINCT rule, ', ' ORDER BY rule) FROM quarantine q WHERE q.load_id = l.load_id) AS rules
        FROM loads l WHERE current ORDER BY source_file, sheet"""
    sentences = [
        f"{_source(now)}: {now['rows_loaded']:,} loaded and {now['rows_quarantined']:,} held"
        + (f" ({now['rules']})" if now["rules"] else "")
        + f"; on the day of its load, {then['rows_loaded']:,} and {then['rows_quarantined']:,}."
        for now in dicts(new, query)
        for then in [history.loads[now["load_id"]]]
        if any(now[count] != then[count] for count in ("rows_loaded", "rows_quarantined"))
    ]
    advice = f" For the estimates: shadbook diff {next(reversed(history.releases))}" if history.releases else ""
    limit = (
        "The old warehouse is missing or unreadable, so only each file's counts are compared, and later loads and "
        f"corrections also change those.{advice}"
    )
    return Account([sentences, [limit]])


def _about_rows(rows: pl.DataFrame) -> Iterator[str]:
    groups = rows.group_by(
        "source_file", "sheet", "change", cause=pl.coalesce("rule", "field"), maintain_order=True
    ).agg(pl.col("before", "after", "rule").first(), lines=pl.col("source_line").unique(maintain_order=True))
    for group in groups.sort("source_file", "sheet", maintain_order=True).iter_rows(named=True):
        cause = group["cause"]
        if cause and not group["rule"]:
            cause += f", such as {group['before'] or 'blank'} to {group['after'] or 'blank'}"
        yield f"{_source(group)}: {_lines(group['lines'])} {group['change']}" + (f" ({cause})." if cause else ".")


def _about_corrections(corrections: pl.DataFrame) -> Iterator[str]:
    groups = corrections.group_by("correction_id", "change", "source_file", maintain_order=True)
    for name, change, file, lines in groups.agg(pl.col("source_line").drop_nulls().unique().sort()).iter_rows():
        yield f"Correction {name} {change}: {file}" + (f", {_lines(lines)}." if lines else ".")


def _about_estimates(estimates: list[dict[str, Any]]) -> Iterator[str]:
    words = {"changed": "moved", "uncertainty": "with other limits or n", "added": "new", "removed": "gone"}
    by_method = defaultdict(list)
    for estimate in estimates:
        by_method[estimate["method"]].append(estimate)
    for method, some in by_method.items():
        counts = Counter(estimate["change"] for estimate in some)
        counted = ", ".join(f"{counts[change]:,} {word}" for change, word in words.items() if counts[change])
        yield f"Estimates of {method}: {counted}.{_largest_move(some)}"


def _largest_move(estimates: list[dict[str, Any]]) -> str:
    def share(estimate: dict[str, Any]) -> float:
        old, new = estimate["old"], estimate["new"]
        if old is None or new is None:
            return float(new is None)
        return abs(new - old) / max(abs(old), abs(new))

    largest = max((estimate for estimate in estimates if estimate["change"] == "changed"), key=share, default=None)
    if not largest:
        return ""
    what = " ".join(str(largest[name]) for name in IDENTITY[1:] if largest[name] is not None)
    old, new = ("no value" if largest[side] is None else f"{largest[side]:.6g}" for side in ("old", "new"))
    return f" The largest move is {what}, from {old} to {new}."


def _source(load: dict[str, Any]) -> str:
    return load["source_file"] + (f" [{load['sheet']}]" if load["sheet"] else "")


def _lines(lines: Sequence[int]) -> str:
    more = f" and {len(lines) - _MOST_LINES:,} more" if len(lines) > _MOST_LINES else ""
    return f"line{'s' * (len(lines) > 1)} {', '.join(map(str, lines[:_MOST_LINES]))}{more}"
