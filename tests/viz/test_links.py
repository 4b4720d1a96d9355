"""A run as a link."""

import base64
import zlib
from dataclasses import replace

import pytest

from creditnet.model import FailLargest, InputError, Intervention, Scenario, economies
from creditnet.viz.sharing.links import FORMAT, MAX_LINK, link_to, scenarios_in
from creditnet.viz.sharing.opening import open_link
from creditnet.viz.state.session import Session

SMALL = Scenario("early-warning", 3, 20, {"n_firms": 60, "n_banks": 10})
# As the first release wrote it. Never regenerate it: every later release must open it.
FORMAT_1 = (
    "run=1.eNoljsEKwjAMhu95itLzNjZBPfkkQyRu2Qxb05EWZYjvbqO5hP8j-ZIpasDsLq6DQWnkLGTJt03XtB5oiBLD"
    "boRQ171-oQrL7CERjQWfYSPlOCZTHIAlkz5JMkcx1IMr9Xb_oQKOlUuPOCxmnJDXekWdKWVfuYXFJvwdZSlRSzOp-1"
    "RwBeg3VAxU9OkKcptYgx04tSXYxu-BFr45VD94"
)


def packed(text, version=1):
    return f"run={version}." + base64.urlsafe_b64encode(zlib.compress(text.encode())).decode()


def link_of(session):
    return link_to([branch.scenario() for branch in session.branches])


def test_a_link_in_the_first_format_opens():
    session = Session(SMALL)
    open_link(session, FORMAT_1)
    shock = Intervention(5, shock=FailLargest())
    expected = replace(SMALL, seed=7, periods=12, interventions=(shock,)).run()
    assert session.edited.model.series().equals(expected.series())


@pytest.mark.parametrize("name", economies())
def test_a_link_holds_the_whole_scenario(name):
    scenario = replace(Scenario(name, 2**63 - 1).build().to_scenario(), periods=40)
    assert scenarios_in(link_to([scenario])) == [scenario]


def test_a_rewound_fork_opens_as_it_stood():
    session = Session(SMALL)
    session.fork()
    session.set({"payout": 0.5})
    for _ in range(10):
        session.step()
    session.shock(FailLargest())
    session.seek(25)
    other = Session(SMALL)
    open_link(other, link_of(session))
    assert (other.period, other.parting) == (25, 20)
    for ours, theirs in zip(session.branches, other.branches, strict=True):
        assert ours.model.series().equals(theirs.model.series())
        assert ours.interventions == theirs.interventions


def test_what_mail_programs_do_to_a_link_is_undone():
    assert scenarios_in(FORMAT_1.replace("=", "%3D") + ").") == scenarios_in(FORMAT_1)


def test_no_cut_or_changed_link_opens_another_run():
    for at in range(1, len(FORMAT_1) - 1):
        changed = FORMAT_1[:at] + ("A" if FORMAT_1[at] != "A" else "B") + FORMAT_1[at + 1 :]
        for link in (FORMAT_1[:at], changed):
            try:
                opened = scenarios_in(link)
            except InputError:
                continue
            assert link is changed  # zlib has a few bits that mean nothing
            assert opened == scenarios_in(FORMAT_1)


HEAD = 'economy = "early-warning"\n'
REFUSED = {
    "damaged": "run=1.é",
    "cut short": FORMAT_1[:-9],
    "longer than": "run=1." + "A" * MAX_LINK,
    "unpacks to more": packed(" " * 5_000_000),
    "upgrade creditnet": packed(HEAD, version=FORMAT + 1),
    "Unknown economy": packed('economy = "<b>"'),
    "n_firms is at most": packed(HEAD + "[parameters]\nn_firms = 1000000"),
    "periods from the start": packed(HEAD + "periods = 9000"),
    "of one economy": link_to([SMALL, Scenario("policy", 1, 0)]),
}


@pytest.mark.parametrize("reason", REFUSED)
def test_a_bad_link_gives_a_message_and_the_default_economy(reason):
    session = Session(SMALL)
    with pytest.raises(InputError, match=f"this is the default economy.*{reason}"):
        open_link(session, REFUSED[reason])
    assert session.branches[0].model.series().equals(SMALL.run().series())
    session.step()
    with pytest.raises(InputError, match=rf"was not opened\. .*{reason}"):
        open_link(session, REFUSED[reason])
    assert session.period == 21


def test_no_link_is_made_that_would_not_open():
    with pytest.raises(InputError, match="share the saved run"):
        link_to([replace(SMALL, periods=5001)])
    drags = tuple(Intervention(at, {"payout": 1 / (at + 1)}) for at in range(1, 2000))
    with pytest.raises(InputError, match="share the scenario"):
        link_to([replace(SMALL, interventions=drags)])
