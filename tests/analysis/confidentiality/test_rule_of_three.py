"""Three fishers fish the York, and one the James. Both rivers are monitored later."""

import json

import polars as pl
import pytest

from shadbook import ShadbookError
from shadbook.api.public import public_warehouse

pytestmark = pytest.mark.slow

SETTINGS = """
[rivers.york]
reference_years = [1980, 1982]
[rivers.james]
reference_years = [1980, 1982]
[benchmarks.logs]
series = "auc_index"
stratum = "logbook"
value = 1
"""
LOGBOOK = "date,river,fisher,nets,net_length_m,female_kg\n"
YEARS, DAYS = (1980, 1981, 1982), range(1, 7)
CREW = (("Ames", 1, 100), ("Boyd", 1, 200), ("Cole", 2, 300))


def logbook():
    lines = [
        f"{year}-04-0{day},york,{fisher},{nets},{length},{10 * day + nets + year % 10}"
        for year in YEARS
        for day in DAYS
        for fisher, nets, length in CREW
    ]
    lines += [f"{year}-04-0{day},james,Dunn,1,100,{770 + day * (year % 7)}" for year in YEARS for day in DAYS]
    lines += ["1982-04-09,york,Ames,1,100,555"]
    # Never three: one fisher spelt two ways, one who did not fish, and rows that name no one.
    for day in DAYS:
        for fisher, catch in (
            ("J. Eads", 5),
            ("EADS J", 6),
            ("Finn", 7),
            ("Gray", "did not fish"),
            ("unknown", 8),
            ("", 9),
        ):
            lines.append(f"1980-04-0{day},potomac,{fisher},1,100,{catch}")
    return LOGBOOK + "\n".join(lines)


@pytest.fixture(scope="module")
def fishery(new_shad):
    shad = new_shad()
    shad.settings(SETTINGS)
    shad.load("logbook", logbook())
    sets = [(f"{river}{year}{day}", f"{year}-04-0{day}", river, day + year % 10)
            for river in ("york", "james") for year in (2000, 2001, 2002) for day in DAYS]  # fmt: skip
    shad.load("net_set", "set_id,date,river,net_length_m\n" + "".join(f"{s},{d},{r},273\n" for s, d, r, _ in sets))
    shad.load("fish", "set_id,sex,stage,weight_g\n" + "".join(f"{s},F,maturing,{1000 + 50 * n}\n" for s, *_, n in sets))
    pounds = [f"1990-04-01,york,{net},2,{sex},{count}" for net in "ABC" for sex, count in (("F", 4), ("M", 1))]
    shad.load("pound_net", "\n".join(["date,river,net,days,sex,count", *pounds, "1990-04-01,james,D,2,F,66"]))
    shad.load("landings", "river,year,weight_kg\nyork,1950,5000")
    shad.project.release("first")
    return shad


def export(shad, folder, **options):
    shad.project.export("parquet", folder, public=True, **options)
    tables = {path.stem: pl.read_parquet(path) for path in folder.glob("*.parquet")}
    return tables | {"said": json.loads((folder / "datapackage.json").read_bytes())["description"]}


@pytest.fixture(scope="module")
def public(fishery, tmp_path_factory):
    return export(fishery, tmp_path_factory.mktemp("public") / "out")


def test_a_day_of_three_fishers_is_one_row_of_their_sum(public):
    (day,) = public["logbook"].filter(date=pl.date(1980, 4, 2)).to_dicts()
    assert (day["river"], day["female_kg"], day["male_kg"]) == ("york", 21 + 21 + 22, None)
    assert (day["nets"], day["net_length_m"]) == (4, (100 + 200 + 600) / 4)


def test_a_catch_in_parts_counts_its_effort_once(public):
    assert public["pound_net"].select("river", "count", "days", "sex").rows() == [("york", 15, 6, None)]


def test_rivers_with_fewer_named_fishers_have_no_rows_and_no_estimates(public):
    assert set(public["logbook"]["river"]) == {"york"}
    left = public["estimates"].filter(pl.col("river") != "york")
    assert left.filter(pl.col("year") < 2000).is_empty()
    assert not {"stock_status", "benchmark", "glm", "run_curve"} & set(left["method"])
    assert left.filter(stratum="logbook").is_empty()


