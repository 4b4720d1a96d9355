import itertools
import os
import threading
import time

import pytest

from creditnet.experiments import RunError, run_seeds
from creditnet.experiments.parallel.local_workers import STINT
from creditnet.experiments.parallel.task_map import attempt_all, parallel_map
from creditnet.model import InputError


def test_seeds_are_distinct_small_and_extend():
    many = run_seeds(1, 200_000)  # enough that 31 random bits repeat
    assert len(set(many)) == 200_000
    assert min(many) >= 0 and max(many) < 2**31
    assert many[:150_000] == run_seeds(1, 150_000)
    assert not set(run_seeds(2, 100)) & set(many[:100])


def test_seeds_never_change():
    assert run_seeds(1, 3) == [917752063, 865519474, 660112278]


@pytest.mark.parametrize("workers", [1, 2])
def test_results_come_in_order_with_progress(workers):
    seen = []
    results = parallel_map(
        lambda n: time.sleep(0.2 * (n == 0)) or n * n,
        range(6),
        workers=workers,
        progress=lambda *counts: seen.append(counts),
    )
    assert list(results) == [0, 1, 4, 9, 16, 25]
    assert seen == [(done, 6) for done in range(1, 7)]


@pytest.mark.parametrize("workers", [1, 2])
def test_an_endless_map_is_lazy_and_can_be_cancelled(workers):
    tasks = itertools.count()
    results = parallel_map(abs, tasks, workers=workers)
    assert list(itertools.islice(results, 3)) == [0, 1, 2]
    results.close()
    assert next(tasks) <= (3 if workers == 1 else 2 * STINT * workers)


@pytest.mark.parametrize("workers", [1, 2])
def test_an_error_names_its_seed(workers):
    with pytest.raises(RunError, match="seed 7 failed: ZeroDivisionError") as caught:
        list(parallel_map(lambda task: 1 / task["x"], [{"seed": 7, "x": 0}], workers=workers))
    assert caught.value.seed == 7
    assert "Traceback" in caught.value.trace


def test_background_work_leaves_this_process():
    (worker,) = set(parallel_map(lambda _: os.getpid(), range(30), background=True))
    assert worker != os.getpid()


def test_cancelling_one_map_spares_another():
    other = parallel_map(lambda n: time.sleep(0.05) or n, range(8), workers=2)
    cancelled = parallel_map(time.sleep, [0.05] * 300, workers=2)
    assert (next(other), next(cancelled)) == (0, None)
    cancelled.close()
    assert list(other) == list(range(1, 8))


@pytest.mark.parametrize("workers", [0, -2, 1.5, "two", True])
def test_a_bad_number_of_workers_is_refused(workers):
    with pytest.raises(InputError, match="workers must be"):
        list(parallel_map(abs, [1], workers=workers))


def test_work_that_cannot_be_pickled_is_refused():
    lock = threading.Lock()
    with pytest.raises(InputError, match="cannot be sent"):
        list(parallel_map(lambda _: lock.locked(), [1], workers=2))


def test_a_task_that_kills_its_process_fails_alone():
    results = list(attempt_all(lambda n: os._exit(1) if n == 2 else n, range(5), workers=2))
    assert str(results.pop(2)) == "The run with seed 2 failed: its worker process died"
    assert results == [0, 1, 3, 4]
