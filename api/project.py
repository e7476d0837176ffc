"""The Python API: a method for each command, which takes its options and returns plain values."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import ShadbookError
from ..schemas.source_options import SourceOptions
from .folder import find_root
from .init import create_project
from .records.load import load_files
from .records.load_summary import LoadSummary
from .results.sql import querying

if TYPE_CHECKING:
    import pandas as pd
    import pandera.polars as pa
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

    def check(self, type: str, *files: PathName, limit: int = 20, **options: Any) -> dict[str, Any]:
        """Validate files without loading them. `options` are keys of a source rule, such as `map` and `set`."""
        from ..etl.rule_suggestion import rules_as_toml
        from .records.check import check_files

        checked = check_files(self.root, type, [Path(file) for file in files], SourceOptions.from_dict(options), limit)
        found = asdict(replace(checked, drafts=[]))
        return found | {"drafts": rules_as_toml(checked.drafts) if checked.drafts else None}

    def template(self, type: str, output: PathName, *, units: str = "metric") -> None:
        """Write an entry workbook. `units` is "metric" or "us"."""
        from .records.template import write_template

        if units not in ("metric", "us"):
            raise ShadbookError(f'The units are "metric" or "us", not "{units}".')
        write_template(self.root, type, Path(output), units)

    def withdraw(self, load_id: str, *, reason: str) -> None:
        """Take a load out of the warehouse; the archive keeps it."""
        from .records.withdraw import withdraw_load

        withdraw_load(self.root, load_id, reason)

    def review(self, output: PathName, *, type: str | None = None, all: bool = False) -> dict[str, int]:
        """Write a workbook of the open problems, for `correct`. Returns the numbers of `errors` and `warnings`."""
        from .records.review import write_review

        asked = write_review(self.root, Path(output), type, everything=all)
        return {"errors": asked.errors, "warnings": asked.warnings}

    def correct(
        self,
        workbook: PathName | None = None,
        *,
        reason: str | None = None,
        by: str | None = None,
        dry_run: bool = False,
        **options: Any,
    ) -> dict[str, Any]:
        """Record a review workbook's decisions, or one that `options` give as the command's options do.

        For example: correct(record="logbook-0f3a9c27b1d4e6", field="female_lb", value=105, reason="Checked")
        """
        from .records.correct_options import correct_by_options

        return correct_by_options(self.root, Path(workbook) if workbook else None, reason, by, dry_run, options)

    def trace(self, record_id: str | None = None, **options: Any) -> dict[str, Any]:
        """Where a record came from; or the lines of a `reel` and `frame`; or the estimates of a `method`."""
        from .records.trace import trace_estimate, trace_line, trace_record

        if record_id and not options:
            return {"records": trace_record(self.root, record_id)}
        if not record_id and options.keys() - {"line"} == {"reel", "frame"}:
            return {"records": trace_line(self.root, str(options["reel"]), options["frame"], options.get("line"))}
        scope = {label: options.pop(label, None) for label in ("species", "river", "series", "year")}
        if not record_id and options.keys() == {"method"}:
            return trace_estimate(self.root, options["method"], scope)
        raise ShadbookError(
            "Give one of: a record's id; reel and frame, with any line; "
            "or method, with any of species, river, series and year."
        )

    def status(self) -> dict[str, Any]:
        """What is loaded and held, and under `to_do` what is out of date."""
        from .status import project_status

        return asdict(project_status(self.root))

    def query(self, sql: str, parameters: Sequence[object] = ()) -> "pl.DataFrame":
        """The result of a read-only query, as a Polars frame. Each `?` in `sql` takes one of `parameters`."""
        from .results.frames import query_frame

        with querying(self.root, sql) as connection:
            return query_frame(connection, sql, parameters)

    def query_pandas(self, sql: str, parameters: Sequence[object] = ()) -> "pd.DataFrame":
        """Like `query`, as a pandas frame."""
        return self.query(sql, parameters).to_pandas()

    def estimate(self, *methods: str) -> "pl.DataFrame":
        """Run these methods, or all that have data; store their estimates and return them."""
        from .results.estimate import run_estimates

        return run_estimates(self.root, methods)

    def audit(self) -> list[dict[str, Any]]:
        """Run the audit, and return the rows of its view. A failed check is a row, and raises nothing."""
        from .results.audit import run_audit

        return run_audit(self.root)

    def report(
        self,
        output: PathName | None = None,
        *,
        figures: PathName | None = None,
        rivers: str | Sequence[str] = (),
        sections: str | Sequence[str] = (),
        author: str | None = None,
        public: bool = False,
    ) -> list[Path]:
        """Write the report, with the options of `shadbook report`. Returns the files written."""
        from .results.report import write_report

        return write_report(
            self.root,
            Path(output) if output else None,
            Path(figures) if figures else None,
            rivers=[rivers] if isinstance(rivers, str) else rivers,
            sections=[sections] if isinstance(sections, str) else sections,
            author=author,
            public=public,
        )

    def refresh(self, *, allow_shrink: bool = False, dry_run: bool = False) -> dict[str, Any]:
        """Do what `shadbook refresh` does, and return its JSON summary."""
        from .refresh import refresh_project

        summary = refresh_project(self.root, allow_shrink=allow_shrink, dry_run=dry_run)
        if summary.errors:
            raise ShadbookError("\n".join(summary.errors))
        return summary.to_dict()

    def release(self, name: str, *, note: str | None = None) -> None:
        """Freeze the data, settings and estimates under a name."""
        from .releases.release import make_release

        make_release(self.root, name, note)

    def diff(self, old: str, new: str | None = None) -> dict[str, Any]:
        """The `records` and `estimates` that changed since a release, with their `causes`."""
        from .releases.diff import compare

        return asdict(compare(self.root, old, new))

    def export(self, form: str, output: PathName, *, public: bool = False, views: Sequence[str] = ()) -> dict[str, Any]:
        """Write an export. Returns the `counts` of its rows, and `remarks`, such as what was withheld."""
        from .releases.export import export_project

        views = [views] if isinstance(views, str) else views
        return asdict(export_project(self.root, form, Path(output), public=public, views=views))

    def verify(self) -> list[str]:
        """The faults of the archive and the warehouse; none if both are as they were written."""
        from .releases.verify import verify_project

        found = verify_project(self.root)
        return [fault for fault in (*found.faults, found.warehouse_fault) if fault]

    def rebuild(self, *, as_of: str | None = None, output: PathName | None = None) -> None:
        """Make the warehouse again from the archive; or write that of the release `as_of` to a new file, `output`."""
        from .releases.rebuild import rebuild_release, rebuild_warehouse

        if as_of and output:
            rebuild_release(self.root, as_of, Path(output))
        elif as_of or output:
            raise ShadbookError("as_of and output go together.")
        else:
            rebuild_warehouse(self.root)


def open(folder: PathName = ".") -> Project:
    """The project in a folder."""
    return Project(find_root(Path(folder)))


def init(folder: PathName) -> Project:
    """Make a new project, as `shadbook init` does."""
    return Project(create_project(Path(folder)))


def restore(bag: PathName, folder: PathName) -> Project:
    """Make a project again from its bag, in a new or empty folder."""
    from .releases.restore import restore_project

    return Project(restore_project(Path(bag), Path(folder)))


def schema(type: str) -> "pa.DataFrameSchema":
    """A record type's Pandera schema, for Polars frames in its stored units."""
    from ..schemas.records import get_record_type
    from ..schemas.settings import Settings
    from ..schemas.user_schema import user_schema

    return user_schema(get_record_type(type), Settings())


def simulate(replicates: int = 50_000, **design: Any) -> dict[str, Any]:
    """Measure the run indices on a simulated stock. `design` takes seed, years, days (a pair), noise and run_curve."""
    from ..analysis.adults import simulation

    return simulation.simulate(replicates, **design)
