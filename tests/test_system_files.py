import pytest

from shadbook.system_files import is_system_file


@pytest.mark.parametrize("name", [".DS_Store", "Thumbs.db", "Desktop.ini", "Icon\r", "._1984.csv", "~$1984.xlsx"])
def test_what_a_system_leaves_is_a_system_file(name):
    assert is_system_file(name)


@pytest.mark.parametrize("name", ["Icon", "icons.csv", "~1984.csv", "thumbs.csv", ".gitattributes"])
def test_what_a_person_makes_is_not(name):
    assert not is_system_file(name)
