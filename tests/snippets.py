"""Run the snippets of one Markdown page, in order, in the current folder.

- Every `python` block runs, all in one namespace.
- In a `bash` block, every line that starts `creditnet ` runs in its own process, except `serve`.
- A `toml` block with an `economy` key must be a valid scenario.
- A `python` or `toml` block whose first line is a name, such as `# shock.toml`, is also saved as
  that file, for later snippets to use.
"""

import multiprocessing
import re
import shlex
import sys
import textwrap
import tomllib
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

FENCE = re.compile(r"^[ \t]*(`{3,})(\w*)[^\n]*\n(.*?)^[ \t]*\1[ \t]*$", re.MULTILINE | re.DOTALL)
FILE_NAME = re.compile(r"# ([\w.-]+\.(?:py|toml))\n")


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


def run_command(words):
    """Where it can, it forks a process that has only imported the model, and so saves seconds."""
    from creditnet.cli import main

    context = multiprocessing.get_context("spawn" if sys.platform == "win32" else "forkserver")
    context.set_forkserver_preload(["creditnet.model"])
    with ProcessPoolExecutor(1, context) as process:
        assert process.submit(main, words).result() == 0, words


def run_page(page):
    namespace = vars(sys.modules["__main__"])  # as in a notebook
    for language, code, above in blocks(Path(page).read_text(encoding="utf-8")):
        print(f"{page}, line {above}", file=sys.stderr, flush=True)
        if language in ("python", "toml") and (name := FILE_NAME.match(code)):
            Path(name[1]).write_text(code, encoding="utf-8")
        if language == "python":
            exec(compile("\n" * above + code, page, "exec"), namespace)
        elif language == "toml" and "economy" in tomllib.loads(code):
            from creditnet.model import Scenario

            Scenario.from_toml(code).build()
        elif language == "bash":
            for words in commands(code):
                run_command(words)
