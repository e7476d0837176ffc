import polars as pl

from shadbook.schemas.records import RECORD_TYPES


def lines(planted, expected):
    return set(planted.filter(pl.col("expected") == expected).select("file", "line").iter_rows())


def reported(synthetic, view):
    return set(synthetic.project.query(f"select source_file, source_line from {view}").iter_rows())


def test_quarantine_holds_the_planted_errors_and_no_clean_row(synthetic, planted):
    assert len(lines(planted, "quarantine")) > 30
    assert reported(synthetic, "quarantine") == lines(planted, "quarantine")


def test_flags_mark_the_planted_doubts_and_no_clean_row(synthetic, planted):
    assert len(lines(planted, "flag")) > 10
    assert reported(synthetic, "flags") == lines(planted, "flag")


def test_each_slip_is_reported_with_its_field_and_text(synthetic, planted):
    columns = "source_file, source_line, field, text"
    found = synthetic.project.query(f"select {columns} from quarantine union select {columns} from flags")
    # These are sound cells, on rows that are held because they differ from another row.
    slips = planted.filter(~pl.col("kind").is_in(["date_repeated", "same_key", "other_keying"]))
    assert set(slips.select("file", "line", "field", "text").iter_rows()) - set(found.iter_rows()) == set()


def test_every_raw_type_is_loaded(synthetic):
    summaries = {"age_composition", "index_series", "recovery_matrix"}
    assert set(synthetic.column("select type from loads where rows_loaded > 0")) == set(RECORD_TYPES) - summaries


def test_every_file_is_loaded(synthetic):
    written = {path.relative_to(synthetic.root).as_posix() for path in synthetic.root.glob("incoming/*/*.*")}
    assert set(synthetic.column("select source_file from loads")) == written
