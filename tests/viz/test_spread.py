import json

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

from creditnet.agents import InputError
from creditnet.model import EarlyWarningModel, FailLargest, InterbankModel, Scenario
from creditnet.model.ledger import LINK, Ledger
from creditnet.viz.frames import spread as spreading
from creditnet.viz.frames.display import Display
from creditnet.viz.frames.inspector import Selection
from creditnet.viz.frames.network import first_nodes
from creditnet.viz.frames.packing import pack
from creditnet.viz.frames.spread import METHODS, spread
from creditnet.viz.frames.spread_report import spread_report
from creditnet.viz.state.session import Session

WITH_BANKS = ("early-warning", "policy", "accelerator", "interbank")


def display_of(economy, period=40):
    session = Session(Scenario(economy, 1, period))
    session.start()
    return Display(session)


def three_banks(equity=(10, 20, 10), loans=((0, 1, 5), (0, 2, 4), (1, 0, 4), (1, 2, 12))):
    """An economy with a ledger of its own, about which the dashboard knows nothing."""
    model = EarlyWarningModel(seed=1, n_banks=3, n_firms=10)
    model.banks.values("equity")[:] = equity
    model.add_ledger(Ledger("bond", model.banks, model.banks)).loans = np.array(list(loans), LINK)
    return model


def report(model, row=2, method="DebtRank"):
    return spread_report(model, Selection("bank", row, 0), method)


@pytest.mark.parametrize(
    ("method", "expected"), [("DebtRank", [7 / 9, 34 / 45]), ("Default cascade", [0.4, 0.6])]
)
def test_three_banks_by_hand(method, expected):
    lost = np.array(report(three_banks(), method=method)["lost"])[:, -3:]
    assert_allclose(lost[:2], [[0, 0, 1], [0.4, 0.6, 1]])
    assert_allclose(lost[-1, :2], expected, atol=1e-6)


def test_the_words_and_the_table_give_those_numbers():
    found = report(three_banks())
    assert found["title"] == "If bank 13 failed now"
    assert found["summary"] == (
        "Nobody else would fail. 2 banks would lose 1% of their equity or more. "
        "The worst hit is bank 11, which loses 78% of its equity."
    )
    (banks,) = found["rows"]
    assert banks["cells"][::5] == ["40%", "57%"]  # 16, and in the end 22.9, of 40
    assert len(banks["cells"]) == len(found["columns"]) == len(found["lost"]) - 1 == 6
    assert found["columns"][-1].startswith("6–")
    arrows = found["arrows"]
    steps = zip(arrows["debtor"] - 10, arrows["creditor"] - 10, arrows["round"], strict=True)
    assert sorted(steps) == [(0, 1, 2), (1, 0, 2), (2, 0, 1), (2, 1, 1)]


def test_a_failure_passes_on_and_a_borrower_loses_its_lender():
    model = three_banks(loans=[(1, 2, 25), (0, 1, 5), (2, 0, 1), (1, 0, 3)])
    found = report(model, method="Default cascade")
    assert [each[-3:].tolist() for each in found["lost"]] == [[0, 0, 1], [0, 1, 1], [0.5, 1, 1]]
    assert found["summary"].startswith("1 bank would fail with it.")
    assert found["summary"].endswith("1 borrower would lose a lender that holds 25% of its debt.")


def test_a_slight_loss_is_not_called_none():
    assert "<0.01%" in report(three_banks(loans=[(0, 2, 1e-9)]))["summary"]


def test_those_out_of_business_neither_lose_nor_pass_on():
    model = three_banks(equity=(10, 0, 10))
    assert_allclose(report(model)["lost"][-1][-3:], [0.4, 0, 1])
    assert "out of business" in report(model, row=1)["summary"]


def test_it_says_when_it_gave_up(monkeypatch):
    assert "still growing" not in report(three_banks())["summary"]
    monkeypatch.setattr(spreading, "MAX_ROUNDS", 3)
    assert "still growing" in report(three_banks())["summary"]


def test_the_first_round_is_what_a_real_failure_writes_off():
    model = EarlyWarningModel(seed=1).run(40)
    row, equity = model.credit_market.owed().argmax(), model.banks.values("equity").copy()
    first = first_nodes(model)
    lost = spread(model, first, first["firm"] + row, "DebtRank").lost[1, first["bank"] :]
    model.shock(FailLargest.at(model.firms, row))
    losses = model.credit_market.write_offs
    assert lost.any()
    assert_allclose(
        lost, np.minimum(np.bincount(losses["creditor"], losses["amount"], 50) / equity, 1)
    )


def test_depositors_lose_what_is_not_recovered():
    model = InterbankModel(seed=1, deposit_recovery=0.9).run(40)
    first, row = first_nodes(model), model.banks.values("equity").argmax()
    lost = spread(model, first, first["bank"] + row, "DebtRank").lost[1, : first["firm"]]
    assert_allclose(lost, 0.1 * (model.payments.bank_of["household"] == row))
    assert "90% of deposits" in report(model, row)["note"]


@pytest.mark.parametrize("economy", WITH_BANKS)
def test_asking_changes_nothing_in_the_run(economy):
    display, untouched = display_of(economy), Scenario(economy, 1).build().run(50)
    model, harmed = display.session.edited.model, 0
    for _ in range(5):
        for kind, first in first_nodes(model).items():
            for method in METHODS:
                display.select(first + int(model.sectors[kind].values("leverage").argmax()))
                display.choose_spread(method)
                frame = display.frame()
                json.dumps(pack(frame)[0], allow_nan=False)
                assert (frame["spread"] is None) == (kind == "household")
                harmed += bool(frame["spread"] and frame["spread"]["rows"])
        display.session.step()
    model.run(5)
    assert harmed
    assert display.session.edited.interventions == ()
    assert_frame_equal(model.series(), untouched.series(), check_exact=True)
    for kind, sector in model.sectors.items():
        assert (sector.values("equity") == untouched.sectors[kind].values("equity")).all()


def test_the_question_lasts_as_long_as_somebody_is_selected():
    display = display_of("early-warning")
    display.select(0)
    assert display.frame()["spread"] is None
    display.choose_spread("DebtRank")
    display.select(1)
    assert display.frame()["spread"]["node"] == 1
    for node in (None, 1):
        display.select(node)
        assert display.frame()["spread"] is None
    with pytest.raises(InputError, match="DebtRank"):
        display.choose_spread(["rank"])


def test_an_economy_without_banks_does_not_offer_it():
    display = display_of("supply-chain", 1)
    display.select(0)
    display.choose_spread("DebtRank")
    assert display.frame()["inspector"]["spreadMethod"] is display.frame()["spread"] is None
