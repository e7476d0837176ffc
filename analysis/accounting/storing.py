"""Storing a method's account, for the views `estimate_accounts` and `estimate_left_out`."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import polars as pl

from ...warehouse.connection import Connection, insert
from ..method import SCOPE, Method
from ..registry import in_running_order
from ..view_reader import ViewReader
from .accounts import Accounts, counted_once


@dataclass(frozen=True)
class SetAside:
    """A call of `Inputs.leave_out`."""

    view: str
    rows: pl.DataFrame
    reason: str
    noted: bool = True


def store_set_aside(connection: Connection, views: ViewReader, method: Method, calls: Iterable[SetAside]) -> None:
    """Find the records behind the rows of its views that a method dropped."""
    alike: dict[tuple[str, tuple[str, ...]], list[pl.DataFrame]] = defaultdict(list)
    for call in calls:
        if call.rows.height:
            treatment = pl.lit("left_out" if call.noted else "not_needed")
            rows = call.rows.unique().with_columns(reason=pl.lit(call.reason), treatment=treatment)
            alike[call.view, tuple(call.rows.columns)].append(rows)
    for (view, columns), frames in alike.items():
        listed = views.records(view, dict.fromkeys([*SCOPE, *columns]))
        dropped = listed.join(pl.concat(frames, how="vertical_relaxed"), on=columns, nulls_equal=True)
        kept = [name for name in ("record_id", *SCOPE, "reason", "treatment") if name in dropped.columns]
        insert(connection, "store.set_aside", dropped.select(*kept, method=pl.lit(method.name), view=pl.lit(view)))


def store_account(connection: Connection, accounts: Accounts, method: Method) -> None:
    """A method that reads others' estimates answers for their records too. Only the ids of those left out are kept."""
    read = {accounts.key(part, part.views): part for part in in_running_order([method.name])}
    entries = counted_once(pl.concat(accounts.entries(part, part.views) for part in read.values()))
    groups = entries.group_by("type", *SCOPE, "reason", noted=pl.col("treatment") == "left_out").agg(
        records=pl.len(), record_ids=pl.col("record_id").filter(pl.col("treatment") != "used")
    )
    insert(connection, "store.accounts", groups.with_columns(method=pl.lit(method.name)))
