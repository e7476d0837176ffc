import shutil
import zipfile

import bagit
import pytest

import shadbook
from shadbook.api.folder import open_warehouse
from shadbook.archive.bags import verified_payload, write_bag

LOGBOOK = "date,river,fisher,nets,female_kg\n1985-04-01,york,Fisher 01,2,50\n1985-04-02,york,Fisher 01,2,{}\n"


@pytest.fixture(scope="module")
def bagged(new_shad, tmp_path_factory):
    """A project with a replaced load, a row in quarantine, a setting, a view and estimates; and its bag."""
    shad = new_shad()
    shad.settings('[project]\nname = "Shad à la carte"\nsynthetic = true')
    shad.write("sql/100% mine.sql", "select count(*) as days from logbook")
    for last in ("7", "30\n1985-04-03,york,Fisher 01,2,1O5"):
        shad.load("logbook", LOGBOOK.format(last), "incoming/logbook/york.csv")
    shad.project.estimate("auc")
    shad.bag = tmp_path_factory.mktemp("bag") / "bag"
    assert shad.run("export", "bag", "-o", shad.bag).exit_code == 0
    return shad


@pytest.mark.slow
def test_bagit_accepts_the_bag(bagged):
    bag = bagit.Bag(str(bagged.bag))
    bag.validate()
    assert "SYNTHETIC" in bag.info["External-Description"]


@pytest.mark.slow
def test_a_project_restored_from_a_zipped_bag_has_identical_tables(bagged, tmp_path):
    assert bagged.run("export", "bag", "-o", tmp_path / "2025.zip").exit_code == 0
    assert "2025/bagit.txt" in zipfile.ZipFile(tmp_path / "2025.zip").namelist()
    assert bagged.run("restore", tmp_path / "2025.zip", tmp_path / "again").exit_code == 0
    restored = shadbook.open(tmp_path / "again")
    tables = bagged.column("select 'store.' || table_name from duckdb_tables() where schema_name = 'store'")
    with open_warehouse(bagged.root) as old, open_warehouse(restored.root) as new:
        for name in [*tables, "logbook", "estimates", '"100% mine"']:
            query = f"from {name} order by all"
            assert new.execute(query).fetchall() == old.execute(query).fetchall(), name
    assert restored.query("from estimates").height > 0
    for name in ("archive/ledger.jsonl", "shadbook.toml", "incoming/logbook/york.csv"):
        assert (restored.root / name).read_bytes() == (bagged.root / name).read_bytes()


@pytest.mark.parametrize(
    ("damage", "said"),
    [
        (lambda bag: next(bag.glob("data/archive/originals/*")).write_bytes(b"x"), "has changed"),
        (lambda bag: (bag / "data/shadbook.toml").unlink(), "data/shadbook.toml is missing"),
        (lambda bag: (bag / "data/sql/extra.sql").write_bytes(b"select 1"), "extra.sql is unexpected"),
        (lambda bag: (bag / "bag-info.txt").write_bytes(b""), "bag-info.txt has changed"),
        (lambda bag: (bag / "bagit.txt").unlink(), "is not a bag"),
    ],
)
def test_a_damaged_bag_is_refused_and_nothing_is_made(bagged, tmp_path, damage, said):
    damage(shutil.copytree(bagged.bag, tmp_path / "bag"))
    result = bagged.run("restore", tmp_path / "bag", tmp_path / "again")
    assert result.exit_code == 1
    assert said in result.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["bag"]


def test_a_sound_bag_of_a_damaged_archive_is_refused(bagged, tmp_path):
    names = [name for name in verified_payload(bagged.bag) if "originals" not in name]
    write_bag(tmp_path / "bag", ((name, (bagged.bag / "data" / name).read_bytes()) for name in names), {})
    assert "is missing" in bagged.run("restore", tmp_path / "bag", tmp_path / "again").stderr


def test_a_damaged_archive_is_not_bagged(bagged, new_shad, tmp_path):
    shad = new_shad(bagged)
    original = next(shad.root.glob("archive/originals/*"))
    original.chmod(0o644)
    original.write_bytes(b"x")
    assert "has changed" in shad.run("export", "bag", "-o", tmp_path / "bag").stderr
    assert list(tmp_path.iterdir()) == []


def test_neither_a_bag_nor_a_project_is_ever_replaced(bagged):
    assert "already exists" in bagged.run("export", "bag", "-o", bagged.bag).stderr
    assert "already exists" in bagged.run("restore", bagged.bag, bagged.root).stderr
