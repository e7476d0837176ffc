import json

import great_expectations as gx
import pytest
from great_expectations import expectations as expect

import shadbook

pytestmark = pytest.mark.slow

LOGBOOK = "date,river,fisher,nets,female_kg\n" + "".join(
    f"1985-04-0{day},york,A,2,{kg}\n" for day, kg in enumerate((10, 20, 900, 30), start=1)
)


def saved(*expectations):
    return json.dumps(gx.ExpectationSuite("mine", list(expectations)).to_json_dict())


@pytest.fixture(scope="module")
def suited(new_shad):
    shad = new_shad()
    shad.load("logbook", LOGBOOK)
    shad.load("fish", "fish_id,year,river,age\n" + "".join(f"F{number},1985,york,5\n" for number in range(300)))
    shad.write("sql/totals.sql", "select river, sum(female_kg) as kg from logbook group by all")
    suites = {
        "logbook": saved(
            expect.ExpectColumnValuesToBeBetween(column="female_kg", max_value=500),
            expect.ExpectColumnValuesToBeBetween(column="date", min_value="1985-04-02"),
            expect.ExpectColumnValuesToNotBeNull(column="no_such"),
            expect.ExpectColumnValuesToBeBetween(column="female_kg", max_value=500, mostly=0.5),
            expect.ExpectTableRowCountToEqual(value=9),
            expect.ExpectColumnValuesToBeNull(
                column="nets", row_condition="female_kg == 20", condition_parser="pandas"
            ),
        ),
        "fish": saved(expect.ExpectColumnValuesToBeInSet(column="age", value_set=[4])),
        "totals": saved(expect.ExpectColumnValuesToBeBetween(column="kg", max_value=1000)),
        "seine": saved(expect.ExpectColumnValuesToNotBeNull(column="station")),
        "logbok": saved(expect.ExpectColumnValuesToNotBeNull(column="date")),
        "lift": "{not json",
        "daily_cpue": '{"expectations": [{"type": "expect_miracles", "kwargs": {}}]}',
        "flags": '{"expectations": [{"type": "x", "kwargs": {"row_condition": "text.to_csv(\'out\')"}}]}',
    }
    for view, text in suites.items():
        shad.write(f"expectations/{view}.json", text)
    shad.settings('[checks.expect_lift]\nlevel = "block"\n[checks.expect_fish]\nlevel = "block"')
    shad.project.audit()
    return shad


def test_failing_records_are_listed(suited):
    failures = suited.rows("select field, value, source_line from expectation_failures where view_name = 'logbook'")
    assert [tuple(row.values()) for row in failures] == [
        ("date", "1985-04-01", 2),
        ("female_kg", "900.0", 4),
        ("nets", "2.0", 3),
    ]
    assert suited.column("select count(distinct record_id) from expectation_failures join fish using (record_id)") == [
        300
    ]


def test_each_suite_is_a_check(suited):
    statuses = suited.rows(
        "select a.check, level, list(status) as s from audit a where a.check ^@ 'expect_' group by all"
    )
    found = {row["check"]: (row["level"], sorted(row["s"])) for row in statuses}
    assert found["expect_logbook"] == ("warn", ["crashed", "failed", "failed", "failed", "failed"])
    assert found["expect_fish"] == ("block", ["failed"])
    assert found["expect_totals"] == ("warn", ["passed"])
    assert found["expect_seine"] == ("warn", ["no_data"])


@pytest.mark.parametrize(
    ("view", "said"),
    [
        ("logbok", "logbook"),
        ("lift", "not JSON: see line 1"),
        ("daily_cpue", "expect_miracles"),
        ("logbook", "no_such"),
        ("flags", "may not call other code"),
    ],
)
def test_a_bad_suite_says_why_and_never_blocks(suited, view, said):
    (row,) = suited.rows(f"from audit a where a.check = 'expect_{view}' and status = 'crashed'")
    assert row["level"] == "warn"
    assert f"expectations/{view}.json" in row["message"]
    assert said in row["message"]


def test_a_changed_suite_puts_the_audit_out_of_date_and_travels_in_a_bag(suited, new_shad, tmp_path):
    shad = new_shad(suited)
    assert not [line for line in shad.project.status()["to_do"] if "audit" in line]
    for path in (shad.root / "expectations").iterdir():
        path.unlink()
    shad.write("expectations/estimates.json", saved(expect.ExpectColumnValuesToBeNull(column="method")))
    assert "The audit is out of date: shadbook audit" in shad.project.status()["to_do"]
    estimates = shad.project.estimate("auc")
    assert shad.column("select distinct current from expectation_failures") == [False]

    shad.project.export("bag", tmp_path / "bag")
    restored = shadbook.restore(tmp_path / "bag", tmp_path / "restored")
    failures = restored.query("select view_name, count(*) from expectation_failures where current group by all")
    assert failures.rows() == [("estimates", estimates.height)]
