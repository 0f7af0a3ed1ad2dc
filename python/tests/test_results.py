"""Checking, selecting, merging and migrating, and their results as tables."""

import re
from pathlib import Path

import pandas
import pytest
from conftest import FIXTURES, ROOT, open_house

import ifc_express


def test_validate_takes_rules_and_gives_a_table(house: ifc_express.file) -> None:
    assert house.validate().is_valid

    report = house.validate(rules=[ROOT / "examples" / "fire-rating.exp"])
    assert not report.is_valid
    assert set(pandas.DataFrame(report)["rule"]) == {"walls.rated"}


def test_ids_names_the_failing_elements(house: ifc_express.file) -> None:
    report = house.ids(FIXTURES / "walls.ids")
    assert [specification.passed for specification in report.specifications] == [True, False]
    assert list(pandas.DataFrame(report)["instance"]) == [20]


def test_an_element_has_properties_and_a_place(house: ifc_express.file) -> None:
    (wall,) = house.select("IfcWall, location=Upper")
    wall.set_property("Common", "Rating", "F90")

    assert wall.container() == house.by_id(5)
    assert wall.properties(si=True) == {"Common": {"Rating": "F90", "Width": 0.35}}
    assert house.by_id(20).properties()["Common"]["Rating"] == "F30"
    with pytest.raises(ValueError, match="IfcWall"):
        house.select("IfcWal")


def test_a_notebook_shows_text_as_text(house: ifc_express.file) -> None:
    house.by_id(20).Name = "<b>"
    schedule = house.schedule("IfcWall", columns=["name", "storey"])

    assert schedule.records() == [{"name": "<b>", "storey": "Ground"}, {"name": "South", "storey": "Upper"}]
    assert "<td>&lt;b&gt;</td>" in schedule._repr_html_()


def test_extract_and_merge(house: ifc_express.file) -> None:
    part = house.extract("IfcWall, Name=South")
    assert [wall.Name for wall in part.by_type("IfcWall")] == ["South"]

    clashes = part.merge(open_house())
    assert "0000000000000000000021" in {clash.old for clash in clashes}
    assert len(part.by_type("IfcWall")) == 3


def test_migrate_accounts_for_what_is_lost() -> None:
    folder = ROOT / "examples" / "migration"
    frame = ifc_express.open(folder / "frame.stp", folder / "old.exp")
    result, report = frame.migrate(folder / "new.exp", mappings=[folder / "old-to-new.map"])

    assert result.by_id(1).millimetres == 254.0
    assert report.has_losses
    assert "paint" in set(pandas.DataFrame(report)["attribute"])


def test_the_manual_runs(monkeypatch: pytest.MonkeyPatch, tmp_path: Path) -> None:
    for name in ["tests", "examples"]:
        (tmp_path / name).symlink_to(ROOT / name)
    monkeypatch.chdir(tmp_path)

    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text(), re.DOTALL)
    assert blocks
    exec("\n".join(blocks), {})
