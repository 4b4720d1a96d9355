"""Where the modules of earlier releases are now, so that their old paths still import."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# A package takes its modules with it. A module that was split has its main part first.
MOVED = {
    "agents._before_mesa": "support.mesa_patches",
    "agents.base": "agents.core.agent",
    "agents.choices": "agents.core.object_parameters",
    "agents.columns": "agents.core.columns",
    "agents.errors": "support.errors",
    "agents.interbank.arithmetic": "agents.interbank.ratios",
    "agents.leverage": "agents.early_warning",
    "agents.parameters": "agents.core.parameters",
    "agents.policy.levels": "agents.policy.paying_levels",
    "agents.registry": "support.registry",
    "agents.rules": "agents.core.rules",
    "agents.sector": "agents.core.sector",
    "agents.stand_in": "agents.core.stand_in",
    "analysis._numeric": "analysis._ratios",
    "analysis._propagation": "analysis._bank_firm_rounds",
    "analysis._returns": "analysis._return_window",
    "analysis.portable": "analysis.portable_math",
    "cli.errors": "cli.exit_codes",
    "cli.run_files": "cli.run_outputs",
    "experiments.cluster": "experiments.parallel.dask_cluster",
    "experiments.extras": "support.optional_libraries",
    "experiments.folders": "experiments.results.folders",
    "experiments.indices": "experiments.sensitivity_methods",
    "experiments.jobs": "experiments.parallel.packed_function experiments.parallel.run_error",
    "experiments.mishaps": "experiments.run_warnings",
    "experiments.own_data": "own_data",
    "experiments.own_data.banks": "own_data.banks support.table_reader.columns",
    "experiments.own_data.reader": "support.table_reader",
    "experiments.own_data.reader.table": "support.table_reader.user_table",
    "experiments.own_data.stress_tests": "own_data.stress_tests own_data.first_losses",
    "experiments.own_data.typed": "own_data.typed_numbers",
    "experiments.own_data.warning": "own_data.warning_logit",
    "experiments.processes": "experiments.parallel.local_workers",
    "experiments.run_files": "experiments.results.stored_runs",
    "experiments.runs": "experiments.runs_in_memory",
    "experiments.setting": "experiments.run_template experiments.run_ending",
    "experiments.tasks": "experiments.planned_run",
    "experiments.workers": (
        "experiments.parallel.task_map experiments.parallel.worker_count experiments.seeds"
    ),
    "model.archives": "support.archives",
    "model.arrays": "model.core.array_types",
    "model.compiling": "support.compile_notice",
    "model.economy": "model.core.economy model.core.simulation model.core.steered_model",
    "model.figure": "support.notebook_figure",
    "model.files": (
        "support.safe_writing support.text_decoding support.format_versions support.errors"
    ),
    "model.flags": "model.core.collapse_flags",
    "model.graph": "model.core.graph",
    "model.interbank.start": "model.interbank.opening_balances",
    "model.interbank.trouble": "model.interbank.collapse_flags",
    "model.interventions": "model.core.interventions",
    "model.leverage": "model.early_warning",
    "model.leverage.economy": "model.early_warning.leverage_economy",
    "model.leverage.series": "model.early_warning.shared_series",
    "model.mesa_model": "model.core.sector_model support.mesa_patches",
    "model.plots": "model.core.plots",
    "model.recorder": "model.core.recorder",
    "model.saving": "model.core.saving",
    "model.scenario": "model.core.scenario support.toml_parsing model.core.economy_names",
    "model.series": "model.core.series",
    "model.shocks": "model.core.shocks",
    "model.spreadsheets": "support.spreadsheets",
    "model.streams": "model.core.streams",
    "model.style": "support.figure_style support.figure_files support.blank_figure",
    "model.summary": "model.core.notebook_summary",
    "viz.background": "viz.server.background_jobs",
    "viz.controls.desk": "viz.controls.control_state",
    "viz.crowd": "viz.server.tab_scheduler",
    "viz.limits": "viz.server.limits",
    "viz.line": "viz.server.turn_queue",
    "viz.memory": "viz.server.memory",
    "viz.scripts": "viz.script_bundle",
    "viz.session": "viz.state.session",
    "viz.snapshots": "viz.state.snapshots",
    "viz.stage": "viz.stage_widget",
    "viz.strips": "viz.state.picture_lines",
    "viz.sweeps.sweep": "viz.sweeps.page_sweep",
    "viz.timeline": "viz.state.timeline",
    "viz.your_data.drop": "viz.your_data.drop_zone",
}
RENAMED = {
    "agents.columns": {"Table": "ColumnStore"},
    "agents.interbank.arithmetic": {"ratio": "ratio_or_zero"},
    "analysis._numeric": {"ratio": "ratio_or_nan"},
    "analysis._propagation": {"Side": "SectorDistress"},
    "analysis._returns": {"Window": "ReturnWindow"},
    "cli.run_files": {"RunFiles": "RunOutputs"},
    "experiments.jobs": {"Job": "PackedFunction"},
    "experiments.mishaps": {"mishaps": "troubled_runs", "warn_of_mishaps": "warn_of_troubled_runs"},
    "experiments.own_data.reader": {"Table": "UserTable"},
    "experiments.own_data.reader.table": {"Table": "UserTable"},
    "experiments.own_data.stress_tests": {"EVERY_BANK": "EVERYONE"},
    "experiments.run_files": {"RunFiles": "StoredRuns"},
    "experiments.setting": {"Setting": "RunTemplate"},
    "experiments.tasks": {"Task": "PlannedRun"},
    "viz.background": {"Job": "BackgroundJob", "Progress": "JobProgress"},
    "viz.controls.desk": {"Desk": "ControlState"},
    "viz.crowd": {"Crowd": "TabScheduler", "crowd": "scheduler"},
    "viz.line": {"Line": "TurnQueue"},
    "viz.strips": {"Strips": "PictureLines", "strips_of": "picture_lines"},
    "viz.sweeps.sweep": {"Sweep": "PageSweep"},
}


class MovedModules:
    """An import hook. An old path gives the very module of the new one, never a second copy."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        package, _dot, old = name.partition(".")
        if package != __package__ or _homes(old) == [old]:
            return None
        return ModuleSpec(name, self)  # pyright: ignore[reportArgumentType]

    def create_module(self, spec: ModuleSpec) -> None:
        """Python's blank module will do."""

    def exec_module(self, blank: ModuleType) -> None:
        old = blank.__name__.partition(".")[2]
        parts = [import_module(f".{home}", __package__) for home in _homes(old)]
        renamed = RENAMED.get(old, {})

        def former_name(name: str) -> Any:
            if f"{old}.{name}" in MOVED:
                return import_module(f".{name}", blank.__name__)
            for names in map(vars, parts):
                if renamed.get(name, name) in names:
                    return names[renamed.get(name, name)]
            raise AttributeError(f"module {parts[0].__name__!r} has no attribute {name!r}")

        if "__path__" in vars(parts[0]):
            # Python hangs each module on its package, where an old name could hide a new one.
            vars(blank).update(__path__=[], __getattr__=former_name)
            return
        if renamed or len(parts) > 1:
            vars(parts[0])["__getattr__"] = former_name
        sys.modules[blank.__name__] = parts[0]


def _homes(old: str) -> list[str]:
    """The modules that hold today what `old` held."""
    if old in MOVED:
        return MOVED[old].split()
    package, _, name = old.rpartition(".")
    return [f"{_homes(package)[0]}.{name}"] if package else [old]
