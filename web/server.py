"""Listen on this computer alone."""

import logging
import secrets
import socket
from pathlib import Path

from waitress.server import create_server

from ..api.desk.adding.uploads import MAX_SCAN_BYTES
from ..api.folder import is_project
from ..api.launcher import write_launcher
from ..errors import ShadbookError
from ..etl.cache import start_caching
from ..etl.pandera_import import start_importing
from ..hashing import digest
from .app import create_app
from .desk import Desk
from .guards import HOST

_USUAL_PORTS = range(8700, 9700)


class Server:
    """`address` is what to open, with the token of this launch."""

    def __init__(self, folder: Path, port: int | None = None) -> None:
        listener, token = _listen(folder, port), secrets.token_urlsafe(32)
        port = listener.getsockname()[1]
        self.address, self.desk = f"http://{HOST}:{port}/?token={token}", Desk(folder)
        app = create_app(self.desk, port or 0, token)
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a page asks for many small files at once
        self._waitress = create_server(app, sockets=[listener], threads=12, max_request_body_size=MAX_SCAN_BYTES)

    def run(self) -> None:
        """Until Ctrl+C."""
        if is_project(self.desk.folder):
            write_launcher(self.desk.folder)
        start_importing()
        start_caching()
        self.desk.open()
        try:
            self._waitress.run()
        finally:
            self.desk.close()


def _listen(folder: Path, port: int | None) -> socket.socket:
    """A project keeps its usual port where it can, so that a tab left open finds the desk again after a restart."""
    usual = _USUAL_PORTS[int(digest(str(folder)), 16) % len(_USUAL_PORTS)]
    try:
        return socket.create_server((HOST, usual if port is None else port))
    except OSError:
        if port is None:
            return socket.create_server((HOST, 0))
        raise ShadbookError(
            f"Port {port} is in use, or not allowed. Leave out --port, and a free one is found."
        ) from None
