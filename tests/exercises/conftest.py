import pytest

from blr_helpers.exercises import near_misses


@pytest.fixture(autouse=True)
def unhurried(monkeypatch):
    """What the search finds must not depend on the machine's speed."""
    monkeypatch.setattr(near_misses, "_CPU_SECONDS", 60)
