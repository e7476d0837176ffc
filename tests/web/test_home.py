import time

import pytest

pytestmark = pytest.mark.slow


def test_a_refresh_loads_what_waits_and_writes_the_report_while_keying_goes_on(reel, client):
    reel.write("incoming/logbook/1985.csv", "date,river,female_lb\n1985-04-01,york,5\n")
    assert any("1985.csv is new" in sentence for sentence in client.ask("home")["to_do"])
    client.ask("jobs/refresh", {})
    assert "still running" in client.ask("decide/undo", {"author": "A"}, 422)["error"]
    client.key("A", ["4/1 10"])
    while (job := client.ask("activity")["job"])["running"]:
        time.sleep(0.1)
    assert job["result"]["status"] == "refreshed"
    home = client.ask("home")
    assert home["has_report"]
    assert {kind["type"]: kind["loaded"] for kind in home["types"]} == {"logbook": 1, "microfilm": 1}
