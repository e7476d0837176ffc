"""Only the person who started the desk may use it: not another user of the machine, nor a page from another site."""

from hmac import compare_digest

from flask import Flask, Response, abort, redirect, request
from werkzeug.wrappers import Response as AnyResponse

HOST = "127.0.0.1"
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def guard(app: Flask, port: int, token: str) -> None:
    """The token comes in the launch address, which leaves it in a cookie; or from a program, as a bearer token."""
    cookie = f"shadbook_{port}"  # a browser shares cookies between ports

    def is_token(text: str | None) -> bool:
        return compare_digest((text or "").encode(errors="replace"), token.encode())

    @app.before_request
    def admit() -> AnyResponse | None:
        host, origin = request.headers.get("Host"), request.headers.get("Origin")
        if host not in (f"{HOST}:{port}", f"localhost:{port}") or origin not in (None, f"http://{host}"):
            abort(403, "The desk answers only its own pages, on this computer.")
        if request.path == "/" and is_token(request.args.get("token")):
            response = redirect("/")
            response.set_cookie(cookie, token, httponly=True, samesite="Strict")
            return response
        if is_token(request.headers.get("Authorization", "").removeprefix("Bearer ")):
            return None
        if not is_token(request.cookies.get(cookie)):
            abort(403, "Open the desk by its launcher, or at the address that shadbook serve printed last.")
        # A page on another port of this machine is sent the cookie too.
        is_foreign = request.headers.get("Sec-Fetch-Site") == "same-site" and request.path != "/"
        if is_foreign or (origin is None and request.method not in ("GET", "HEAD")):
            abort(403, "The desk answers only its own pages, on this computer.")
        return None

    @app.after_request
    def restrict(response: Response) -> Response:
        for name, value in _HEADERS.items():
            response.headers.setdefault(name, value)
        return response
