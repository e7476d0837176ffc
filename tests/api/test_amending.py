"""A correction stores again only the rows that it can change. The result must be that of a rebuild."""

import pytest

FILES = {
    "logbook": """
        date,river,female_kg
        2/30/1985,york,1
        2/30/1985,york,1
        4/1/1985,york,4
        4/1/1985,york,5
        """,
    "microfilm": '''
        reel,frame,line,date,river,fisher,female_lb
        1,1,1,4/15/1953,york,Fisher 01,10
        1,1,2,4/16/1953,"""","""",20
        1,1,3,4/17/1953,"""","""",30
        1,1,4,4/17/1953,york,Total,60
        ''',
    "environment": """
        date,site,water_temp_c
        2001-05-01 06:00,gauge,10
        2001-05-01 18:00,gauge,12
        """,
}
DECISIONS = {
    "logbook": [("--line", 2, "--field", "date", "--value", "1985-03-30"), ("--line", 5, "--exclude")],
    "microfilm": [
        ("--line", 2, "--field", "fisher", "--value", "Fisher 02"),
        ("--line", 4, "--field", "line", "--value", 7),
    ],
    "environment": [("--line", 2, "--field", "water_temp", "--value", 14)],
}


@pytest.mark.parametrize("kind", FILES)
@pytest.mark.slow
def test_decisions_and_a_revert_leave_what_a_rebuild_makes(new_shad, views_of, kind):
    shad = new_shad()
    shad.load(kind, FILES[kind])
    states = [views_of(shad)]

    def check(*decisions):
        for options in decisions:
            result = shad.run("correct", *options, "--reason", "Checked", "--by", "Manager")
            assert result.exit_code == 0, result.output
        rebuilt = new_shad(shad)
        assert rebuilt.run("rebuild").exit_code == 0
        states.append(views_of(shad))
        assert states[-1] == views_of(rebuilt)
        assert states[-1][kind] != states[-2][kind]

    check(*DECISIONS[kind])
    check(("--revert", shad.column("select correction_id from corrections")[0]))
