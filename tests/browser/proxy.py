"""A small reverse proxy on localhost, which passes on only what lies under one prefix."""

import socket
import socketserver
import threading
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit


def _copy(source, target):
    with suppress(OSError):
        while data := source.read1(65536):
            target.sendall(data)
    with suppress(OSError):
        target.shutdown(socket.SHUT_RDWR)


@contextmanager
def proxying(url, prefix, strip):
    """Yields the proxy's address, and the list of the paths that it has refused."""
    refused = []

    class Handler(socketserver.StreamRequestHandler):
        def handle(self):
            if not (first := self.rfile.readline().decode()):
                return
            method, path, version = first.split()
            headers = list(iter(lambda: self.rfile.readline().strip(), b""))
            if not f"{path}/".startswith(f"{prefix}/"):
                refused.append(path)
                self.wfile.write(b"HTTP/1.1 404 Not Found\r\nContent-Length: 0\r\n\r\n")
                return
            if strip:
                path = path.removeprefix(prefix) or "/"
            if b"Upgrade: websocket" not in headers:  # one request a connection, so each is seen
                headers = [each for each in headers if not each.startswith(b"Connection:")]
                headers.append(b"Connection: close")
            with socket.create_connection(("127.0.0.1", urlsplit(url).port)) as server:
                head = [f"{method} {path} {version}".encode(), *headers, b"", b""]
                server.sendall(b"\r\n".join(head))
                answers = (server.makefile("rb"), self.connection)
                threading.Thread(target=_copy, args=answers, daemon=True).start()
                _copy(self.rfile, server)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Handler) as proxy:
        proxy.daemon_threads = True
        threading.Thread(target=proxy.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{proxy.server_address[1]}", refused
        finally:
            proxy.shutdown()
