from datetime import date

import pytest

HEADER = "date,river,fisher,catch_kg,note\n"
ONE, TWO = "1985-04-01,york,A,10,\n", "1985-04-02,york,B,20,\n"


def faults(parsed):
    lines = parsed.rows["source_line"]
    return [(lines[row], rule) for row, rule in parsed.problems.select("row", "rule").rows()]


def test_lines_that_are_not_data_are_skipped_with_a_reason(read):
    text = (
        f"Shad log 1985\nRiver:,York\n\n{HEADER}{ONE},,,,\nShad log 1985\n{HEADER.upper()}{TWO}"
        ",York total,,30,\nTotal,,,30,\n\n* Weighed wet\nKept by the county, and copied in 1990\n"
    )
    parsed = read("logbook", text)
    assert parsed.rows.select("source_line", "catch_kg").rows() == [(5, 10), (9, 20)]
    assert dict(parsed.skipped.select("source_line", "reason").rows()) == {
        **dict.fromkeys((1, 2), "title above the header"),
        **dict.fromkeys((3, 6, 12), "blank line"),
        **dict.fromkeys((7, 8), "repeated header"),
        **dict.fromkeys((10, 11), "total line"),
        **dict.fromkeys((13, 14), "note below the table"),
    }
    assert parsed.problems.is_empty()


@pytest.mark.parametrize(
    "line",
    [
        *("early in the month of April,york,C,lots,\n", "1985-04-03\tyork\tC\t5\n", "1985-04-03 did not fish\n"),
        *("1985-04-03\n", "April 3, 1985\n", "unknown,york,C,lots,\n", ",,,30,\n", ",,Fisher 07,,\n"),
        *("1985-04-03,york,Total Fishing Co,5,\n", "1985-04-03,york,C,5,total\n", "#1985-04-03,york,C,5,\n"),
    ],
)
def test_line_that_might_be_data_is_never_skipped(read, line):
    parsed = read("logbook", HEADER + ONE + line)
    assert (len(parsed.rows), len(parsed.skipped)) == (2, 0)


def test_heading_inside_the_table_and_data_above_the_header_are_held(read):
    assert faults(read("logbook", HEADER + ONE + "James River from here on\n" + TWO)) == [(3, "ragged_row")]
    assert faults(read("logbook", ONE + HEADER + TWO)) == [(1, "above_header")]


def test_dated_row_is_skipped_as_a_total_only_if_it_plainly_says_so(read):
    parsed = read("logbook", HEADER + ONE + "1985-04-01,york,Daily total,10,\n1985-04-02,york,Sum,5,\n")
    assert (parsed.skipped["source_line"].to_list(), faults(parsed)) == ([3], [(4, "maybe_total")])
    assert faults(read("logbook", HEADER + ONE + "1985-04-02,york,Sum,5,\n", drop={"fisher": "Sum"})) == []


def test_cell_right_of_the_header_is_flagged(read):
    assert faults(read("lift", "date,count,\n1985-04-01,1,200\n1985-04-02,7,\n")) == [(2, "stray_cell")]


def test_first_row_is_not_lost_as_a_header(read, refusal):
    assert "no header" in refusal("lift", "1985-04-01,5\n1985-04-02,6\n", map={"date": "column 1", "count": "column 2"})
    assert len(read("fish", "set_id,sex,code\nA,F,D\nA,M,M\n").rows) == 2


def test_second_table_with_other_columns_is_held(read):
    text = "date,count,hours\n1985-04-01,5,8\ndate,hours,count\n1985-04-02,8,5\n"
    assert faults(read("lift", text)) == [(3, "second_table"), (4, "second_table")]


@pytest.mark.parametrize(
    "header",
    [
        "Date,River,Roe Shad (lbs),Buck Shad (lbs),No. of Nets",
        " DATE ,river name,FemaleLb,lbs male,# Nets",
        "Date (yyyy-mm-dd),River,Roe [pounds],Male weight in lbs,Nets fished",
        "Date,River,Roe,Buck,Nets\n,,(lb),(lb),",
        "Date,River,female_lb,male_lb,Nets\n,,lb,lb,n",
        ",,Roe,Buck,\nDate,River,lbs,lbs,Nets",
        "Where and when,,Caught,,Effort\nDate,River,Roe lb,Buck lb,Nets",
    ],
)
def test_header_spellings(read, header):
    parsed = read("logbook", header + "\n1985-04-01,york,100,10,2\n")
    assert parsed.rows.select("female_kg", "male_kg", "nets").rows() == [(45.359237, 4.5359237, 2)]
    assert parsed.origins["female_kg"].unit == "lb"


