"""Titles that say what the rows below them are, such as a species' name, where no column does."""

import re

import polars as pl

from ....schemas.aliases import normalise
from ..cells.codes import known_spellings
from ..cells.dates import MONTHS
from ..formats.grid import is_among, is_blank
from .find_table import SourceTable
from .row_problems import row_problem

_PAGE_WORDS = re.compile(r"(?i)\b(?:page|p\.|sheet) ?\d+(?: of \d+)?|\bcont(?:inued|'?d)?\b|^\W*\d{1,3}\W*$")
_TITLE_LINES = 4  # the most that stand above a repeated header


def second_heading(table: SourceTable, lines: pl.DataFrame, reasons: dict[int, str]) -> int | None:
    """The line of a title that starts a second table. `lines` are the filled ones that may not be data.

    It stands alone on its line, below some data. It is either above a repeat of the header, or a known name.
    """
    grid, line = table.grid, pl.col("line")
    filled = pl.sum_horizontal(~is_blank(pl.col(key)) for key in grid.columns)
    unexplained = ~is_among(pl.Series(list(reasons), dtype=pl.Int32))
    repeats = pl.Series(sorted(n for n, reason in reasons.items() if reason == "repeated header"), dtype=pl.Int32)
    # A heading that is a year has passed for a date, so it is not among `lines`.
    candidates = pl.concat([lines["line"], *(repeats - above for above in range(1, _TITLE_LINES + 1))])
    alone = grid.cells.filter(is_among(candidates)).filter(unexplained, filled == 1).with_columns(text=grid.as_text())
    if alone.is_empty() or len(table.header.labels) < 2:
        return None
    data = grid.cells.filter(line > max(table.header.lines), unexplained, filled > 1)["line"]
    titles = {
        _words(text) for text in grid.cells.filter(line < min(table.header.lines)).select(grid.as_text()).to_series()
    }
    names, stated = _names(table)
    for number, text in alone.select("line", "text").iter_rows():
        words, next_data = _words(text), data.search_sorted(number)
        if not 0 < next_data < len(data) or words in titles or words in stated or _is_only_a_time(words, table):
            continue
        is_above_header = repeats.is_between(number, min(data[next_data], number + _TITLE_LINES)).any()
        if (is_above_header and not re.search(r"(?i)total|^\W*(notes?|sources?)\b|^\W*[*†]", text)) or _words(
            text.rpartition(":")[2]
        ) in names:
            return number
    return None


def sheet_titles(table: SourceTable) -> list[str]:
    """What names a table without being one of its lines."""
    return [title for title in (table.grid.sheet, table.grid.caption) if title]


def titles_against_defaults(table: SourceTable, rows: pl.DataFrame, skipped: pl.DataFrame) -> list[pl.DataFrame]:
    """Flag the first row where a title or the sheet names one species, dam or river, and the rows would get another."""
    above = skipped.filter(pl.col("source_line") < min(table.header.lines))["text"].head(_TITLE_LINES)
    titles, problems = [*sheet_titles(table), *above], []
    for name, code in named_in(titles, table).items() if titles else ():
        if (default := default_code(table, name) or _set_code(table, name)) and code != default:
            message = (
                f"The title or sheet names {code}, but no column gives the {name}, so every row is {default}. "
                f"If {code} is right, use --set {name}={code}."
            )
            problems.append(row_problem(table, rows.head(1), "title_differs", message, "warning"))
    return problems


def default_code(table: SourceTable, name: str) -> str | None:
    """The name that every row is given where no column or option gives this field."""
    field = table.record_type[name]
    if not field.vocabulary or field.required or name in table.mapping.entries[0]:
        return None
    if setting := field.vocabulary.default_setting:
        return table.known_headers.settings.get(setting)
    return str(field.default) if field.default else None


def _set_code(table: SourceTable, name: str) -> str | None:
    """The known name that an option gives to every row. It may have been written for another file."""
    fixed = next((source.fixed for source in table.mapping.entries[0].get(name, ())), None)
    vocabulary = table.record_type[name].vocabulary
    if not (fixed and vocabulary):
        return None
    return known_spellings(vocabulary, table.known_headers.settings).get(normalise(fixed))


def named_in(titles: list[str], table: SourceTable) -> dict[str, str]:
    """By field, the one species, river or dam that these titles name."""
    spellings = {}
    for field in table.record_type.fields:
        if field.vocabulary and field.vocabulary.policy != "closed":
            for spelling, code in known_spellings(field.vocabulary, table.known_headers.settings).items():
                # Among other words, James may be a person and York a county.
                is_bare = field.vocabulary.suffixes and spelling == normalise(code)
                if len(spelling) > 2 and (not is_bare or spelling in map(normalise, titles)):
                    spellings[spelling] = field.name, code
    found = _names_in(" ".join(titles)[:1000], spellings)
    return {name: code for name, code in sorted(found) if sum(name == other for other, _ in found) == 1}


def _names_in(text: str, spellings: dict[str, tuple[str, str]]) -> set[tuple[str, str]]:
    """Two words are tried before one, so that hickory shad is not also shad."""
    words, found = re.findall(r"[^\W\d_]+", text.casefold()), set()
    while words:
        taken = 2 if "".join(words[:2]) in spellings else 1
        if name := spellings.get("".join(words[:taken])):
            found.add(name)
        del words[:taken]
    return found


def _words(text: str) -> str:
    return normalise(_PAGE_WORDS.sub("", text))


def _names(table: SourceTable) -> tuple[set[str], set[str]]:
    """The known species, rivers, dams and the like: those that no column gives, and those that one does."""
    unstated: set[str] = set()
    stated: set[str] = set()
    for field in table.record_type.fields:
        if field.vocabulary:
            names = {name for name in known_spellings(field.vocabulary, table.known_headers.settings) if len(name) > 3}
            (stated if table.mapping.columns(field.name) else unstated).update(names)
    return unstated, stated


def _is_only_a_time(words: str, table: SourceTable) -> bool:
    """A page number, a month or a year tells nothing that the rows' dates do not, unless the year is set for them."""
    has_own_years = all(source.fixed is None for source in table.mapping.entries[0].get("year", ()))
    month = re.sub(r"(1[89]|20)\d\d$", "", words) if has_own_years else words
    return not month or (
        month in MONTHS and all(source.fixed is None for source in table.mapping.entries[0].get("month", ()))
    )
