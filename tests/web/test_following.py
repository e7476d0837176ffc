"""Cells that take their value from the line above, and frames that are finished again."""

import re

import pytest

pytestmark = pytest.mark.slow


def correct(client, line, column, value):
    records = client.ask("trace/record", reel="R1", frame=1)["records"]
    record = records[line - 1]
    change = {"record": record["record_id"], "version": record["version"], "column": column, "value": value}
    return client.ask("trace/record", change | {"reason": "Seen", "author": "Manager"})["notes"]


def decide(client, *given):
    """Each answer is a keyer's place, or a value."""
    answers = []
    for question, said in zip(client.ask("decide/frame", reel="R1", frame=1)["questions"], given, strict=True):
        chosen = [choice for choice in question["choices"] if choice["keyer"] == said]
        choice = chosen[0] if chosen else {"decision": "this value", "value": said, "reason": "Seen"}
        answers += [{"id": name, **choice} for name in question["ids"]]
    return client.ask("decide", {"answers": answers, "author": "Manager", "about": "a frame"})


def days(reel):
    return reel.column("select strftime(date, '%m-%d') from microfilm order by line")


def pounds(reel):
    return reel.column("select round(female_kg / 0.45359237) from microfilm order by line")


def test_next_days_follow_a_corrected_month(reel, client):
    client.key("A", ["4/1 10", "+ 20", "* 21", "+ 30", "5 40"])
    assert correct(client, 1, "date", "3/1/1953") == []
    assert days(reel) == ["03-01", "03-02", "03-02", "03-03", "03-05"]
    client.ask("decide/undo", {"author": "Manager"})
    assert days(reel) == ["04-01", "04-02", "04-02", "04-03", "04-05"]


def test_a_next_day_that_stays_behind_is_named(reel, client):
    client.key("A", ["4/29 10", "+ 20", "+ 30", "+ 40"])
    (note,) = correct(client, 1, "date", "3/29/1953")
    assert "line 3 was the day after the line above, and is still 1953-05-01" in note
    assert days(reel) == ["03-29", "03-30", "05-01", "05-02"]
    assert reel.rows("from flags where rule = 'next_month'") == []


def test_a_chosen_ditto_keeps_its_value_and_is_undone_with_the_rest(reel, client):
    client.key("Ann", ["5/20 30", "+ *", "+ *"])
    client.key("Bob", ["5/20 80", "+ *", "+ *"])
    assert decide(client, "35", 0, 1)["held"] == [6, 0]
    assert pounds(reel) == [35, 30, 80]
    client.ask("decide/undo", {"author": "Manager"})
    assert pounds(reel) == []
    assert "no decision to undo" in client.ask("decide/undo", {"author": "Manager"}, 422)["error"]
    decide(client, 0, 0, 0)
    assert pounds(reel) == [30, 30, 30]


def test_a_chosen_bare_day_keeps_its_month(reel, client):
    client.key("Ann", ["4/20 30", "+ 40", "25 50"])
    client.key("Bob", ["5/20 30", "+ 40", "4/25 50"])
    decide(client, "1953-03-20", 0)
    assert days(reel) == ["03-20", "04-21", "04-25"]


def test_a_frame_can_be_emptied_after_the_withdrawal_that_is_named(reel, client):
    client.key("A", ["4/1 10"])
    assert "waiting to be loaded" in client.key("A", [], status=422)["error"]
    client.ask("reels")
    load_id = re.search(r"shadbook withdraw (\w+) --reason", client.key("A", [], status=422)["error"])[1]
    assert reel.run("withdraw", load_id, "--reason", "No lines").exit_code == 0
    client.key("A", [])
    assert pounds(reel) == []


def test_finishing_again_says_which_corrections_went_stale(client):
    client.key("A", ["4/1 10", "4/2 20"])
    correct(client, 2, "female_lb", "25")
    client.key("A", ["4/1 11", "4/2 20"])
    client.ask("reels")
    assert client.ask("activity")["notes"] == []
    client.key("A", ["4/1 11", "4/2 70"])
    client.ask("reels")
    (note,) = client.ask("activity")["notes"]
    assert re.search(r"R1/0001_a.csv .* stale .*: c\d+\.", note)
    (stale,) = client.ask("decide/cause", cause="stale")["questions"]
    assert 'female_lb from "20" to "25"' in stale["problem"] and "female_lb 20" in stale["was"]
