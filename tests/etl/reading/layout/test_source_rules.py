import json
import re
from dataclasses import fields
from datetime import date
from pathlib import Path

import pytest

from shadbook.errors import ShadbookError
from shadbook.schemas.settings import parse_settings
from shadbook.schemas.source_options import SourceOptions, options_for

DOCS = Path(__file__).parents[4] / "docs"
LADDER = "Date,American shad,Alewife,Hours\n2020-05-01,12,,8\n2020-05-02,NA,-3,9\n"


def wide(column, by, **headers):
    return [{"map": {column: header}, "set": {by: code}} for code, header in headers.items()]


def test_wide_becomes_long_and_only_a_blank_becomes_zero(read):
    parts = wide("count", "species", american_shad="American shad", alewife="Alewife")
    assert read("lift", LADDER, wide=parts, blank_is_zero=["count"]).rows.select(
        "source_line", "species", "count", "hours"
    ).rows() == [
        (2, "american_shad", 12, 8),
        (2, "alewife", 0, 8),
        (3, "american_shad", None, 9),
        (3, "alewife", -3, 9),
    ]


def test_recode_and_missing_codes_keep_the_text_as_written(read):
    text = "river,year,sex,age,weight_g\nyork,1990,1,99,99\nyork,1990,2.0,4,-999.0\n"
    recode = {"sex": {1: "male", 2: "female"}}
    parsed = read("fish", text, recode=recode, missing={"age": [99], "*": [-999]})
    assert parsed.rows.select("sex", "age", "weight_g").rows() == [("male", None, 99), ("female", 4, None)]
    assert parsed.text.select("sex", "age").row(0) == ("1", "99")


def test_filtered_rows_are_counted_as_skipped(read):
    text = "river,year,Pounds,Use\nyork,1950,10,Commercial\nyork,1950,20,Sport\nyork,1951,Sport\n"
    for rule in ({"keep": {"use": "commercial"}}, {"drop": {"Use": ["sport"]}}):
        parsed = read("landings", text, **rule)
        assert parsed.rows["source_line"].to_list() == [2, 4]
        assert parsed.skipped.select("source_line", "text").rows() == [(3, "york,1950,20,Sport")]


def test_columns_join_and_ids_come_from_lines(read):
    text = "When,Yr.,Stn,Rep\nMay 3,1990,7,a\nMay 4,1990,7,\n"
    for joined in (["Stn", "Rep"], "Stn+Rep"):
        parsed = read("seine", text, map={"haul_id": joined, "date": ["When", "Yr."]}, set={"river": "york"})
        assert parsed.rows.select("haul_id", "date").rows() == [("7_a", date(1990, 5, 3)), (None, date(1990, 5, 4))]
    parsed = read("age_reading", "age\n4\n\n5\n", set={"fish_id": "lab-{line}", "reader": "A"})
    assert parsed.rows["fish_id"].to_list() == ["lab-2", "lab-4"]


def test_fill_down_header_row_and_sheet_name(read, workbook):
    data = workbook(York=[["date", "count"], ["Day", "Shad"], [19464, 1], [None, 2]])
    options = {"map": {"date": "Day", "count": "Shad"}, "set": {"river": "{sheet}"}}
    parsed = read("lift", data, header_row=2, fill_down="date", **options)
    assert parsed.rows.select("date", "river").rows() == [(date(1953, 4, 15), "york")] * 2


def test_set_overrides_a_column_and_says_so(read):
    parsed = read("lift", "date,count,river\n2020-05-01,1,SW\n", set={"river": "york"})
    assert parsed.rows["river"][0] == "york" and "whatever its column river says" in parsed.notes[0]


@pytest.mark.parametrize(
    ("options", "says"),
    [
        ({"map": {"cuont": "Alewife"}}, "Did you mean count?"),
        ({"map": {"count": "Alewive"}}, "Did you mean Alewife?"),
        ({"map": {"count": "Alewife"}, "set": {"count": 1}}, "twice"),
        ({"map": {"count": ["Alewife", "Hours"]}}, "only dates, ids and text"),
        ({"map": {"count": "Alewife"}, "set": {"river": "Yrok"}}, "Did you mean york?"),
        ({"sheet": "1985"}, "not a workbook"),
        ({"allow_negative": "river"}, "not one of"),
        ({"header_row": 9}, "line 9 is empty"),
    ],
)
def test_option_that_does_not_fit_refuses_the_file(refusal, options, says):
    assert says in refusal("lift", LADDER, **options)


