import pytest

from creditnet.support import registry


@pytest.fixture
def own_registry(monkeypatch):
    """Classes that a test registers are forgotten after it."""
    monkeypatch.setattr(registry, "_CLASSES", dict(registry._CLASSES))
