"""The history that came with a saved run, held apart so that it neither grows nor is copied."""

from dataclasses import dataclass, replace
from typing import Self

from ...model import Economy, Scenario
from ...model.core.history_keeper import Entry, HistoryKeeper


@dataclass(frozen=True)
class SavedHistory:
    """The fields are those of the model's `HistoryKeeper`."""

    span: range
    periods: dict[int, float | None]
    log: dict[str, list[Entry]]

    @classmethod
    def taken_from(cls, model: Economy) -> Self | None:
        """Leaves the model without one, unless its economy always keeps one and may read it."""
        keeper = model.history_keeper
        if not (keeper.span or keeper.periods):
            return None
        if replace(Scenario.of(model), edited_by_hand=None).build().history_keeper.span:
            return None
        model.history_keeper = HistoryKeeper(model)
        return cls(keeper.span, keeper.periods, keeper.log)

    def given_to(self, model: Economy, last: int) -> Economy:
        """A copy of `model` with the periods up to `last`, which goes on recording in Python."""
        twin = model.fork()
        keeper = twin.history_keeper
        keeper.periods = {period: unit for period, unit in self.periods.items() if period <= last}
        for table, entries in self.log.items():
            for entry in entries:
                if entry.period in keeper.periods:
                    keeper.add(table, *entry)
        if self.span:
            twin.keep_history((self.span[0], self.span[-1]))
        return twin

    def in_words(self, last: int) -> str:
        """What a download holds of it, if it is true of the run up to period `last`."""
        kept = [period for period in self.periods if period <= last]
        held = f"history of periods {min(kept):,} to {max(kept):,}" if kept else "no history"
        if len(kept) == len(self.periods):
            return f"A saved run from here holds {'the ' * bool(kept)}{held}. The page adds none."
        return (
            f"A saved run from here holds {'only the ' * bool(kept)}{held}: your file's went on to "
            f"period {max(self.periods):,}, but the run was rewound or changed."
        )
