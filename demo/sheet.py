"""A table of synthetic records, and how its keeper saves it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

import polars as pl

US_DATE = "%-m/%-d/%Y"


@dataclass(frozen=True)
class Sheet:
    """`rows` has Shadbook's column names; `headers` has the keeper's own, where they differ.

    `title` stands above the header. `typed` holds what was typed in place of a value, by row and column.
    """

    type: str
    name: str
    rows: pl.DataFrame
    headers: Mapping[str, str] = field(default_factory=dict)
    title: tuple[str, ...] = ()
    date_format: str = "%Y-%m-%d"
    typed: Mapping[tuple[int, str], str] = field(default_factory=dict)

    @property
    def path(self) -> str:
        return f"incoming/{self.type}/synthetic_{self.name}"

    def line(self, row: int) -> int:
        """The line of the file, counted from one, that holds a row."""
        return len(self.title) + (2 if self.name.endswith(".rdb") else 1) + row + 1

    def text(self) -> pl.DataFrame:
        cells = self.rows.with_columns(pl.col(pl.Date).dt.to_string(self.date_format)).cast(pl.String)
        for (row, column), text in self.typed.items():
            cells[row, column] = text
        return cells

    def write(self, root: Path) -> None:
        path = root / self.path
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.suffix == ".xlsx":
            self._write_workbook(path)
            return
        cells = self.text().rename(dict(self.headers))
        if path.suffix == ".rdb":  # has a line of widths and kinds below its header
            widths = [
                "20d" if data_type == pl.Date else "14n" if data_type.is_numeric() else "15s"
                for data_type in self.rows.dtypes
            ]
            cells = pl.concat([pl.DataFrame([widths], schema=cells.schema, orient="row"), cells])
        table = cells.write_csv(separator="\t" if path.suffix == ".rdb" else ",")
        path.write_text("".join(f"{line}\n" for line in self.title) + table, encoding="utf-8", newline="\n")

    def _write_workbook(self, path: Path) -> None:
        import xlsxwriter

        with xlsxwriter.Workbook(path, {"in_memory": True, "default_date_format": "m/d/yyyy"}) as workbook:
            # Without a fixed date, the same records would not give the same bytes.
            workbook.set_properties({"title": "Synthetic records", "created": datetime(2000, 1, 1)})
            page, bold = workbook.add_worksheet("Synthetic"), workbook.add_format({"bold": True})
            page.set_column(0, self.rows.width - 1, 18)
            page.write_column(0, 0, self.title, bold)
            page.write_row(len(self.title), 0, [self.headers.get(name, name) for name in self.rows.columns], bold)
            for row, values in enumerate(self.rows.iter_rows()):
                page.write_row(self.line(row) - 1, 0, values)
            for (row, column), text in self.typed.items():
                page.write_string(self.line(row) - 1, self.rows.get_column_index(column), text)
