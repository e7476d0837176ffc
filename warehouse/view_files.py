"""The files that a user's view reads. A relative name is taken from the project's folder, wherever a command is run.

DuckDB's own search path would not do: a file of the same name in the working folder comes before it.
"""

import re
from collections.abc import Iterator
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

import duckdb

from .connection import Connection, literal

_VARIABLE = "shadbook_folder"
_TOKEN = re.compile(rb"'(?:[^']|'')*'|\"[^\"]*\"|\w+|.", re.DOTALL)
# The tokens that come before a file's name, with each text or quoted name as a lone quote.
_IN_CALL = re.compile(rb"\b(read_\w+|parquet_\w+|sniff_csv|glob) \((?: \[(?: ' ,)*)?$")
_AS_TABLE = re.compile(rb"(?<!distinct )\b(from|join)$")
_READERS = {"csv": "read_csv", "tsv": "read_csv", "parquet": "read_parquet", "json": "read_json", "jsonl": "read_json"}


class _Named(NamedTuple):
    start: int
    end: int
    name: str
    reader: str | None  # the function that a bare name after FROM stands for


def use_project_folder(connection: Connection, root: Path) -> None:
    connection.execute(f"SET VARIABLE {_VARIABLE} = {literal(root.resolve().as_posix() + '/')}")


def from_project_folder(sql: str) -> str:
    """The project may move, so its folder is a variable. A client that has not set it uses its working folder."""
    text = sql.encode()
    for start, end, name, reader in reversed(list(_relative_names(sql))):
        path = f"concat(getvariable('{_VARIABLE}'), {literal(name)})"
        text = text[:start] + (f"{reader}({path})" if reader else path).encode() + text[end:]
    return text.decode()


def sizes_of_files(sql: str, root: Path) -> list[int]:
    """Of the files that it names, so that a view is tried again when its file arrives or changes."""
    paths = (root / named.name for named in _relative_names(sql))
    try:
        return [path.stat().st_size for path in paths if path.is_file()]
    except OSError:  # such as a name too long, which the view will be reported for
        return []


def _relative_names(sql: str) -> Iterator[_Named]:
    text, before = sql.encode(), []
    starts = (at for at, token_type in duckdb.tokenize(sql) if token_type.name != "comment")
    for token in filter(None, (_TOKEN.match(text, at) for at in starts)):
        is_quoted = token[0][:1] in b"'\""
        if is_quoted:
            name, context = token[0][1:-1].decode().replace("''", "'"), b" ".join(before)
            reader = _READERS.get(name.lower().removesuffix(".gz").rpartition(".")[2]) if "." in name else None
            if not PureWindowsPath(name).anchor and ":" not in name and not name.startswith("~"):
                if _IN_CALL.search(context) and token[0].startswith(b"'"):
                    yield _Named(*token.span(), name, None)
                elif reader and _AS_TABLE.search(context):
                    yield _Named(*token.span(), name, reader)
        before.append(b"'" if is_quoted else token[0].lower())
