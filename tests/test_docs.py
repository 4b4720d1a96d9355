"""The manual's snippets run (tests/snippets.py says which), and its tables are up to date."""

import shutil
from pathlib import Path

import pytest

from docs.tables import refreshed
from tests.snippets import run_page

ROOT = Path(__file__).parents[1]
MANUAL = sorted((ROOT / "docs").rglob("*.md"))


def title(page):
    return page.relative_to(ROOT).as_posix()


@pytest.mark.slow
@pytest.mark.parametrize("page", [ROOT / "README.md", *MANUAL], ids=title)
def test_snippets_run(page, tmp_path):
    if (ROOT / "examples").is_dir():
        shutil.copytree(ROOT / "examples", tmp_path / "examples")
    run_page(page, tmp_path)


@pytest.mark.parametrize(
    ("snippet", "complaint"),
    [
        ("```python\nx = 0\n```\n\n- A list\n  ```python\n  1 / x\n  ```", "division by zero"),
        ("```bash\npip install it\ncreditnet \\\n  rnu\n```", "No such command 'rnu'"),
        ('```toml\neconomy = "early-warning"\nsed = 1\n```', "Unknown key 'sed'"),
    ],
    ids=["python", "bash", "toml"],
)
def test_a_broken_snippet_is_caught(snippet, complaint, tmp_path):
    page = tmp_path / "page.md"
    page.write_text(snippet, encoding="utf-8")
    with pytest.raises(Exception, match=complaint):
        run_page(page, tmp_path)


@pytest.mark.parametrize("page", MANUAL, ids=title)
def test_generated_tables_are_current(page):
    text = page.read_text(encoding="utf-8")
    assert refreshed(text) == text, "run: python docs/tables.py"


def test_a_stale_table_is_rewritten_and_the_rest_kept():
    text = refreshed("Above\n<!-- parameters: early-warning -->\n| old |\n<!-- end -->\nBelow\n")
    assert "| `payout` | τ | 0.4 | a number above 0 and below 1 | yes |" in text
    assert "| old |" not in text
    assert text.startswith("Above\n")
    assert text.endswith("|\n<!-- end -->\nBelow\n")


def test_a_missing_end_marker_loses_no_text():
    opening = "<!-- series: early-warning -->\n"
    with pytest.raises(ValueError, match="no <!-- end -->"):
        refreshed(f"{opening}Prose\n{opening}<!-- end -->\n")
