"""Add a file: upload, guess, preview and load."""

from dataclasses import asdict
from typing import Any

from flask import Blueprint, request

from ...api.desk.adding.add_file import add_file
from ...api.desk.adding.file_layout import guess_layout
from ...api.desk.adding.file_preview import preview_file
from ...api.desk.adding.uploads import MAX_SCAN_BYTES, MAX_TABLE_BYTES, SCAN_ENDINGS, add_scan, receive, uploaded
from ...api.desk.columns import record_types
from ..asking import desk, sent

routes = Blueprint("add_file", __name__, url_prefix="/api")


@routes.get("/uploads")
def accepted() -> dict[str, Any]:
    limits = {"table": MAX_TABLE_BYTES, "scan": MAX_SCAN_BYTES}
    return {"types": record_types(), "limits": limits, "endings": SCAN_ENDINGS}


@routes.post("/uploads")
def upload() -> dict[str, Any]:
    request.max_content_length = MAX_TABLE_BYTES
    return {"upload": receive(desk().root, request.args["name"], request.stream)}


@routes.post("/scans")
def scan() -> dict[str, Any]:
    request.max_content_length = MAX_SCAN_BYTES
    return {"reel": add_scan(desk().root, request.args["name"], request.stream, request.args.get("reel"))}


@routes.get("/uploads/<upload>/layout")
def layout(upload: str) -> dict[str, Any]:
    root = desk().root
    return asdict(guess_layout(root, uploaded(root, upload), request.args.get("type")))


@routes.post("/uploads/<upload>/preview")
def preview(upload: str) -> dict[str, Any]:
    root = desk().root
    return preview_file(root, uploaded(root, upload), sent("type", str), sent("options", dict))


@routes.post("/uploads/<upload>/load")
def load(upload: str) -> dict[str, Any]:
    stated = sent("type", str), sent("options", dict), sent("name", str)
    with desk().writing() as root:
        return asdict(add_file(root, uploaded(root, upload), *stated, replacing=sent("replacing", bool, False)))
