"""Key: a keyer's own drafts. Only the list of reels waits for the warehouse."""

from dataclasses import asdict
from typing import Any

from flask import Blueprint, request

from ...api.desk.columns import keyed_fields
from ...api.desk.keying.frames import Keying, open_keying, save_keying
from ...api.desk.keying.keyed_page import KeyedPage
from ...api.desk.keying.page_check import check_page
from ...api.desk.reels import list_reels
from ..asking import desk, number, sent, sent_list

routes = Blueprint("key", __name__, url_prefix="/api")


def _keying() -> Keying:
    return Keying(request.args["reel"], number("frame"), request.args["keyer"].strip())


@routes.get("/reels")
def reels() -> dict[str, Any]:
    with desk().reading() as root:
        return {"reels": list_reels(root, request.args.get("keyer", "").strip()), "fields": keyed_fields()}


@routes.get("/keying")
def keying() -> dict[str, Any]:
    return open_keying(desk().root, _keying())


@routes.post("/keying")
def save() -> dict[str, Any]:
    work = sent("content", dict), sent("tab", str), sent("seen", int), sent_list("drop", str)
    draft, file = save_keying(desk().root, _keying(), *work)
    if file:
        desk().load_soon(file)
    return {"revision": draft.revision, "set_aside": draft.set_aside}


@routes.post("/keying/check")
def check() -> dict[str, Any]:
    return asdict(check_page(desk().root, KeyedPage.from_dict(sent("content", dict))))
