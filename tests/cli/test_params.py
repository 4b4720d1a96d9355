from pathlib import Path

import pytest

from creditnet.model import economies


@pytest.mark.parametrize("economy", economies())
def test_every_parameter_is_whole_within_80_columns(cli, monkeypatch, economy):
    monkeypatch.setenv("COLUMNS", "80")
    out = cli(f"params {economy}").out
    assert max(map(len, out.splitlines())) <= 80
    for name, parameter in economies()[economy].parameter_class.declared().items():
        assert f"\n  {name} " in out
        assert " ".join(parameter.meaning.split()) in " ".join(out.split())


def test_an_entry_gives_symbol_default_range_and_timing(cli):
    out = " ".join(cli("params").out.split())
    assert "payout (τ) = 0.4 Share of a profit" in out
    assert "A number above 0 and below 1; can change mid-run." in out
    assert "A whole number from 1 to 2,000,000; fixed once a run starts." in out


def test_a_scenarios_values_stand_beside_the_defaults(cli):
    Path("a.toml").write_text('economy = "early-warning"\nparameters.payout = 0.5\n')
    assert "payout (τ) = 0.5  (default 0.4)" in cli("params a.toml").out
