"""York River logbooks of the 1950s, as two people keyed them from microfilm."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import polars as pl
from numpy.random import Generator

from ..etl.scans.reels import SCANS
from .fishery import LOG_HEADERS, daily_logs
from .population import GEAR_FACTOR, Populations
from .sheet import Sheet

if TYPE_CHECKING:
    from PIL.Image import Image

_YEARS = range(1953, 1958)
_LINES = 25  # on a page
_PITCH, _FIRST_ROW, _ROWS = 40, 4, _LINES + 6  # a picture's rows: their height in pixels, that of line 1, and how many
_KEYED_LEFTS = {"line": 40, "date": 140, "fisher": 320, "nets": 520, "female_lb": 640, "male_lb": 880}
_UNKEYED_LEFTS = {"line": 40, "date": 200, "female_lb": 440, "male_lb": 760}
REELS = [f"R{year - 1900}" for year in _YEARS]
RULER = {"top": _FIRST_ROW / _ROWS, "pitch": 1 / _ROWS}  # where the desk's ruler finds the lines
_FRAME = ("reel", "frame")
_CATCH = ("female_lb", "male_lb")
_DITTOED = ("river", "fisher", "nets", "net_length_ft")
_HEADERS = {"reel": "Reel", "frame": "Frame", "line": "Line", **LOG_HEADERS, "keyer": "Keyer", "image": "Image"}


def keyings(rng: Generator, populations: Populations, scale: int) -> Iterator[Sheet]:
    logs = daily_logs(rng, populations["york"], _YEARS, range(1, 4 * scale + 1), 600, 1 / GEAR_FACTOR)
    pages = _pages(logs)
    for keyer, ditto in (("A", '"'), ("B", "do.")):
        below_first = pl.col("line").is_in(["1", "total"]).not_()
        rows = pages.with_columns(
            *(pl.when(below_first).then(pl.lit(ditto)).otherwise(name).alias(name) for name in _DITTOED),
            keyer=pl.lit(f"Keyer {keyer}"),
            image=pl.lit(None, pl.String),
        )
        name = f"york_keyer_{keyer.lower()}.csv"
        yield Sheet("microfilm", name, rows.select(list(_HEADERS)), _HEADERS, date_format="%-m/%-d/%y")


def _pages(logs: pl.DataFrame) -> pl.DataFrame:
    """A reel for each year, with the fisher's own total at the foot of each page. No one fished on a Sunday."""
    position = pl.int_range(pl.len()).over("year")
    fished = pl.col("date").dt.weekday() != 7
    lines = logs.with_columns(
        pl.when(fished).then(pl.col(_CATCH)),
        reel=pl.format("R{}", pl.col("year") - 1900),
        frame=position // _LINES + 1,
        line=position % _LINES + 1,
    )
    totals = lines.group_by(_FRAME).agg(pl.col(_CATCH).sum())
    return (
        pl.concat([lines, totals], how="diagonal")
        .sort(*_FRAME, "line", nulls_last=True)
        .with_columns(
            pl.col(*_DITTOED, "male_lb").cast(pl.String),
            line=pl.col("line").cast(pl.String).fill_null("total"),
            female_lb=pl.col("female_lb").cast(pl.String).fill_null("did not fish"),
        )
    )


def frame_image(reel: str, frame: int) -> str:
    return f"frames/synthetic_{reel}_{frame:03}.png"


def draw_frames(root: Path, keying: Sheet) -> None:
    """Picture each frame that `keying` names an image for, as the fisher wrote it and before any slip in keying."""
    for (name,), page in _written(keying).filter(pl.col("image").is_not_null()).group_by("image"):
        path = (root / keying.path).parent / name
        path.parent.mkdir(exist_ok=True)
        _picture(page, _KEYED_LEFTS).save(path)


def draw_reel(root: Path, rng: Generator, populations: Populations, keying: Sheet) -> None:
    """Scan the last reel as one Group 4 TIFF. After its keyed frames come one more fisher's, which no one has keyed."""
    keyed = _written(keying).filter(reel=REELS[-1]).partition_by("frame")
    logs = daily_logs(rng, populations["york"], _YEARS[-1:], range(99, 100), 600, 1 / GEAR_FACTOR)
    unkeyed = _pages(logs).with_columns(pl.col("frame") + len(keyed), pl.col("date").dt.to_string("%-m/%-d"))
    pictures = [_picture(page, _KEYED_LEFTS) for page in keyed]
    pictures += [_picture(page, _UNKEYED_LEFTS) for page in unkeyed.partition_by("frame")]
    first, *others = (picture.point([255 * (grey > 170) for grey in range(256)], "1") for picture in pictures)
    (root / SCANS).mkdir(exist_ok=True)
    first.save(root / SCANS / f"{REELS[-1]}.tif", save_all=True, append_images=others, compression="group4")


def _written(keying: Sheet) -> pl.DataFrame:
    return keying.rows.with_columns(pl.col("date").dt.to_string(keying.date_format))


def _picture(page: pl.DataFrame, lefts: dict[str, int]) -> "Image":
    """What has no column among `lefts` is written once, at the head of the page."""
    from PIL import Image, ImageDraw, ImageFont

    top, font = page.row(0, named=True), ImageFont.load_default(27)
    heading = [f"{1900 + int(top['reel'][1:])}", f"{top['river']} River", f"net length {top['net_length_ft']} ft"]
    heading += [] if "fisher" in lefts else [top["fisher"], f"{top['nets']} nets"]
    image = Image.new("L", (1140, _PITCH * _ROWS), 225)
    pen = ImageDraw.Draw(image)
    pen.text((40, 12), f"SYNTHETIC: not a real logbook. Reel {top['reel']}, frame {top['frame']}", 0, font)
    pen.text((40, 58), ",   ".join(heading), 0, font)
    for row, cells in enumerate([_HEADERS, *page.iter_rows(named=True)], start=_FIRST_ROW - 1):
        pen.line((30, _PITCH * (row + 1), 1110, _PITCH * (row + 1)), 160)
        for column, left in lefts.items():
            pen.text((left, _PITCH * row + 4), cells[column] or "", 40, font)
    return image
