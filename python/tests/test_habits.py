"""What scripts for IfcOpenShell rely on. Conformance compares whole scripts with it."""

import gc
import os
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from conftest import FIXTURES, ROOT, open_house

import ifc_express


def test_instances_are_found_by_type_id_and_global_id(house: ifc_express.file) -> None:
    assert [wall.Name for wall in house.by_type("IfcWall")] == ["=North", "South"]
    assert house.by_type("IfcElement", include_subtypes=False) == ()
    assert house.by_guid("0000000000000000000021") == house.by_id(21) == house[21]
    assert len({house.by_id(21), house.by_id(21), house.by_id(20)}) == 2
    assert len(list(house)) == 32


def test_values_are_those_of_python(house: ifc_express.file) -> None:
    assert house.by_id(10).Coordinates == (0.0, 0.0, 3000.0)
    assert house.by_id(1).get_info() == {
        "id": 1,
        "type": "IfcSIUnit",
        "UnitType": "LENGTHUNIT",
        "Prefix": "MILLI",
        "Name": "METRE",
    }
    assert house.by_id(31).NominalValue.wrappedValue == "F30"
    assert house.by_id(31)[1].is_a() == "IfcLabel"
    assert repr(house.by_id(31)) == "#31=IfcPropertySingleValue('Rating',IfcLabel('F30'))"


def test_references_are_followed_both_ways(house: ifc_express.file) -> None:
    placement = house.by_id(16)
    assert house.get_inverse(placement) == {house.by_id(21)}
    assert [it.id() for it in house.traverse(placement)] == [16, 13, 12, 10, 11, 15, 14]
    assert [it.id() for it in house.traverse(placement, max_levels=1)] == [16, 13, 15]


def test_derived_and_inverse_attributes_of_any_schema(tmp_path: Path) -> None:
    schema = tmp_path / "pegs.exp"
    schema.write_text(
        "SCHEMA pegs; TYPE shape = ENUMERATION OF (t, u); END_TYPE;"
        "ENTITY peg; id : STRING; form : shape; size : REAL; DERIVE double : REAL := 2 * size;"
        "INVERSE racks : SET OF rack FOR held; END_ENTITY; ENTITY rack; held : peg; END_ENTITY; END_SCHEMA;"
    )
    model = ifc_express.file(schema)
    peg = model.create_entity("peg", "p1", "T", size=2)
    rack = model.create_entity("rack", peg)
    assert (peg["id"], peg.form, peg.double, peg.racks) == ("p1", "T", 4.0, (rack,))


def test_edits_are_written(house: ifc_express.file, tmp_path: Path) -> None:
    house.by_id(21).Name = "Süd"
    house.by_id(31).NominalValue = house.createIfcBoolean(True)
    house.remove(house.by_id(20))
    house.write(tmp_path / "edited.ifc")

    text = (tmp_path / "edited.ifc").read_text()
    for part in [r"'S\X2\00FC\X0\d'", "IFCBOOLEAN(.T.)", "$,$,(#21),#33)"]:
        assert part in text


def test_errors_are_of_pythons_own_kinds(house: ifc_express.file) -> None:
    wall = house.by_id(21)
    with pytest.raises(AttributeError, match="Nmae"):
        _ = wall.Nmae
    with pytest.raises(TypeError, match="IfcWall.Name takes IfcLabel, not 3"):
        wall.Name = 3
    with pytest.raises(TypeError, match="IfcLocalPlacement"):
        wall.ObjectPlacement = wall
    with pytest.raises(ValueError, match="MILLI"):
        house.by_id(1).Prefix = "KILO"
    with pytest.raises(LookupError, match="#999"):
        house.by_id(999)
    with pytest.raises(FileNotFoundError, match="absent.ifc"):
        ifc_express.open("absent.ifc")


def test_a_removed_or_foreign_instance_raises(house: ifc_express.file) -> None:
    wall = house.by_id(20)
    house.remove(wall)
    with pytest.raises(ReferenceError, match="#20"):
        _ = wall.Name
    with pytest.raises(ValueError, match="another model"):
        house.by_id(21).ObjectPlacement = open_house().by_id(13)


def test_the_header_picks_the_schema_and_nothing_is_downloaded_offline(tmp_path: Path) -> None:
    assert ifc_express.open(ROOT / "examples" / "sample.ifc").schema_identifier == "IFC20_LONGFORM"

    model = tmp_path / "ifc4.ifc"
    model.write_text((FIXTURES / "house.ifc").read_text().replace("'HOUSE'", "'IFC4'"))
    with pytest.raises((OSError, ValueError), match="offline"):
        ifc_express.open(model)


def test_opening_a_thousand_models_does_not_grow_memory() -> None:
    def peak_after(count: int) -> int:
        for _ in range(count):
            open_house().by_type("IfcWall")
        gc.collect()
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss

    settled = peak_after(200)
    assert peak_after(1000) <= settled * 1.05


def test_long_work_ends_on_ctrl_c(tmp_path: Path) -> None:
    # Reading a pipe that nobody writes to is work that never ends.
    os.mkfifo(tmp_path / "endless.ifc")
    script = "import ifc_express, sys; print(flush=True); ifc_express.open(sys.argv[1])"
    arguments = [sys.executable, "-c", script, str(tmp_path / "endless.ifc")]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, preexec_fn=_heed_ctrl_c) as child:
        assert child.stdout is not None
        child.stdout.readline()
        time.sleep(0.2)
        child.send_signal(signal.SIGINT)
        assert b"KeyboardInterrupt" in child.communicate(timeout=60)[1]


def _heed_ctrl_c() -> None:
    """A shell starts its background jobs with the signal ignored."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
