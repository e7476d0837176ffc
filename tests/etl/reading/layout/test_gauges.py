import json
from datetime import date

import pytest

NAMES = "monitoring_location_id,parameter_code,statistic_id,time,value,approval_status,qualifier,last_modified"
SERIES = [
    ("00060", "00003", "1000", "['ESTIMATED']"),
    ("00010", "00003", "12.5", ""),
    ("00010", "00001", "15", ""),
    ("00065", "00003", "4.2", ""),
]
LINES = [
    f"USGS-01578310,{parameter},{statistic},2021-04-01,{value},Approved,{qualifier},2025-06-01 10:00:00+00:00"
    for parameter, statistic, value, qualifier in SERIES
]
CSV = "\n".join([NAMES, *LINES])
FEATURES = [
    {"type": "Feature", "geometry": None, "properties": dict(zip(NAMES.split(","), line.split(","), strict=True))}
    for line in LINES
]


def geojson(rel="self"):
    return json.dumps({"type": "FeatureCollection", "features": FEATURES, "links": [{"rel": rel, "href": "x"}]})


@pytest.mark.parametrize("text", [CSV, CSV.replace(",000", ","), geojson()], ids=["csv", "through Excel", "geojson"])
def test_water_data_loads_with_no_rule_and_every_line_is_accounted_for(read, text):
    parsed = read("environment", text)
    assert parsed.rows.select("site", "date", "discharge_cms", "water_temp_c", "qualifier").rows() == [
        ("01578310", date(2021, 4, 1), pytest.approx(28.316847), None, "Approved; ESTIMATED"),
        ("01578310", date(2021, 4, 1), None, 12.5, "Approved"),
    ]
    assert parsed.skipped["reason"].to_list() == [
        "USGS statistic 00001 is not the mean",
        "USGS parameter 00065 is not kept",
    ]
    assert parsed.problems.is_empty()


def test_readings_keep_their_times_and_the_summary_says_that_days_are_in_utc(read):
    parsed = read("environment", f"{NAMES}\nUSGS-1,00010,00011,2021-04-01 03:15:00+00:00,12,Provisional,,\n")
    assert parsed.rows["time"].item().startswith("03:15")
    assert any("day in UTC" in note for note in parsed.notes)


def test_one_page_of_a_longer_download_says_so(read):
    assert any("next page" in note for note in read("environment", geojson("next")).notes)
    assert not any("next page" in note for note in read("environment", geojson()).notes)


def test_a_line_with_no_parameter_is_held(read):
    parsed = read("environment", CSV.replace("00065", ""))
    assert parsed.problems.select("row", "rule").rows() == [(2, "unknown_code")]


def test_a_download_of_other_parameters_is_refused(refusal):
    assert "00060" in refusal("environment", "\n".join([NAMES, LINES[3]]))


def test_a_rule_that_maps_the_values_is_followed_as_written(read):
    rule = {"map": {"date": "time", "discharge_cfs": "value"}, "keep": {"parameter_code": "00060"}}
    assert read("environment", CSV, **rule).rows["site"].to_list() == ["USGS-01578310"]


READINGS = [("00:00", "11.0", "0,0,0"), ("00:06", "30.0", "1,0,1"), ("00:12", "11.2", "0,0,0")]
COOPS_CSV = "Date Time, Water Temperature, X, N, R \n" + "".join(f"2021-04-01 {t},{v},{f}\n" for t, v, f in READINGS)
COOPS_JSON = json.dumps({"data": [{"t": f"2021-04-01 {t}", "v": v, "f": f} for t, v, f in READINGS]})


@pytest.mark.parametrize(
    ("text", "columns"),
    [(COOPS_CSV, {"water_temp_c": "Water Temperature"}), (COOPS_JSON, {"date": "t", "water_temp_c": "v"})],
    ids=["csv", "json"],
)
def test_a_reading_that_coops_flags_has_no_value(read, text, columns):
    parsed = read("environment", text, map=columns, set={"site": "8637689"})
    assert parsed.rows["water_temp_c"].to_list() == [11.0, None, 11.2]
    assert parsed.problems.select("rule", "severity").rows() == [("flagged_reading", "warning")]
    assert "30.0 as above the expected maximum and changing too fast" in parsed.problems["message"].item()


def test_a_latitude_is_not_a_year_and_the_values_are_not_called_unused(read):
    parsed = read("environment", f"x,y,{NAMES}\n-76.1,39.6,{LINES[0]}\n")
    assert (parsed.notes, len(parsed.problems)) == (("Columns not used: x, y, last_modified.",), 0)
