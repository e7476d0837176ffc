import pytest

HEADER = "<tr><th>Date</th><th>Lift</th><th>Count</th></tr>"


def page(rows, before=""):
    return f"<html><body>{before}<table>{HEADER}{rows}</table></body></html>"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_table_reads_as_a_browser_shows_it(read, encoding):
    rows = """<tr><td>5/1/2005</td><td> <b>east</b>\n</td><td>1&#44;200<script>x = "<td>"</script></td></tr>
              <TR><TD>5/2/2005<TD>west<TD>&nbsp;
              <tr><td>5/3/2005<td>east<td><span style="display: none">0007</span>7"""
    parsed = read("lift", page(rows, "<h1>Rivière</h1>").encode(encoding))
    assert parsed.rows.select("source_line", "lift", "count").rows() == [
        (2, "east", 1200),
        (3, "west", None),
        (4, "east", 7),
    ]


def test_cells_keep_their_columns_beside_a_merged_cell(read):
    rows = "<tr><td rowspan=2>5/1/2005<td>east<td>1<tr><td>west<td>2<tr><td colspan=2>5/2/2005<td>3"
    parsed = read("lift", page(rows))
    assert (parsed.rows["date"].dt.day().to_list(), parsed.rows["count"].to_list()) == ([1, 1, 2], [1, 2, 3])


def test_marked_text_and_line_breaks_do_not_join_a_number(read):
    cells = ["125<sup>2</sup>", "<s>120</s> 135", "110<br>140"]
    parsed = read("lift", page("".join(f"<tr><td>5/{day}/2005<td>east<td>{cell}" for day, cell in enumerate(cells, 1))))
    assert parsed.rows["count"].to_list() == [125, 135, None]
    assert parsed.problems["severity"].to_list() == ["warning", "warning", "error"]


def test_the_table_that_fits_is_read_from_among_several(read):
    menu = "<table><tr><td>Home<td>About</table>"
    parsed = read("lift", f"<table><tr><td>Lift counts<td>{page('<tr><td>5/1/2005<td>east<td>1', menu)}</table>")
    assert (parsed.sheet, parsed.rows["count"].to_list()) == ("Table 3", [1])


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (page("<tr><td>5/1/2005<td>east<td>1200")[:-24], "stops in the middle of a table"),
        ("<html><frameset><frame src='book_files/sheet001.htm'></frameset></html>", "no table in it"),
        (page("<tr><td colspan=5000>1"), "5,000 columns"),
    ],
)
def test_a_page_that_cannot_be_read_is_refused(refusal, text, says):
    assert says in refusal("lift", text)
