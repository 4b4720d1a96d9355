"""Serve the page under a path such as /economy, for a proxy that puts it there."""

from starlette.types import ASGIApp, Receive, Scope, Send


def under_prefix(app: ASGIApp, prefix: str) -> ASGIApp:
    """Some proxies take the prefix off a request and some leave it on. This answers both."""

    async def prefixed(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] in ("http", "websocket"):
            path = scope["path"]
            if f"{path}/".startswith(f"{prefix}/"):
                path = path.removeprefix(prefix) or "/"
            scope = {**scope, "root_path": prefix, "path": prefix + path}
        await app(scope, receive, send)

    return prefixed
