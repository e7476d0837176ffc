"""Frames as pictures. They are always rendered afresh as PNG or JPEG, so no user's file is sent as it is."""

from flask import Blueprint, Response, request

from ...api.desk.pictures import archived_picture, scanned_picture
from ..asking import desk, number

routes = Blueprint("pictures", __name__, url_prefix="/api")


@routes.get("/picture")
def picture() -> Response:
    if "archived" in request.args:
        data = archived_picture(desk().root, request.args["archived"])
    else:
        data = scanned_picture(desk().root, request.args["reel"], number("frame"))
    return Response(data, mimetype="image/png" if data.startswith(b"\x89PNG") else "image/jpeg")
