"""Put a dropped file in incoming/, save the rule that reads it, and load it: all or nothing."""

import re
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path, PurePosixPath
from typing import Any

from ....disk import remove_folder
from ....errors import ShadbookError
from ....etl.incoming import INCOMING
from ....etl.incoming.offers import OfferedFile
from ....hashing import file_sha256
from ....schemas.records import get_record_type
from ....schemas.source_options import SourceOptions, SourceRule, is_pattern
from ...records.load import load_incoming_files
from ...records.load_summary import LoadSummary
from ...transaction import Transaction, transaction
from ..source_rules import save_rule
from .uploads import plain_name


class NameTaken(ShadbookError):
    """Another file has the name, and the person has not said that this one replaces it."""


@dataclass(frozen=True)
class Added:
    """`rule` is the `files` of the rule that was saved, if one was needed."""

    source_file: str
    rule: str | None
    summaries: list[LoadSummary]


def add_file(
    root: Path, path: Path, type_name: str, stated: dict[str, Any], name: str, *, replacing: bool = False
) -> Added:
    """A new layout gets a folder and a rule of its own, so that the rule reads no other file differently."""
    options, name = SourceOptions.from_dict(stated), plain_name(name)
    options.check(get_record_type(type_name))
    with transaction(root) as txn:
        _require_new(txn, path, type_name, options)
        source_file, rule = _known_place(txn, type_name, options, name), None
        if source_file is None:
            folder = _new_folder(txn, type_name, name)
            source_file, rule = f"{folder}/{name}", SourceRule(type_name, f"{folder}/*", options)
            save_rule(txn, rule, source_file)
        _require_free(txn, source_file, replacing=replacing)
        sources = OfferedFile(root, path, source_file, txn.settings.rules).sources(type_name, SourceOptions())
        if any(replace(source.options, sheet=options.sheet) != options for source in sources):
            raise ShadbookError(
                f"Another rule in shadbook.toml also reads {source_file}. Narrow its files, and try again."
            )
        txn.write(source_file, path.read_bytes())
        summaries = load_incoming_files(txn, sources, allow_shrink=replacing)
        txn.commit()
    remove_folder(path.parent)
    return Added(source_file, rule and rule.files, summaries)


def _require_new(txn: Transaction, path: Path, type_name: str, options: SourceOptions) -> None:
    sha256 = file_sha256(path)
    for load in txn.history.current.values():
        is_other_sheet = options.sheet and not is_pattern(options.sheet) and load["sheet"] != options.sheet
        if (load["sha256"], load["type"]) == (sha256, type_name) and not is_other_sheet:
            raise ShadbookError(f"This very file is already loaded, as {load['source_file']}.")


def _known_place(txn: Transaction, type_name: str, options: SourceOptions, name: str) -> str | None:
    """Where the rules, as they stand, would read a file of this name with these options."""
    rules, own = [rule for rule in txn.settings.rules if rule.type == type_name], f"{INCOMING}/{type_name}"
    folders = [PurePosixPath(rule.files).parent for rule in rules if rule.options == options]
    inside = [str(folder) for folder in folders if folder.is_relative_to(own) and ".." not in folder.parts]
    for place in (f"{folder}/{name}" for folder in (*inside, own) if not is_pattern(folder)):
        if next((rule.options for rule in rules if rule.covers(place)), SourceOptions()) == options:
            return place
    return None


def _new_folder(txn: Transaction, type_name: str, name: str) -> str:
    stem = "_".join(re.findall(r"[a-z]+", Path(name).stem.lower()))
    folders = (f"{INCOMING}/{type_name}/{stem and f'{stem}_'}layout{f'_{n}' if n > 1 else ''}" for n in count(1))
    taken = {rule.files for rule in txn.settings.rules}
    return next(folder for folder in folders if not (txn.root / folder).exists() and f"{folder}/*" not in taken)


def _require_free(txn: Transaction, source_file: str, *, replacing: bool) -> None:
    loaded = {load["sha256"] for load in txn.history.loads.values() if load["source_file"] == source_file}
    if (there := txn.root / source_file).exists() and file_sha256(there) not in loaded:
        raise ShadbookError(f"{source_file} is already there and has not been loaded. Give this file another name.")
    if loaded and not replacing:
        raise NameTaken(
            f"{source_file} is already loaded. If this is a new version, say that it replaces the old one, whose "
            "records then go. If it is a further file, give it another name."
        )
