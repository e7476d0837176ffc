"""Three fish each river on four days. On each river, some figure would still be one fisher's."""

import pytest

from shadbook.api.public import public_warehouse

pytestmark = pytest.mark.slow

DAYS, CREW = (1, 2, 3, 4), ("Ames", "Boyd", "Cole")


def logbook():
    for day in DAYS:
        date = f"1980-04-0{day}"
        for fisher, unnamed in zip(CREW, ("Dunn", "Unknown 1", "unk. fisher B"), strict=True):
            others = fisher != "Ames"
            yield f"{date},york,{fisher},{'' if day == 3 and others else 1},100,{day},,"
            yield f"{date},potomac,{unnamed},1,100,{day},,"
            if day != 4 or not others:
                yield f"{date},james,{fisher},1,100," + (",,20" if day == 1 else f"{day},,")
                yield f"{date},hudson,{fisher},1,100,{day - 1},{'' if day == 3 and others else 0},"


def pound_nets():
    for day in DAYS:
        for net in "ABC":
            for river in ("york", "james"):
                yield f"1990-04-0{day},{river},{net},1,american shad,{day}"
            yield f"1990-04-0{day},james,{net},1,hickory shad,{7 if net == 'A' else 0}"
        yield f"1990-04-0{day},york,A,1,hickory shad,7"


@pytest.fixture(scope="module")
def ask(new_shad):
    shad = new_shad()
    shad.load("logbook", "\n".join(["date,river,fisher,nets,net_length_m,female_kg,male_kg,catch_kg", *logbook()]))
    shad.load("pound_net", "\n".join(["date,river,net,days,species,count", *pound_nets()]))
    shad.project.estimate("auc", "pound_net_index")
    with public_warehouse(shad.root, pooled=True) as public:
        yield lambda query: public.connection.execute(query).fetchall()


def days_shown(ask, river):
    return [day for (day,) in ask(f"select day(date) from logbook where river = '{river}' order by all")]


def test_nets_with_only_zeros_implied_or_written_do_not_count(ask):
    totals = ask("select species, river, value from estimates where quantity = 'total' order by all")
    assert totals == [("american_shad", "james", 30), ("american_shad", "york", 30)]
    assert ask("from estimates where species = 'hickory_shad'") == []
    assert ask("select species, count(*) from pound_net group by all") == [("american_shad", 8)]


def test_a_day_on_which_the_index_uses_one_fisher_is_withheld_with_another(ask):
    assert days_shown(ask, "york") == [2, 4]


def test_the_other_day_is_one_that_the_index_uses(ask):
    assert days_shown(ask, "james") == [1, 3]


def test_the_other_day_has_a_catch_and_a_column_that_is_empty_hides_nothing(ask):
    assert days_shown(ask, "hudson") == [1, 3]


def test_numbered_unknowns_are_not_named_fishers(ask):
    assert days_shown(ask, "potomac") == []
    assert ask("select distinct river from estimates where method = 'auc' order by all") == [
        ("hudson",),
        ("james",),
        ("york",),
    ]
