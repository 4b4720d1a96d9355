"""The examples' economies in the dashboard, with no edit to creditnet."""

import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.driver import serving

EXAMPLES = Path(__file__).parents[2] / "examples"
CREDITNET = [sys.executable, "-m", "creditnet.cli"]
for example in ("tiny_economy.py", "own_learning_rule.py"):
    CREDITNET += ["--import", EXAMPLES / example]


def test_an_imported_economy_is_in_the_menu_and_plays(open_tab, tmp_path):
    run = ["run", "village", "--seed", "1", "--periods", "51", "--set", "n_farmers=30"]
    subprocess.run([*CREDITNET, *run, "--out", tmp_path / "run.csv"], check=True)
    expected = pd.read_csv(tmp_path / "run.csv")["output"].iloc[-1]
    with serving([*CREDITNET, "serve", "--no-open", "--port", "{port}"]) as server:
        tab = open_tab(server.url)
        tab.choose("Economy", "village")
        expect(tab.network()).to_have_attribute("data-nodes", "60 5")
        tab.set("n_farmers", 30)
        tab.click("Step")
        assert float(tab.readouts()["Output"][-1]) == pytest.approx(expected, rel=6e-3)
        tab.click("Fork")
        tab.set("leverage", 5)
        tab.play_to(54)
        expect(tab.page.get_by_role("alert")).to_have_count(0)
        tab.choose("Economy", "trend-followers")
        expect(tab.counter).to_have_text("300")
        tab.close()
