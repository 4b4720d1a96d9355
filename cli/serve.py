"""`creditnet serve`: the dashboard, from an installed package."""

import os
import re
import signal
import socket
import sys
from typing import TYPE_CHECKING, Annotated

import typer

from .browser import has_screen, open_in_browser
from .terminal import note

if TYPE_CHECKING:
    from starlette.types import ASGIApp

SOLARAS_OWN_PATHS = ("_solara", "jupyter", "static")


def serve(
    port: Annotated[str, typer.Option(metavar="P", help="The port; 0 takes a free one.")] = "8765",
    host: Annotated[
        str, typer.Option(help="The address to listen on. The dashboard has no login.")
    ] = "localhost",
    root_path: Annotated[
        str,
        typer.Option(metavar="PREFIX", help="The path at which a proxy shows it, as in /economy."),
    ] = "",
    no_open: Annotated[bool, typer.Option("--no-open", help="Do not open a browser.")] = False,
) -> None:
    """Start the dashboard, and open it in a browser. It contacts no other host."""
    from ..support.errors import whole_number

    prefix = _prefix(root_path)
    with _listen(host, whole_number("--port", port, 0, 65535)) as listener:
        app = _dashboard(prefix)
        address = _address(host, listener.getsockname()[1], prefix)
        note(f"The dashboard is at {address} (Ctrl-C ends it).")
        if not no_open and has_screen():
            open_in_browser(address)  # the port is open already, so the browser waits its turn
        _run(app, listener)


def _prefix(typed: str) -> str:
    """With a slash before it and none after; or nothing."""
    from ..support.errors import InputError, shown

    if not (path := typed.strip("/")):
        return ""
    if not all(re.fullmatch(r"(?!\.+$)[\w.~@-]+", part, re.ASCII) for part in path.split("/")):
        raise InputError(f"--root-path must be a plain path such as /economy, not {shown(typed)}.")
    if path in SOLARAS_OWN_PATHS:  # a request with the prefix would look like one without
        raise InputError(f"--root-path cannot be /{path}, which the page itself uses.")
    return f"/{path}"


def _address(host: str, port: int, prefix: str) -> str:
    name = {"0.0.0.0": "localhost", "::": "::1"}.get(host, host)  # Windows cannot browse to those
    name = f"[{name}]" if ":" in name else name
    return f"http://{name}:{port}{prefix and f'{prefix}/'}"


def _dashboard(prefix: str) -> "ASGIApp":
    # Solara reads its settings as it is imported. Its own command would look for updates.
    os.environ["SOLARA_APP"] = "creditnet.viz.served"
    os.environ["SOLARA_MODE"] = "production"
    os.environ["SOLARA_TELEMETRY_MIXPANEL_ENABLE"] = "false"
    os.environ["SOLARA_ASSETS_PROXY"] = "true"
    if prefix:
        os.environ["SOLARA_ROOT_PATH"] = prefix
    import solara.server.starlette

    from ..viz import served  # noqa: F401  (it makes its settings on import)
    from ..viz.server.path_prefix import under_prefix

    app = solara.server.starlette.app
    return under_prefix(app, prefix) if prefix else app


def _run(app: "ASGIApp", listener: socket.socket) -> None:
    import uvicorn

    from ..experiments.parallel.local_workers import abandon_background_work

    config = uvicorn.Config(
        app,
        log_level="warning",
        ws_per_message_deflate=False,  # it costs the server more than it saves on a LAN
        timeout_graceful_shutdown=2,
    )
    # uvicorn passes the signal on; dying of it would skip the clean-up of worker processes.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    try:
        uvicorn.Server(config).run([listener])
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # another Ctrl-C would hang the clean-up
        abandon_background_work()


def _listen(host: str, port: int) -> socket.socket:
    from ..support.errors import InputError, cause, shown

    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    if not host.strip():  # the system would take it to mean every address
        raise InputError("--host is empty; 0.0.0.0 serves every network that this machine is on.")
    try:
        listener = socket.create_server((host, port), family=family)
    except (OSError, UnicodeError, TypeError) as error:
        reason = cause(error).split(" (while")[0] if isinstance(error, OSError) else "no such host"
        raise InputError(f"Cannot serve on {shown(host)}, port {port}: {reason}.") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # frames must not wait for more
    return listener
