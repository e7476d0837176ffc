"""The parts of the request that is being answered."""

from typing import Any, TypeVar

from flask import abort, current_app, request

from .desk import Desk

Value = TypeVar("Value")


def desk() -> Desk:
    return current_app.extensions["desk"]


def sent(name: str, kind: type[Value], default: Value | None = None) -> Value:
    """A member of the JSON body."""
    body: Any = request.get_json()
    value = body.get(name, default) if isinstance(body, dict) else None
    if not isinstance(value, kind):
        abort(400, f"The request lacks its {name}. Reload the page.")
    return value


def sent_list(name: str, kind: type[Value]) -> list[Value]:
    values = sent(name, list, [])
    if not all(isinstance(value, kind) for value in values):
        abort(400, f"The request's {name} are not understood. Reload the page.")
    return values


def number(name: str) -> int:
    """A whole number in the address."""
    text = request.args[name].strip()
    if not (text.isascii() and text.isdecimal() and len(text) < 10):
        abort(400, f'The {name} should be a whole number, not "{text[:20]}".')
    return int(text)
