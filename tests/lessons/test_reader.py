"""Lesson files, as lecturers write them and get them wrong."""

import re
from pathlib import Path

import pytest

from creditnet.agents import InputError
from creditnet.model import FailLargest
from creditnet.viz.lessons.guide import Guide
from creditnet.viz.lessons.reader import read_lesson
from creditnet.viz.state.session import Session
from tests.snippets import blocks

HEAD = 'title = "Café"\n[scenario]\neconomy = "early-warning"\nseed = 1\nperiods = 10\n'
STEP = '[[steps]]\ntitle = "A"\ntext = "B"\n'


def read(*extras, head=HEAD):
    return read_lesson((head + "".join(f"{STEP}{each}\n" for each in extras)).encode())


def test_framing_and_period_carry_on_and_the_rest_does_not():
    first, second = read(
        'run_to = 20\nwindow = 50\nlook = "k"\nshock = { name = "fail-largest" }\n'
        'ask = "Up?"\nchoices = ["Yes", "No"]\nanswer = 2',
        "speed = 2",
    ).steps
    assert (first.look, first.shock, first.question.answer) == (("k",), FailLargest("bank"), 1)
    assert (second.period, second.framing.window, second.framing.speed) == (20, 50, 2)
    assert (second.look, second.shock, second.question) == ((), None, None)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_files_from_windows_read_the_same(encoding):
    content = f"{HEAD}{STEP}".replace("\n", "\r\n").encode(encoding)
    assert read_lesson(content) == read("")


@pytest.mark.parametrize(("title", "encoding"), [("银行危机", "gbk"), ("Кризис", "cp1251")])
def test_another_code_page_is_refused_rather_than_garbled(title, encoding):
    text = f"{HEAD}{STEP}".replace("Café", title)
    assert read_lesson(text.encode()).title == title
    with pytest.raises(InputError, match="save the file with the encoding UTF-8"):
        read_lesson(text.encode(encoding))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("runto = 20", "Unknown key 'runto'; did you mean 'run_to'?"),
        ("run_to = 5", "run_to must be a whole number from 10 to 5,000, not 5."),
        ('look = ["outptu"]', "did you mean 'output'?"),
        ("look = [[1]]", "Unknown thing to look at [1]"),
        ('look = "difference"', "it needs a fork"),
        ('look = "picture"', "it needs an economy that has one"),
        ("charts = []", "charts must be a list of 1 to 4 items"),
        ("set = { payuot = 0.5 }", "did you mean 'payout'?"),
        ("set = { payout = 7 }", "payout"),
        ("set = 3", "set must be a table"),
        ("set = { n_firms = 50 }", "n_firms cannot change during a run; add fork = true"),
        ("fork = true\nset = { n_firms = 900000 }", "In the page, n_firms is at most"),
        ("fork = true\nset = { n_firms = 50 }\nrun_to = 5000", "at most 5,000 periods"),
        ('fork = "yes"', "fork must be true or false"),
        ('shock = "fail"', "Write a shock as"),
        ('shock = { name = "fail" }', "The shock fail needs agent."),
        ('shock = { name = "fail-largest", kind = "bnak" }', "did you mean 'bank'?"),
        ('choices = ["A", "B"]', "need a question"),
        (
            'ask = "?"\nchoices = ["A", "B"]\nanswer = 0',
            "whole number from 1 to 2",
        ),
        ('ask = "?"\nchoices = [1, 2]', "A choice must be some text"),
        ('ask = "?"\nanswer = 1', "answer needs choices"),
        ("window = 70", "window must be one of 50, 100"),
        ("alarm = nan", "alarm must be a number from 0 to 1"),
        ('layout = "Ring"', "did you mean 'Rings'?"),
        ('colour = "LRMES"', "there is none to choose from"),
        ('spread = "DebtRank"', "spread needs an agent"),
    ],
)
def test_a_faulty_step_is_named(line, message):
    with pytest.raises(InputError, match=f"^Step 2: .*{re.escape(message)}") as refusal:
        read("", line, "")
    assert "\n" not in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "It needs a title"),
        (HEAD, "A lesson has 1 to 40 steps"),
        (HEAD + STEP * 41, "A lesson has 1 to 40 steps"),
        (HEAD + STEP.replace("[[steps]]", "[steps]"), "each under a [[steps]] heading"),
        (HEAD + STEP.replace("B", "B" * 2001), "Step 1: text is at most 2,000 characters"),
        (HEAD + STEP.replace('"B"', "“B”"), "curly quotation marks"),
        (
            HEAD + STEP + 'ask = "?"\nchoices = ["A", "B"]\nanswer = 1',
            "last step has an answer",
        ),
        (HEAD.replace("seed = 1", "") + STEP, "[scenario]: It needs a seed"),
        (HEAD.replace("= 10", "= 9000") + STEP, "[scenario]: periods must be"),
        ('title = "A"\n' + STEP, "[scenario]: It names no economy"),
        ("format = 3\nnovelty = 1\n" + HEAD + STEP, "upgrade creditnet"),
        ('economy = "policy"\nseed = 1', "A lesson has its economy under [scenario]"),
        ("#" * 200_001, "at most 200,000 bytes"),
    ],
    ids=lambda value: value[:30],
)
def test_a_faulty_file_is_refused(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read_lesson(text.encode())


def test_the_manual_s_lesson_runs_and_does_what_it_says():
    page = (Path(__file__).parents[2] / "docs" / "lessons.md").read_text(encoding="utf-8")
    (code,) = (code for language, code, _ in blocks(page) if language == "toml")
    guide = Guide(read_lesson(code.encode()), Session())
    guide.go(len(guide.lesson.steps) - 1, play=False)
    original, what_if = (each.model.series() for each in guide.session.branches)
    assert what_if["output"][300:].mean() < original["output"][300:].mean()
    assert what_if["new_credit"][300] < original["new_credit"][300]
