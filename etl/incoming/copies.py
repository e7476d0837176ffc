"""New names for bytes that the project knows, where loading them would undo a withdrawal or a source rule."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from ...archive.history import History
from ...hashing import file_sha256
from .sources import IncomingFile


class _Twin(NamedTuple):
    name: str
    sha256: str
    withdrawn: bool


def unwanted_copies(new: Sequence[IncomingFile], history: History) -> Iterator[tuple[IncomingFile, str]]:
    """Each such source, with a sentence that says why it is left out."""
    digest, known = cache(file_sha256), {(load["type"], load["source_file"]) for load in history.latest.values()}
    sized = [(source, (source.type, source.path.stat().st_size)) for source in new if source.path.is_file()]
    twins: dict[tuple[str, int], list[_Twin]] = defaultdict(list)  # by type and size, so that few files are hashed
    for load in history.latest.values():
        if (withdrawn := load["load_id"] in history.withdrawals) or load["options"]:
            twins[load["type"], load["bytes"]].append(_Twin(load["source_file"], load["sha256"], withdrawn))
    without_rule = {size for source, size in sized if not source.rule}
    for source, size in sized:
        if source.options.to_dict() and size in without_rule:
            twins[size].append(_Twin(source.source_file, digest(source.path), False))
    for source, size in (pair for pair in sized if (pair[0].type, pair[0].source_file) not in known):
        undone = (twin for twin in twins[size] if twin.withdrawn or not source.rule)
        if twin := next((twin for twin in undone if twin.sha256 == digest(source.path)), None):
            why = f"{twin.name}, " + ("which was withdrawn" if twin.withdrawn else "whose options do not reach it")
            remedy = "Remove it, or if it is wanted, load it with: shadbook load"
            yield source, f"{source.source_file} is left out, as a copy of {why}. {remedy}"
