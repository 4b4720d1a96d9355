"""`--import`: the one way by which a user's own code enters a command."""

import sys
import traceback
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path


def import_own(source: str) -> None:
    """Import a .py file, or a module that is installed or in the current folder.

    A file is imported by name from its folder, so that worker processes can find it too.
    """
    from ..support.errors import InputError

    path = Path(source)
    is_file = path.suffix == ".py"
    name, folder = (path.stem, path.absolute().parent) if is_file else (source, Path.cwd())
    if str(folder) not in sys.path:
        sys.path.append(str(folder))  # last, so that no file of the user's shadows a library
    try:
        if is_file:
            _require_importable(path)
        import_module(name)
    except Exception as error:
        raise InputError(f"Cannot import {source}: {_cause(error, name)}.") from error


def _require_importable(path: Path) -> None:
    from ..support.errors import InputError

    if not path.is_file():
        raise InputError("there is no such file")
    found = None if "." in path.stem else find_spec(path.stem)
    if found is None:
        raise InputError("its name must have no dot but the one in .py")
    if not found.origin or Path(found.origin).resolve() != path.resolve():
        raise InputError(f"another module is already called {path.stem}, so rename the file")


def _cause(error: Exception, module: str) -> str:
    from ..support.errors import InputError

    text = " ".join(str(error).split()).removesuffix(".")
    if not isinstance(error, InputError):
        text = f"{type(error).__name__}: {text}"
    frames = traceback.walk_tb(error.__traceback__)
    lines = [line for frame, line in frames if frame.f_globals.get("__name__") == module]
    return f"line {lines[-1]}: {text}" if lines else text
