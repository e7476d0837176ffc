import time
from datetime import date

import pytest
from filelock import FileLock

from shadbook.api.desk.keying.frames import waiting_files
from shadbook.archive import commit

pytestmark = pytest.mark.slow


def states(client, keyer=None):
    return [frame["state"] for frame in client.ask("reels", keyer=keyer)["reels"][0]["frames"]]


def test_the_number_pad_marks_load_as_what_they_mean(reel, client):
    client.key("A", ["3/30 10", "+ *", "+ /", "3 12?", "", "+ ?", "* 5"], total="37")
    assert states(client) == ["once", "not keyed", "not keyed"]
    assert reel.project.query(
        "select line, date, round(female_kg / 0.45359237), fished, illegible from microfilm order by line"
    ).rows() == [
        (1, date(1953, 3, 30), 10, True, None),
        (2, date(1953, 3, 31), 10, True, None),
        (3, date(1953, 4, 1), None, False, None),
        (4, date(1953, 4, 3), 12, True, None),
        (6, date(1953, 4, 4), None, True, "female_kg"),
        (7, date(1953, 4, 4), 5, True, None),
    ]
    assert reel.column("select agrees from page_totals") == [True]
    assert reel.column("select distinct image from frame_images") == ["../../../../scans/R1.tif#1"]


def test_warnings_name_their_cell_and_never_block(reel, client):
    content = {"page": {"year": "1953"}, "lines": [{"date": "4/1", "female_lb": "1O5"}], "total": {"female_lb": "7"}}
    check = client.ask("keying/check", {"content": content})
    assert {(warning["line"], warning["column"]) for warning in check["warnings"]} == {
        ("page", "river"),
        (1, "female_lb"),
    }
    assert check["sums"]["female_lb"] == {"sum": 0, "total": 7}
    client.key("A", ["+ 1O5"], river="")
    assert states(client)[0] == "to decide"


def test_a_second_keyer_is_sent_nothing_of_the_first(client):
    client.key("A", ["4/1 4321"], fisher="Secret")
    sent = str([client.ask("reels", keyer="B"), client.ask("keying", reel="R1", frame=1, keyer="B")])
    assert "4321" not in sent and "Secret" not in sent
    client.key("B", ["4/1 4321"], fisher="Secret")
    client.key("B", [], frame=2)
    assert states(client) == ["twice", "no lines", "not keyed"]
    assert [frame["wanted"] for frame in client.ask("reels", keyer="C")["reels"][0]["frames"]] == [False, True, True]


def test_a_frame_finished_while_the_lock_is_held_is_loaded_afterwards(reel, client, monkeypatch):
    monkeypatch.setattr(commit, "LOCK_WAIT_SECONDS", 0)
    with FileLock(reel.root / ".lock"):
        client.key("A", ["4/1 10"])
        assert states(client)[0] == "not keyed"
        assert "Another Shadbook command" in client.ask("activity")["load_fault"]
    assert [path.name for path in waiting_files(reel.root)] == ["0001_a.csv"]
    client.desk.open()
    for _ in range(200):
        if not client.desk.frames_waiting:
            break
        time.sleep(0.1)
    client.desk.close()
    assert states(client)[0] == "once"


def test_finishing_again_replaces_ones_own_keying_under_any_rule(reel, client):
    reel.settings('# Ours\n[[source]]\ntype = "microfilm"\nfiles = "*.csv"\nmap = { fisher = "Who" }\n')
    client.key("A", ["4/1 10", "4/2 20", "4/3 30"])
    states(client)
    client.key("a", ["4/1 11"])
    states(client)
    assert reel.rows("select keyer, round(female_kg, 2) as kg from microfilm") == [{"keyer": "A", "kg": 4.99}]
    assert "# Ours" in (reel.root / "shadbook.toml").read_text()
    assert waiting_files(reel.root) == []


def test_an_older_tab_cannot_finish_over_a_newer_ones_lines(reel, client):
    client.key("A", ["4/1 10"], finished=False, tab="one")
    client.key("A", ["4/1 10", "4/2 20"], tab="two", seen=1)
    assert "Another tab" in client.key("A", ["4/1 10"], tab="one", seen=1, status=422)["error"]
    states(client)
    assert reel.column("select count(*) from microfilm") == [2]
    assert list(client.ask("keying", reel="R1", frame=1, keyer="A")["set_aside"]) == ["two"]


def test_mending_an_earlier_frame_leaves_the_units_and_heading_of_those_to_come(client):
    def finish(keyer, frame, column, fisher):
        page = {"river": "york", "fisher": fisher, column: "100"}
        content = {"page_columns": list(page), "page": page, "finished": True}
        body = {"content": content | {"lines": [{"date": "1953-04-01", "female_lb": "5"}]}, "tab": "tab", "seen": 0}
        client.ask("keying", body, reel="R1", frame=frame, keyer=keyer)

    finish("A", 1, "net_length_ft", "F1")
    finish("A", 2, "net_length_yd", "F2")
    finish("A", 1, "net_length_ft", "F1")
    finish("B", 1, "net_length_ft", "F1")
    third = client.ask("keying", reel="R1", frame=3, keyer="A")
    assert (third["content"]["page_columns"][-1], third["previous"]["fisher"]) == ("net_length_yd", "F2")


def test_a_slip_in_one_frames_heading_does_not_block_a_refresh(reel, client):
    client.key("A", ["4/1 10", "4/2 20"], nets="two?x")
    assert states(client)[0] == "to decide"
    assert reel.run("refresh").exit_code == 0


def test_a_second_tab_sets_the_first_tabs_work_aside(client):
    client.key("A", ["4/1 10"], finished=False, tab="one")
    assert client.key("A", ["4/1 10", "4/2 20"], finished=False, tab="two", seen=1)["set_aside"] == {}
    aside = client.key("A", ["4/1 99"], finished=False, tab="one", seen=1)["set_aside"]
    assert len(aside["two"]["lines"]) == 2
