"""Rewrite replication.md from a full report: python docs/replication.py DIR

Each economy in the report gets its own block, between `<!-- claims: NAME -->` and `<!-- end -->`.
A new economy's block is added at the end, and those of other economies are left as they are.
"""

import json
import math
import re
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd

from creditnet.experiments.replication.folder import CLAIMS, FORMAT, RECORD
from creditnet.experiments.replication.study import study_of
from creditnet.experiments.replication.table import published_text, rounded, tally_text
from creditnet.model import economy_class
from creditnet.support.format_versions import require_format
from creditnet.support.safe_writing import replacing

PAGE = Path(__file__).with_suffix(".md")
HEADER = ("Claim", "Source", "Paper", "Measured ± se", "Runs", "Verdict")


def block(name: str, table: pd.DataFrame, record: dict[str, Any]) -> str:
    """One economy's verdicts, what is known of those that do not hold, and its table."""
    study, economy = study_of(name), economy_class(name)
    if list(table["claim"]) != [claim.text for claim in study.claims]:
        raise ValueError(f"its claims for {name} are not the current ones; make it again")
    experiments = record["economies"][name].values()
    runs, stopped, flagged = (
        sum(len(each[key]) for each in experiments) for key in ("seeds", "stopped", "flagged")
    )
    parts = [
        f"## {economy.title}",
        f"{economy.citation}. {study.introduction}",
        f"```text\ncreditnet replicate {name} --seed {record['seed']} --out report\n"
        "python docs/replication.py report\n```",
        f"creditnet {record['creditnet']} tested {tally_text(table)}. Of {runs:,} runs, "
        f"{stopped} stopped early and {flagged} collapsed or ran away.",
    ]
    verdicts = dict(zip(table["claim"], table["verdict"], strict=True))
    known: dict[str, list[str]] = {}
    for claim in study.claims:
        if verdicts[claim.text] != "holds" and claim.explanation:
            own = ", our own check" if claim.is_own else ""
            title = f"**{claim.text}** ({verdicts[claim.text]}{own})"
            known.setdefault(claim.explanation, []).append(title)
    if known:
        items = (f"- {_listed(titles)}. {text}" for text, titles in known.items())
        parts += ["### What does not hold, and what is known", "\n".join(items)]
    rows = [HEADER, ("---",) * len(HEADER), *map(_cells, table.to_dict("records"))]
    lines = ("| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |" for row in rows)
    return "\n\n".join([*parts, "### Every claim", "\n".join(lines)])


def _listed(titles: list[str]) -> str:
    if len(titles) > 4:
        titles = [*titles[:2], f"and {len(titles) - 2} more of the kind"]
    return "; ".join(titles)


def _cells(row: dict[Any, Any]) -> tuple[str, ...]:
    published, value, se = row["published"], float(row["measured"]), float(row["se"])
    with suppress(ValueError):
        published = float(published) if published else None
    measured = "" if math.isnan(value) else rounded(value, se)
    measured += f" ± {rounded(se, se)}" if se > 0 else ""
    verdict = "**fails**" if row["verdict"] == "fails" else row["verdict"]
    described = row["claim"], row["source"], published_text(published)
    return (*described, measured, str(row["runs"]), verdict)


def refreshed(page: str, folder: Path) -> str:
    """The page with a block for each economy of the report in `folder`."""
    record = json.loads((folder / RECORD).read_text(encoding="utf-8"))
    require_format(record["format"], FORMAT)
    if record["quick"]:
        raise ValueError("it is a quick report, and the manual shows full ones only")
    missing = {"measured": [""], "se": [""]}
    table = pd.read_csv(folder / CLAIMS, keep_default_na=False, na_values=missing)
    for name, claims in table.groupby("economy", sort=False):
        opening = f"<!-- claims: {name} -->\n"
        text = f"{opening}{block(str(name), claims, record)}\n<!-- end -->"
        old = re.search(re.escape(opening) + r"(?:(?!<!--).*\n)*?<!-- end -->", page)
        page = page.replace(old[0], text) if old else f"{page.rstrip()}\n\n{text}\n"
    return page


def main() -> None:
    if len(sys.argv) != 2:
        raise SystemExit("Usage: python docs/replication.py DIR")
    try:
        text = refreshed(PAGE.read_text(encoding="utf-8"), Path(sys.argv[1]))
    except (OSError, ValueError) as error:
        raise SystemExit(f"Cannot use {sys.argv[1]}: {error}") from None
    with replacing(PAGE) as draft:
        draft.write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
