"""Seeded, made-up records of every kind for one river, as frames by record type."""

from datetime import date, timedelta

import numpy as np
import polars as pl
import pytest

YEARS = (1981, 1982, 1983, 1984)


@pytest.fixture(scope="session")
def made_up_river():
    return _river


def _river(river, seed, effort=1):
    """With `effort` 2, every net, lift, angler and tow fishes twice as much and catches twice as much."""
    random = np.random.default_rng(seed)
    tables = {}

    def add(type_name, **row):
        tables.setdefault(type_name, []).append(row)

    for year in YEARS:
        for number in range(10):
            day = date(year, 3, 10) + timedelta(6 * number)
            place = {"date": day, "river": river}
            name, run = f"{river}_{day}", 3 + 12 * np.exp(-((number - 4.5) ** 2) / 6)
            _commercial(add, random, place, name, run, effort)
            _monitoring(add, random, place, name, run, effort)
            _dam(add, random, place, name, run, effort)
            _nursery(add, random, place | {"date": day + timedelta(90)}, name, run, effort)
        add("landings", river=river, year=year, sex="female", count=int(random.integers(500, 900)))
    add("habitat", river=river, area_km2=20 + seed, volume_million_m3=60 + seed)
    return {name: pl.DataFrame(rows, infer_schema_length=None) for name, rows in tables.items()}


def _commercial(add, random, place, name, run, effort):
    for fisher in "AB":
        catch = effort * int(random.poisson(4 * run))
        add("logbook", **place, fisher=fisher, nets=effort, net_length_m=200, female_kg=catch, male_kg=effort)
    for sex, stage, share in (("F", "maturing", 2), ("M", "maturing", 1), ("F", "spent", 1), ("M", "spent", 1)):
        count = int(random.poisson(share * run))
        for net in range(effort):
            add("pound_net", **place, net=f"n{net}", days=6, sex=sex, stage=stage, count=count)
    for material, share in (("mono", 2), ("multi", 1)):
        count = effort * int(random.poisson(share * run))
        add("gear_trial", **place, pair_id=name, material=material, net_length_m=50 * effort, count=count)


def _monitoring(add, random, place, name, run, effort):
    for copy in range(effort):
        add("net_set", **place, set_id=f"{name}_{copy}", net_length_m=200, water_temp_c=12)
    for number in range(random.poisson(run)):
        mature, marks = int(random.integers(3, 6)), int(random.geometric(0.55)) - 1
        length = int(330 + 20 * (mature + marks) + random.integers(20))
        fish = {"sex": "FFM"[number % 3], "stage": "maturing", "age": mature + marks, "spawn_marks": marks}
        fish |= {"fork_length_mm": length, "weight_g": 3 * length, "origin": "hww"[random.integers(3)]}
        for copy in range(effort):
            add("fish", fish_id=f"{name}_{number}_{copy}", set_id=f"{name}_{copy}", **fish)
        if number == 0:
            for reader, error in (("x", 0), ("y", int(random.random() < 0.3))):
                add("age_reading", fish_id=f"{name}_0_0", reader=reader, age=fish["age"] + error)


def _dam(add, random, place, name, run, effort):
    for species in ("american_shad", "gizzard_shad"):
        count = effort * int(random.poisson(30 * run))
        add("lift", **place, site=f"{place['river']}_dam", lift="east", species=species, hours=5 * effort, count=count)
    add("angler_trip", **place, trip_id=name, survey="creel", hours=3 * effort, count=effort * int(random.poisson(run)))
    for hour in (8, 9, 12, 13, 16, 17):
        add("timed_count", **place, time=f"{hour}:00", minutes=10 * effort, count=effort * int(random.poisson(run)))
    for number in range(4):
        add("tag_release", **place, tag_id=f"{name}_{number}")
    for number, later in ((0, 0), (1, 366)):
        seen = place | {"date": place["date"] + timedelta(later)}
        add("tag_recapture", **seen, tag_id=f"{name}_{number}", place="angler" if later else "east")


def _nursery(add, random, place, name, run, effort):
    count = int(random.poisson(run))
    add("pushnet", **place, tow_id=name, river_mile=50, revolutions=9000 * effort, count=effort * count)
    age = int(random.integers(40, 50))
    add("juvenile", fish_id=name, tow_id=name, fork_length_mm=age, increments_1=age, increments_2=age + 1)
    add("environment", **place, site=place["river"], discharge_cms=int(random.integers(20, 150)), water_temp_c=20)
    count = int(random.poisson(run / 6))
    for copy in range(effort):
        add("seine", **place, haul_id=f"{name}_{copy}")
        if count:
            add("seine_catch", haul_id=f"{name}_{copy}", species="american_shad", count=count)
