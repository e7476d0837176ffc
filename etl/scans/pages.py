"""Count and render the pages of a scan. Browsers show neither TIFF nor JPEG 2000."""

import io
import struct
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, cast

from ...errors import ShadbookError
from .tiff import StartingAt, page_offsets

if TYPE_CHECKING:
    from PIL.Image import Image

TIFF_ENDINGS, PDF_ENDING = (".tif", ".tiff"), ".pdf"
_FORMATS = ("BMP", "GIF", "JPEG", "JPEG2000", "PNG", "TIFF", "WEBP")
_LONGEST_SIDE = 5000  # pixels
_PDF_SIDE = 3000
_PDFIUM = threading.Lock()  # it is not thread-safe

Stamp = tuple[int, int, int]


def stamp(path: Path) -> Stamp:
    """Changes when the file does, so that what is known of a large reel need not be read from it again."""
    stat = path.stat()
    return stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns


def page_count(path: Path) -> int:
    with _refusing_damage(path):
        return _page_count(path, stamp(path))


def render_page(path: Path, page: int) -> tuple[bytes, str]:
    """A page, counted from 1, as PNG or JPEG; and the file ending for it."""
    if not 1 <= page <= (count := page_count(path)):
        raise ShadbookError(f"{path.name} has no page {page}: it has {count:,}.")
    with _refusing_damage(path):
        image = _pdf_page(path, page) if path.suffix.lower() == PDF_ENDING else _picture(path, page)
        if image.mode.startswith(("I", "F")):  # more than 8 bits, which converting alone would turn white
            image = image.convert("F")
            lightest = max(cast(float, image.getextrema()[1]), 1)
            image = image.point(lambda value: value * (255 / lightest))
        if image.mode != "1":
            image = image.convert("L" if image.mode in ("L", "F") else "RGB")
            image.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
        file = io.BytesIO()
        if image.mode == "1":
            image.save(file, "PNG", compress_level=1)
            return file.getvalue(), ".png"
        image.save(file, "JPEG", quality=90)
        return file.getvalue(), ".jpg"


@contextmanager
def _refusing_damage(path: Path) -> Iterator[None]:
    from PIL.Image import DecompressionBombError

    try:
        yield
    except DecompressionBombError:
        raise ShadbookError(f"{path.name} has too many pixels to show. Scan it at a lower resolution.") from None
    except (OSError, ValueError, TypeError, SyntaxError, EOFError, OverflowError, RuntimeError, struct.error):
        raise ShadbookError(
            f"{path.name} cannot be shown: it is damaged, locked with a password, or not a picture. "
            "Copy or scan it again."
        ) from None


@lru_cache(64)
def _page_count(path: Path, version: Stamp) -> int:
    if path.suffix.lower() == PDF_ENDING:
        import pypdfium2

        with _PDFIUM, closing(pypdfium2.PdfDocument(path)) as document:
            return len(document)
    return len(_tiff_pages(path, version)) if path.suffix.lower() in TIFF_ENDINGS else 1


@lru_cache(64)
def _tiff_pages(path: Path, version: Stamp) -> list[int]:
    return page_offsets(path)


def _pdf_page(path: Path, page: int) -> "Image":
    import pypdfium2

    with _PDFIUM, closing(pypdfium2.PdfDocument(path)) as document:
        sheet = document[page - 1]
        with closing(sheet.render(scale=_PDF_SIDE / max(sheet.get_size()))) as bitmap:  # pyright: ignore[reportArgumentType]
            return bitmap.to_pil().copy()


def _picture(path: Path, page: int) -> "Image":
    from PIL import Image, ImageOps

    with StartingAt(path, _tiff_pages(path, stamp(path))[page - 1]) if page > 1 else path.open("rb") as file:
        image = Image.open(file, formats=_FORMATS)
        image.load()
        ImageOps.exif_transpose(image, in_place=True)
        return image