def test_units_row_is_not_taken_for_parts_of_a_date(read):
    parsed = read("fish", "set_id,fork_length_mm,Total length,Age\n,mm,mm,yr\n1,450,500,4\n")
    assert parsed.rows.select("fork_length_mm", "total_length_mm", "age").rows() == [(450, 500, 4)]


def test_merged_cell_heads_the_columns_below_it(read):
    text = "Reel,Frame,Line,Date,River,Roe,,Buck,\n,,,,,kg,count,kg,count\n1,1,1,4/15/53,york,8,4,3,2\n"
    assert read("microfilm", text).rows.select("female_kg", "female_count", "male_kg", "male_count").row(0) == (
        8,
        4,
        3,
        2,
    )


@pytest.mark.parametrize("header", ["weight", "Length", "FL", "Weight (stone)", "weight_g (lb)"])
def test_unit_is_never_guessed(read, refusal, header):
    text = f"river,year,{header}\nyork,1990,45\n"
    assert f'no unit is given for "{header}"' in refusal("fish", text)
    assert read("fish", text, ignore=[header]).rows["weight_g"][0] is None


def test_map_cannot_contradict_a_header_s_unit(refusal):
    assert "female_lb" in refusal(
        "logbook", "date,river,Hens (lbs)\n1985-04-01,york,5\n", map={"female_kg": "Hens (lbs)"}
    )


def test_doubtful_headers_are_left_unused_and_named(read):
    parsed = read("pound_net", "date,river,count,day,total,catch\n1985-04-01,york,5,1,9,9\n")
    assert parsed.rows.select("count", "days").row(0) == (5, None)
    assert parsed.notes == ("Columns not used: day, total, catch.",)
    assert read("lift", "date,count,Hours (min)\n1985-04-01,5,20\n").rows["hours"][0] is None


def test_two_columns_for_one_field_must_be_chosen_between(read, refusal):
    text = "date,count,count\n1985-04-01,5,6\n"
    assert '--map "count=column 2"' in refusal("lift", text)
    assert read("lift", text, map={"count": "column 3"}).rows["count"][0] == 6


def test_two_units_are_cross_checked(read):
    rows = ["100,45.4", "100,100", ",0", ",5", "22,", "x,1"]
    parsed = read("logbook", "catch_lb,catch_kg\n" + "\n".join(rows), set={"river": "york", "date": "1985-04-01"})
    assert faults(parsed) == [(3, "units_disagree"), (4, "blank_beside_zero"), (7, "not_a_number")]
    assert parsed.rows["catch_kg"].to_list()[:5] == [45.4, 100, None, 5, pytest.approx(9.979, abs=1e-3)]


def test_missing_column_lists_the_headers_and_suggests_the_map(refusal):
    message = refusal("logbook", "Date of trip,river,catch_kg\n1985-04-01,york,1\n")
    assert "Date of trip, river, catch_kg" in message and '--map "date=Date of trip"' in message
    assert "any catch" in refusal("logbook", "date,river,Hens\n1985-04-01,york,1\n")
    assert "river, date" in refusal("fish", "sex,age\nF,4\n")


def test_fish_needs_only_a_set_or_a_river_and_year(read):
    assert read("fish", "set_id,sex\n1,F\n2,F\n").rows["sex"].to_list() == ["female", "female"]
    assert read("fish", "river,year,month,day\nyork,1990,,\n").rows.select("year", "date").row(0) == (1990, None)