def test_other_estimates_are_as_they_were(public, fishery):
    def values(rows):
        of_james = pl.col("river") == "james", (pl.col("series") == "monitoring") | (pl.col("stratum") == "monitoring")
        by_area = (pl.col("method") == "auc") | (pl.col("series") == "auc_index")
        of_york = (pl.col("river") == "york") & pl.col("method").is_in(["auc", "glm", "stock_status", "benchmark"])
        chosen = rows.filter(of_york | pl.all_horizontal(*of_james, by_area))
        return set(chosen.select("method", "quantity", "river", "series", "year", "stratum", "value").rows())

    kept = values(public["estimates"])
    assert kept == values(fishery.project.query("from estimates"))
    assert {("trend", "james"), ("stock_status", "york")} <= {(row[0], row[2]) for row in kept}


def test_a_lone_day_cannot_be_had_from_the_index_by_subtraction(public):
    days = public["logbook"].group_by("year").agg(pl.col("date").dt.day().sort())
    assert dict(days.rows()) == {1980: list(DAYS), 1981: list(DAYS), 1982: [2, 3, 4, 5, 6]}
    assert "sampling_design" not in public["estimates"]["method"]


def test_it_says_what_was_withheld_and_an_emptied_table_keeps_its_columns(public):
    assert "fewer than 3 named fishers" in public["said"]
    assert "logbook records are withheld for James 1980 to 1982; Potomac 1980; York 1982." in public["said"]
    assert "landings records are withheld" in public["said"]
    assert public["landings"].is_empty()
    assert "weight_kg" in public["landings"].columns


def test_it_says_why_a_year_without_commercial_records_is_withheld(public):
    (reason,) = [text for text in public["said"].split("Estimates of ") if "draw on several years together" in text]
    assert "glm" in reason
    assert "auc" not in reason
    assert "even for years with no commercial records" in reason


@pytest.mark.parametrize("is_public", [True, False])
def test_an_export_says_that_the_settings_have_changed(fishery, new_shad, tmp_path, is_public):
    shad = new_shad(fishery)
    for change, outdated in (('[export]\ncreator = "Us"', False), ("[adults]\nnet_length_m = 50", True)):
        shad.settings(SETTINGS + change)
        folder = tmp_path / str(outdated)
        done = shad.project.export("parquet", folder, public=is_public, views=["estimates"])
        assert ("shadbook.toml has changed" in " ".join(done["remarks"])) == outdated
        assert set(pl.read_parquet(folder / "estimates.parquet")["current"]) == {not outdated}


def test_the_number_and_the_types_are_settings(fishery, new_shad, tmp_path):
    shad = new_shad(fishery)
    shad.settings(SETTINGS + '[export]\nminimum_fishers = 4\nalready_public = ["landings"]')
    tables = export(shad, tmp_path / "out")
    assert tables["logbook"].is_empty()
    assert tables["landings"]["weight_kg"].to_list() == [5000]


def test_releases_by_products_and_stale_estimates_are_withheld_too(fishery, new_shad):
    shad = new_shad(fishery)
    shad.load("logbook", LOGBOOK + "1980-04-03,york,Hart,1,100,444", "late.csv")
    index = "select year from {} where method = 'auc' and quantity = 'index' and series = 'logbook' order by all"
    with public_warehouse(shad.root) as public:
        assert public.connection.execute(index.format("estimates")).fetchall() == []
        assert "out of date" in " ".join(public.remarks)
    shad.project.estimate("auc", "glm")
    with public_warehouse(shad.root) as public:
        ask = public.connection.execute
        assert ask(index.format("estimates")).fetchall() == [(1980,), (1981,), (1982,)]
        assert ask(index.format("release_estimates")).fetchall() == [(1981,), (1982,)]  # 1980 moved by Hart's catch
        for view in ("glm_residuals", "daily_cpue"):
            assert ask(f"from {view} where series = 'logbook'").fetchall() == []


def test_a_users_pooled_view_is_published_on_request(fishery, new_shad, tmp_path):
    shad = new_shad(fishery)
    pooled = "select river, sum(female_kg) as kg{} from logbook where river <> 'potomac' group by all"
    shad.write("sql/counted.sql", pooled.format(", count(distinct fisher) as fishers"))
    shad.write("sql/uncounted.sql", pooled.format(""))
    shad.write("sql/named.sql", pooled.format(", min(fisher) as who"))
    shad.write("sql/daily.sql", "select date, female_kg from logbook")
    shad.project.estimate("auc")
    assert "counted" not in export(shad, tmp_path / "usual")
    tables = export(shad, tmp_path / "out", views=["counted", "uncounted"])
    assert tables["counted"]["river"].to_list() == ["york"]
    assert "uncounted is the publisher's own table. It has no column fishers" in tables["said"]
    for view, reason in (("named", "column who holds a person's name"), ("daily", "pools nothing")):
        with pytest.raises(ShadbookError, match=reason):
            export(shad, tmp_path / view, views=[view])
