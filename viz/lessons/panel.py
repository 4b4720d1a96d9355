"""The sidebar's Lessons and About tabs. A lesson's words enter the page only as text nodes."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any, cast

import solara

from ...model import economy_class
from ...support.table_reader import Upload
from ..controls.control_state import ControlState
from ..controls.elements import Button, html
from ..frames.display import Display
from ..your_data.drop_zone import Drop
from ..your_data.forms import Slot
from .about import HEADINGS, about
from .guide import Guide
from .lesson import Lesson
from .reader import read_lesson, stock_lessons, within

OWN_LESSON = Slot("lesson", "Your own lesson", "Drop a .toml file here, or click", "")

Handler = Callable[..., Callable[..., None]]


@solara.component
def Lessons(state: ControlState, hidden: bool, playing: solara.Reactive[bool]) -> Any:
    """The list of lessons, or the step that the reader is on."""
    guide, set_guide = solara.use_state(cast(Guide | None, None))
    _, set_clicks = solara.use_state(0)
    stage = state.stage

    def does(action: Callable[..., object], *fixed: Any) -> Callable[..., None]:
        def handle(*values: Any) -> None:
            state.does("lesson", action, *fixed)(*values)
            set_clicks(lambda clicks: clicks + 1)  # the guide has changed, if nothing else has

        return handle

    def begin(lesson: Lesson) -> None:
        new = Guide(lesson, stage.session)
        stage.display = new.go(0)
        set_guide(new)

    def upload(file: Upload) -> None:
        with within(file.name):
            begin(read_lesson(file.content))

    def leave() -> None:
        stage.session.pause_at = None
        stage.display = Display(stage.session)
        set_guide(None)

    if guide:
        state = replace(state, playing=playing.value)
        return _lesson(state, guide, does, leave, hidden).key("lesson")
    if hidden:
        return html(".cn-panel", hidden=True)
    cards = [_card(each, does(begin, each)) for each in stock_lessons().values()]
    return html(
        ".cn-panel",
        html(".cn-scroll.cn-lessons", *cards),
        html(".cn-own-lesson", _problem(state), Drop(OWN_LESSON, "", does(upload))),
    )


def _card(lesson: Lesson, begin: Callable[[], None]) -> Any:
    economy = economy_class(lesson.scenario.economy)
    return html(
        ".cn-lesson-card",
        Button(lesson.title, begin, hint=lesson.summary),
        html("p.cn-note", f"{economy.title} · {len(lesson.steps)} steps"),
    )


def _lesson(
    state: ControlState, guide: Guide, does: Handler, leave: Callable[[], None], hidden: bool
) -> Any:
    at, step, count = guide.at, guide.step, len(guide.lesson.steps)

    def go(to: int) -> None:
        state.stage.display = guide.go(to)

    if guide.running:
        waiting = f"Paused before period {step.period}. Press Play, or Skip."
        running = f"Running to period {step.period}. Watch the outlined parts."
        body = [html("p.cn-running", running if state.playing else waiting)]
        label, onward = "Skip", does(guide.skip)
    else:
        body = [_verdict(guide), html("h3", step.title), *_paragraphs(step.text)]
        body.append(_question(guide, does))
        label, onward = ("Next", does(go, at + 1)) if at + 1 < count else ("Finish", does(leave))
    strayed = guide.strayed
    notice = "You have changed the run. Replay, Back and Next return to the lesson's."
    return html(
        "section.cn-panel.cn-lesson",
        html(
            "header",
            html("h2", guide.lesson.title),
            Button("Leave the lesson", does(leave), "close", "cn-close", icon_only=True),
        ),
        html("p.cn-note", f"Step {at + 1} of {count} · period {step.period}", data_testid="step"),
        html("progress", max=count, value=at + 1, aria_label="Steps done"),
        html(
            ".cn-step-holder",
            html(".cn-scroll.cn-step", *body).key(f"step {at}"),  # a new one starts at the top
            aria_live="polite",
        ),
        html("p.cn-strayed", notice, hidden=not strayed),
        _problem(state),
        html(
            "footer.cn-pair",
            Button("Back", does(go, at - 1), disabled=at == 0),
            Button("Replay", does(_replay, guide, go), hint="Show this step again"),
            Button(label, onward, style="cn-primary"),
        ),
        hidden=hidden,
        aria_label="Lesson",
        data_look="" if strayed else " ".join(getattr(state.stage.display, "pointed", ())),
    )


def _replay(guide: Guide, go: Callable[[int], None]) -> None:
    at = guide.at
    if at:
        go(at - 1)
    go(at)


def _question(guide: Guide, does: Handler) -> Any:
    if not (question := guide.step.question):
        return None
    at, guesses = guide.at, guide.guesses
    buttons = [
        Button(
            choice,
            does(guesses.__setitem__, at, index),
            "radiobox-marked" if guesses.get(at) == index else "radiobox-blank",
            pressed=guesses.get(at) == index,
        )
        for index, choice in enumerate(question.choices)
    ]
    return html(".cn-ask", html("b", question.text), *buttons, role="group", aria_label="Predict")


def _verdict(guide: Guide) -> Any:
    """The previous step's prediction against its answer."""
    question = guide.lesson.steps[guide.at - 1].question if guide.at else None
    if not question:
        return None
    guess, answer = guide.guesses.get(guide.at - 1), question.answer
    lines = []
    if guess is not None:
        opening = "✓ As you predicted: " if guess == answer else "You predicted: "
        lines.append(html("p", html("b", opening), question.choices[guess]))
    if answer is not None and answer != guess:
        lines.append(html("p", html("b", "The answer: "), question.choices[answer]))
    return html(".cn-verdict", *lines) if lines else None


def _problem(state: ControlState) -> Any:
    return html("p.cn-error", state.error("lesson"), role="alert", hidden=not state.error("lesson"))


def _paragraphs(text: str) -> list[Any]:
    return [html("p", " ".join(each.split())) for each in re.split(r"\n\s*\n", text)]


@solara.component
def AboutPanel(state: ControlState) -> Any:
    page = about(state.economy)
    folds = [
        html(
            "details.cn-group",
            html("summary", HEADINGS[key]),
            html("ol" if key == "period" else "ul", *(html("li", item) for item in items)),
        )
        for key, items in page.sections.items()
    ]
    return html(
        ".cn-scroll.cn-about",
        html("h2", state.economy.title or state.economy.__name__),
        *_paragraphs(page.what),
        *folds,
        html("p.cn-note", html("cite", page.citation)),
    )
