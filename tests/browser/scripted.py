"""A tab with no browser: it sends the server what the page would, and paints nothing."""

import asyncio
import json
import math
import struct
import time
import urllib.request
from uuid import uuid4

from websockets.asyncio.client import connect

SLOWEST_FRAME_RATE = 15  # as in stage.js, whose pacing `play` follows


class ScriptedTab:
    """`frame` is the latest frame without its arrays, and `frames` counts those that moved on."""

    def __init__(self, url):
        self.url, self.kernel, self.page = url, uuid4().hex, uuid4().hex
        self.widgets, self.frame, self.frames = {}, {}, 0
        self._handled = {}
        self._player = None

    async def open(self):
        self.socket = await connect(
            f"ws{self.url.removeprefix('http')}/jupyter/api/kernels/{self.kernel}/channels"
            f"?session_id={self.page}",
            additional_headers={"Cookie": f"solara-session-id={uuid4().hex}"},
            max_size=None,
            open_timeout=None,
            ping_interval=None,
            proxy=None,
        )
        self._reader = asyncio.create_task(self._read())
        control = uuid4().hex
        await self._send("comm_open", comm_id=control, target_name="solara.control", data={})
        themes = {"light": {}, "dark": {}}
        run = {"method": "run", "args": {"path": "/", "themes": themes, "dark": False}}
        await self._send("comm_msg", comm_id=control, data=run)
        self.stage = self._find(lambda state: state.get("_anywidget_id", "").endswith(".Stage"))
        await self.ask("hello")
        return self

    async def ask(self, command, value=None):
        """One of the stage's commands. Like every action here, it returns once it is answered."""
        await self._tell(self.stage, {"do": command, "value": value})

    async def type(self, label, text):
        """Fill in a field or a menu."""
        field = self._find(lambda state: state.get("label") == label)
        await self._tell(field, {"event": "change", "data": str(text)})

    async def set(self, name, value):
        control = self._find(lambda state: (state.get("spec") or {}).get("name") == name)
        await self._tell(control, {"event": "change", "data": value})

    async def click(self, label):
        button = self._find(lambda s: s.get("tag") == "button" and label in s["children"])
        await self._tell(button, {"event": "click", "data": {}})

    def shows(self, text):
        return any(text in state.get("children", ()) for state in self.widgets.values())

    async def play(self):
        await self.click("Play")
        self._player = asyncio.create_task(self._ask_for_frames())

    async def pause(self):
        """Returns the seconds from the click to the frame that says so."""
        start = time.perf_counter()
        await self.click("Pause")
        assert not self.frame["playing"]
        waited = time.perf_counter() - start
        await self._player
        return waited

    async def close(self):
        """As a browser closes a tab: the connection ends, and a last request says why."""
        for task in filter(None, (self._player, self._reader)):
            task.cancel()
        await self.socket.close()
        address = f"{self.url}/_solara/api/close/{self.kernel}?session_id={self.page}"
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        await asyncio.to_thread(lambda: direct.open(address, b"").close())

    async def _ask_for_frames(self):
        due = time.perf_counter()
        while self.frame["playing"]:
            speed, now = self.frame["speed"], time.perf_counter()
            most = math.ceil(speed / SLOWEST_FRAME_RATE) if speed > 30 else 1
            periods = min(max(int((now - due) * speed) + 1, 1), most)
            due = max(due + periods / speed, now - 1 / speed)
            await self.ask("tick", periods)
            wait = max(due, now + 1 / 60) - time.perf_counter()
            await asyncio.sleep(max(wait, self.frame["rest"]))

    def _find(self, matches):
        return next(name for name, state in reversed(self.widgets.items()) if matches(state))

    async def _tell(self, widget, content):
        await self._send("comm_msg", comm_id=widget, data={"method": "custom", "content": content})

    async def _send(self, kind, **content):
        header = {"msg_id": uuid4().hex, "msg_type": kind, "session": self.page}
        handled = self._handled[header["msg_id"]] = asyncio.Event()
        message = {"header": header, "channel": "shell", "content": content, "buffers": []}
        await self.socket.send(json.dumps({**message, "parent_header": {}, "metadata": {}}))
        await handled.wait()
        if self._reader.done():
            raise ConnectionError("The server has gone.") from self._reader.exception()

    async def _read(self):
        try:
            async for data in self.socket:
                if isinstance(data, bytes):  # a count, then offsets: JSON first, then the buffers
                    data = data[slice(*struct.unpack_from("!II", data, 4))]
                self._note(json.loads(data))
        finally:
            for handled in self._handled.values():
                handled.set()

    def _note(self, message):
        kind, content = message["header"]["msg_type"], message["content"]
        if content.get("execution_state") == "idle":
            self._handled.pop(message["parent_header"]["msg_id"]).set()
        elif kind == "comm_close":
            self.widgets.pop(content["comm_id"], None)
        elif kind in ("comm_open", "comm_msg"):
            data = content["data"]
            self.widgets.setdefault(content["comm_id"], {}).update(data.get("state", {}))
            if frame := data.get("content", {}).get("frame"):
                self.frames += frame["period"] != self.frame.get("period")
                self.frame = frame
