"""Decide: what waits, its questions, and the answers."""

from dataclasses import asdict
from typing import Any

from flask import Blueprint, request

from ...api.desk.causes import cause_questions, waiting_decisions
from ...api.desk.decide import decide, undo
from ...api.desk.drafts import read_draft, save_draft
from ...api.desk.frame_questions import frame_questions
from ..asking import desk, number, sent, sent_list

routes = Blueprint("decide", __name__, url_prefix="/api/decide")


@routes.get("")
def waiting() -> dict[str, Any]:
    with desk().reading() as root:
        return waiting_decisions(root)


@routes.get("/frame")
def frame() -> dict[str, Any]:
    with desk().reading() as root:
        return frame_questions(root, request.args["reel"], number("frame"))


@routes.get("/cause")
def cause() -> dict[str, Any]:
    with desk().reading() as root:
        return cause_questions(root, request.args["cause"])


@routes.get("/draft")
def draft() -> dict[str, Any]:
    return asdict(read_draft(desk().root, "answers", request.args["about"]))


@routes.post("/draft")
def save() -> dict[str, Any]:
    name = ("answers", request.args["about"])
    work = sent("content", dict), sent("tab", str), sent("seen", int), sent_list("drop", str)
    saved = save_draft(desk().root, name, *work)
    return {"revision": saved.revision, "set_aside": saved.set_aside}


@routes.post("")
def record() -> dict[str, Any]:
    with desk().writing() as root:
        return decide(root, sent_list("answers", dict), sent("author", str), sent("about", str, ""))


@routes.post("/undo")
def undo_last() -> dict[str, Any]:
    with desk().writing() as root:
        return {"about": undo(root, sent("author", str))}
