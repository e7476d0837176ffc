"""Add a [[source]] rule to shadbook.toml, keeping its comments and layout."""

import tomlkit
from tomlkit.items import AoT

from ...archive.ledger import new_entry
from ...schemas.settings import FILE_NAME, parse_settings
from ...schemas.source_options import SourceRule
from ..transaction import Transaction


def save_rule(txn: Transaction, rule: SourceRule, meant_for: str) -> None:
    """As part of a change. The first rule that covers a file reads it, so this one goes before any rival."""
    table = tomlkit.table()
    for name, value in {"type": rule.type, "files": rule.files, **rule.options.to_dict()}.items():
        if isinstance(value, dict):
            table[name] = tomlkit.inline_table()
            table[name].update(value)  # pyright: ignore[reportAttributeAccessIssue]
        else:
            table[name] = value
    document = tomlkit.parse(txn.settings.text)
    rivals = [at for at, old in enumerate(txn.settings.rules) if old.type == rule.type and old.covers(meant_for)]
    if (rules := document.get("source")) is not None and (rivals or not isinstance(rules, AoT)):
        rules.insert(
            min(rivals, default=len(rules)), table.add(tomlkit.nl()) if isinstance(rules, AoT) else table.unwrap()
        )
        text = tomlkit.dumps(document)
    else:
        text = f"{txn.settings.text.rstrip()}\n\n{tomlkit.dumps({'source': AoT([table])}).lstrip()}"
    txn.settings = parse_settings(text)
    txn.record(new_entry("settings", text=text))
    txn.write(FILE_NAME, text.encode())
