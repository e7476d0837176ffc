"""Home: the project's state, and the long jobs."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from flask import Blueprint, Response, abort

from ...api.desk.overview import about_project, brief_difference, overview, report_page
from ...api.folder import is_project
from ...api.init import create_project
from ...progress import Track
from ..asking import desk, sent

routes = Blueprint("home", __name__)
_REPORT_POLICY = "sandbox allow-downloads; default-src 'none'; style-src 'unsafe-inline'; img-src data:"


@routes.get("/api/project")
def project() -> dict[str, Any]:
    folder = desk().folder
    return {"folder": str(folder), "project": about_project(folder) if is_project(folder) else None}


@routes.post("/api/project")
def make_project() -> dict[str, Any]:
    create_project(desk().folder)
    return project()


@routes.get("/api/home")
def home() -> dict[str, Any]:
    with desk().reading() as root:
        return overview(root)


@routes.get("/api/activity")
def activity() -> dict[str, Any]:
    now = desk()
    return {"job": now.job, "frames_waiting": now.frames_waiting, "load_fault": now.load_fault, "notes": now.load_notes}


@routes.post("/api/jobs/<name>")
def start_job(name: str) -> dict[str, Any]:
    release, note = sent("release", str, ""), sent("note", str, "")
    if name not in ("refresh", "report", "release", "diff"):
        abort(404)

    def work(root: Path, track: Track) -> Any:
        from ...api.refresh import refresh_project
        from ...api.releases.release import make_release
        from ...api.results.report import write_report

        if name == "refresh":
            return refresh_project(root, track=track)
        if name == "release":
            return make_release(root, release, note or None, track)
        return write_report(root, track=track) if name == "report" else brief_difference(root, release, track)

    return asdict(desk().start(name, work))


@routes.get("/report")
def report() -> Response:
    return Response(report_page(desk().root), mimetype="text/html", headers={"Content-Security-Policy": _REPORT_POLICY})
