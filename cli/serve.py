"""The `serve` command."""

import threading
import webbrowser
from pathlib import Path

import click

from .context import named_project
from .output import say, show


@click.command()
@click.option("--port", type=click.IntRange(0, 65535), metavar="N", help="Listen on this port; 0 picks a free one.")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def serve(port: int | None, no_browser: bool) -> None:
    """Open the desk in a browser: add files, key, decide and trace.

    It listens on this computer alone. The first line printed is its address, with a token that lasts until it is
    stopped. In a folder that is no project, it offers to make one.

    \b
    Example:
      shadbook -C shad-demo/synthetic serve
    """
    from ..api.folder import nearest_project
    from ..web.server import Server

    server = Server((named_project() or nearest_project(Path()) or Path()).resolve(), port)
    show(server.address)
    say("The desk is open. Leave this window open while you work, and press Ctrl+C here to close it.")
    if not no_browser:  # some browsers do not return until they are closed
        threading.Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
    server.run()
