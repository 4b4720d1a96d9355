"""Lesson files. All that can be checked without running the economy is checked here."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from ...model import Economy, Scenario, Shock, economy_class
from ...model.view import Picture, Table
from ...support.errors import InputError, shown, unknown, whole_number
from ...support.format_versions import FORMAT, require_format
from ...support.text_decoding import decode, foreign_letters_at
from ...support.toml_parsing import parse_toml
from ..frames.display import WINDOWS
from ..frames.layouts import layouts_of
from ..frames.spread import METHODS
from ..server.limits import MAX_REPLAY, require_modest_scenario, require_modest_sizes
from ..state.session import SPEEDS, usual_opening
from .lesson import PARTS, Framing, Lesson, Question, Step

MAX_BYTES = 200_000
MAX_STEPS = 40
MAX_CHARTS = 4
MAX_CHOICES = 6
LINE, PASSAGE = 200, 2_000
"""The most characters in a title, question or choice; and in a step's text."""

_KEYS = ("format", "title", "summary", "scenario", "steps")
_STEP_KEYS = (
    *("title", "text", "ask", "choices", "answer", "fork", "set", "shock", "run_to"),
    *("look", "colour", "select", "spread"),
    *("charts", "smoothing", "window", "layout", "alarm", "speed"),
)


@cache
def stock_lessons() -> dict[str, Lesson]:
    """Those that come with creditnet, by name, in the order of their files' numbers."""
    paths = sorted(Path(__file__).with_name("stock").glob("*.toml"))
    return {path.stem.partition("-")[2]: read_lesson(path.read_bytes()) for path in paths}


def read_lesson(content: bytes) -> Lesson:
    """The lesson in a file's bytes. Raises `InputError`, which says where the fault is."""
    if len(content) > MAX_BYTES:
        raise InputError(f"A lesson is at most {MAX_BYTES:,} bytes.")
    if foreign_letters_at(content) is not None:
        raise InputError("Its letters cannot be read; save the file with the encoding UTF-8.")
    data = parse_toml(decode(content))
    require_format(data.get("format", FORMAT), FORMAT)
    if "economy" in data:
        raise InputError("A lesson has its economy under [scenario], and then [[steps]].")
    _require_known(data, _KEYS)
    title = _text("title", data.get("title"))
    summary = _text("summary", data["summary"]) if "summary" in data else ""
    with within("[scenario]"):
        scenario = _scenario(data.get("scenario", {}))
    entries = data.get("steps")
    if not isinstance(entries, list) or not 1 <= len(entries) <= MAX_STEPS:
        raise InputError(f"A lesson has 1 to {MAX_STEPS} steps, each under a [[steps]] heading.")
    reader, steps = _StepReader(scenario), []
    for number, entry in enumerate(entries, 1):
        with within(f"Step {number}"):
            steps.append(reader.read(entry))
    if steps[-1].question and steps[-1].question.answer is not None:
        raise InputError("The last step has an answer, and no later step in which to show it.")
    return Lesson(title, summary, scenario, tuple(steps))


