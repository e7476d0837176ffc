"""The desk in real Chromium."""

import openpyxl
import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.slow

HEADING = ["1953", "york", "F1", "1", "900"]
# The page: seven days running, each with its pounds of females and males.
LINES = [(f"4/{day}", str(roe), str(day)) for day, roe in enumerate([10, 40, 105, 210, 150, 60, 20], 1)]
RECORDS = "select * from microfilm order by line"


def enter(page, *values):
    for value in values:
        page.keyboard.type(value)
        page.keyboard.press("Enter")


def tab_to(page, target):
    for _ in range(40):
        if target.evaluate("element => element === document.activeElement"):
            return
        page.keyboard.press("Tab")
    raise AssertionError(f"Tab does not reach {target}")


def open_screen(page, name):
    page.keyboard.press("Escape")
    tab_to(page, page.get_by_role("navigation").get_by_role("link", name=name))
    page.keyboard.press("Enter")


def start_keying(page):
    expect(page.get_by_role("link", name="Reel R1")).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.get_by_label("page year")).to_be_focused()


def key_frame(page, lines):
    start_keying(page)
    assert page.locator("main input[data-row]").evaluate_all("boxes => boxes.map(box => box.value).join('')") == ""
    enter(page, *HEADING, *(value for line in lines for value in line))
    enter(page, "", "595", "28", "")
    expect(page.get_by_label("Go to frame")).to_have_value("2")


def test_two_keyers_are_reconciled_in_one_pass_by_keyboard_and_traced_to_the_frame(reel, serve, page):
    page.goto(serve(reel.root).address)
    expect(page.get_by_text("not keyed: 3")).to_be_visible()
    open_screen(page, "Key")
    expect(page.get_by_label("Name", exact=True)).to_be_focused()
    enter(page, "Keyer A")
    key_frame(page, [LINES[0], LINES[2], *(("+", *line[1:]) for line in LINES[3:])])

    open_screen(page, "Key")
    expect(page.get_by_role("link", name="Reel R1")).to_be_focused()
    page.keyboard.press("Escape")
    tab_to(page, page.get_by_label("Your name"))
    enter(page, "Keyer B")
    expect(page.get_by_role("heading", name="Key as Keyer B")).to_be_visible()
    key_frame(page, [*LINES[:3], ("4/4", "270", "4"), LINES[4], LINES[6]])

    open_screen(page, "Decide")
    expect(page.get_by_role("link", name="Reel R1, frame 1")).to_be_focused()
    page.keyboard.press("Enter")
    for question, key in (("Only Keyer B keyed", "2"), ("The keyings differ", "1"), ("Only Keyer A keyed", "1")):
        expect(page.locator(".question")).to_contain_text(question)
        page.keyboard.press(key)
    expect(page.locator(".sums")).to_contain_text("lines 595, page total 595 ✓ agrees")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Nothing waits for a decision")).to_be_visible()

    open_screen(page, "Trace")
    # Trapezoids: 595 - (10 + 20) / 2 = 580 pound-days, over 900 ft, times the usual factor for old nets.
    index = 2.16 * 580 * 0.45359237 / (900 * 0.3048)
    page.get_by_role("link", name=f"{index:.2f}", exact=True).click()
    page.get_by_role("link", name="reel R1 frame 1 line 4").click()
    expect(page.get_by_alt_text("Reel R1, frame 1")).to_be_visible()
    expect(page.locator("tr[aria-current=true]")).to_contain_text("1953-04-04")
    expect(page.locator(".sources")).to_contain_text("female_lb 270 → 210")
    assert reel.estimates("auc", quantity="index")[0]["value"] == pytest.approx(index)

    page.keyboard.press("v")
    enter(page, "310")
    expect(page.locator(".panel")).to_contain_text(f"{index * 680 / 580:.2f} (was {index:.2f})")
    records = reel.rows(RECORDS)
    assert [(row["line"], row["date"].day) for row in records] == [(day, day) for day in range(1, 8)]
    assert reel.run("rebuild").exit_code == 0
    assert reel.rows(RECORDS) == records


