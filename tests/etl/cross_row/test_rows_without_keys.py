import pytest

FISH = "river,year,sex,age\n"
HAULS = "haul_id,date,river\nH1,1999-07-01,york\nH2,1999-07-01,york\n"
TALLIES = "haul_id,species,count\n"


def test_two_alike_are_two_fish(shad):
    shad.load("fish", FISH + "york,2000,F,5\n" * 2)
    assert len(set(shad.column("select record_id from fish"))) == 2


def test_a_copy_under_another_name_does_not_count_twice_even_when_sorted(shad):
    shad.load("fish", FISH + "york,2000,F,5\nyork,2000,F,5\nyork,2000,M,4\n", "fish.csv")
    copy = shad.load("fish", FISH + "york,2000,male,4\nyork,2000,female,5\nyork,2000,female,5\n", "fish_copy.csv")
    assert copy.rows_loaded == 3
    assert sorted(shad.column("select age from fish")) == [4, 5, 5]
    assert shad.column("select count(*) from sources group by record_id") == [2, 2, 2]


def test_files_that_merely_share_a_fish_both_count(shad):
    shad.load("fish", FISH + "york,2000,F,5\nyork,2000,M,4\n")
    shad.load("fish", FISH + "york,2000,F,5\nyork,2000,M,3\n")
    assert len(shad.rows("from fish")) == 4


@pytest.mark.slow
def test_last_years_fish_saved_again_with_this_years_are_held(shad):
    last_year = "".join(f"york,2000,F,{age}\n" for age in (4, 5, 5, 6, 7))
    shad.load("fish", FISH + last_year, "to_2000.csv")
    shad.load("fish", FISH + last_year + "york,2001,F,5\n", "to_2001.csv")
    assert shad.column("select count(*) from fish group by year order by year") == [5, 1]
    assert set(shad.column("select rule || ' ' || source_file from quarantine")) == {"repeated_rows to_2001.csv"}


@pytest.mark.slow
def test_one_hauls_tallies_from_two_sources_merge_if_alike_and_are_held_if_not(shad):
    shad.load("seine", HAULS)
    shad.load("seine_catch", TALLIES + "H1,alewife,3\nH1,alewife,3\nH2,alewife,7\n")
    shad.load("seine_catch", TALLIES + "H1,alewife,3\nH1,alewife,3\nH2,alewife,8\nH2,american_shad,1\n")
    counted = shad.rows("select haul_id, species, sum(count) as fish from seine_catch group by all order by all")
    assert [tuple(row.values()) for row in counted] == [("H1", "alewife", 6), ("H2", "american_shad", 1)]
    assert shad.column("select rule || ' ' || text from quarantine") == ["two_sources H2"] * 2


@pytest.mark.slow
def test_a_file_saved_under_a_new_name_and_added_to_does_not_count_twice(shad):
    trips = "date,river,survey,hours,count\n" + "".join(f"2001-04-0{day},york,creel,2,{day}\n" for day in range(1, 7))
    shad.load("angler_trip", trips, "to_2001.csv")
    shad.load("angler_trip", trips + "2002-04-01,york,creel,2,100\n", "to_2002.csv")
    assert shad.column("select sum(count) from angler_trip") == [121]
    held = shad.column("select record_id from quarantine where rule = 'repeated_rows' order by source_line")
    assert shad.run("correct", "--record", held[0], "--exclude", "--reason", "Repeated").exit_code == 0
    assert shad.column("select sum(count) from angler_trip") == [121]
    assert shad.run("correct", "--record", held[1], "--accept", "--reason", "Another trip").exit_code == 0
    assert shad.column("select sum(count) from angler_trip") == [123]


def test_a_small_sample_of_sex_and_age_is_no_copy_of_a_large_one(shad):
    shad.load("fish", FISH + "york,2000,F,5\nyork,2000,M,4\n" * 3)
    shad.load("fish", FISH + "york,2000,F,5\nyork,2000,M,4\n" * 20)
    assert len(shad.rows("from fish")) == 46