def test_date_from_its_parts(read):
    parsed = read("lift", "Yr,MM,DD,count\n1985,4,1,1\n85,Apr,02,1\n1985,4,,1\n1985,2,30,1\n")
    assert parsed.rows["date"].to_list() == [date(1985, 4, 1), date(1985, 4, 2), None, None]
    assert faults(parsed) == [(4, "not_a_date"), (5, "impossible_date")]
    parsed = read("lift", "year,date,count\n1985,4/13,1\n1985,14-Apr,1\n")
    assert (parsed.rows["date"].to_list(), parsed.notes) == ([date(1985, 4, 13), date(1985, 4, 14)], ())


def test_date_order_comes_from_the_whole_column(read, refusal):
    def dates(*texts, header="date"):
        return f"{header},count\n" + "".join(f"{text},1\n" for text in texts)

    assert read("lift", dates("04/05/1985", "23/04/1985")).rows["date"][0] == date(1985, 5, 4)
    unsettled = read("lift", dates("04/05/1985", "30/2/1985"))
    assert unsettled.rows["date"][0] == date(1985, 4, 5) and "month first" in unsettled.notes[0]
    assert read("lift", dates("04/05/1985"), '[project]\ndate_order = "dmy"').rows["date"][0] == date(1985, 5, 4)
    assert read("lift", dates("04/05/1985", header="Date (dd/mm/yyyy)")).date_order == "dmy"
    both = dates("04/05/1985", "23/04/1985", "04/24/1985")
    assert all(part in refusal("lift", both) for part in ("line 3", "line 4", "--date-order"))
    assert faults(read("lift", both, date_order="dmy")) == [(4, "impossible_date")]


@pytest.mark.parametrize(
    ("line", "rule"),
    [
        ('1985-04-03,york,C,5,5" mesh\n', None),
        ('1985-04-03,york,C,5,"Old" net\n', None),
        ('1985-04-03,york,C,5,"never closed\n', "unclosed_quote"),
        ('1985-04-03,york,"C,5,\n', "unclosed_quote"),
        ("1985-04-03,york,C,1,200,\n", "ragged_row"),
        ("1985-04-03,york,C,5,torn, mended\n", "ragged_row"),
        ("1985-04-03,york,5\n", "ragged_row"),
    ],
)
@pytest.mark.parametrize("rows_above", [1, 70])
def test_one_bad_line_leaves_the_others_true(read, line, rule, rows_above):
    parsed = read("logbook", HEADER + ONE * rows_above + line + TWO + '1985-04-04,york,D,7,mesh 5"\n')
    at = rows_above + 2
    assert faults(parsed) == ([(at, rule)] if rule else [])
    assert parsed.rows.select("source_line", "catch_kg").rows()[-2:] == [(at + 1, 20), (at + 2, 7)]
    assert parsed.rows["date"][rows_above] == date(1985, 4, 3)


def test_cell_of_several_lines_keeps_line_numbers_true(read):
    parsed = read("logbook", HEADER + '1985-04-01,york,A,10,"torn,\n\nthen ""mended"""\n' + TWO)
    assert parsed.rows.select("source_line", "note").rows() == [(2, 'torn,\n\nthen "mended"'), (5, None)]


def test_header_and_most_rows_may_take_several_lines(read):
    parsed = read("logbook", 'date,river,note,"Roe\n(kg)","Buck\n(kg)"\n' + '1985-04-01,york,"a\nb",5,6\n' * 3)
    assert parsed.rows.select("source_line", "note", "male_kg").rows() == [(line, "a\nb", 6) for line in (4, 6, 8)]
    assert faults(parsed) == []


def test_short_rows_load_only_when_said_to_be_whole(read):
    text = HEADER + ONE + "1985-04-03,york,C,5\n"
    assert "short_rows" in read("logbook", text).problems["message"][0]
    assert faults(read("logbook", text, short_rows=True)) == []


FILM = "reel,frame,line,date,river,fisher,female_kg\nR1,5,1,4/15/53,york,A,10\n"


@pytest.mark.parametrize("mark", ['"', '""""', "''", "do.", "Ditto", "〃", "”"])
def test_ditto_takes_the_value_above_and_stays_visible(read, mark):
    parsed = read("microfilm", FILM + f"R1,5,2,{mark},{mark},B,{mark}\n{mark},5,3,4/16/53,{mark},{mark},3\n")
    assert parsed.rows.select("reel", "date", "river", "fisher", "female_kg").rows()[1:] == [
        ("R1", date(1953, 4, 15), "york", "B", 10),
        ("R1", date(1953, 4, 16), "york", "B", 3),
    ]
    assert (parsed.text["river"][1], faults(parsed)) == (mark.replace('""""', '"'), [])


