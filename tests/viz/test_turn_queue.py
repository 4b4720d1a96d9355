import threading
import time

from creditnet.viz.server import turn_queue as line_module
from creditnet.viz.server.turn_queue import TurnQueue


def test_turns_go_in_order_with_the_urgent_first(monkeypatch):
    monkeypatch.setattr(line_module, "PATIENCE", 600)
    line, served, threads = TurnQueue(), [], []

    def wait_in_line(name):
        ticket = line.enter(urgent=name.isupper())
        served.append(name)
        line.leave(ticket)

    first = line.enter()
    for name in "abCdE":
        threads.append(threading.Thread(target=wait_in_line, args=name))
        threads[-1].start()
        while len(line._urgent) + len(line._others) < len(threads):
            time.sleep(0.001)
    assert served == []
    line.leave(first)
    for thread in threads:
        thread.join()
    assert "".join(served) == "CEabd"


def test_one_who_hangs_is_passed_and_cannot_end_the_next_ones_turn(monkeypatch):
    monkeypatch.setattr(line_module, "PATIENCE", 0.01)
    line = TurnQueue()
    hung, following = line.enter(), line.enter()
    line.leave(hung)
    assert line._served is following
