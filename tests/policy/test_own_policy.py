"""A user's policy: its settings and state survive forks, scenarios and files, or are refused."""

import pickle
import subprocess
import sys
from collections import deque
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from creditnet.model import InputError, Intervention, Policy, PolicyModel, Scenario, load, register
from creditnet.support import registry

SMALL = {"seed": 2, "n_firms": 40, "n_banks": 4, "largest_share": 0.3, "policy_start": 0}


class EveryFew(Policy):
    def __init__(self, gap=3, note=None):
        self.gap, self.note, self.seen = gap, note, []

    def restricts(self, model):
        self.seen.append(model.period)
        return len(self.seen) % self.gap == 0


@dataclass(frozen=True)
class FirstBanks(Policy):
    count: int

    def restricts(self, model):
        return np.arange(len(model.banks)) < self.count


class Answers(Policy):
    def __init__(self, answer):
        self.answer = answer

    def restricts(self, model):
        return self.answer


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    monkeypatch.setattr(registry, "_CLASSES", dict(registry._CLASSES))
    register("test-every-few")(EveryFew)
    register("test-frozen")(FirstBanks)


def active(model):
    return model.series().query("share_restricted > 0")["period"].tolist()


def test_a_registered_policy_is_a_choice():
    assert "test-every-few" in PolicyModel.parameter_class.declared()["policy"].choices
    assert active(PolicyModel(policy="test-every-few", **SMALL).run(7)) == [3, 6]


def test_each_run_and_fork_has_its_own_copy():
    policy = EveryFew(2)
    model = PolicyModel(policy=policy, **SMALL).run(3)
    twin = model.fork().run(2)
    assert (policy.seen, model.policy.seen, twin.policy.seen) == ([], [1, 2, 3], [1, 2, 3, 4, 5])
    assert_frame_equal(pickle.loads(pickle.dumps(model)).run(2).series(), twin.series())


def test_another_parameter_leaves_the_state_and_another_policy_starts_afresh():
    model = PolicyModel(policy=EveryFew(), **SMALL).run(2)
    model.set(leverage_cap=3)
    assert [each.set for each in model.applied] == [{"leverage_cap": 3}]
    model.run(2).set(policy=EveryFew(2))
    assert active(model.run(4)) == [3, 6, 8]


@pytest.mark.parametrize("policy", ["test-every-few", EveryFew(), EveryFew(4), FirstBanks(2)])
@pytest.mark.parametrize("since", [0, 3, 5])
def test_settings_and_state_go_through_files(policy, since, tmp_path):
    model = PolicyModel(**SMALL, policy=EveryFew(2) if since else policy).run(since)
    model.set(policy=policy)
    model.plan(Intervention(12, {"policy": EveryFew(5)}))
    model.run(5 - since).save(tmp_path / "run.npz")
    loaded = load(tmp_path / "run.npz")
    loaded.save(tmp_path / "again.npz")
    expected = model.run(15).series()
    assert_frame_equal(load(tmp_path / "again.npz").run(15).series(), expected)
    assert_frame_equal(Scenario.from_toml(model.to_scenario().to_toml()).run().series(), expected)


def test_a_change_taken_back_before_it_acts_is_no_change():
    model = PolicyModel(policy=EveryFew(), **SMALL).run(2)
    model.set(policy="none")
    model.set(policy="test-every-few")
    assert active(model.run(4)) == active(model.to_scenario().run()) == [3, 6]


def altered():
    policy = EveryFew()
    policy.seen.append(0)
    return policy


@pytest.mark.parametrize(
    ("policy", "cause"),
    [
        (Answers(True), "Answers is not registered"),
        (altered(), "would lose EveryFew.seen"),
        (EveryFew(note=np.ones(3)), "setting note"),
        (EveryFew(note=(1, 2)), "setting note"),
    ],
)
def test_what_a_file_would_lose_is_refused(policy, cause, tmp_path):
    model = PolicyModel(policy=policy, **SMALL).run(3)
    with pytest.raises(InputError, match=cause):
        model.save(tmp_path / "run.npz")
    with pytest.raises(InputError, match=cause):
        model.to_scenario().to_toml()
    assert not list(tmp_path.iterdir())
    assert model.fork().run(1).period == 4


def test_state_that_is_not_plain_data_is_refused(tmp_path):
    model = PolicyModel(policy=EveryFew(), **SMALL).run(3)
    model.policy.seen = deque(model.policy.seen)
    with pytest.raises(InputError, match="policy_state"):
        model.save(tmp_path / "run.npz")


@dataclass(slots=True)
class Slotted(Policy):
    level: int = 1

    def restricts(self, model):
        return True


@pytest.mark.parametrize(
    ("policy", "cause"),
    [
        (EveryFew, "an instance of a Policy subclass"),
        (lambda model: True, "an instance of a Policy subclass"),
        (None, "an instance of a Policy subclass"),
        ({"gap": 2}, "an instance of a Policy subclass"),
        (Slotted(), "__slots__"),
        (Answers(each for each in ()), "its own copy"),
        ("test-frozen", "count"),
        ("firm", "Unknown policy"),
        ({"name": "test-every-few", "gaps": 2}, "did you mean 'gap'"),
        ({"name": "none", "gap": 2}, "Unknown setting"),
    ],
)
def test_a_bad_policy_is_refused_in_one_line(policy, cause):
    with pytest.raises(InputError, match=cause) as error:
        PolicyModel(policy=policy)
    assert "\n" not in str(error.value)


@pytest.mark.parametrize("answer", [None, 0.3, "yes", [True], [0, 1, 2, 3], [True, [False]]])
def test_a_bad_answer_is_named(answer):
    with pytest.raises(InputError, match=r"Answers\.restricts must return"):
        PolicyModel(policy=Answers(answer), **SMALL).run(1)


def test_the_example_can_be_named_on_the_command_line(tmp_path):
    example = Path(__file__).parents[2] / "examples" / "own_policy.py"
    command = [sys.executable, "-m", "creditnet.cli", "--import", example, "run", "policy"]
    command += ["--set", "policy=cooling-off", "--set", "policy_start=0", "--seed", "1"]
    subprocess.run([*command, "--periods", "8", "--out", tmp_path / "run.csv"], check=True)
    assert pd.read_csv(tmp_path / "run.csv")["share_restricted"].any()
