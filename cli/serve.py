"""`creditnet serve`: the dashboard, from an installed package."""

import os
import signal
import socket
import sys
from typing import Annotated

import typer

from .terminal import note


def serve(
    port: Annotated[str, typer.Option(metavar="P", help="The port; 0 takes a free one.")] = "8765",
    host: Annotated[
        str, typer.Option(help="The address to listen on. The dashboard has no login.")
    ] = "localhost",
) -> None:
    """Start the dashboard. It contacts no other host."""
    from ..support.errors import whole_number

    with _listen(host, whole_number("--port", port, 0, 65535)) as listener:
        # Solara reads its settings as it is imported. Its own command would look for updates.
        os.environ["SOLARA_APP"] = "creditnet.viz.served"
        os.environ["SOLARA_MODE"] = "production"
        os.environ["SOLARA_TELEMETRY_MIXPANEL_ENABLE"] = "false"
        os.environ["SOLARA_ASSETS_PROXY"] = "true"
        import solara.server.starlette
        import uvicorn

        from ..experiments.parallel.local_workers import abandon_background_work
        from ..viz import served  # noqa: F401  (it makes its settings on import)

        name = f"[{host}]" if ":" in host else host
        note(f"The dashboard is at http://{name}:{listener.getsockname()[1]} (Ctrl-C ends it).")
        config = uvicorn.Config(
            solara.server.starlette.app,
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
