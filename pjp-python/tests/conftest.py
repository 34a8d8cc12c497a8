from pathlib import Path

import pjp
import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def in_the_root(monkeypatch):
    monkeypatch.chdir(ROOT)


@pytest.fixture
def g4():
    return pjp.load("examples/grapevine/domain.pddl", "examples/grapevine/g4.pddl")


@pytest.fixture
def swap():
    return pjp.load("tests/cases/ticks/swap.pddl")
