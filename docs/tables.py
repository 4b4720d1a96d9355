"""Rewrite the manual's generated tables from the economies' declarations: python docs/tables.py

A table stands between `<!-- parameters: NAME -->` or `<!-- series: NAME -->` and `<!-- end -->`,
each on a line of its own.
"""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from creditnet.cli.params import as_typed
from creditnet.model import Economy, economy_class

DOCS = Path(__file__).parent
OPENING = re.compile(r"^<!-- (parameters|series): (\S+) -->\n", re.MULTILINE)
# A table holds no comment, so a missing end marker cannot swallow the text up to a later one.
BLOCK = re.compile(OPENING.pattern + r"(?:(?!<!--).*\n)*?<!-- end -->$", re.MULTILINE)


def parameters(economy: type[Economy]) -> str:
    """Every parameter, in the order of declaration."""
    rows = [
        (
            f"`{each.name}`",
            each.symbol,
            as_typed(each.default),
            each.allowed,
            "yes" if each.live else "no",
            each.meaning,
        )
        for each in economy.parameter_class.declared().values()
    ]
    return _table(("Name", "Symbol", "Default", "Allowed", "Mid-run", "Meaning"), rows)


def series(economy: type[Economy]) -> str:
    """Every column of `model.series()` after `period`."""
    rows = [(f"`{each.name}`", each.unit, each.meaning) for each in economy.recorded.values()]
    return _table(("Name", "Unit", "Meaning"), rows)


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(cells: Sequence[str]) -> str:
        return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |\n"

    return line(header) + "|---" * len(header) + "|\n" + "".join(map(line, rows))


def refreshed(page: str) -> str:
    """The text of a page with its tables up to date."""

    def block(found: re.Match[str]) -> str:
        kind, name = found.groups()
        table = (parameters if kind == "parameters" else series)(economy_class(name))
        return f"<!-- {kind}: {name} -->\n{table}<!-- end -->"

    text, count = BLOCK.subn(block, page)
    if count != len(OPENING.findall(page)):
        raise ValueError("a generated table has no <!-- end --> line")
    return text


def main() -> None:
    """Rewrite the pages that are out of date, and name them."""
    for path in sorted(DOCS.rglob("*.md")):
        page, name = path.read_text(encoding="utf-8"), path.relative_to(DOCS.parent)
        try:
            text = refreshed(page)
        except ValueError as error:
            raise SystemExit(f"{name}: {error}") from None
        if text != page:
            path.write_text(text, encoding="utf-8", newline="\n")
            print(f"Rewrote {name}")


if __name__ == "__main__":
    main()
