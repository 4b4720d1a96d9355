"""What a fresh Python process costs, by the clock from start to end, as a user meets it."""

import re
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil


@dataclass(frozen=True)
class Cost:
    """`processor` and `megabytes` are those of the main process, without its workers."""

    seconds: float
    processor: float
    megabytes: float


def cost(*arguments: str, folder: str | None = None) -> Cost:
    """Run Python with these arguments, and look at it every 10 ms."""
    start, processor, peak = time.perf_counter(), 0.0, 0
    process = psutil.Popen([sys.executable, *arguments], cwd=folder, stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error, OSError):
            processor = processor_seconds(process)
            peak = max(peak, _peak_bytes(process))
        time.sleep(0.01)
    if process.returncode:
        raise SystemExit(f"{' '.join(arguments)} failed.")
    return Cost(time.perf_counter() - start, processor, peak / 1e6)


def processor_seconds(process: psutil.Process) -> float:
    return sum(process.cpu_times()[:2])


def _peak_bytes(process: psutil.Process) -> int:
    """The system's own record where it keeps one, since a peak can fall between two looks."""
    if sys.platform == "linux":
        mark = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text("utf-8"))
        return 1024 * int(mark[1]) if mark else 0
    memory = process.memory_info()
    return getattr(memory, "peak_wset", memory.rss)
