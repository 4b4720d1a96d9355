from types import SimpleNamespace

import pytest

from creditnet.experiments import batches
from creditnet.experiments.replication import folder
from tests.experiments.conftest import cli, own_folder_and_registry  # noqa: F401 (fixtures)


@pytest.fixture
def no_figures(monkeypatch):
    monkeypatch.setattr(batches, "batch_figures", lambda *_: ())


@pytest.fixture
def replications(monkeypatch):
    """Enough for `write_folder`, without a run."""
    monkeypatch.setattr(folder, "report_html", lambda each: f"report of seed {each[0].seed}")
    monkeypatch.setattr(folder, "claims_table", lambda _: None)
    monkeypatch.setattr(folder, "claims_csv", lambda _: "claims")
    results, study = SimpleNamespace(quick=True), SimpleNamespace(economy="walk")
    return [SimpleNamespace(seed=1, results=results, study=study, stored=dict)]
