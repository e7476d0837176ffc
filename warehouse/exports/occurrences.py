"""The events and occurrences of a Darwin Core Archive, under the standard's own column names."""

import re

import polars as pl

from ...errors import ShadbookError
from ...schemas.records import RECORD_TYPES
from ...schemas.settings import EVERY, FILE_NAME, Settings
from ..connection import Connection, fetch
from .about import PUBLIC, SYNTHETIC, About

_SAMPLING = {name: record_type.sampling for name, record_type in RECORD_TYPES.items() if record_type.sampling}
PROTOCOLS = {name: sampling.protocol for name, sampling in _SAMPLING.items()}
_OWNED_SITES = [
    name for name, sampling in _SAMPLING.items() if sampling.site and RECORD_TYPES[name][sampling.site].confidential
]
# By scientific name, so that a species that is given another name does not keep this id.
_WORMS_IDS = {
    "Alosa aestivalis": 158667,
    "Alosa alabamae": 272248,
    "Alosa mediocris": 158668,
    "Alosa pseudoharengus": 158669,
    "Alosa sapidissima": 158670,
    "Dorosoma cepedianum": 159600,
    "Dorosoma petenense": 276310,
    "Morone saxatilis": 151179,
}
_EVENT = ["type", "river", "year", "date", "event"]

# An absence needs every row of the event and species to be a zero. It has a sex or stage only if just one was sought.
_OCCURRENCES = """
WITH judged AS (
    SELECT *, coalesce(count, 0) + coalesce(kg, 0) > 0 AS found,
        bool_or(found) OVER same AS present,
        bool_or(count IS NULL AND kg IS NULL) OVER same AS doubtful,
        count(DISTINCT coalesce(sex, '')) OVER same = 1 AS one_sex,
        count(DISTINCT coalesce(life_stage, '')) OVER same = 1 AS one_stage,
        max(hours) OVER event AS event_hours, max(size) OVER event AS event_size
    FROM store.observations
    WHERE year IS NOT NULL AND species IS NOT NULL
    WINDOW same AS (PARTITION BY type, river, date, event, species), event AS (PARTITION BY type, river, date, event)
)
SELECT type, river, year, date, event, field_number, site, person, gear, event_hours AS hours, event_size AS size,
    size_unit, species, present, doubtful,
    if(present OR one_sex, sex, NULL) AS sex, if(present OR one_stage, life_stage, NULL) AS life_stage,
    sum(if(present, nullif(count, 0), 0))::BIGINT AS count, round(nullif(sum(kg), 0), 3) AS kg
FROM judged
WHERE found OR NOT (present OR doubtful)
GROUP BY ALL
"""


def read_occurrences(connection: Connection, *, public: bool) -> pl.DataFrame:
    """A row for each occurrence, with its event's facts and `eventID`. If `public`, with no person or their site."""
    rows = fetch(connection, _OCCURRENCES)
    if public:
        rows = rows.with_columns(pl.when(~pl.col("type").is_in(_OWNED_SITES)).then("site"), person=None)
    # Numbered within the day by what is shown: a digest of the key could be matched with a guessed name.
    shown = ["field_number", "gear", "hours", "size", "species", "sex", "life_stage", "count", "kg", "site", "event"]
    rows = rows.sort(*_EVENT[:-1], *shown)
    day = pl.concat_str(
        "type", "river", pl.coalesce(pl.col("date", "year").cast(pl.String)), separator=":", ignore_nulls=True
    )
    rows = rows.with_columns(day=day, first_row=pl.int_range(pl.len())).with_columns(
        pl.col("first_row").min().over(_EVENT)
    )
    number = pl.col("first_row").rank("dense").over("day")
    return rows.with_columns(eventID=pl.format("{}:{}", "day", number)).sort("first_row", maintain_order=True)


