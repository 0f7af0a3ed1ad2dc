"""The small house of the Rust tests, which has a schema of its own and so needs no download."""

from pathlib import Path

import pytest

import ifc_express

ROOT = Path(__file__).parents[2]
FIXTURES = ROOT / "tests" / "fixtures"


def open_house() -> ifc_express.file:
    return ifc_express.open(FIXTURES / "house.ifc", FIXTURES / "house.exp")


@pytest.fixture
def house() -> ifc_express.file:
    return open_house()
