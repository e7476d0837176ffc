import pytest

GRAMS_PER_OUNCE = 28.349523125


def counts(read, *texts):
    return read("lift", "Date,Count\n" + "".join(f'1997-05-01,"{text}"\n' for text in texts))


def weights(read, *texts, header="Weight (lb)"):
    data = f"Date,River,{header}\n" + "".join(f"1997-05-01,York,{text}\n" for text in texts)
    parsed = read("fish", data, set={"fish_id": "{line}"})
    ounces = [grams and round(grams / GRAMS_PER_OUNCE, 3) for grams in parsed.rows["weight_g"]]
    return ounces, parsed.problems["rule"].to_list()


@pytest.mark.parametrize(
    ("texts", "values"),
    [
        (["210 220", "300"], [None, 300]),
        (["210 220", "190 195", "300"], [None, None, 300]),
        (["1 200", "2 350", "1400", "1500", "1600"], [None, None, 1400, 1500, 1600]),
        (["1 200", "2 350", "210 220", "980"], [1200, 2350, 210220, 980]),
        (["1\xa0200", "980"], [1200, 980]),
        (["1 050", "1 200 300"], [1050, 1200300]),
        (["1 200", "2 350", "1\n400"], [1200, 2350, None]),
    ],
)
def test_a_space_marks_thousands_only_in_a_column_with_that_habit(read, texts, values):
    parsed = counts(read, *texts)
    assert (parsed.rows["count"].to_list(), len(parsed.problems)) == (values, values.count(None))


def test_a_raised_digit_never_joins_the_number(read):
    assert weights(read, "2³ lb", "³2") == ([32, 32], ["footnote", "footnote"])


def test_pounds_and_ounces_in_words_are_read_in_any_column_of_weights(read):
    texts = ("3 lb 5 oz", "3lbs. 5½oz", "3#5", "3#", "0 lb 20 oz", "3 lb 16 oz", "3.5 lb 2 oz")
    assert weights(read, *texts, header="Weight (g)") == ([53, 53.5, 53, 48, 20, None, None], ["not_a_number"] * 2)


def test_bare_pairs_are_pounds_and_ounces_only_in_a_column_with_that_habit(read):
    assert weights(read, "3 lb 5 oz", "2-11", "2 11", "5/3", "2 1/2") == ([53, 43, 43, 83, 40], [])
    assert weights(read, "3-5", "4-1", "2-15") == ([53, 65, 47], [])
    assert weights(read, "3-5", "4-6", "2-3", "3/4") == ([None, None, None, 12], ["not_a_number"] * 3)


def test_a_fraction_among_pounds_and_ounces_is_flagged(read):
    assert weights(read, "3#5", "2/8", "1/4") == ([53, 40, 4], ["pounds_or_fraction"] * 2)


def test_a_new_name_is_one_warning_on_a_row_that_loads(read):
    rows = ["Sand Lance,x", "sand lance,2", "Cunner,1", "SAND LANCE,3"]
    parsed = read("seine_catch", "haul_id,species,count\n" + "".join(f"h,{row}\n" for row in rows))
    new = parsed.problems.filter(rule="new_name")
    assert new["row"].to_list() == [1, 2] and new["message"][0].endswith("It is on 3 rows of this file.")
    assert "New to this project as species: cunner, sand_lance." in parsed.notes
