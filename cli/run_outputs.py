"""The files of `creditnet run`: checked before it starts, and written all or none."""

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from ..model import Economy, Scenario
from ..model.core.plots import plot_run
from ..model.core.saving import run_writer
from ..model.export import TABLE_SUFFIXES, require_exportable, scenario_beside, table_files
from ..support.errors import InputError
from ..support.figure_files import FIGURE_SUFFIXES, figure_bytes
from ..support.safe_writing import Content, require_writable, suffix_among, write_together
from .options import is_saved_run


class RunOutputs:
    """Raises `InputError` at once for a file that could not be written. `source` is being read."""

    def __init__(
        self,
        source: Path | None,
        table: str | None,
        plot: str | None,
        save: str | None,
        animate: str | None = None,
    ) -> None:
        self.source = source
        self.table = checked_output(table, TABLE_SUFFIXES)
        self.plot = checked_output(plot, FIGURE_SUFFIXES)
        self.save = checked_output(save, (".npz",))
        self.animation = checked_output(animate, (".gif",))
        self.clip = None
        self.beside = scenario_beside(self.table) if self.table else None
        if self.table:
            require_exportable(self.table)

    def require_source_safe(self, model: Economy, last_period: int) -> None:
        """Refuse to write over the scenario being read. A saved run may replace itself."""
        source = self.source
        if source is None or is_saved_run(str(source)):
            return
        if same_file(source, self.beside) and Scenario.read(source) == replace(
            model.to_scenario(), periods=last_period
        ):
            self.beside = None  # an export is being repeated, and its scenario is there already
        for path in (self.table, self.beside, self.plot, self.save, self.animation):
            if same_file(source, path):
                raise InputError(
                    f"This run would replace {source}, which it reads; choose another name."
                )

    def watcher(self, model: Economy) -> Callable[[], None]:
        """What to call after each period, for the files that need more than the last."""
        if not self.animation:
            return lambda: None
        from ..viz.sharing.clip import Clip

        self.clip = Clip(model)
        return self.clip.note

    def write(self, model: Economy) -> list[Path]:
        """Write what was asked for, and return the paths."""
        tables = table_files(model, self.table) if self.table else {}
        files: dict[Path, Content] = {
            path: each for path, each in tables.items() if path in (self.table, self.beside)
        }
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
    path = Path(os.path.expanduser(name))  # noqa: PTH111 (a shell leaves the ~ in --out=~/a.csv)
    require_writable(path)
    return path


def same_file(source: Path, other: Path | None) -> bool:
    """Whether writing `other` would replace `source`."""
    return other is not None and other.exists() and other.samefile(source)