@pytest.mark.parametrize(
    ("rule", "says"),
    [
        ('[source]\ntype = "lift"', "double brackets"),
        ('[[source]]\ntype = "lift"', "needs a type and files"),
        ('[[source]]\ntype = "lifts"\nfiles = "*"', "Did you mean lift?"),
        *(
            (f'[[source]]\ntype = "fish"\nfiles = "*"\n{line}', says)
            for line, says in [
                ("recod = 1", "Did you mean recode?"),
                ('map = "a"', "Write it like this: map = {"),
                ('map = { weight = "w" }', "weight_g or weight_lb"),
                ('encoding = "zip"', 'encoding = "cp1252"'),
                ("header_row = 0", "header_row = 3"),
                ('wide = [{ map = { age = "a" } }]', "set = {"),
                ('blank_is_zero = ["sex"]', "not a column of numbers"),
            ]
        ),
    ],
)
def test_bad_rule_says_what_to_write(rule, says):
    with pytest.raises(ShadbookError, match=re.escape(says)):
        parse_settings(rule)


def test_every_option_survives_the_ledger():
    stated = {
        **{"map": {"date": ["a", "b"]}, "set": {"year": 1990, "date": date(1990, 5, 1)}, "sheet": 1985},
        **{"date_order": "dmy", "allow_negative": "count", "wide": wide("count", "sex", male="M"), "missing": [-999]},
        **{"recode": {"sex": {1: "male"}}, "blank_is_zero": "count,hours", "fill_down": ["date"], "ignore": ["x"]},
        **{"keep": {"a": "b"}, "drop": {"a": [""]}, "header_row": "2", "encoding": "Windows-1252", "separator": "tab"},
        **{"decimal": ",", "short_rows": "true", "add_up": True, "date_format": "%m%d%y", "widths": "10, 6"},
        **{"member": "lifts/2024.csv", "lookup": {"sheet": "Trips", "on": "TripID"}, "across": {"year": "count"}},
    }
    options = SourceOptions.from_dict(stated)
    assert set(options.to_dict()) == {each.name for each in fields(SourceOptions)}
    assert SourceOptions.from_dict(json.loads(json.dumps(options.to_dict(), sort_keys=True))) == options


def test_rules_are_chosen_by_file_and_sheet_and_options_override_them():
    rule = '[[source]]\ntype = "lift"\nfiles = "{}"\n{}\n'
    rules = parse_settings(
        rule.format("book.xlsx", 'sheet = "E"')
        + rule.format("book.xlsx", 'sheet = "W"')
        + rule.format("incoming/lift/*", 'map = { count = "Shad", river = "R" }')
    ).rules

    def chosen(path, **given):
        found = options_for(rules, "lift", path, SourceOptions.from_dict(given), lambda member: ["E", "W"])
        return [options.to_dict() for options, _ in found]

    assert chosen("incoming/lift/BOOK.XLSX") == [{"sheet": "E"}, {"sheet": "W"}]
    assert chosen("incoming/lift/book.xlsx", sheet="W") == [{"sheet": "W"}]
    assert chosen("incoming/lift/a.csv", set={"river": "york"}) == [
        {"map": {"count": "Shad"}, "set": {"river": "york"}}
    ]
    assert chosen("elsewhere/a.csv") == [{}]


def test_every_recipe_reads_the_sample_beside_it(read):
    recipes = re.findall(r"```text\n(.*?)```\s*```toml\n(.*?)```", (DOCS / "recipes.md").read_text("utf-8"), re.DOTALL)
    assert len(recipes) >= 4
    for sample, toml in recipes:
        for rule in parse_settings(toml).rules:
            parsed = read(rule.type, sample, toml, **rule.options.to_dict())
            assert len(parsed.rows) and parsed.problems.is_empty(), toml


def test_every_option_and_rule_code_is_documented():
    page = "".join(path.read_text("utf-8") for path in DOCS.glob("*.md"))
    source = "".join(path.read_text("utf-8") for path in (DOCS.parent / "etl" / "reading").rglob("*.py"))
    codes = set(re.findall(r'(?:unreadable\(\s*|(?:doubtful|Cell)\([\w.]+, )"(\w+)"', source))
    assert len(codes) > 10
    assert [name for name in (*codes, *(each.name for each in fields(SourceOptions))) if f"`{name}`" not in page] == []
