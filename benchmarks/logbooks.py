"""Synthetic files of any size."""

from pathlib import Path

import numpy as np
import polars as pl

RIVERS = ("james", "york", "rappahannock")
SEASONS, DAYS = 40, 80


def logbook(rows: int, bad_share: float = 0.0, first_year: int = 1980, seasons: int = SEASONS) -> pl.DataFrame:
    """Rows in date order, no two with one key. Bad rows have a mistyped number, an impossible date or a negative."""
    random = np.random.default_rng(rows)
    per_day = -(-rows // (seasons * DAYS))
    day, fisher = pl.int_range(rows) // per_day, pl.int_range(rows) % per_day
    frame = pl.select(
        date=pl.date(first_year + day // DAYS, 2, 20) + pl.duration(days=day % DAYS),
        river=pl.lit(pl.Series(RIVERS)).gather(fisher % len(RIVERS)),
        fisher=pl.format("Fisher {}", fisher),
        site=pl.format("S{}", fisher % 97),
        gear=pl.lit("staked_gill_net"),
        nets=pl.Series(random.integers(1, 6, rows)),
        net_length_m=pl.Series(random.choice([91.4, 182.9, 274.3], rows)),
        hours=pl.Series(random.choice([12, 24], rows)),
        female_kg=pl.Series(random.gamma(1.5, 30, rows).round(1)),
        male_kg=pl.Series(random.gamma(1.2, 10, rows).round(1)),
    )
    if not bad_share:
        return frame
    fault = pl.Series(np.where(random.random(rows) < bad_share, random.integers(0, 3, rows), -1))
    spoilt = {
        "female_kg": pl.col("female_kg").cast(pl.String) + "O",
        "date": pl.format("{}-02-30", pl.col("date").dt.year()),
        "male_kg": (-1 - pl.col("male_kg")).round(1).cast(pl.String),
    }
    return frame.with_columns(
        pl.when(fault == number).then(text).otherwise(pl.col(name).cast(pl.String)).alias(name)
        for number, (name, text) in enumerate(spoilt.items())
    )


def ruined_logbook(rows: int) -> pl.DataFrame:
    """Every row has a river of its own that is not known, and four bad cells; no two cells of a column are alike."""
    number = pl.int_range(rows)
    letters = np.random.default_rng(rows).integers(ord("a"), ord("z") + 1, (rows, 9), dtype=np.uint8)
    return logbook(rows).with_columns(
        river=pl.Series(letters.view("S9").ravel()).cast(pl.String),
        nets=pl.format("{}x", number),
        hours=pl.format("about {}", number),
        female_kg=pl.format("{}O", number),
        male_kg=-1 - number,
    )


def fish_with_one_id(rows: int) -> pl.DataFrame:
    """Different fish, each of which conflicts with all the others."""
    number = pl.int_range(rows)
    return pl.select(
        fork_length_mm=350 + number % 150,
        weight_g=900 + number // 150,
        fish_id=pl.lit("F1"),
        date=pl.date(2020, 4, 1),
        river=pl.lit("york"),
    )


def write(frame: pl.DataFrame, folder: Path, parts: int = 1, stem: str = "synthetic") -> list[Path]:
    folder.mkdir(parents=True, exist_ok=True)
    paths = []
    for number, part in enumerate(frame.iter_slices(-(-frame.height // parts))):
        paths.append(folder / f"{stem}_{number:03}.csv")
        part.write_csv(paths[-1])
    return paths
