import socket
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from creditnet.experiments import monte_carlo
from creditnet.experiments.parallel import dask_cluster

# Dask, kept to this machine: unless told its host, it finds its own address by way of another.
DASK = """
import sys

def local_only(event, arguments):
    if event == "socket.connect" and arguments[1][0] != "127.0.0.1":
        raise SystemExit(f"Refused to reach {arguments[1]}")

sys.addaudithook(local_only)
from dask.__main__ import main
main()
"""
LOCAL = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_the_same_table(start, start_cli, wait_for, begun):
    distributed = pytest.importorskip("distributed")
    Path("elsewhere").mkdir()  # from here, the user's file cannot be imported

    def dask(*arguments):
        return start("-c", DASK, *arguments, *LOCAL, cwd="elsewhere", stdout=subprocess.DEVNULL)

    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    address = f"tcp://127.0.0.1:{port}"
    scheduler = dask("scheduler", "--port", str(port))
    workers = [dask("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)]
    wait_for(lambda: listening(port), scheduler)
    with distributed.Client(address, timeout=120, set_as_default=False) as watcher:
        wait_for(lambda: len(watcher.nthreads()) == 2, *workers)

    command = f"batch walk --runs 60 --seed 1 --set pause=0.1 --scheduler {address} --out out"
    client = start_cli(command)
    everyone = {worker.pid for worker in workers}
    wait_for(lambda: {pid for _, pid in begun()} == everyone, client, *workers)
    workers[0].kill()
    assert len(list(Path("out/series").glob("run-*"))) < 60
    output = client.communicate(timeout=300)[0]
    assert client.returncode == 0, output
    assert {pid for _, pid in begun()} == everyone
    expected = monte_carlo("walk", 60, seed=1)
    assert_frame_equal(pd.read_parquet("out/series"), expected, check_exact=True)

    client = start_cli(command.replace("--runs 60", "--runs 600"))
    wait_for(lambda: Path("out/series/run-000061.parquet").exists(), client)
    scheduler.kill()
    output = client.communicate(timeout=300)[0]
    assert client.returncode == 2 and "went away" in output and "Traceback" not in output, output


def test_no_scheduler_gets_one_line(cli, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(dask_cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        for address in (f"tcp://127.0.0.1:{unheard.getsockname()[1]}", "tcp://127.0.0.1:x", ""):
            done = cli("batch walk --out out --scheduler", address)
            assert done.code == 2 and done.err.startswith("Error: No Dask scheduler answers")


def test_a_missing_extra_gets_one_line(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    done = cli("batch walk --out out --scheduler tcp://127.0.0.1:0")
    assert done.code == 2 and done.err.endswith('pip install "creditnet[cluster]"\n')
    assert done.err.count("\n") == 1 and not Path("out").exists()
