import pytest
from matplotlib.image import imread


@pytest.mark.slow
def test_one_file_gives_an_audited_report_and_figures_for_a_manuscript(shad, tmp_path):
    shad.settings("""
        [project]
        synthetic = true
        [checks.names]
        level = "block"
        sql = "select 'Fisher 07' as fisher"
    """)
    shad.load("landings", "river,year,weight_kg\nyork,1980,1000\nyork,1982,3000\njames,1980,500\njames,1981,400")
    result = shad.run("report", "--figures", tmp_path)
    assert result.exit_code == 0
    report = shad.root / "reports" / "report.html"
    assert result.stdout.strip() == str(report)
    text = report.read_text(encoding="utf-8")
    assert "Past landings imply a restoration target" in text  # nothing had been estimated before the command
    assert "Do not rely on these numbers yet" in text
    assert "Fisher 07" in shad.column("select message from audit where status = 'failed'")[0]
    assert "Fisher 07" not in text

    assert imread(tmp_path / "landings.png").shape[1] == 2150  # 182 mm at 300 dpi
    assert (tmp_path / "landings.pdf").read_bytes().startswith(b"%PDF")
    assert (tmp_path / "landings.svg").read_text(encoding="utf-8").count("Synthetic data") == 2
    assert "(a) James (American shad); (b) York" in (tmp_path / "captions.txt").read_text(encoding="utf-8")

    warehouse = (shad.root / "warehouse.duckdb").read_bytes()
    assert shad.run("report", "-o", tmp_path / "new" / "again.html").exit_code == 0
    assert (tmp_path / "new" / "again.html").read_bytes() == report.read_bytes()
    assert (shad.root / "warehouse.duckdb").read_bytes() == warehouse


@pytest.mark.parametrize(
    ("option", "path", "reason"),
    [
        ("-o", "warehouse.duckdb", "should end in .html"),
        ("-o", "archive/report.html", "project's own files"),
        ("-o", "shadbook.toml/report.html", "is a file and not a folder"),
        ("--figures", "incoming/logbook", "project's own files"),
    ],
)
def test_a_place_that_would_harm_the_project_is_refused(shad, option, path, reason):
    result = shad.run("report", option, shad.root / path)
    assert result.exit_code == 1
    assert reason in result.stderr
