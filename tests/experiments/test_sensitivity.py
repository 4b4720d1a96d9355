import sys
from math import pi, sin
from pathlib import Path

import pandas as pd
import pytest

from creditnet.experiments import RunWarning, sensitivity, sensitivity_indices
from creditnet.model import InputError
from tests.experiments.walk import Walk

pytest.importorskip("SALib")


def test_sobol_finds_the_ishigami_functions_known_indices():
    a, b = 7, 0.1
    found = sensitivity_indices(
        lambda x, y, z: sin(x) + a * sin(y) ** 2 + b * z**4 * sin(x),
        dict.fromkeys("xyz", (-pi, pi)),
        "sobol",
        samples=4096,
    )
    of_x, of_y, of_xz = (1 + b * pi**4 / 5) ** 2 / 2, a**2 / 8, 8 * b**2 * pi**8 / 225
    for name, parts in {"first": [of_x, of_y, 0], "total": [of_x + of_xz, of_y, of_xz]}.items():
        exact = [part / (of_x + of_y + of_xz) for part in parts]
        assert found[name].tolist() == pytest.approx(exact, abs=0.02)
        assert found[name].index.tolist() == list("xyz")
        assert ((found[f"{name}_low"] < exact) & (found[f"{name}_high"] > exact)).all()
        assert (found[f"{name}_high"] - found[f"{name}_low"] < 0.15).all()


def test_morris_finds_the_slopes_of_a_plane():
    ranges = {"x": (0, 2), "y": (5, 6), "z": (0, 1)}
    found = sensitivity_indices(lambda x, y, z: 3 * x - y, ranges)
    assert found["mu"].tolist() == pytest.approx([6, -1, 0])
    assert found["mu_star"].tolist() == pytest.approx([6, 1, 0])


def test_chance_gets_its_share_of_the_variance():
    """After one period, the level is the start plus noise; both have a variance of 1."""
    ranges = {"level": (0, 12**0.5), "pause": (0, 1e-9)}
    result = sensitivity("walk", ranges, method="sobol", samples=256, periods=1, seed=1)
    assert result.indices["total"].tolist() == pytest.approx([0.5, 0, 0.5], abs=0.12)
    run = result.runs.iloc[5]
    alone = Walk(seed=run["seed"], level=run["param_level"]).run(1)
    assert alone.position == run["mean_level"]


def test_whole_numbers_stay_whole_and_any_workers_agree():
    arguments = {"samples": 6, "runs": 2, "seed": 0, "params": {"drift": 1}}
    result = sensitivity("walk", ["stride"], **arguments)
    assert set(result.runs["stride"]) == {1, 2, 3} and len(result.runs) == 6 * 3 * 2
    assert result.indices.equals(sensitivity("walk", ["stride"], workers=2, **arguments).indices)


def test_samples_with_a_failed_run_are_left_out_and_counted():
    with pytest.warns(RunWarning) as caught:
        result = sensitivity("walk", ["drift"], seed=1, params={"trouble": "raise"})
    spoilt = result.runs.query("status == 'failed'")["point"] // 3
    assert 0 < spoilt.nunique() == 20 - result.used
    assert "samples are left out" in str(caught[-1].message)
    assert result.indices.loc["drift", "mu"] == pytest.approx(5.5)


def test_a_statistic_that_never_moves_is_refused():
    with pytest.raises(InputError, match="at every point"):
        sensitivity("walk", ["stride"], samples=2, params={"noise": 0})


@pytest.mark.parametrize("method", ["morris", "sobol"])
def test_the_command_prints_and_keeps_its_results(cli, method):
    command = f"sensitivity walk --vary drift --vary level=-1:1 --method {method} --out out"
    done = cli(f"{command} --samples 8")
    assert done.code == 0 and "-1 to 1" in done.out and "95% interval" in done.out
    assert pd.read_csv("out/indices.csv")["parameter"].tolist() == ["drift", "level", "(chance)"]
    assert Path("out/indices.png").read_bytes().startswith(b"\x89PNG")
    assert "different experiment" in cli(f"{command} --samples 4").err
    assert "different experiment" in cli("batch walk --out out").err


def test_by_default_the_main_sliders_that_are_not_set_are_varied(cli):
    assert list(sensitivity("walk", samples=2).ranges) == ["drift", "stride"]
    assert cli("sensitivity walk --set stride=2 --samples 2 --out out").code == 0
    assert pd.read_csv("out/indices.csv")["parameter"].tolist() == ["drift", "(chance)"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--vary drift=1", "LOW:HIGH"),
        ("--vary drift=2:1", "a low and a higher"),
        ("--vary drift=0:inf", "a low and a higher"),
        ("--vary noise", "no usual range"),
        ("--vary noise=-1:1", "noise must be"),
        ("--vary stride=1:2.5", "whole number"),
        ("--vary trouble", "not a number"),
        ("--vary drift --vary drift", "twice"),
        ("--vary drift --set drift=1", "both set and varied"),
        ("--vary drift --method sobel", "did you mean 'sobol'"),
        ("--vary drift --method sobol --samples 100", "such as 128"),
        ("--vary drift --statistic level", "did you mean 'mean_level'"),
    ],
)
def test_bad_input_gets_one_line_and_no_folder(cli, flags, message):
    done = cli(f"sensitivity walk {flags} --out out")
    assert done.code == 2 and message in done.err and done.err.count("\n") == 1
    assert not Path("out").exists()


def test_a_missing_extra_gets_one_line(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "SALib.sample.morris", None)
    done = cli("sensitivity walk --vary drift")
    assert done.code == 2 and done.err.endswith('pip install "creditnet[sensitivity]"\n')
    assert done.err.count("\n") == 1
