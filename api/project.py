"""The Python API."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import ShadbookError
from ..schemas.source_options import SourceOptions
from ..warehouse.connection import fetch
from .folder import find_root
from .init import create_project
from .records.load import load_files
from .records.load_summary import LoadSummary
from .results.sql import querying

if TYPE_CHECKING:
    import pandas as pd
    import polars as pl

PathName = str | os.PathLike[str]


@dataclass(frozen=True)
class Project:
    """A project folder. It holds nothing open between calls, so it never stands in the way of a refresh.

    A refusal raises `ShadbookError` and changes nothing.
    """

    root: Path

    def load(
        self,
        type: str,
        *files: PathName,
        map: Mapping[str, str] | None = None,
        set: Mapping[str, str] | None = None,
        sheet: str | None = None,
        date_order: str | None = None,
        strict: bool = False,
        allow_shrink: bool = False,
        options: Mapping[str, Any] | None = None,
    ) -> list[LoadSummary]:
        """Archive, validate and load files of one record type, all or none, as `shadbook load` does.

        `options` takes any other key of a source rule.
        """
        stated = {"map": dict(map or {}), "set": dict(set or {}), "sheet": sheet, "date_order": date_order}
        given = SourceOptions.from_dict({**(options or {}), **{name: value for name, value in stated.items() if value}})
        paths = [Path(file) for file in files]
        return load_files(self.root, type, paths, given, strict=strict, allow_shrink=allow_shrink)

    def query(self, sql: str, parameters: Sequence[object] = ()) -> "pl.DataFrame":
        """The result of a read-only query, as a Polars frame. Each `?` in `sql` takes one of `parameters`."""
        with querying(self.root, sql) as connection:
            return fetch(connection, sql, parameters)

    def query_pandas(self, sql: str, parameters: Sequence[object] = ()) -> "pd.DataFrame":
        """Like `query`, as a pandas frame."""
        return self.query(sql, parameters).to_pandas()

    def estimate(self, *methods: str) -> "pl.DataFrame":
        """Run these methods, or all that have data; store their estimates and return them."""
        from .results.estimate import run_estimates

        return run_estimates(self.root, methods)

    def refresh(self, *, allow_shrink: bool = False, dry_run: bool = False) -> dict[str, Any]:
        """Do what `shadbook refresh` does, and return its JSON summary."""
        from .refresh import refresh_project

        summary = refresh_project(self.root, allow_shrink=allow_shrink, dry_run=dry_run)
        if summary.errors:
            raise ShadbookError("\n".join(summary.errors))
        return summary.to_dict()


def open(folder: PathName = ".") -> Project:
    """The project in a folder."""
    return Project(find_root(Path(folder)))


def init(folder: PathName) -> Project:
    """Make a new project, as `shadbook init` does."""
    return Project(create_project(Path(folder)))
