import polars as pl
import pytest

from shadbook.etl.reading.formats.grid import distinct_texts
from shadbook.etl.reading.formats.text import read_delimited


def test_passing_over_runs_loses_no_text():
    texts = pl.Series(["first", *["a"] * 12_000, None, "b", *["a"] * 5, "last"])
    assert set(distinct_texts(texts)) == {"first", "a", None, "b", "last"}


@pytest.mark.parametrize(("line", "width"), [("1,2", 2), ("1,2,", 3), ("1,2,3,", 4), ("1", 1)])
@pytest.mark.parametrize("below", [["1,2,3"], []])
def test_a_line_of_another_width_is_found_far_down_a_plain_file(line, width, below):
    data = "\n".join(["a,b,c", *["1,2,3"] * 2000, line, *below]).encode()
    assert read_delimited(data, ",", len).width_of(2002) == width
