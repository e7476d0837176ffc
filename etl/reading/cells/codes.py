"""Names, ids and yes-or-no cells."""

import re
import unicodedata

from ....schemas.aliases import normalise
from ....schemas.settings import Settings
from ....schemas.vocabularies import Vocabulary
from .markers import Cell, doubtful, unreadable

_YES, _NO = ("yes", "y", "true", "t", "1", "x"), ("no", "n", "false", "f", "0")
_SIGNS = {"♀": "female", "♂": "male"}
_ID_AS_EXPONENT = re.compile(r"\d(?:[.,]\d+)?[eE]\+\d+|\d[.,]\d+[eE]-?\d\d")
_MADE_A_DATE = re.compile(r"\d{1,2}-(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)")


def snake_case(text: str) -> str:
    return re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", text).lower()).strip("_")


def known_spellings(vocabulary: Vocabulary, settings: Settings) -> dict[str, str]:
    """Each normalised spelling with its code. What the project's settings say comes before our own list."""
    own: dict[str, list[str]] = {}
    if table := vocabulary.settings_table:
        own = {name: settings.get(f"{table}.*.spellings", name) for name in settings.named(table)}
    if vocabulary.default_setting:
        own.setdefault(settings.get(vocabulary.default_setting), [])
    known = {
        spelling.replace("_", ""): code for code, others in vocabulary.codes.items() for spelling in (code, *others)
    }
    # A table for [species.shad] would otherwise split one species in two.
    known = {normalise(code): code for code in own} | known
    return known | {normalise(spelling): code for code, others in own.items() for spelling in others}


def read_code(text: str, vocabulary: Vocabulary, known: dict[str, str]) -> Cell:
    name = snake_case(_SIGNS.get(text, text))
    if vocabulary.suffixes and normalise(name) not in known:
        name = re.sub(rf"(?<=.)_({'|'.join(vocabulary.suffixes)})$", "", name)
    if code := known.get(normalise(name)):
        return Cell(code)
    if vocabulary.policy == "free" and name:
        return Cell(name)
    close = _near_miss(normalise(name), known)
    if vocabulary.policy == "closed" or not name:
        listed = f" Use one of {', '.join(vocabulary.codes)}, or recode it in a source rule."
        return unreadable("unknown_code", f"is not a known {vocabulary.name}.{listed if name else ''}", close)
    if close:
        return Cell(name, "near_miss", f"is not a known {vocabulary.name}. Did you mean {close}?", close)
    table = vocabulary.settings_table
    remedy = f" If it is right, add [{table}.{name}] to shadbook.toml." if table else ""
    return doubtful(name, "new_name", f"is not a known {vocabulary.name}, and is loaded as {name}.{remedy}")


def _near_miss(name: str, known: dict[str, str]) -> str | None:
    """The code of a spelling that is a slip or two away, or that the name is the start of."""
    if len(name) < 3:
        return None
    allowed = 1 if len(name) < 8 else 2
    similar_length = [spelling for spelling in known if len(spelling) > 3 and abs(len(spelling) - len(name)) <= allowed]
    # Each letter that a spelling lacks costs an edit, and this test is far quicker than counting them all.
    letters = set(name)
    possible = (spelling for spelling in similar_length if len(letters.difference(spelling)) <= allowed)
    distance, nearest = min(
        ((_edit_distance(name, spelling), spelling) for spelling in possible), default=(allowed + 1, "")
    )
    if distance <= allowed:
        return known[nearest]
    return next((code for code in known.values() if len(name) > 3 and code.replace("_", "").startswith(name)), None)


def _edit_distance(typed: str, target: str) -> int:
    """Letters added, dropped, changed or swapped with a neighbour (optimal string alignment)."""
    before, previous = [], list(range(len(target) + 1))
    for i, letter in enumerate(typed, 1):
        row = [i]
        for j, wanted in enumerate(target, 1):
            row.append(min(previous[j] + 1, row[-1] + 1, previous[j - 1] + (letter != wanted)))
            if i > 1 and j > 1 and (letter, typed[i - 2]) == (target[j - 2], wanted):
                row[j] = min(row[j], before[j - 2] + 1)
        before, previous = previous, row
    return previous[-1]


def read_id(text: str) -> Cell:
    if kept_as_text := re.fullmatch(r'="([^"]+)"', text):  # how a CSV file stops Excel from dropping leading zeros
        return Cell(kept_as_text[1])
    if _ID_AS_EXPONENT.fullmatch(text):
        return unreadable(
            "damaged_id",
            "was turned into a rounded number by a spreadsheet, which destroyed its digits. Go back to the original "
            "and format the column as text.",
        )
    if _MADE_A_DATE.fullmatch(text):
        return doubtful(text, "id_like_date", "may be an id such as 1-2 that a spreadsheet turned into a date.")
    # A column of whole numbers with one blank comes out of pandas as 12.0, and out of Excel as 12.
    return Cell(text.removesuffix(".0") if re.fullmatch(r"\d+\.0", text) else text)


def read_yes_no(text: str) -> Cell:
    word = text.lower().removesuffix(".0")
    return Cell(word in _YES) if word in (*_YES, *_NO) else unreadable("not_yes_or_no", "is not yes or no.")
