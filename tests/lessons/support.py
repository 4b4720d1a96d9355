"""Holds a lesson's words against its run."""

import re

from creditnet.viz.lessons.guide import Guide
from creditnet.viz.lessons.reader import stock_lessons
from creditnet.viz.state.session import Session


class Reading:
    """Goes through a lesson as the page does. Every figure in a step must be vouched for."""

    def __init__(self, name):
        self.lesson = stock_lessons()[name]
        self.guide = Guide(self.lesson, Session())
        self.faults, self.answered = [], set()
        self._enter(0)

    def _enter(self, at):
        self.display = self.guide.go(at)
        session = self.guide.session
        while session.playing:
            session.advance(60)
        assert session.period == self.guide.step.period
        self.frame = self.display.frame()
        assert self.frame["warning"] is None
        self.unchecked = self.text = self.guide.step.text
        self.model, self.original = session.edited.model, session.branches[0].model
        self.series, self.baseline = (
            each.series().set_index("period") for each in (self.model, self.original)
        )

    def says(self, *phrases):
        """The step holds these phrases, which the test has built from the run."""
        for phrase in phrases:
            if not re.search(rf"(?<![\d.]){re.escape(phrase)}(?![.,]?\d)", self.text):
                self.faults.append(f"step {self.guide.at + 1} should say {phrase!r}")
            self.unchecked = self.unchecked.replace(phrase, "")

    def answer_was(self, choice):
        question = self.lesson.steps[self.guide.at - 1].question
        assert question.choices[question.answer] == choice
        self.answered.add(self.guide.at - 1)

    def next(self):
        self._leave()
        self._enter(self.guide.at + 1)

    def finish(self):
        self._leave()
        steps = self.lesson.steps
        assert self.guide.at == len(steps) - 1
        asked = [at for at, step in enumerate(steps) if step.question]
        assert self.answered == {at for at in asked if steps[at].question.answer is not None}
        assert not self.faults, "\n".join(self.faults)

    def _leave(self):
        if figures := re.findall(r"\d[\d.,]*", self.unchecked):
            self.faults.append(f"step {self.guide.at + 1} has unchecked figures: {figures}")
