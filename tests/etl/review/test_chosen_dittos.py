import pytest

HEADER = "reel,frame,line,date,river,fisher,nets,net_length_ft,female_lb,keyer\n"


@pytest.mark.slow
def test_a_ditto_chosen_in_the_workbook_keeps_its_value_when_the_cell_above_changes(shad, review):
    lines = [
        f"R1,1,{line},1953-05-2{line},york,F1,1,900,{text},{keyer}\n"
        for keyer, first in (("Ann", 30), ("Bob", 80))
        for line, text in ((1, first), (2, "ditto"))
    ]
    shad.load("microfilm", HEADER + "".join(lines))
    book = review(shad)
    first, second = book.lines()
    book.decide("this value", "35", id=first["id"])
    book.decide("use first", id=second["id"])
    assert book.hand_in().exit_code == 0
    assert shad.column("select round(female_kg / 0.45359237) from microfilm order by line") == [35, 30]
