"""The widget that draws the network and charts. Every command passes through it."""

import logging
import time
from collections.abc import Callable
from typing import Any

import anywidget

from ..support.compile_notice import on_compiling
from ..support.errors import InputError
from .frames.display import Display
from .frames.packing import pack
from .frames.run_notes import cautions
from .script_bundle import bundle
from .server.tab_scheduler import scheduler
from .sharing.opening import open_link
from .state.session import Session

MAX_PERIODS_PER_FRAME = 48
"""Shared among the tabs that are playing: on a busy server a run slows down, and stays smooth."""

logger = logging.getLogger(__name__)


class Stage(anywidget.AnyWidget):
    """The browser asks for each frame once it has painted the last, so none ever queue up, and a
    closed or hidden tab costs nothing. There is no thread: commands run one after another.
    """

    _esm = bundle("stage.js")

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.display = Display(session)
        self.refusal: tuple[str, str] | None = None
        """The control that last refused its input, and why."""
        self.on_change: Callable[[], None] = lambda: None
        self._sent_setup: Any = None
        self.on_msg(self._receive)

    def act(
        self,
        action: Callable[[], object],
        control: str = "",
        reply: bool = False,
        urgent: bool = True,
    ) -> None:
        """Run a command, then bring the controls and the picture up to date."""
        problem, started = None, time.thread_time()
        compiling = on_compiling(lambda notice: self.send({"notice": notice}))
        with compiling, scheduler.command(self._report, urgent):
            try:
                with self.session.noting_warnings():
                    action()
                if control:
                    self.refusal = None
            except InputError as error:
                self.refusal, problem = (control, str(error)), None if control else str(error)
            except Exception as error:  # a user's own rule may raise anything
                logger.exception("The economy failed")
                self.session.playing = False
                problem = f"{type(error).__name__}: {error}"
            scheduler.note(self, self.session.playing)
            self._send_frame(problem, reply, started)
        self.on_change()

    def download(self, name: str, content: bytes) -> None:
        """Have the browser save a file."""
        self.send({"download": name}, [content])

    def _report(self, period: int) -> None:
        """Say how far a long command has got; and give it up if there is nobody to tell."""
        self.send({"notice": f"Running: period {period:,}…"})
        channel = getattr(getattr(self.comm, "kernel", None), "session", None)
        if not getattr(channel, "websockets", True):  # Solara's server drops one that has closed
            raise InputError("The connection was lost, so the run was cut short.")

    def _send_frame(self, problem: str | None, reply: bool, started: float) -> None:
        if not self.session.branches:
            self.send({"notice": problem, "reply": reply})
            return
        try:
            with self.session.noting_warnings():
                frame = self.display.frame()
        except Exception as error:  # so may a user's own view; the controls must outlive it
            logger.exception("The economy could not be drawn")
            self.session.playing = False
            notice = f"This economy cannot be drawn. {type(error).__name__}: {error}"
            self.send({"notice": notice, "halted": True, "reply": reply})
            return
        if frame["setup"] == self._sent_setup:
            del frame["setup"]
        else:
            self._sent_setup = frame["setup"]
        rest = scheduler.rest_after_frame(time.thread_time() - started)
        latest = {"warning": problem or frame["warning"], "cautions": cautions(self.session)}
        content, buffer = pack({**frame, **latest, "rest": rest})
        scheduler.end_turn()
        self.send({"frame": content, "reply": reply}, [buffer])

    def _receive(self, _: object, message: dict[str, Any], __: object) -> None:
        session, display = self.session, self.display
        commands: dict[str, Callable[[Any], object]] = {
            "hello": self._greet,
            "link": lambda link: open_link(session, link),
            "tick": self._tick,
            "seek": session.seek,
            "toggle": lambda _: session.set_playing(not session.playing),
            "step": lambda _: session.step(),
            "reset": lambda _: session.reset(),
            "layout": display.choose_layout,
            "layer": lambda choice: display.panels.choose_layer(choice),
            "colour": lambda choice: display.colouring.choose(choice),
            "window": display.choose_window,
            "tails": display.choose_tails,
            "series": display.toggle_series,
            "alarm": display.move_alarm,
            "select": display.select,
            "spread": display.choose_spread,
            "fail": display.fail_selected,
        }
        if command := commands.get(str(message.get("do"))):
            self.act(
                lambda: command(message.get("value")), reply=True, urgent=message["do"] != "tick"
            )

    def _greet(self, link: object) -> None:
        self._sent_setup = None
        open_link(self.session, None if self.session.branches else link)

    def _tick(self, periods: int) -> None:
        if self.session.playing:  # a tick may cross a pause on its way
            most = max(MAX_PERIODS_PER_FRAME // max(scheduler.playing, 1), 1)
            self.session.advance(min(periods, most))

    def close(self) -> None:
        """Let go of the run at once, rather than when the garbage collector gets to it."""
        scheduler.forget(self)
        self.session.branches = []
        self.on_change = lambda: None
        super().close()