@contextmanager
def within(place: str) -> Iterator[None]:
    """Start any refusal's message with where it arose."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def _scenario(data: Any) -> Scenario:
    scenario = Scenario.from_stored(data)
    if scenario.seed is None:
        raise InputError("It needs a seed, as in seed = 1, so that every reader sees the same run.")
    require_modest_scenario(scenario)
    opening = usual_opening(scenario) if scenario.periods is None else scenario.periods
    return replace(scenario, periods=whole_number("periods", opening, 0, MAX_REPLAY))


class _StepReader:
    """Reads steps in order, and keeps what one hands to the next."""

    def __init__(self, scenario: Scenario) -> None:
        self.economy: type[Economy] = economy_class(scenario.economy)
        self.original = self.params = self.economy.parameter_class.of(scenario.parameters)
        self.period = scenario.periods or 0
        self.rerun = 0
        self.forked = False
        self.framing = Framing()

    def read(self, entry: Any) -> Step:
        _require_known(_table("A step", entry), _STEP_KEYS)
        fork = entry.get("fork", False)
        if not isinstance(fork, bool):
            raise InputError(f"fork must be true or false, not {shown(fork)}.")
        if fork:
            self.forked, self.params = True, self.original
        changes = self._changes(_table("set", entry.get("set", {})), fork)
        if "run_to" in entry:
            self.period = whole_number("run_to", entry["run_to"], self.period, MAX_REPLAY)
        if self.period + self.rerun > MAX_REPLAY:
            raise InputError(
                f"A lesson runs at most {MAX_REPLAY:,} periods, with those of restarted forks."
            )
        self.framing = replace(self.framing, **dict(self._framing(entry)))
        if "spread" in entry and "select" not in entry:
            raise InputError("spread needs an agent, as in select = 12.")
        return Step(
            title=_text("title", entry.get("title")),
            text=_text("text", entry.get("text"), PASSAGE),
            period=self.period,
            question=_question(entry),
            fork=fork,
            set=changes,
            shock=self._shock(entry["shock"]) if "shock" in entry else None,
            framing=self.framing,
            look=self._look(entry),
            colour=self._colour(entry["colour"]) if "colour" in entry else None,
            select=whole_number("select", entry["select"], 1, 10**9) if "select" in entry else None,
            spread=_among("method", entry["spread"], METHODS) if "spread" in entry else None,
        )

    def _changes(self, changes: Mapping[str, Any], fork: bool) -> Mapping[str, Any]:
        before, after = self.params, self.params.changed(changes)
        fixed = [name for name in after.changes_from(before) if not before.declared()[name].live]
        if fixed and not fork:
            raise InputError(
                f"{fixed[0]} cannot change during a run; add fork = true to this step, "
                "or put it under [scenario.parameters]."
            )
        require_modest_sizes(self.economy, dict(after))
        self.rerun += self.period if fixed else 0
        self.params = after
        if not self.forked:
            self.original = after
        return changes

    def _shock(self, entry: object) -> Shock:
        if not isinstance(entry, Mapping) or "name" not in entry:
            raise InputError('Write a shock as shock = { name = "fail-largest", kind = "bank" }.')
        settings = {key: value for key, value in entry.items() if key != "name"}
        shock = Shock.from_stored({**settings, "shock": entry["name"]})
        if hasattr(shock, "kind"):
            fallible = [each.kind for each in self.economy.stock_classes if each.can_fail]
            _among("kind of agent to shock", vars(shock)["kind"], fallible)
        return shock

    def _framing(self, entry: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
        for key, high in (("smoothing", WINDOWS[-1]), ("speed", SPEEDS[-1])):
            if key in entry:
                yield key, whole_number(key, entry[key], 1, high)
        if "window" in entry:
            if (window := entry["window"]) not in WINDOWS:
                allowed = ", ".join(map(str, WINDOWS))
                raise InputError(f"window must be one of {allowed}, not {shown(window)}.")
            yield "window", int(window)
        if "charts" in entry:
            names = _list("charts", entry["charts"], 1, MAX_CHARTS)
            yield "charts", tuple(_among("series", each, self.economy.recorded) for each in names)
        if "layout" in entry:
            yield "layout", _among("layout", entry["layout"], layouts_of(self.economy))
        if "alarm" in entry:
            level = entry["alarm"]
            if not self.economy.view.alarm:
                raise InputError("This economy has no alarm.")
            if type(level) not in (int, float) or not 0 <= level <= 1:
                raise InputError(f"alarm must be a number from 0 to 1, not {shown(level)}.")
            yield "alarm", level

    def _look(self, entry: Mapping[str, Any]) -> tuple[str, ...]:
        panels = {type(each) for each in self.economy.view.panels}
        lacking = {
            "difference": None if self.forked else "a fork",
            "agent": None if "select" in entry else "select in the same step",
            "ranking": None if "colour" in entry else "colour in the same step",
            "picture": None if Picture in panels else "an economy that has one",
            "table": None if Table in panels else "an economy that has one",
        }
        names = _list("look", entry.get("look", []), 0, MAX_CHARTS)
        for name in names:
            _among("thing to look at", name, [*PARTS, *self.economy.recorded])
            if needed := lacking.get(name):
                raise InputError(f"To look at the {name}, it needs {needed}.")
        return names

    def _colour(self, name: object) -> tuple[str, str]:
        nodes = self.economy.view.nodes
        kinds = {measure: kind for kind, each in nodes.items() for measure in each.measures}
        measure = _among("measure", name, kinds)
        return kinds[measure], measure


def _question(entry: Mapping[str, Any]) -> Question | None:
    if "ask" not in entry:
        if entry.keys() & {"choices", "answer"}:
            raise InputError('choices and answer need a question, as in ask = "What next?".')
        return None
    choices = _list("choices", entry["choices"], 2, MAX_CHOICES) if "choices" in entry else ()
    choices = tuple(_text("A choice", each) for each in choices)
    answer = None
    if "answer" in entry:
        if not choices:
            raise InputError('answer needs choices, as in choices = ["Up", "Down"].')
        answer = whole_number("answer", entry["answer"], 1, len(choices)) - 1
    return Question(_text("ask", entry["ask"]), choices, answer)


def _require_known(data: Mapping[str, Any], keys: Collection[str]) -> None:
    for key in data:
        _among("key", key, keys)


def _among(what: str, name: object, valid: Collection[str]) -> str:
    if not isinstance(name, str) or name not in valid:
        raise unknown(what, name, valid)
    return name


def _table(name: str, value: object) -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        raise InputError(f"{name} must be a table of names and values, not {shown(value)}.")
    return value


def _list(name: str, value: object, least: int, most: int) -> tuple[Any, ...]:
    items = [value] if isinstance(value, str) else value
    if not isinstance(items, list) or not least <= len(items) <= most:
        raise InputError(f"{name} must be a list of {least} to {most} items, not {shown(value)}.")
    return tuple(items)


def _text(name: str, value: object, most: int = LINE) -> str:
    if value is None:
        raise InputError(f'It needs a {name}, as in {name} = "…".')
    if not isinstance(value, str) or not value.strip():
        raise InputError(f"{name} must be some text in quotation marks, not {shown(value)}.")
    if len(value) > most:
        raise InputError(f"{name} is at most {most:,} characters, and this is {len(value):,}.")
    return value.strip()
