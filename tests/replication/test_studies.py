"""What must be true of every economy's study, and of its table in the manual."""

import json
import runpy
from pathlib import Path

import pytest

from creditnet.analysis import Estimate
from creditnet.experiments.replication.study import studies
from creditnet.experiments.replication.table import COLUMNS

DOCS = Path(__file__).parents[2] / "docs"
STOCK = studies()
every_study = pytest.mark.parametrize("study", STOCK, ids=lambda study: study.economy)


@every_study
def test_every_claim_can_fail(study):
    far_off = [Estimate(value, 0.0, value, value, 50) for value in (-1e9, 1e9)]
    for claim in study.claims:
        assert "fails" in [claim.tolerance.judge(each) for each in far_off], claim.text


@every_study
def test_the_manual_lists_the_current_claims(study):
    page = (DOCS / "replication.md").read_text(encoding="utf-8")
    block = page.partition(f"<!-- claims: {study.economy} -->")[2].partition("<!-- end -->")[0]
    rows = block.replace(r"\|", "|")
    assert [claim.text for claim in study.claims if f"| {claim.text} |" not in rows] == []


@pytest.fixture
def refreshed(tmp_path):
    """The manual's generator, on a made-up report in which everything fails."""
    generate = runpy.run_path(str(DOCS / "replication.py"))["refreshed"]
    (study,) = (each for each in STOCK if each.economy == "early-warning")

    def refresh(page, quick=False, claims=study.claims):
        rows = [f'early-warning,"{c.text}",Fig. 1,-0.5,0.12345,0.011,9,fails' for c in claims]
        (tmp_path / "claims.csv").write_text("\n".join([",".join(COLUMNS), *rows]), "utf-8")
        economies = {"early-warning": {}}
        record = {"format": 1, "creditnet": "0", "seed": 1, "quick": quick, "economies": economies}
        (tmp_path / "replication.json").write_text(json.dumps(record), "utf-8")
        return generate(page, tmp_path)

    return refresh


def test_the_generator_rewrites_one_economy_and_leaves_the_others(refreshed):
    other = "<!-- claims: other -->\nTheirs\n<!-- end -->\n"
    page = refreshed(f"<!-- claims: early-warning -->\nStale\n<!-- end -->\n\n{other}")
    assert "Stale" not in page
    assert page.endswith(other)
    assert "| Crashes occur | Fig. 1 | −0.5 | 0.123 ± 0.011 | 9 | **fails** |" in page
    assert refreshed(page) == page
    assert refreshed(other).startswith(f"{other}\n<!-- claims: early-warning -->")


def test_the_generator_refuses_a_quick_or_outdated_report(refreshed):
    with pytest.raises(ValueError, match="quick"):
        refreshed("", quick=True)
    with pytest.raises(ValueError, match="not the current ones"):
        refreshed("", claims=STOCK[0].claims[1:])
