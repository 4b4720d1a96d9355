"""Run the snippets of one Markdown page, in order, in a folder.

- Every `python` block runs, all in one process, as the cells of a notebook do.
- In a `bash` block, every line that starts `creditnet ` runs in its own process, except `serve`.
- A warning from either is an error.
- A `toml` block with an `economy` key must be a valid scenario.
- A `python` or `toml` block whose first line is a name, such as `# shock.toml`, is also saved as
  that file, for later snippets to use.
"""

import io
import multiprocessing
import os
import re
import shlex
import sys
import textwrap
import tomllib
import warnings
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stderr

from creditnet.cli import main
from creditnet.model import Scenario

FENCE = re.compile(r"^[ \t]*(`{3,})(\w*)[^\n]*\n(.*?)^[ \t]*\1[ \t]*$", re.MULTILINE | re.DOTALL)
FILE_NAME = re.compile(r"# ([\w.-]+\.(?:py|toml))\n")

# Forking a process that has done nothing but import these saves seconds at every start.
CONTEXT = multiprocessing.get_context("spawn" if sys.platform == "win32" else "forkserver")
CONTEXT.set_forkserver_preload(["creditnet.experiments", "matplotlib.figure", "scipy.stats"])


def blocks(text):
    """Each fenced block's language, its code, and the number of lines above that code."""
    for found in FENCE.finditer(text):
        yield found[2], textwrap.dedent(found[3]), text.count("\n", 0, found.start(3))


def commands(script):
    for line in script.replace("\\\n", " ").splitlines():
        if line.startswith("creditnet "):
            words = shlex.split(line, comments=True)[1:]
            if "serve" not in words:
                yield words


def run_page(page, folder):
    with _process_in(folder) as notebook:
        for language, code, above in blocks(page.read_text(encoding="utf-8")):
            if language in ("python", "toml") and (name := FILE_NAME.match(code)):
                (folder / name[1]).write_text(code, encoding="utf-8")
            if language == "python":
                notebook.submit(_execute, "\n" * above + code, str(page)).result()
            elif language == "toml" and "economy" in tomllib.loads(code):
                notebook.submit(_build, code).result()
            elif language == "bash":
                for words in commands(code):
                    with _process_in(folder) as process:
                        process.submit(_command, words).result()
        notebook.submit(_end_workers).result()


def _process_in(folder):
    return ProcessPoolExecutor(1, CONTEXT, _enter, (str(folder),))


def _enter(folder):
    os.chdir(folder)
    os.environ["MPLBACKEND"] = "Agg"
    sys.path.insert(0, folder)


def _execute(code, page):
    for category in (UserWarning, RuntimeWarning):
        warnings.simplefilter("error", category)
    warnings.filterwarnings("ignore", module="solara.validate_hooks")  # about Mesa's own code
    exec(compile(code, page, "exec"), vars(sys.modules["__main__"]))


def _build(scenario):
    Scenario.from_toml(scenario).build()


def _command(words):
    with redirect_stderr(io.StringIO()) as said:
        code = main(words)
    _end_workers()
    assert code == 0, f"creditnet {shlex.join(words)}: {said.getvalue()}"
    assert "Warning:" not in said.getvalue(), f"creditnet {shlex.join(words)}: {said.getvalue()}"


def _end_workers():
    """A process of a pool would wait for joblib's idle workers before it ended."""
    for worker in multiprocessing.active_children():
        worker.kill()
