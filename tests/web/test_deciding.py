import os

import duckdb
import pytest

from shadbook.etl import cache

pytestmark = pytest.mark.slow

LOG = "date,river,fisher,hours,female_lb\n" + "".join(f"1985-04-0{day},york,F1,maximum,5\n" for day in (1, 2, 3))


@pytest.fixture(autouse=True)
def caching(monkeypatch):
    """As a desk that is served does."""
    monkeypatch.setattr(cache, "_results", {})


def answer(client, questions, *keys, status=200):
    answers = [
        {"id": name, **next(choice for choice in question["choices"] if choice["key"] == key)}
        for question, key in zip(questions, keys, strict=True)
        for name in question["ids"]
    ]
    return client.ask("decide", {"answers": answers, "author": "Manager", "about": "a frame"}, status)


def questions(client):
    return client.ask("decide/frame", reel="R1", frame=1)["questions"]


def test_a_heading_that_differs_is_one_question_and_can_be_undone(reel, client):
    client.key("A", ["4/1 10", "4/2 20", "4/3 30"])
    client.key("B", ["4/1 10", "4/2 20", "4/3 30"], nets="7")
    answer(client, questions(client), "2")
    assert reel.column("select nets from microfilm") == [7, 7, 7]
    assert set(reel.column("select author || ': ' || reason from corrections")) == {"Manager: Read on the frame"}
    assert client.ask("decide/undo", {"author": "Manager"}) == {"about": "a frame"}
    assert reel.column("select nets from microfilm") == []
    answer(client, questions(client), "2")
    assert client.ask("reels")["reels"][0]["frames"][0]["state"] == "done"


def test_a_decision_on_a_problem_that_has_changed_is_refused(reel, client):
    client.key("A", ["4/1 10"])
    client.key("B", ["4/1 70"])
    seen = questions(client)
    client.key("B", ["4/1 16"])
    questions(client)
    assert "changed since it was shown" in answer(client, seen, "2", status=422)["error"]
    assert reel.rows("from corrections") == []


def test_where_two_keyings_are_required_a_frame_waits_and_a_skipped_line_is_asked_about(reel, client):
    reel.settings("[project]\nkeyings = 2\n")
    client.key("A", ["4/1 10", "4/2 20", "4/3 30"])
    assert client.ask("decide") == {"frames": [], "causes": [], "stale": 0}
    client.key("B", ["4/1 10", "", "4/3 30"])
    answer(client, questions(client), "1")
    assert reel.column("select line from microfilm order by line") == [1, 2, 3]
    assert client.ask("decide")["frames"] == []


def test_other_quarantine_is_settled_by_cause_with_a_count(reel, client):
    reel.load("logbook", LOG)
    (cause,) = client.ask("decide")["causes"]
    group = client.ask("decide/cause", cause=cause["cause"])["questions"][0]
    assert (cause["rows"], group["rows"]) == (3, 3)
    assert "accept" not in [choice["decision"] for choice in group["choices"]]
    given = {"id": group["id"], "decision": "this value", "value": "24", "reason": "All day"}
    assert "Give your name" in client.ask("decide", {"answers": [given], "author": " "}, 422)["error"]
    assert client.ask("decide", {"answers": [given], "author": "Manager"})["held"] == [3, 0]
    assert reel.column("select hours from logbook") == [24, 24, 24]


def test_a_correction_in_place_is_refused_once_the_record_has_changed(client):
    client.key("A", ["4/1 10"])
    (record,) = client.ask("trace/record", reel="R1", frame=1, line=1)["records"]
    change = {"record": record["record_id"], "version": record["version"], "column": "female_lb", "reason": "Seen"}
    client.ask("trace/record", change | {"value": "11", "author": "One"})
    assert "has changed" in client.ask("trace/record", change | {"value": "12", "author": "Two"}, 422)["error"]


def test_a_warehouse_edited_since_the_desk_wrote_it_is_not_built_on(reel, client):
    client.key("A", ["4/1 10", "4/2 20"])
    client.key("B", ["4/1 10", "4/2 70"])
    answer(client, questions(client), "1")
    path = reel.root / "warehouse.duckdb"
    with duckdb.connect(path) as other:
        other.execute("update store.microfilm_rows set nets = 99")
    later = path.stat().st_mtime_ns + 10**9
    os.utime(path.with_suffix(".duckdb.sha256"), ns=(later, later))  # so that only its bytes tell
    client.ask("decide/undo", {"author": "Manager"})
    assert reel.column("select count(*) from store.microfilm_rows where nets = 99") == [0]
