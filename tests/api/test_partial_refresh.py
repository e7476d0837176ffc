"""A change reruns only the methods that read what changed, and gives what a rebuild gives."""

from dataclasses import replace

import pytest

from shadbook.analysis import running
from shadbook.analysis.method import Estimate
from shadbook.analysis.registry import METHODS
from shadbook.analysis.report import render
from shadbook.schemas.settings import Settings
from shadbook.warehouse import dependencies, meta
from shadbook.warehouse.code_digest import CodeDigests
from shadbook.warehouse.method_inputs import watched
from shadbook.warehouse.view import View

pytestmark = pytest.mark.slow

SETTINGS = '[checks.all]\nlevel = "off"\n[rivers.all]\neffort = "record"\n'
LOGBOOK = "date,river,nets,female_kg\n1985-04-01,james,2,20\n1985-04-02,james,2,30\n1985-04-03,james,2,10\n"
LIFT = "date,river,count,hours\n" + "".join(
    f"{year}-05-0{day},susquehanna,{year - 1990 + day},4\n" for year in range(2001, 2007) for day in (1, 2)
)
SETS = "set_id,date,river,net_length_m,hours\nA,1999-04-01,york,274,24\nB,1999-04-02,york,274,24\n"
FISH = "fish_id,set_id,sex,total_length_mm\n1,A,female,500\n2,A,female,520\n3,B,female,480\n"


@pytest.fixture(scope="module")
def estimated(new_shad):
    shad = new_shad()
    shad.settings(SETTINGS)
    for name, text in (("logbook", LOGBOOK), ("lift", LIFT), ("net_set", SETS), ("fish", FISH)):
        shad.load(name, text, f"incoming/{name}/{name}.csv")
    assert shad.project.refresh()["status"] == "refreshed"
    return shad


@pytest.fixture
def shad(new_shad, estimated):
    return new_shad(estimated)


@pytest.fixture
def rerun(monkeypatch):
    names, estimates = set(), running._estimates

    def counted(connection, method, *more):
        names.add(method.name)
        return estimates(connection, method, *more)

    monkeypatch.setattr(running, "_estimates", counted)
    return names


def stale(shad):
    return set(shad.column("select method from estimates where not current"))


def results(shad):
    views = ("estimates", "estimate_accounts", "estimate_left_out", "annual_series")
    return [shad.rows(f"from {view} order by all") for view in views]


def new_lift_days(shad):
    shad.load("lift", "date,river,count,hours\n2007-05-01,susquehanna,90,4\n2007-05-02,susquehanna,,4\n")


def a_new_river(shad):
    shad.load("logbook", LOGBOOK.replace("james", "potomac"))


def a_parent_moves(shad):
    shad.load("net_set", SETS.replace("1999-04-02", "2000-04-02"), "incoming/net_set/net_set.csv", allow_shrink=True)


def a_correction(shad):
    (record,) = shad.column("select record_id from fish where fish_id = '1'")
    arguments = ("--record", record, "--field", "total_length_mm", "--value", 450, "--reason", "Slip", "--by", "A")
    assert shad.run("correct", *arguments).exit_code == 0


def a_withdrawal(shad):
    (load,) = shad.column("select load_id from loads where type = 'lift'")
    assert shad.run("withdraw", load, "--reason", "Wrong dam").exit_code == 0


def a_setting_of_a_view(shad):
    shad.settings(SETTINGS.replace('"record"', '"net"'))
    assert shad.run("audit").exit_code == 0


@pytest.mark.parametrize(
    ("change", "affected", "spared"),
    [
        (new_lift_days, {"lift_cpue", "trend"}, {"auc", "stock_status", "size"}),
        (a_new_river, {"auc", "stock_status"}, {"lift_cpue", "size"}),
        (a_parent_moves, {"size"}, {"lift_cpue"}),
        (a_correction, {"size"}, {"lift_cpue"}),
        (a_withdrawal, {"lift_cpue", "trend"}, {"auc", "size"}),
        (a_setting_of_a_view, {"auc", "stock_status"}, {"lift_cpue", "size"}),
    ],
)
def test_a_change_reruns_the_methods_that_read_it_and_equals_a_rebuild(shad, rerun, change, affected, spared):
    before = results(shad)
    change(shad)
    out_of_date, with_rows = stale(shad), set(shad.column("select method from estimates"))
    assert "Estimates are out of date" in shad.run("status").output
    shad.project.estimate()
    assert out_of_date == rerun & with_rows
    assert affected <= rerun
    assert not spared & rerun
    after = results(shad)
    assert shad.run("rebuild").exit_code == 0
    assert before != after == results(shad)


