"""With the stubs of a schema, both type checkers know every attribute."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import FIXTURES

SCRIPT = f"""\
import house

model = house.open({str(FIXTURES / "house.ifc")!r}, {str(FIXTURES / "house.exp")!r})
for wall in model.by_type("IfcWall"):
    named: house.IfcRoot = wall
    wall.Name = "fine"
    model.get_inverse(wall)
"""

SLIPS = """\
    print(wall.Nmae)
    wall.Name = 3
"""


@pytest.fixture
def project(tmp_path: Path) -> Path:
    program = os.environ.get("IFC_EXPRESS_PROGRAM", "ifc-express")
    subprocess.run([program, "stubs", FIXTURES / "house.exp", "--out", tmp_path], check=True)
    return tmp_path


def test_a_script_with_the_stubs_runs(project: Path) -> None:
    (project / "script.py").write_text(SCRIPT + "print(wall.Name)\n")
    assert subprocess.check_output([sys.executable, "script.py"], cwd=project, text=True) == "fine\n"


@pytest.mark.parametrize("checker", [["mypy", "--strict"], ["pyright", "--pythonpath", sys.executable]])
def test_a_wrong_name_and_a_wrong_type_are_refused(project: Path, checker: list[str]) -> None:
    (project / "script.py").write_text(SCRIPT + SLIPS)
    ran = subprocess.run([sys.executable, "-m", *checker, "script.py"], cwd=project, capture_output=True, text=True)
    assert re.findall(r"script\.py:(\d+)[:\d]*(?: -)? error", ran.stdout) == ["8", "9"], ran.stdout + ran.stderr
