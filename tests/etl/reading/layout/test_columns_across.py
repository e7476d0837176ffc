from datetime import date

LADDER = "Date,Shad,Chin,Alewife,Total,Weather\n2021-06-01,3,10,0,13,fine\n"


def test_years_across_need_no_entry_each(read):
    text = "River,Gear,1998,X1999,2000.0,Total\nYork,pound,10,20,,30\n"
    parsed = read("landings", text, across={"year": "weight_kg"})
    assert parsed.rows.select("year", "weight_kg").rows() == [(1998, 10), (1999, 20), (2000, None)]
    assert "Columns not used: Total." in parsed.notes


def test_species_across_are_those_known_or_all_between_two_headers(read):
    def species(**across):
        return read("lift", LADDER, across={"species": "count", **across}).rows.select("species", "count").rows()

    assert species() == [("american_shad", 3), ("alewife", 0)]
    assert species(**{"from": "Shad", "to": "Total"}) == [("american_shad", 3), ("chin", 10), ("alewife", 0)]


def test_ages_and_rivers_across(read):
    parsed = read("age_composition", "River,Year,Age 4,A5\nYork,1998,7,2\n", across={"age": "count"})
    assert parsed.rows.select("age", "count").rows() == [(4, 7), (5, 2)]
    parsed = read("landings", "Year,York,James River\n1998,7,2\n", across={"river": "count"})
    assert parsed.rows.select("river", "count").rows() == [("york", 7), ("james", 2)]


def test_across_is_refused_where_it_finds_nothing_or_clashes(refusal):
    assert "from=HEADER" in refusal("lift", "Date,Chin\n2021-06-01,3\n", across={"species": "count"})
    assert "twice" in refusal("lift", LADDER, across={"species": "count"}, set={"species": "alewife"})
    assert "needs a unit" in refusal("landings", "River,1998\nYork,1\n", across={"year": "weight"})


def test_header_that_helps_to_make_an_id_keeps_its_meaning(read):
    parsed = read("seine", "Date,Site,River\n2021-06-01,S1,York\n", map={"haul_id": "Date+Site"})
    assert parsed.rows.select("haul_id", "date", "station").row(0) == ("2021-06-01_S1", date(2021, 6, 1), "S1")


def test_header_mapped_to_another_meaning_is_not_also_read_as_it_seems(read):
    parsed = read("lift", "Date,Site,Count\n2021-06-01,York,3\n", map={"river": "Site"})
    assert parsed.rows.select("river", "site").row(0) == ("york", None)