def test_ditto_never_crosses_a_frame_or_a_blank(read):
    assert faults(read("microfilm", FILM + "R1,6,1,4/16/53,do.,A,1\n")) == [(3, "ditto")]
    assert faults(read("microfilm", FILM + "R1,5,2,4/16/53,york,A,\nR1,5,3,4/17/53,york,A,do.\n")) == [(4, "ditto")]


def test_ditto_follows_the_page_not_the_file_s_order(read):
    parsed = read("microfilm", FILM + "R1,5,3,4/17/53,york,do.,1\nR1,5,2,4/16/53,york,B,1\n")
    assert parsed.rows["fisher"].to_list() == ["A", "B", "B"]


@pytest.mark.parametrize("line", ["R1,5,total,,,,10", "R1,5,2,Total,,,10", "R1,5,,,york,Page total,10"])
def test_page_total_stays_for_checking(read, line):
    parsed = read("microfilm", FILM + line + "\nTotal,,,,,,10\n")
    assert parsed.rows.select("total", "reel", "frame", "fisher", "female_kg").row(1) == (True, "R1", 5, None, 10)
    assert (faults(parsed), parsed.skipped["reason"].to_list()) == ([], ["total line"])


def test_zero_blank_illegible_and_not_fished_are_four_things(read):
    rows = ["2,0,0", "2,,", "2,?,illeg.", "net up,net up,"]
    text = "date,river,nets,female_kg,male_kg\n" + "".join(f"1985-04-01,york,{row}\n" for row in rows)
    parsed = read("logbook", text)
    assert parsed.rows.select("female_kg", "illegible", "fished").rows() == [
        *((0, None, True), (None, None, True), (None, "female_kg, male_kg", True), (None, None, False))
    ]
    assert set(parsed.problems["severity"]) == {"warning"}


def test_usgs_rdb(read):
    header = "agency_cd\tsite_no\tdatetime\t{0}_00060_00003\t{0}_00060_00003_cd\t7_00010_00001\n"
    header += "5s\t15s\t20d\t14n\t10s\t14n\n"
    parsed = read(
        "environment",
        "# Made-up values, in the USGS layout\n#\n" + header.format(1)
        + "USGS\t01578310\t2020-01-01\t1000\tA:e\t9\nUSGS\t01578310\t2020-01-02\tIce\tP\t9\t\t\n#\n# Next site\n"
        + header.format(2) + "USGS\t01576000\t2020-01-01\tEqp\t\t9\n",
    )  # fmt: skip
    assert parsed.rows.select("site", "discharge_cms", "water_temp_c", "qualifier").rows() == [
        ("01578310", pytest.approx(28.316846592), None, "A:e"),
        ("01578310", None, None, "P Ice"),
        ("01576000", None, None, "Eqp"),
    ]
    assert parsed.problems.select("rule", "severity").rows() == [("no_reading", "warning")] * 2


@pytest.mark.parametrize(
    "text",
    [
        '"Date","Time (GMT)","Water Temp (°F)"\n"2023/06/01","00:00","50"\n"2023/06/01","00:06","-"\n',
        "Date Time,Water Temperature (F)\n2023-06-01 00:00,50\n2023-06-01 00:06,\n",
    ],
)
def test_readings_keep_their_times(read, text):
    rows = read("environment", text, set={"site": "8574680"}).rows.select("date", "time", "water_temp_c").rows()
    assert rows == [(date(2023, 6, 1), "00:00", 10), (date(2023, 6, 1), "00:06", None)]


@pytest.mark.parametrize("header", ["net_length_m (m)", "net_length_m\n,,,m", "Net length (m)\n,,,(m)"])
def test_metres_said_twice_are_not_millimetres(read, header):
    parsed = read("logbook", f"date,river,catch_kg,{header}\n1985-04-01,york,3,274\n")
    assert parsed.rows["net_length_m"].to_list() == [274]
