"""The guards, against a desk that these tests start on a port of its own."""

import http.client
import json
import os
import subprocess
from urllib.parse import urlencode

import pytest
from PIL import Image

from shadbook.api.desk.adding.uploads import MAX_SCAN_BYTES
from shadbook.web.routes import add_file
from shadbook.web.server import _listen

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def desk(new_shad, serve):
    shad = new_shad()
    served = serve(shad.root)
    served.root = shad.root
    return served


def ask(desk, path, body=None, *, signed=True, **headers):
    connection = http.client.HTTPConnection("127.0.0.1", desk.port, timeout=60)
    headers = {name.replace("_", "-"): value for name, value in headers.items()}
    headers |= {"Cookie": f"shadbook_{desk.port}={desk.token}"} if signed else {}
    connection.request("GET" if body is None else "POST", path, body, {"Content-Type": "application/json"} | headers)
    response = connection.getresponse()
    response.text = response.read().decode(errors="replace")
    connection.close()
    return response


def own(desk):
    return f"http://127.0.0.1:{desk.port}"


def test_it_listens_on_loopback_alone(desk, tmp_path):
    assert desk.address.startswith(f"{own(desk)}/?token=")
    with _listen(tmp_path, 0) as listener:
        assert listener.getsockname()[0] == "127.0.0.1"


@pytest.mark.parametrize("path", ["/", "/?token=wrong", "/?token=%C3%A9", "/api/home", "/static/main.js", "/report"])
def test_nothing_is_served_without_the_token(desk, path):
    assert ask(desk, path, signed=False).status == 403


def test_the_launch_address_leaves_the_token_in_a_cookie_that_no_script_reads(desk):
    cookie = ask(desk, f"/?token={desk.token}", signed=False).getheader("Set-Cookie")
    assert desk.token in cookie and "HttpOnly" in cookie and "SameSite=Strict" in cookie
    assert "script-src 'self';" in ask(desk, "/").getheader("Content-Security-Policy")


def test_another_host_or_origin_is_refused_even_with_the_token(desk):
    assert ask(desk, "/api/project").status == 200
    assert ask(desk, "/api/project", Host=f"other.invalid:{desk.port}").status == 403
    assert ask(desk, "/api/project", Sec_Fetch_Site="same-site").status == 403
    for origin in ({"Origin": "http://other.invalid"}, {"Origin": "null"}, {"Origin": "http://127.0.0.1:1"}, {}):
        assert ask(desk, "/api/uploads?name=a.csv", "a", **origin).status == 403
    assert ask(desk, "/api/uploads?name=a.csv", "a", Origin=own(desk)).status == 200


def test_no_file_outside_the_scans_archive_and_reports_is_served(desk):
    outside = desk.root.parent / "1.png"
    Image.new("L", (9, 9)).save(outside)
    (desk.root / "scans/linked").mkdir()
    if os.name != "nt":
        (desk.root / "scans/linked/1.png").symlink_to(outside)
        (desk.root / "scans/away").symlink_to(outside.parent)
        (desk.root / "reports/report.html").symlink_to(desk.root / "shadbook.toml")
    asked = [{"reel": reel, "frame": 1} for reel in ("../..", str(outside.parent), "linked", "away")]
    asked += [{"archived": name} for name in ("../../../1.png", str(outside), "../ledger.jsonl")]
    assert {ask(desk, f"/api/picture?{urlencode(query)}").status for query in asked} == {422}
    assert [ask(desk, path).status for path in ("/static/../app.py", "/shadbook.toml", "/report")] == [404, 404, 422]


@pytest.mark.parametrize("name", ["../a.csv", "a\\b.csv", "C:a.csv", "..", ".hidden", "nul.csv", "a\0.csv", ""])
def test_an_upload_cannot_choose_its_folder(desk, name):
    assert ask(desk, f"/api/uploads?{urlencode({'name': name})}", "a", Origin=own(desk)).status == 422


def test_uploads_are_limited(desk, client, monkeypatch):
    assert (
        ask(desk, "/api/scans?name=a.tif", "", Origin=own(desk), Content_Length=str(MAX_SCAN_BYTES + 1)).status == 413
    )
    assert ask(desk, "/api/decide", json.dumps("a" * 3_000_000), Origin=own(desk)).status == 413
    monkeypatch.setattr(add_file, "MAX_TABLE_BYTES", 10)
    assert "over the limit" in client.ask("uploads", data=b"a" * 11, name="a.csv", status=413)["error"]


@pytest.mark.parametrize("body", ["", "[]", '{"content": 1}', '{"content": {"lines": [1]}}', '{"content": {"a": 1}}'])
def test_a_malformed_request_is_refused_plainly(desk, body):
    assert ask(desk, "/api/keying/check", body, Origin=own(desk)).status in (400, 422)


def test_keyed_text_is_no_formula_in_the_file(reel, client):
    client.key("A", ["4/1 10"], fisher="=1+1")
    assert ",'=1+1," in next(reel.root.glob("incoming/microfilm/desk/R1/*.csv")).read_text()


@pytest.mark.skipif(os.name == "nt", reason="the launcher is a batch file there")
def test_a_folder_becomes_a_project_whose_launcher_opens_its_desk(serve, tmp_path):
    served = serve(tmp_path / "new one")
    assert json.loads(ask(served, "/api/project").text)["project"] is None
    assert json.loads(ask(served, "/api/project", "{}", Origin=own(served)).text)["project"]
    (launcher,) = (tmp_path / "new one").glob("Open the desk.*")
    with subprocess.Popen([launcher, "--port", "0", "--no-browser"], stdout=subprocess.PIPE, text=True) as opened:
        address = opened.stdout.readline()
        opened.kill()
    assert address.startswith("http://127.0.0.1:")
