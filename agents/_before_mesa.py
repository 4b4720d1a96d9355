"""Spare Mesa's import a sixth of the time that every process takes to start.

Mesa names its loggers by inspecting the call stack. For each frame whose module is not in
`inspect`'s cache, Python searches all loaded modules and resolves their paths; so this fills it.
"""

import inspect
import sys
from importlib.util import find_spec
from pathlib import Path

_known: dict[str, str] = getattr(inspect, "modulesbyfile", {})
for _name in ("importlib._bootstrap", "importlib._bootstrap_external", "runpy"):
    _known[f"<frozen {_name}>"] = _name
for _name, _module in list(sys.modules.items()):
    if isinstance(_file := getattr(_module, "__dict__", {}).get("__file__"), str):
        _known.setdefault(_file, _name)
if "mesa" not in sys.modules and (_mesa := find_spec("mesa")) and _mesa.origin:
    _known[_mesa.origin] = "mesa"
    for _name in ("batchrunner", "model"):
        _known[str(Path(_mesa.origin).with_name(f"{_name}.py"))] = f"mesa.{_name}"
