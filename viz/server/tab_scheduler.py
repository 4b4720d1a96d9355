"""How tabs share the server's one Python interpreter: they take turns, and rest after hard work.

Each tab has a thread, and left alone a busy one keeps the interpreter from those that mostly wait
for the network.
"""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from .turn_queue import TurnQueue

FRAME_SHARES = 3
"""A playing tab may take this many times an equal share of the processor."""
COMMAND_SHARES = 3
"""The same for all long commands together. Somebody is waiting for those."""
SLICE_SECONDS = 0.02
LONGEST_REST = 2.0
GONE_SECONDS = LONGEST_REST + 1
"""A tab that has asked for no frame for so long is hidden, or has lost its connection."""
LINGER_SECONDS = 1.0
"""A tab counts for so long after a pause, so that the last of a class to pause are still heard."""
REPORT_SECONDS = 1.0


@dataclass
class _Command:
    report: Callable[[int], object]
    ticket: threading.Event
    rested_at: float
    """On the thread's processor clock."""
    reported_at: float


class TabScheduler:
    """The tabs that are playing, and the commands under way."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._line = TurnQueue()
        self._counted_until: dict[int, float] = {}
        self._long: set[int] = set()
        self._command: ContextVar[_Command | None] = ContextVar("command", default=None)

    @property
    def playing(self) -> int:
        now = time.monotonic()
        with self._lock:
            return sum(until > now for until in self._counted_until.values())

    def note(self, tab: object, playing: bool) -> None:
        now = time.monotonic()
        with self._lock:
            paused = min(self._counted_until.get(id(tab), now), now + LINGER_SECONDS)
            self._counted_until[id(tab)] = now + GONE_SECONDS if playing else paused

    def forget(self, tab: object) -> None:
        with self._lock:
            self._counted_until.pop(id(tab), None)

    def rest_after_frame(self, worked: float) -> float:
        """The seconds that a tab should wait after a frame that took this much processor time."""
        return _rest(worked, self.playing / FRAME_SHARES)

    @contextmanager
    def command(self, report: Callable[[int], object], urgent: bool = False) -> Iterator[None]:
        """Run the block in turn. In it, `give_way` now and then calls `report` with the period."""
        command = _Command(report, self._line.enter(urgent), time.thread_time(), time.monotonic())
        token = self._command.set(command)
        try:
            yield
        finally:
            self.end_turn()
            self._command.reset(token)
            self._long.discard(id(command))

    def end_turn(self) -> None:
        """Let the next tab in, where the rest of a command is waiting for the network."""
        if command := self._command.get():
            self._line.leave(command.ticket)

    def give_way(self, period: int) -> None:
        """Call it between periods."""
        command = self._command.get()
        if not command or (worked := time.thread_time() - command.rested_at) < SLICE_SECONDS:
            return
        self._long.add(id(command))
        self.end_turn()
        time.sleep(_rest(worked, len(self._long) * self.playing / COMMAND_SHARES))
        if time.monotonic() - command.reported_at > REPORT_SECONDS:
            command.reported_at = time.monotonic()
            command.report(period)
        # It has rested for its share, and need not wait behind every frame as well.
        command.ticket, command.rested_at = self._line.enter(urgent=True), time.thread_time()


def _rest(worked: float, ways: float) -> float:
    """So that the work is one part in `ways` of the time."""
    return min(worked * max(ways - 1, 0), LONGEST_REST)


scheduler = TabScheduler()
