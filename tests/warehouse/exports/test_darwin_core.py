import zipfile
from pathlib import Path

import pytest
from dwca.read import DwCAReader


def read(path):
    """Each event by its id, with its occurrences, as python-dwca-reader finds them."""

    def terms(row):
        return {term.rsplit("/", 1)[1]: value for term, value in row.data.items()}

    with DwCAReader(str(path)) as archive:
        assert archive.orphaned_extension_rows() == {"occurrence.txt": {}}
        return {row.id: terms(row) | {"found": [terms(each) for each in row.extensions]} for row in archive}


def summary(event):
    keys = ("scientificName", "occurrenceStatus", "sex", "organismQuantity", "organismQuantityType")
    return [tuple(found[key] for key in keys) for found in event["found"]]


SHAD = "Alosa sapidissima"
ABSENT = (SHAD, "absent", "", "0", "individuals")


@pytest.fixture(scope="module")
def events(named, tmp_path_factory):
    path = tmp_path_factory.mktemp("dwca") / "out.zip"
    assert named.run("export", "dwca", "-o", path).exit_code == 0
    return read(path)


@pytest.mark.slow
def test_catches_are_occurrences_by_species_and_sex(events):
    assert summary(events["net_set:york:1998-04-01:1"]) == [(SHAD, "present", "female", "2", "individuals")]
    day = {event["found"][0]["recordedBy"]: summary(event) for name, event in events.items() if "1985-04-01" in name}
    assert day == {
        "Fisher Qzxa": [
            (SHAD, "present", "female", "50.0", "kilograms"),
            (SHAD, "present", "male", "10.0", "kilograms"),
        ],
        "Fisher Qzxb": [(SHAD, "present", "female", "30.0", "kilograms")],
    }


def test_effort_without_catch_is_an_absence(events):
    assert summary(events["net_set:york:1998-04-02:1"]) == [ABSENT]
    assert summary(events["seine:york:1999-07-01:2"]) == [("Alosa pseudoharengus", *ABSENT[1:]), ABSENT]
    assert [ABSENT] in [summary(event) for name, event in events.items() if "1985-04-02" in name]


@pytest.mark.parametrize(
    "day",
    ["1985-04-03", "1985-04-04", "1953-04-02", "1998-04-03"],
    ids=["not fished", "blank", "illegible", "fish held"],
)
def test_an_unknown_catch_is_no_absence(events, day):
    assert day not in {event["eventDate"] for event in events.values()}


def test_coordinates_are_the_sites_or_else_the_rivers(events):
    def position(name):
        return tuple(
            events[name][key] for key in ("decimalLatitude", "decimalLongitude", "coordinateUncertaintyInMeters")
        )

    assert position("seine:york:1999-07-01:1") == ("37.51", "-76.79", "")
    assert position("seine:york:1999-07-01:2") == ("37.4", "-76.7", "30000.0")
    assert position("angler_trip:james:2021-05-01:1") == ("", "", "")
    assert "37.123" in {event["decimalLatitude"] for event in events.values()}


def test_ids_are_unique(events):
    ids = [found["occurrenceID"] for event in events.values() for found in event["found"]]
    assert len(ids) == len(set(ids)) > len(events)


def valid_eml(path):
    with zipfile.ZipFile(path) as file:
        eml = file.read("eml.xml").decode()
    pytest.importorskip("emlvp", reason="emlvp is not made for Python 3.14")
    from emlvp import parser, validator

    validator.Validator(str(Path(validator.schema_path()) / "EML2.2.0/xsd/eml.xsd")).validate(eml)
    parser.Parser().parse(eml)
    return eml


def test_eml_is_valid_and_has_the_settings(export, events):
    path = export("dwca", "out.zip")
    eml = valid_eml(path)
    for text in (
        "York &amp; James &lt;shad&gt; (synthetic)",
        "Example Fisheries Agency",
        "licenses/by/4.0",
        "1895-04-05",
    ):
        assert text in eml
    assert read(path).keys() == events.keys()


def test_with_no_settings_it_is_still_valid_and_says_what_is_wanting(shad, tmp_path):
    assert "has none" in shad.run("export", "dwca", "-o", tmp_path / "out.zip").stderr
    shad.load("lift", "date,lift,species,count\n2021-05-01,east,sea_lamprey,3\n2021-05-01,west,sea_lamprey,4")
    said = shad.run("export", "dwca", "-o", tmp_path / "out.zip").stderr
    assert all(text in said for text in ("export.creator", "no coordinates: 1", "sea lamprey"))
    valid_eml(tmp_path / "out.zip")
    ((found,),) = (event["found"] for event in read(tmp_path / "out.zip").values())
    assert found["individualCount"] == "7"


def test_a_species_has_its_worms_id_or_is_named_as_lacking_one(shad, tmp_path):
    shad.settings('[species.white_perch]\nscientific_name = "Morone americana"\nworms_id = 12345')
    shad.load("lift", "date,species,count\n2021-05-01,shad,1\n2021-05-01,white perch,2\n2021-05-01,river herring,3\n")
    result = shad.run("export", "dwca", "-o", tmp_path / "out.zip")
    (event,) = read(tmp_path / "out.zip").values()
    assert {found["scientificName"]: found["scientificNameID"] for found in event["found"]} == {
        SHAD: "urn:lsid:marinespecies.org:taxname:158670",
        "Morone americana": "urn:lsid:marinespecies.org:taxname:12345",
        "Alosa": "",
    }
    assert "(OBIS needs one) for: river herring." in result.stderr
