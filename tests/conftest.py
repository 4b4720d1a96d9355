import os
import signal

import pytest

# A suite run in the background would otherwise pass on to its processes that it ignores Ctrl-C.
signal.signal(signal.SIGINT, signal.default_int_handler)
# The tests start over a hundred processes, and each would compile the package's source again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


def pytest_report_header(config):
    if not config.option.markexpr:
        return "slow tests: left out unless you name them; `pytest -m slow` runs them"


@pytest.hookimpl(trylast=True)  # after -k has chosen
def pytest_collection_modifyitems(config, items):
    """Without -m, a slow test runs only if its file is named, or no quick test was chosen."""
    start = config.invocation_params.dir
    named = {(start / each.partition("::")[0]).resolve() for each in config.args}
    kept, left_out = [], []
    for item in items:
        wanted = not item.get_closest_marker("slow") or item.path.resolve() in named
        (kept if wanted else left_out).append(item)
    if kept and not config.option.markexpr:
        config.hook.pytest_deselected(items=left_out)
        items[:] = kept
