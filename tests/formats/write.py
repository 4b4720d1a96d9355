"""Write the samples of a new format: python tests/formats/write.py FOLDER

The samples of a format that has been released are never written again.
"""

import sys
from pathlib import Path

import pandas as pd

from creditnet.experiments import batch
from creditnet.model import CutEquity, EarlyWarningModel, FailLargest, Intervention, Scenario
from creditnet.viz.sharing.links import link_to

SMALL = {
    "early-warning": {"n_firms": 8, "n_banks": 3, "risk_aversion": 0.3, "memory": 2},
    "policy": {"n_firms": 8, "n_banks": 3, "memory": 2, "policy": "permanent", "policy_start": 2},
    "accelerator": {"n_downstream": 8, "n_upstream": 4, "n_banks": 3},
    "supply-chain": {"n_levels": 3, "firms_per_level": 3},
    "interbank": {
        **{"n_households": 18, "n_firms": 6, "n_banks": 3, "union_memory": 4, "loss_memory": 4},
        **{"recovery_memory": 4, "return_window": 20, "shortest_window": 20},
    },
}
EVENTS = (
    Intervention(2, {"payout": 0.5}),
    Intervention(3, shock=FailLargest("bank", 2)),
    Intervention(4, shock=CutEquity("firm", 0.25)),
)
SCENARIO = Scenario("early-warning", 7, 5, SMALL["early-warning"], interventions=EVENTS)
BATCH = {"runs": 1, "vary": {"shock_sd": [0.1, 0.2]}}
OWN_NETWORK = (
    pd.DataFrame({"bank": ["N", "N", "S"], "firm": ["Mill", "Dairy", "Mill"], "amount": [4, 2, 3]}),
    pd.DataFrame({"id": ["Mill", "Dairy"], "equity": [3, 1]}),
    pd.DataFrame({"id": ["N", "S"], "equity": [9, 7]}),
)


def write(folder):
    folder.mkdir()
    for economy, parameters in SMALL.items():
        model = Scenario(economy, 1, parameters=parameters).build()
        shock = FailLargest(next(iter(model.sectors)))
        model.plan(Intervention(3, shock=shock), Intervention(6, shock=shock))
        model.run(4).save(folder / f"{economy}.npz")
    own = EarlyWarningModel.from_network(*OWN_NETWORK, seed=1, history=True, most_lenders=1)
    own = own.run(2).fork(seed=5).run(2)
    own.save(folder / "own-network.npz")
    own.to_scenario().write(folder / "own-network.toml")
    SCENARIO.run().to_scenario().write(folder / "scenario.toml")
    (folder / "link.txt").write_text(link_to([SCENARIO, SCENARIO.run().to_scenario()]), "utf-8")
    batch(SCENARIO, **BATCH, out=folder / "batch")
    for path in [*folder.glob("batch/*.png"), *folder.glob("batch/.lock")]:  # nothing reads them
        path.unlink()


if __name__ == "__main__":
    write(Path(sys.argv[1]))
