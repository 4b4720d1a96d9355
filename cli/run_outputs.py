"""The files of `creditnet run`: checked before it starts, and written all or none."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path

from ..model import Economy, Scenario
from ..model.core.exports.graph_files import GRAPH_SUFFIXES
from ..model.core.exports.history_tables import periods_held
from ..model.core.plots import plot_run
from ..model.core.saving import run_writer
from ..model.export import (
    EXPORT_SUFFIXES,
    export_files,
    history_files,
    history_paths,
    require_exportable,
    scenario_beside,
)
from ..support.errors import InputError
from ..support.figure_files import FIGURE_SUFFIXES, figure_bytes
from ..support.safe_writing import Content, require_writable, suffix_among, write_together
from .options import is_saved_run
from .run_history import history_in_words, start_history


class RunOutputs:
    """Raises `InputError` at once for a file that could not be written.

    `source` and `inputs` are being read. `span` limits the history.
    """

    def __init__(
        self,
        source: Path | None,
        out: str | None,
        plot: str | None,
        save: str | None,
        animate: str | None = None,
        *,
        history: str | None = None,
        span: range | None = None,
        inputs: Sequence[Path] = (),
    ) -> None:
        self.source, self.inputs, self.span = source, inputs, span
        self.out = checked_output(out, EXPORT_SUFFIXES)
        self.plot = checked_output(plot, FIGURE_SUFFIXES)
        self.save = checked_output(save, (".npz",))
        self.animation = checked_output(animate, (".gif",))
        self.history = None if history is None else _home_expanded(history)
        self.history_tables = list(history_paths(self.history).values()) if self.history else []
        self.is_graph = self.out is not None and self.out.suffix.lower() in GRAPH_SUFFIXES
        self.clip = None
        self.unchanged: list[Path] = []
        if self.out:
            require_exportable(self.out)
            if self.out.resolve() in [each.resolve() for each in self.history_tables]:
                raise InputError(f"--out and --history would both write {self.out}.")
        if span and not (self.history or self.is_graph or self.save):
            raise InputError(
                "--history-periods needs a file to keep them in: add --history, --save, or an "
                "--out that ends in .gexf or .graphml."
            )

    def require_source_safe(self, model: Economy, last_period: int) -> None:
        """Refuse to write over a file being read. A saved run may replace itself."""
        beside = [scenario_beside(each) for each in (self.out, self.history) if each]
        read = list(self.inputs)
        if (source := self.source) and not is_saved_run(str(source)):
            read.append(source)
            twins = [each for each in beside if each and same_file(source, each)]
            if twins and Scenario.read(source) == replace(model.to_scenario(), periods=last_period):
                self.unchanged = twins  # an export is being repeated, and its scenario is there
        others = self.out, self.plot, self.save, self.animation
        for path, each in product((*others, *beside, *self.history_tables), read):
            if path not in self.unchanged and same_file(each, path):
                raise InputError(
                    f"This run would replace {each}, which it reads; choose another name."
                )

    def start_history(self, model: Economy, last_period: int) -> None:
        """Have the model keep what the files need. Raises `InputError`."""
        if self.history or self.is_graph or self.span:
            start_history(model, self.span, last_period, needed=self.history is not None)

    def history_lines(self, model: Economy) -> list[str]:
        """What to say of the periods that the files hold."""
        if self.is_graph and not (self.history or self.span or periods_held(model)):
            return [f"There is no history, so {self.out} has the network as it stands."]
        asked = self.history or self.is_graph or self.span
        return [history_in_words(model, self.span)] if asked else []

    def watcher(self, model: Economy) -> Callable[[], None]:
        """What to call after each period, for the files that need more than the last."""
        if not self.animation:
            return lambda: None
        from ..viz.sharing.clip import Clip

        self.clip = Clip(model)
        return self.clip.note

    def write(self, model: Economy) -> list[Path]:
        """Write what was asked for, and return the paths."""
        files: dict[Path, Content] = {}
        has_history = bool(periods_held(model, self.span))  # it may have stopped before the span
        if self.out and (has_history or not (self.is_graph and self.span)):
            files |= export_files(model, self.out, self.span)
        if self.history and has_history:
            files |= history_files(model, self.history, self.span)
        files = {path: each for path, each in files.items() if path not in self.unchanged}
        if self.plot:
            scenario = model.to_scenario().to_toml()
            files[self.plot] = figure_bytes(plot_run(model), self.plot.suffix.lower(), scenario)
        if self.animation and self.clip:
            files[self.animation] = self.clip.gif_bytes(model.to_scenario().to_toml())
        if self.save:
            files[self.save] = run_writer(model)
        write_together(files)
        return list(files)


def checked_output(name: str | None, suffixes: tuple[str, ...]) -> Path | None:
    """The path of a file that was asked for, once it is known that it can be written."""
    if name is None:
        return None
    suffix_among(name, suffixes)
    require_writable(path := _home_expanded(name))
    return path


def _home_expanded(name: str) -> Path:
    return Path(os.path.expanduser(name))  # noqa: PTH111 (a shell leaves the ~ in --out=~/a.csv)


def same_file(source: Path, other: Path | None) -> bool:
    """Whether writing `other` would replace `source`."""
    return other is not None and other.exists() and other.samefile(source)
