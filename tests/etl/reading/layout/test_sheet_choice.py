HEADER = ["Date", "Count"]


def hide(book, sheet):
    sheet.hide()


def test_a_hidden_sheet_is_named_and_not_preferred_even_if_named_for_the_type(read, workbook):
    book = workbook(finish=hide, Counts=[HEADER, ["5/1/2005", 1]], lift=[HEADER, ["5/1/1999", 2]])
    parsed = read("lift", book)
    assert parsed.rows["count"].to_list() == [1]
    assert "lift (hidden)" in parsed.notes[0]


def test_a_hidden_sheet_is_read_only_by_name(read, refusal, workbook):
    book = workbook(finish=hide, New=[["Date", "Tally of them"], ["5/1/2005", 1]], Old=[HEADER, ["5/1/1999", 2]])
    assert 'the hidden sheet "Old"' in refusal("lift", book)
    assert read("lift", book, sheet="Old").rows["count"].to_list() == [2]


def stray(book, sheet):
    sheet.write(1_000_000, 900, "x")


def test_a_fault_in_another_sheet_does_not_refuse_the_file(read, workbook):
    parsed = read("lift", workbook(finish=stray, Counts=[HEADER, ["5/1/2005", 1]], Scratch=[["a"]]))
    assert parsed.rows["count"].to_list() == [1]
    assert "Scratch (cannot be read)" in parsed.notes[0]


def test_a_fault_in_the_only_sheet_that_could_be_meant_is_the_refusal(refusal, workbook):
    message = refusal("lift", workbook(finish=stray, About=[["Read me"]], Counts=[HEADER, ["5/1/2005", 1]]))
    assert '"Counts"' in message
    assert "stray cells" in message