def test_a_setting_that_no_method_reads_leaves_every_estimate_current(shad, rerun):
    shad.settings(SETTINGS + '[project]\nname = "Another name"\n[audit]\nlift_fish = 3\n')
    assert shad.project.refresh()["status"] == "refreshed"
    assert (rerun, stale(shad)) == (set(), set())
    assert "out of date" not in shad.run("status").output
    assert "Another name" in (shad.root / "reports/report.html").read_text(encoding="utf-8")


def test_a_limit_of_one_record_type_spares_the_methods_of_others(shad):
    shad.settings(SETTINGS + "[limits.lift.count]\nmax = 15\n")
    shad.project.estimate("size")
    assert "lift_cpue" in stale(shad)
    assert "auc" not in stale(shad)


def test_any_setting_for_an_unknown_river_makes_it_known_as_a_rebuild_would(new_shad):
    shad = new_shad()
    shad.load("logbook", LOGBOOK.replace("james", "quillon"))
    assert set(shad.column("select rule from flags")) == {"new_name"}
    shad.settings('[rivers.quillon]\neffort = "record"\n')
    shad.project.estimate("lift_cpue")
    assert shad.column("select rule from flags") == []


def test_a_setting_is_an_input_of_whichever_method_looks_it_up(new_shad, monkeypatch):
    def run(inputs):
        return [Estimate("limit", inputs.settings.get("audit.lift_fish"))]

    monkeypatch.setitem(METHODS, "lift_cpue", replace(METHODS["lift_cpue"], run=run))
    shad = new_shad()
    shad.load("lift", LIFT)
    shad.project.estimate("lift_cpue")
    shad.settings("[audit]\nlift_fish = 77\n")
    assert shad.estimate("lift_cpue")[0]["value"] == 77


def test_other_code_reruns_every_method_though_its_inputs_are_the_same(shad, rerun, monkeypatch):
    monkeypatch.setattr(meta, "running_code", lambda: CodeDigests("edited", "edited"))
    shad.project.estimate("size")
    new_lift_days(shad)
    assert "auc" in stale(shad)
    shad.project.estimate()
    assert rerun == set(METHODS)


def test_a_refresh_draws_only_the_changed_panels_and_gives_the_report_of_a_rebuild(shad, monkeypatch):
    drawn, draw = [], render._panel_svg
    monkeypatch.setattr(render, "_panel_svg", lambda panel, *more: drawn.append(panel) or draw(panel, *more))
    new_lift_days(shad)
    shad.project.refresh()
    redrawn, report = len(drawn), (shad.root / "reports/report.html").read_bytes()
    for name in ("warehouse.duckdb", "reports/report.html"):
        (shad.root / name).unlink()
    shad.project.refresh()
    assert 0 < redrawn < len(drawn) - redrawn
    assert (shad.root / "reports/report.html").read_bytes() == report


def test_going_through_all_settings_depends_on_everything():
    read = set()
    assert list(watched(Settings(values={"project.seed": 1}), read).values) == ["project.seed"]
    assert dependencies.EVERYTHING in read


@pytest.mark.parametrize(
    ("sql", "inputs"),
    [
        ("select dam from lift join store.river_settings using (river)", {"records lift", "setting rivers.*.dam"}),
        ("select river from store.river_settings", {"rows of store.river_settings"}),
        ("select s.project_seed from store.settings as s", {"setting project.seed"}),
        ("select 1 from lift, loads", {"everything"}),
    ],
)
def test_a_views_inputs_are_found_in_its_sql(monkeypatch, sql, inputs):
    name = f"view_{abs(hash(sql))}"
    views = (*dependencies.shipped_views(), View(name, sql))
    monkeypatch.setattr(dependencies, "shipped_views", lambda: views)
    assert dependencies.view_inputs(name) == inputs
