"""A review workbook to fill in, and short ways to run the desk's commands."""

import openpyxl
import pytest


class Review:
    """The workbook as a manager has it open. It is written first, unless the project was copied with one."""

    def __init__(self, shad, name="review.xlsx", *options):
        self.shad, self.path = shad, shad.root / name
        if not self.path.exists():
            made = shad.run("review", "-o", self.path, *options)
            assert made.exit_code == 0, made.output
        self.book = openpyxl.load_workbook(self.path)

    def cells(self, sheet="Problems", **like):
        headings, *rows = self.book[sheet].iter_rows()
        named = [{heading.value: cell for heading, cell in zip(headings, row, strict=True)} for row in rows]
        return [row for row in named if all(row[name].value == text for name, text in like.items())]

    def lines(self, sheet="Problems", **like):
        return [{name: cell.value for name, cell in row.items()} for row in self.cells(sheet, **like)]

    def decide(self, decision, value=None, *, reason="Checked", other=None, sheet="Problems", **like):
        (row,) = self.cells(sheet, **like)
        for name, text in (("decision", decision), ("value", value), ("reason", reason), ("other column", other)):
            row[name].value = text
        self.book.save(self.path)

    def hand_in(self, *options):
        return self.shad.run("correct", self.path, "--by", "Manager", *options)


@pytest.fixture(scope="session")
def review():
    return Review


@pytest.fixture(scope="session")
def correct():
    def run(shad, *options, refused=None):
        """Gives the output. With `refused`, that text must be in the refusal and the ledger must be as it was."""
        ledger = (shad.root / "archive/ledger.jsonl").read_bytes()
        result = shad.run("correct", *options, "--reason", "Checked", "--by", "Manager")
        assert result.exit_code == (1 if refused else 0), result.output
        if refused:
            assert refused in result.output
            assert (shad.root / "archive/ledger.jsonl").read_bytes() == ledger
        return result.output

    return run
