"""Trace: estimates, their records, and a correction in place. The estimators are imported on first use."""

from typing import Any

from flask import Blueprint, request

from ...api.desk.traced_records import correct_cell, frame_lines, record_in_place
from ..asking import desk, number, sent

routes = Blueprint("trace", __name__, url_prefix="/api/trace")


@routes.get("/methods")
def methods() -> dict[str, Any]:
    from ...api.desk.seasons import list_methods

    with desk().reading() as root:
        return {"methods": list_methods(root)}


@routes.get("/estimates")
def estimates() -> dict[str, Any]:
    from ...api.desk.seasons import method_estimates

    with desk().reading() as root:
        return {"estimates": method_estimates(root, request.args["method"])}


@routes.post("/estimates")
def estimate() -> dict[str, Any]:
    from ...api.desk.seasons import estimate_again

    with desk().writing() as root:
        return {"estimates": estimate_again(root, sent("method", str))}


@routes.get("/season")
def season() -> dict[str, Any]:
    from ...api.desk.seasons import season

    scope: dict[str, Any] = {name: request.args.get(name) or None for name in ("species", "river", "series")}
    with desk().reading() as root:
        return season(
            root, request.args["method"], scope | {"year": number("year") if "year" in request.args else None}
        )


@routes.get("/record")
def record() -> dict[str, Any]:
    with desk().reading() as root:
        if "record" in request.args:
            return record_in_place(root, request.args["record"])
        return frame_lines(
            root, request.args["reel"], number("frame"), number("line") if "line" in request.args else None
        )


@routes.post("/record")
def correct() -> dict[str, Any]:
    with desk().writing() as root:
        return correct_cell(
            root, *(sent(name, str) for name in ("record", "version", "column", "value", "reason", "author"))
        )
