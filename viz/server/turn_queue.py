"""A queue for the interpreter. Thirty threads that fight over it waste much of its time."""

import threading
import time
from collections import deque

PATIENCE = 0.25
"""After so many seconds the next in line goes ahead, so that a tab which hangs holds nobody up."""


class TurnQueue:
    """First come, first served; but all that are urgent go before the rest."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._urgent: deque[threading.Event] = deque()
        self._others: deque[threading.Event] = deque()
        self._served: threading.Event | None = None
        self._since = 0.0

    def enter(self, urgent: bool = False) -> threading.Event:
        """Wait for a turn, and return the ticket with which to end it."""
        ticket = threading.Event()
        with self._lock:
            (self._urgent if urgent else self._others).append(ticket)
            self._call_next_if_free()
        while not ticket.wait(PATIENCE):
            with self._lock:
                self._call_next_if_free()
        return ticket

    def leave(self, ticket: threading.Event) -> None:
        """End the turn, unless it has ended already."""
        with self._lock:
            if self._served is ticket:
                self._served = None
                self._call_next_if_free()

    def _call_next_if_free(self) -> None:
        free = self._served is None or time.monotonic() - self._since > PATIENCE
        if free and (waiting := self._urgent or self._others):
            self._served, self._since = waiting.popleft(), time.monotonic()
            self._served.set()