def drop(page, path):
    expect(page.get_by_text("Drop a file here")).to_be_visible()
    files = page.evaluate_handle(
        """([name, bytes]) => {
            const files = new DataTransfer();
            files.items.add(new File([new Uint8Array(bytes)], name));
            return files;
        }""",
        [path.name, list(path.read_bytes())],
    )
    page.locator(".drop").dispatch_event("drop", {"dataTransfer": files})


def test_a_workbook_is_mapped_once_and_the_next_like_it_needs_no_mapping(shad, serve, page, tmp_path):
    markup = "<img src=x onerror=alert(1)>"
    for name, year in (("first.xlsx", 1984), ("another.xlsx", 1985)):
        book = openpyxl.Workbook()
        book.active.append(["Date", "River", "Who", "Hens"])
        book.active.append([f"{year}-04-01", "York", markup, 100])
        book.active.append([f"{year}-04-02", "York", "F2", "1O5"])
        book.save(tmp_path / name)
    settings = (shad.root / "shadbook.toml").read_text()
    page.goto(f"{serve(shad.root).address}#/add")

    drop(page, tmp_path / "first.xlsx")
    page.get_by_label("Kind of record").select_option("logbook")
    expect(page.get_by_text("Each row: one fisher's catch of a species at a site")).to_be_visible()
    page.get_by_label("Column C, Who").select_option("fisher")
    page.get_by_label("Column D, Hens").select_option("female_lb")
    expect(page.locator(".counts")).to_contain_text('D3 female_lb "1O5" is not a number')
    expect(page.locator(".sheet-view")).to_contain_text("100→ 45.3592 kg")
    expect(page.locator(".sheet-view")).to_contain_text(markup)
    page.get_by_role("button", name="Save the layout and load").click()
    page.get_by_role("button", name="Add another file").click()

    drop(page, tmp_path / "another.xlsx")
    expect(page.get_by_text("This is a known layout")).to_be_visible()
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="Loaded")).to_be_visible()
    loaded = shad.rows("select year, fisher, round(female_kg, 2) as kg from logbook order by year")
    assert loaded == [{"year": year, "fisher": markup, "kg": 45.36} for year in (1984, 1985)]
    saved = (shad.root / "shadbook.toml").read_text()
    assert saved.startswith(settings.rstrip()) and saved.splitlines().count("[[source]]") == 1
    assert "new or changed" not in shad.run("status").stdout


def test_typing_outlasts_a_killed_server_a_closed_tab_and_a_second_tab(reel, serve, page):
    served = serve(reel.root)
    page.goto(f"{served.address}#/key")
    expect(page.get_by_label("Name", exact=True)).to_be_focused()
    enter(page, "Keyer A")
    start_keying(page)
    served.kill()
    enter(page, *HEADING, *LINES[0], *LINES[2])
    page.keyboard.press("ArrowUp")
    page.keyboard.press("Insert")
    enter(page, *LINES[1])
    page.keyboard.press("Alt+x")
    page.keyboard.press("Control+z")
    expect(page.get_by_text("What you type is kept in this browser")).to_be_visible()
    context = page.context
    page.close()

    address, tabs = serve(reel.root, served.port).address, [context.new_page(), context.new_page()]
    for tab in tabs:
        tab.goto(f"{address}#/key?reel=R1")
        tab.get_by_label("Name", exact=True).fill("keyer a")
        tab.keyboard.press("Enter")
        for number, line in enumerate(LINES[:3], 1):
            expect(tab.get_by_label(f"Line {number} female (lb)")).to_have_value(line[1])
    for tab, line in zip(tabs, LINES[3:], strict=False):
        enter(tab, *line)
        expect(tab.locator(".saved")).to_have_text("Saved")
    tabs[1].get_by_role("button", name="Swap to that").click()
    expect(tabs[1].get_by_label("Line 4 female (lb)")).to_have_value(LINES[3][1])
