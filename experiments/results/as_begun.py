"""A folder keeps the periods and the placing that it was begun with, so that its runs agree."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from ...model.core.counted_periods import CountedPeriods
from ..run_template import PLACING, RunTemplate
from .folders import Record, read_record


@dataclass(frozen=True)
class AsBegun:
    """An experiment, fitted to the folder that it goes on in. `notices` say what that changed."""

    template: RunTemplate
    counted: CountedPeriods
    mixed: bool
    notices: tuple[str, ...] = ()

    @classmethod
    def of(
        cls,
        folder: Path | None,
        template: RunTemplate,
        counted: CountedPeriods,
        *,
        mixed: bool,
        since_given: bool,
    ) -> Self:
        """`mixed` says whether some run has a class in only a share of a sector."""
        new = cls(template, counted, mixed)
        if not folder or not (record := read_record(folder)):
            return new
        found, notices = {**new.implied, **record}, []
        since = found["since"]
        fits = type(since) is int and 1 <= since <= counted.last
        if not since_given and fits and since != counted.since:
            if counted.from_policy and since < counted.since:
                notices.append(
                    f"{folder} was begun with statistics from period {since:,}, and keeps to "
                    f"that, but the policy starts in period {counted.since:,}. To count from "
                    "there, name a new folder."
                )
            counted = CountedPeriods(since, counted.last, "as the folder was begun", counted.notice)
        was_first = found.get(PLACING) == "first" or record["scenario"].get(PLACING) == "first"
        if (was_first or record["format"] == 1) and template.may_be_placed:
            placed = replace(template, keywords={**template.keywords, PLACING: "first"})
            # A scenario notes the placing even of a class that fills its sector.
            template = placed if mixed or placed.scenario().placing == "first" else template
            if mixed:
                notices.append(
                    f"{folder} was begun with each mixed class in the first rows of its sector, "
                    "and keeps to that. To spread them by the seed, name a new folder."
                )
        return cls(template, counted, mixed, tuple(notices))

    @property
    def entries(self) -> dict[str, Any]:
        """For the folder's record."""
        placing = {PLACING: self.template.keywords.get(PLACING, "spread")} if self.mixed else {}
        return {**placing, "since": self.counted.since}

    @property
    def implied(self) -> Record:
        """What a record meant before it had those entries."""
        return {**({PLACING: "first"} if self.mixed else {}), "since": self.template.burn_in + 1}
