"""Find room for the libraries' caches where the usual folders are read-only, as in a computer lab.

numba refuses to start without such a folder, and matplotlib, IPython and Solara complain. The
folders are named in environment variables, so worker processes inherit them and stay silent.
"""

import os
import stat
import sys
from contextlib import suppress
from pathlib import Path

INSTALLED_CACHE = Path(__file__).with_name("__pycache__")
KEPT_AT_HOME = {"MPLCONFIGDIR": "matplotlib", "IPYTHONDIR": "ipython", "SOLARA_HOME": "solara"}

slow_starts_explained = False


def find_room_for_caches() -> None:
    """Call it before the libraries are imported. Folders that the user has named are kept."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    numba_has_room = bool(chosen and is_writable(Path(chosen))) or is_writable(INSTALLED_CACHE)
    if not numba_has_room and is_writable(at_home := _numba_folder_at_home()):
        # numba would get there itself, but on Windows it can hang in trying the install first.
        _compile_into(at_home)
        numba_has_room = True

    unnamed = [name for name in KEPT_AT_HOME if not os.environ.get(name)]
    homeless = unnamed if unnamed and not _home_is_writable() else []
    if numba_has_room and not homeless:
        return
    try:
        spare, lasts = _spare_folder()
    except OSError:
        if not numba_has_room:
            _explain("No folder can be written to, and creditnet needs one: name it in TMPDIR.")
        return
    for name in homeless:
        os.environ[name] = str(spare / KEPT_AT_HOME[name])
    if not numba_has_room:
        _compile_into(spare / "numba")
        when = f"whenever {spare} has been emptied" if lasts else "every time"
        _explain(
            f"The install and home folders are read-only, so creditnet compiles and starts slowly "
            f"{when}. To avoid that, name a lasting folder in NUMBA_CACHE_DIR."
        )


def is_writable(folder: Path) -> bool:
    """Whether files can be made in this folder, which need not exist yet."""
    # Unlike Path.exists, this raises nothing in a folder that may not be entered.
    existing = filter(os.path.exists, (folder, *folder.parents))
    nearest = next(existing, folder)
    if sys.platform != "win32":
        return os.access(nearest, os.W_OK | os.X_OK) and nearest.is_dir()
    # On Windows, os.access ignores a folder's permissions.
    probe = nearest / f".creditnet-{os.urandom(8).hex()}"
    try:
        os.close(os.open(probe, os.O_CREAT | os.O_EXCL | os.O_WRONLY | os.O_TEMPORARY))
    except OSError:
        return False
    return True


def _home_is_writable() -> bool:
    try:
        return is_writable(Path.home())
    except RuntimeError:  # an account with no home at all
        return False


def _numba_folder_at_home() -> Path:
    from platformdirs import user_cache_path

    try:
        folder = user_cache_path("numba", appauthor=False)
    except RuntimeError:
        return INSTALLED_CACHE
    return folder if folder.is_absolute() else INSTALLED_CACHE  # "~" stays, if there is no home


def _spare_folder() -> tuple[Path, bool]:
    """A temporary folder of this user's alone, and whether the next start will find it again.

    numba runs what it finds in its cache, so a folder that others could have filled is never used.
    """
    import atexit
    import shutil
    import tempfile

    if sys.platform != "win32":  # there, the standard library cannot tell who owns a folder
        folder = Path(tempfile.gettempdir(), f"creditnet-{os.geteuid()}")
        with suppress(OSError):
            folder.mkdir(mode=0o700, exist_ok=True)
            found = folder.lstat()
            private = found.st_uid == os.geteuid() and stat.S_IMODE(found.st_mode) == 0o700
            if private and stat.S_ISDIR(found.st_mode):
                return folder, True
    folder = Path(tempfile.mkdtemp(prefix="creditnet-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder, False


def _compile_into(folder: Path) -> None:
    os.environ["NUMBA_CACHE_DIR"] = str(folder)
    if config := sys.modules.get("numba.core.config"):  # the user's script imported numba first
        config.reload_config()


def _explain(line: str) -> None:
    global slow_starts_explained
    slow_starts_explained = True
    if sys.stderr:
        print(line, file=sys.stderr, flush=True)
