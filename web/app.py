"""The Flask application: its routes, and how a refusal reaches the page."""

import logging
import mimetypes
from dataclasses import asdict, is_dataclass
from typing import Any

from flask import Flask, Response, jsonify, request
from flask.json.provider import DefaultJSONProvider
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from ..errors import ShadbookError
from .desk import UNEXPECTED, Desk
from .guards import guard
from .routes import add_file, decide, home, key, pictures, trace

MAX_JSON_BYTES = 2_000_000


class _Json(DefaultJSONProvider):
    sort_keys = False

    @staticmethod
    def default(value: Any) -> Any:  # pyright: ignore[reportIncompatibleVariableOverride]
        return asdict(value) if is_dataclass(value) and not isinstance(value, type) else str(value)


def create_app(desk: Desk, port: int, token: str) -> Flask:
    mimetypes.add_type("text/javascript", ".js")  # the Windows registry may call it plain text, which no browser runs
    app = Flask(__name__)
    app.json, app.extensions["desk"] = _Json(app), desk
    app.config["MAX_CONTENT_LENGTH"] = MAX_JSON_BYTES
    guard(app, port, token)
    app.add_url_rule("/", "page", lambda: app.send_static_file("index.html"))
    for screen in (home, add_file, key, decide, trace, pictures):
        app.register_blueprint(screen.routes)
    app.register_error_handler(Exception, _refusal)
    return app


def _refusal(error: Exception) -> tuple[Response, int]:
    if isinstance(error, RequestEntityTooLarge):
        message, status = f"That is over the limit of {(request.max_content_length or 0) / 1e6:,.0f} MB.", 413
    elif isinstance(error, HTTPException):
        message, status = error.description or error.name, error.code or 400
    elif isinstance(error, ShadbookError):
        message, status = str(error), 422
    elif isinstance(error, OSError):
        message, status = f"A file could not be read or written: {error}", 503
    else:
        logging.getLogger("shadbook").error("The desk met an error.", exc_info=error)
        message, status = UNEXPECTED, 500
    if request.path.startswith("/api/"):
        return jsonify(error=message, kind=type(error).__name__), status
    return Response(message, mimetype="text/plain"), status
