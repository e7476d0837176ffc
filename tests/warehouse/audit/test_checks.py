import json

import pytest

from shadbook.api.folder import open_warehouse
from shadbook.warehouse.audit import findings
from shadbook.warehouse.audit.checks import BUILT_IN


def found(shad, check, *columns, status="failed"):
    query = f"select {', '.join(columns)} from audit where audit.check = ? and status = ? order by all"
    return shad.project.query(query, [check, status]).rows()


@pytest.mark.slow
def test_every_check_fails_somewhere(audited):
    assert set(BUILT_IN) <= set(audited.column("select audit.check from audit where status = 'failed'"))


def test_three_published_mean_ages_disagree_with_their_rows_and_no_others(audited):
    published = audited.rows(
        "select audit.check, species, year from audit where type = 'age_composition' and river <> 'york' order by year"
    )
    assert published == [{"check": "mean_age", "species": "american_shad", "year": year} for year in (1997, 2002, 2003)]


def test_mean_age_is_checked_against_counts_too(audited):
    assert ("york", 1984, 0.5) in found(audited, "mean_age", "river", "year", "observed")  # (4·30 + 5·10) / 40 = 4.25


def test_percentages_that_miss_a_hundred(audited):
    assert found(audited, "age_percent", "river", "year", "observed") == [("york", 1983, 10)]


def test_a_gap_and_a_forgotten_newest_season_are_missing_but_a_series_that_ended_is_not(audited):
    assert found(audited, "season_missing", "river", "year") == [("james", 1982), ("james", 1985)]


def test_short_season(audited):
    assert found(audited, "season_short", "river", "year", "observed") == [("york", 1983, 0.3)]


def test_accepted_finding_stays_in_the_view_and_is_not_reported(audited):
    assert found(audited, "season_short", "river", "year", status="accepted") == [("rappahannock", 1985)]
    assert "rappahannock" not in audited.result.stdout


def test_cruise_gap(audited):
    assert found(audited, "cruise_gap", "subject", "observed") == [("1984-06-15", 21)]


def test_thin_cruise(audited):
    assert found(audited, "few_stations", "subject", "observed") == [("1984-06-15", pytest.approx(2 / 6, abs=1e-6))]


def test_a_year_in_pounds_is_one_jump_and_names_the_unit(audited):
    ((river, year, factor, message),) = found(audited, "rate_jump", "river", "year", "observed", "message")
    assert (river, year, factor) == ("york", 1982, 2.205)
    assert "pounds and kilograms" in message


def test_fates_must_add_up_but_a_blank_fate_is_not_a_zero(audited):
    assert found(audited, "lift_fates", "subject", "observed", "len(record_ids)") == [
        ("conowingo east", 2, 1),
        ("conowingo west", 10, 1),
    ]


def test_recapture_before_release_but_not_on_its_day(audited):
    ((days, records, message),) = found(audited, "early_recapture", "observed", "record_ids", "message")
    assert (days, records) == (3, audited.column("select record_id from tag_recapture where tag_id = 'A1'"))
    assert "tag_recapture.csv line 2" in message


def test_weight_that_does_not_suit_its_length(audited):
    thin = audited.column("select record_id from fish where fish_id = 'thin'")
    assert found(audited, "length_weight", "observed", "record_ids") == [(4, thin)]


def test_some_of_a_file_in_quarantine_warns_and_most_of_one_blocks(audited):
    assert found(audited, "quarantine_share", "level", "subject") == [
        ("warn", "broodstock.csv"),
        ("warn", "habitat.csv"),
    ]
    assert found(audited, "unusable_file", "level", "subject", "observed") == [("block", "habitat.csv", 0.75)]


def test_a_file_that_awaits_its_second_keying_is_not_unusable(shad):
    shad.settings("[project]\nkeyings = 2")
    summary = shad.load("microfilm", "reel,frame,line,date,river,female_lb\n1,1,1,1953-04-01,york,10")
    assert summary.rows_quarantined == 1
    assert shad.column("select observed from store.check_unusable_file") == [0]


def test_rows_of_a_projects_own_check_are_its_findings(audited):
    record = audited.column("select record_id from logbook where date = '1982-04-01' and river = 'york'")
    assert found(audited, "heavy_days", "level", "river", "year", "observed", "record_ids") == [
        ("block", "york", 1982, 220.5, record)
    ]
    assert found(audited, "worded", "message") == [("No fishing on 1980-04-01.",)]
    assert found(audited, "nothing_wrong", "level", status="passed") == [("warn",)]
    assert found(audited, "shelved", "level", status="off") == [("off",)]


@pytest.mark.parametrize(
    ("check", "reason"),
    [("mistyped", "logbok"), ("destructive", "SELECT"), ("two_statements", "SELECT"), ("circular", "reads records")],
)
def test_own_check_that_cannot_be_run_has_crashed_not_failed(audited, check, reason):
    ((message,),) = found(audited, check, "message", status="crashed")
    assert reason in message
    assert audited.column("select count(*) > 0 from logbook") == [True]


def test_failures_and_crashes_of_blocking_checks_block(audited):
    with open_warehouse(audited.root) as connection:
        blocking = [sentence.split(":")[0] for sentence in findings(connection, "block")]
    assert blocking == ["unusable_file", "heavy_days", "mistyped"]
    assert audited.result.exit_code == 1


def test_a_flood_of_findings_is_cut_short_and_says_so(audited):
    assert ("500 more rows are not listed.",) in found(audited, "flood", "message")
    with open_warehouse(audited.root) as connection:
        sentences = [sentence for sentence in findings(connection, "warn") if sentence.startswith("flood")]
    assert len(sentences) == 21
    assert "more findings" in sentences[-1]


def test_second_audit_gives_the_stored_results_in_any_format(audited):
    before = (audited.root / "warehouse.duckdb").stat().st_mtime_ns
    rows = json.loads(audited.run("audit", "--format", "json").stdout)
    assert {"failed", "passed", "crashed"} <= {row["status"] for row in rows}
    assert audited.run("audit", "--format", "csv").stdout.startswith("check,level,status,")
    assert (audited.root / "warehouse.duckdb").stat().st_mtime_ns == before
