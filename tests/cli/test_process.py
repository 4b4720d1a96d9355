"""What only a real process shows: its imports, its pipes, its signals and its first start."""

import os
import signal
import socket
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import numba
import pytest

from creditnet.cli.app import app
from creditnet.support.compile_notice import NOTICE, on_compiling

COMMAND = [sys.executable, "-m", "creditnet.cli"]
HEAVY = {"numpy", "pandas", "mesa", "numba", "matplotlib", "networkx", "scipy", "solara"}
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes and signals")


def start(line, **env):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([*COMMAND, *line.split()], env=os.environ | env, text=True, **pipes)


def imported_by(*lines):
    code = f"""
import sys
from creditnet.cli import main
assert not any(main(line.split()) for line in {lines})
print(*sys.modules, file=sys.stderr)
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert "Usage: creditnet" in done.stdout
    return set(done.stderr.split())


def test_help_imports_nothing_heavy():
    assert imported_by("--help") & {*HEAVY, "pydantic"} == set()


def test_no_commands_help_imports_the_model():
    # Typer itself uses pydantic, as soon as it has an option's value to read.
    names = [each.name or each.callback.__name__ for each in app.registered_commands]
    lines = [f"{name.replace('_', '-')} --help" for name in names]
    assert imported_by("--version", *lines) & HEAVY == set()


def test_version_and_bare_command(cli):
    assert cli("--version").out == f"creditnet {version('creditnet')}\n"
    assert cli("").out == cli("--help").out != ""


@posix
def test_a_closed_pipe_ends_quietly():
    with start("params") as process:
        process.stdout.close()
        assert process.stderr.read() == ""


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_output_sent_to_a_full_disk_gets_one_line():
    with Path("/dev/full").open("w") as full:
        done = subprocess.run([*COMMAND, "--version"], stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 2
    assert done.stderr.decode().endswith("compiled code: no space left on device.\n")
    assert done.stderr.count(b"\n") == 1


def test_a_pipe_that_takes_no_greek_still_gets_the_list():
    out, err = start("params", PYTHONIOENCODING="ascii").communicate()
    assert err == ""
    assert "entry_size" in out


@pytest.mark.slow
@posix
def test_a_first_start_says_that_it_compiles_and_ctrl_c_ends_it_quietly(tmp_path):
    with start("run --seed 1 --periods 1000000", NUMBA_CACHE_DIR=str(tmp_path)) as process:
        first = process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert (first, process.stderr.read()) == (f"{NOTICE}\n", "")
    assert process.returncode == 130


SERVER_WITH_A_JOB = """
import threading, time
from contextlib import suppress
from creditnet.cli import main

def endless(seed):
    print("working", flush=True)
    time.sleep(3600)

def job():
    input()
    from creditnet.experiments.parallel.task_map import attempt_all
    with suppress(RuntimeError):
        list(attempt_all(endless, [1], background=True))

threading.Thread(target=job, daemon=True).start()
raise SystemExit(main(["serve", "--no-open", "--port", "0"]))
"""


@pytest.mark.slow
@posix
def test_ctrl_c_ends_the_server_quietly_without_waiting_for_a_job():
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-c", SERVER_WITH_A_JOB], text=True, **pipes) as server:
        try:
            assert "The dashboard is at" in server.stderr.readline()
            print(file=server.stdin, flush=True)
            assert server.stdout.readline() == "working\n"
            server.send_signal(signal.SIGINT)
            assert server.wait(120) == 130
            assert server.stderr.read() == ""
        finally:
            server.kill()


def test_a_port_that_cannot_be_served_on_is_refused(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = cli(f"serve --host 127.0.0.1 --port {port}")
    assert done.code == 2
    assert done.err.startswith(f"Error: Cannot serve on '127.0.0.1', port {port}: ")
    done = cli("serve --port 65536")
    assert (done.code, "65,535" in done.err) == (2, True)


@pytest.mark.slow
def test_a_warm_start_says_nothing():
    start("run --seed 1 --periods 3").communicate()
    out, err = start("run --seed 1 --periods 3").communicate()
    assert "3 periods" in out
    assert err == ""


def test_a_users_own_compiled_function_brings_no_notice():
    notices = []
    with on_compiling(notices.append):
        assert numba.njit(lambda: 1)() == 1
    assert notices == []