def event_core(rows: pl.DataFrame, settings: Settings, about: About) -> pl.DataFrame:
    events = rows.unique("eventID", keep="first", maintain_order=True)
    places = [
        (river, site, *_position(settings, river, site)) for river, site in events["river", "site"].unique().rows()
    ]
    schema = {"river": pl.String, "site": pl.String} | dict.fromkeys(("latitude", "longitude", "radius"), pl.Float64)
    events = events.join(
        pl.DataFrame(places, schema, orient="row"), ["river", "site"], nulls_equal=True, maintain_order="left"
    )
    size = pl.col("size").round(2)
    return events.select(
        "eventID",
        "year",
        eventDate=pl.coalesce(pl.col("date", "year").cast(pl.String)),
        fieldNumber="field_number",
        samplingProtocol=pl.concat_str(
            pl.col("type").replace_strict(PROTOCOLS), _words("gear"), separator="; ", ignore_nulls=True
        ),
        sampleSizeValue=size,
        sampleSizeUnit=pl.when(size.is_not_null()).then("size_unit"),
        samplingEffort=pl.format("{} hours", pl.col("hours").round(2)),
        countryCode=pl.lit(settings.get("export.country"), pl.String),
        waterBody=_words("river").str.to_titlecase(),
        locality="site",
        decimalLatitude="latitude",
        decimalLongitude="longitude",
        geodeticDatum=pl.when(pl.col("latitude").is_not_null()).then(pl.lit("EPSG:4326")),
        coordinateUncertaintyInMeters="radius",
        datasetName=pl.lit(about.title),
        informationWithheld=pl.lit(" ".join([PUBLIC, *about.withheld[:1]]) if about.public else None, pl.String),
        eventRemarks=pl.lit(SYNTHETIC if about.synthetic else None, pl.String),
    )


def occurrence_extension(rows: pl.DataFrame, settings: Settings, about: About) -> pl.DataFrame:
    latin = {name: settings.get("species.*.scientific_name", name) for name in rows["species"].unique()}
    worms = {name: settings.get("species.*.worms_id", name) or _WORMS_IDS.get(latin[name]) for name in latin}
    lsids = {name: number and f"urn:lsid:marinespecies.org:taxname:{number}" for name, number in worms.items()}
    count, kg = pl.col("count"), pl.col("kg")
    remarks = (
        pl.lit(SYNTHETIC if about.synthetic else None, pl.String),
        pl.when("doubtful").then(pl.lit("At least this many: part of the catch is illegible or in quarantine.")),
    )
    return rows.select(
        "eventID",
        occurrenceID=pl.concat_str("eventID", "species", "sex", "life_stage", separator=":", ignore_nulls=True),
        basisOfRecord=pl.lit("HumanObservation"),
        occurrenceStatus=pl.when("present").then(pl.lit("present")).otherwise(pl.lit("absent")),
        scientificName=pl.col("species").replace_strict(latin, return_dtype=pl.String),
        scientificNameID=pl.col("species").replace_strict(lsids, return_dtype=pl.String),
        vernacularName=_words("species"),
        kingdom=pl.lit("Animalia"),
        sex="sex",
        lifeStage="life_stage",
        individualCount=count,
        organismQuantity=pl.coalesce(kg.cast(pl.String), count.cast(pl.String)),
        organismQuantityType=pl.when(kg.is_not_null()).then(pl.lit("kilograms")).otherwise(pl.lit("individuals")),
        recordedBy="person",
        occurrenceRemarks=pl.concat_str(remarks, separator=" ", ignore_nulls=True).replace("", None),
    )


def _words(column: str) -> pl.Expr:
    return pl.col(column).str.replace_all("_", " ")


def _position(settings: Settings, river: str | None, site: str | None) -> tuple[float | None, ...]:
    """Latitude, longitude and radius: of this river's site, else of any site so named, else of the river."""
    sites = {_plain(name): name for name in settings.named("sites")}
    tables = [
        ("sites", sites[name]) for name in (_plain(f"{river}_{site}"), _plain(site or "")) if site and name in sites
    ]
    for table, name in (*tables, ("rivers", river or EVERY)):
        latitude, longitude, radius = (
            settings.get(f"{table}.*.{key}", name) for key in ("latitude", "longitude", "radius_m")
        )
        if (latitude is None) != (longitude is None):
            raise ShadbookError(f"{FILE_NAME}: [{table}.{name}] needs both a latitude and a longitude.")
        if latitude is not None:
            return latitude, longitude, radius
    return None, None, None


def _plain(name: str) -> str:
    return re.sub(r"[\W_]+", "_", name.casefold()).strip("_")
