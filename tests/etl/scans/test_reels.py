import io

import pytest
from PIL import Image

from shadbook.errors import ShadbookError
from shadbook.etl import archiving
from shadbook.etl.scans.pages import page_count, render_page
from shadbook.etl.scans.reels import frame_scan, reel_frames

HEADER = "reel,frame,line,date,river,female_lb,image\n"


def write_reel(path, pages=3, **options):
    """Page n is 100 + 20 n pixels wide and 100 high."""
    path.parent.mkdir(parents=True, exist_ok=True)
    first, *others = (Image.new("1", (100 + 20 * page, 100), 1) for page in range(1, pages + 1))
    first.save(path, save_all=True, append_images=others, **options)
    return path


def shown(path, page):
    return Image.open(io.BytesIO(render_page(path, page)[0]))


@pytest.mark.parametrize(
    "name, options", [("a.tif", {"compression": "group4"}), ("a.tif", {}), ("a.tif", {"big_tiff": True}), ("a.pdf", {})]
)
def test_each_page_of_a_reel_is_its_own(tmp_path, name, options):
    reel = write_reel(tmp_path / name, **options)
    assert page_count(reel) == 3
    shapes = [shown(reel, page).size for page in (3, 1, 2)]
    assert [width / height for width, height in shapes] == pytest.approx([1.6, 1.2, 1.4], abs=0.01)
    with pytest.raises(ShadbookError, match="has no page 4: it has 3"):
        render_page(reel, 4)


def test_jpeg_2000_and_sixteen_bits_are_shown_with_their_greys(tmp_path):
    Image.new("L", (40, 40), 90).save(tmp_path / "1.jp2")
    deep = Image.new("I;16", (40, 40), 20_000)
    deep.putpixel((39, 39), 60_000)
    deep.save(tmp_path / "2.tif")
    assert shown(tmp_path / "1.jp2", 1).getpixel((5, 5)) == pytest.approx(90, abs=2)
    assert shown(tmp_path / "2.tif", 1).getpixel((5, 5)) == pytest.approx(85, abs=2)


@pytest.mark.parametrize("name", ["a.tif", "a.pdf", "a.jp2", "a.png"])
@pytest.mark.parametrize("data", [b"", b"not a picture", b"II*\0\x08\0\0\0\0\0\x08\0\0\0"])
def test_a_damaged_scan_gets_a_plain_message(tmp_path, name, data):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(ShadbookError, match=f"{name} cannot be shown"):
        render_page(tmp_path / name, 1)


def test_frames_of_a_folder_are_numbered_by_their_names(tmp_path):
    folder = tmp_path / "scans" / "R7"
    folder.mkdir(parents=True)
    for name in ("r7_0010.jpg", "r7_9.tif", "Thumbs.db", "notes.txt"):
        (folder / name).touch()
    assert [(number, scan.path.name) for number, scan in reel_frames(tmp_path, "R7").items()] == [
        (9, "r7_9.tif"),
        (10, "r7_0010.jpg"),
    ]
    twice = tmp_path / "scans" / "R8"
    twice.mkdir()
    (twice / "1.tif").touch(), (twice / "01.jpg").touch()
    with pytest.raises(ShadbookError, match="same frame number"):
        frame_scan(tmp_path, "R8", 1)


@pytest.mark.slow
@pytest.mark.parametrize("name, mark", [("reel.tif", "#"), ("reel.pdf", "#page=")])
def test_a_reel_is_read_and_archived_once_and_links_open_its_page(shad, monkeypatch, name, mark):
    write_reel(shad.root / name)
    read, file_bytes = [], archiving.file_bytes
    monkeypatch.setattr(
        archiving, "file_bytes", lambda path, called: read.append(path.name) or file_bytes(path, called)
    )
    shad.load("microfilm", f"{HEADER}7,1,1,1953-04-01,york,5,{name}{mark}1\n7,2,1,1953-04-02,york,1O5,{name}{mark}2\n")
    shad.load("microfilm", f"{HEADER}7,3,1,1953-04-03,york,5,{name}{mark}3\n7,4,1,1953-04-04,york,5,{name}{mark}4\n")

    assert read.count(name) == 1
    assert len(list((shad.root / "archive/originals").glob(f"*{name[-4:]}"))) == 1
    assert shad.column("select text from flags where rule = 'missing_image'") == [f"{name}{mark}4"]
    assert f"{name}{mark}3" in shad.run("trace", "--reel", 7, "--frame", 3).stdout
    shad.run("review", "-o", shad.root / "review.xlsx")
    (linked,) = (shad.root / "review_frames").iterdir()
    assert Image.open(linked).width / Image.open(linked).height == pytest.approx(1.4, abs=0.01)
    assert shad.run("verify").exit_code == 0
