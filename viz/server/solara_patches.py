"""Every change that creditnet makes to Solara's internals, each with its reason.

tests/viz/test_solara_patches.py fails when a new Solara no longer needs one, or slips past it.
"""

import sys
import sysconfig
from types import SimpleNamespace

import solara.lab


def patch_solara() -> None:
    """Call it once, before the first tab opens."""
    solara.lab.on_kernel_start(drop_mock_events)
    keep_libraries_on_reload()


def drop_mock_events() -> None:
    """Solara fakes IPython's events with a new MagicMock per message, which is slow."""
    from solara.server import patch  # it cannot be imported before the server

    events = SimpleNamespace(**dict.fromkeys(("register", "unregister", "trigger"), _ignore))
    patch.__dict__["mock"] = SimpleNamespace(MagicMock=lambda: events)


def keep_libraries_on_reload() -> None:
    """When a file is saved, `solara run` imports all that lies beside app.py again.

    That includes the libraries in a `.venv` there, and NumPy cannot be imported twice.
    """
    if not (reload := sys.modules.get("solara.server.reload")):
        return
    libraries = (sysconfig.get_path("purelib"), sysconfig.get_path("platlib"))

    def own_modules() -> list[str]:
        names = reload.Reloader.get_reload_module_names(reload.reloader)
        return [name for name in names if not str(sys.modules[name].__file__).startswith(libraries)]

    reload.reloader.get_reload_module_names = own_modules


def _ignore(*_: object) -> None:
    pass
