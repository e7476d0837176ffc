import pytest

pytestmark = pytest.mark.slow

LOG = b"Date,Hens\n1985-04-01,10\n"
OPTIONS = {"map": {"female_lb": "Hens"}, "set": {"river": "york"}}


def load(client, data, name="log.csv", status=200, options=OPTIONS, **more):
    upload = client.ask("uploads", data=data, name=name)["upload"]
    return client.ask(f"uploads/{upload}/load", {"type": "logbook", "options": options, "name": name, **more}, status)


def test_a_refused_file_leaves_no_rule_and_no_file(reel, client):
    settings = (reel.root / "shadbook.toml").read_bytes()
    assert "Hens" in load(client, b"Date,Roe\n1985-04-01,10\n", status=422)["error"]
    assert (reel.root / "shadbook.toml").read_bytes() == settings
    assert list((reel.root / "incoming").rglob("*.csv")) == []


def test_a_file_replaces_another_only_when_the_person_says_so(reel, client):
    load(client, LOG)
    assert "already loaded" in load(client, LOG, "copy.csv", 422)["error"]
    assert load(client, LOG.replace(b"85", b"86"), status=422)["kind"] == "NameTaken"
    load(client, LOG.replace(b"85", b"86"), replacing=True)
    assert reel.column("select year from logbook") == [1986]


def test_a_new_rule_goes_before_a_wider_one_and_changes_no_other_file(reel, client):
    reel.settings('# Kept\n[[source]]\ntype = "logbook"\nfiles = "*.csv" # too\nset = { river = "james" }\n')
    reel.load("logbook", "date,female_lb\n1985-04-01,5\n", "incoming/logbook/old.csv")
    load(client, LOG)
    assert reel.column("select river from logbook order by 1") == ["james", "york"]
    assert all(comment in (reel.root / "shadbook.toml").read_text() for comment in ("# Kept", "# too"))
    assert "new or changed" not in reel.run("status").stdout


@pytest.mark.parametrize("data", [b"", b"PK\x03\x04 cut short", bytes(range(256))])
def test_a_bad_file_gets_a_plain_message(client, data):
    upload = client.ask("uploads", data=data, name="bad.xlsx")["upload"]
    (refusal,) = client.ask(f"uploads/{upload}/preview", client.ask(f"uploads/{upload}/layout"))["refusals"]
    assert refusal.startswith("bad.xlsx")


def test_a_scan_is_added_only_if_it_can_be_shown_and_overwrites_none(reel, client):
    scan = (reel.root / "scans/R1.tif").read_bytes()
    assert "cannot be shown" in client.ask("scans", data=b"no picture", name="R2.tif", status=422)["error"]
    assert "are kept" in client.ask("scans", data=scan + b"\0", name="R1.tif", status=422)["error"]
    client.ask("scans", data=scan, name="0007.tif", reel="R3")
    listed = {each["name"]: [frame["frame"] for frame in each["frames"]] for each in client.ask("reels")["reels"]}
    assert listed == {"R1": [1, 2, 3], "R3": [7]}
