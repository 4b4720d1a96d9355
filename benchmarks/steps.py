"""Single periods to time, of an economy and of the plain Mesa yardstick."""

from collections.abc import Callable
from typing import Any

from creditnet.model import Economy, economy_class

from .plain_mesa import PlainEarlyWarning

WARM_UP = 100


def settled(name: str, **parameters: Any) -> Economy:
    """An economy past its burn-in."""
    model = economy_class(name)(seed=1, **parameters)
    return model.run(max(model.burn_in, WARM_UP))


def stepping(start: Economy) -> Callable[[], None]:
    """Each call runs a period. At the end of a published run it goes back to `start`, so that a
    quick economy does not drift further than a slow one; the fork counts towards the time.
    """
    model = start.fork()

    def step() -> None:
        nonlocal model
        if model.period >= model.default_periods:
            model = start.fork()
        model.step()
        if not model.running:
            raise SystemExit(model.stop_reason)

    return step


def yardstick() -> Callable[[], None]:
    """One period of the plain Mesa economy, past its burn-in."""
    model = PlainEarlyWarning()
    for _ in range(WARM_UP):
        model.step()
    return model.step
