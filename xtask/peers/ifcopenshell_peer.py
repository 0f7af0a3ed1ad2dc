"""What IfcOpenShell sees in a model, and how long it takes over some edits. Each task prints JSON."""

import json
import sys
import time
from collections.abc import Callable
from typing import Any

import ifcopenshell
import ifcopenshell.api.root
import ifcopenshell.geom
import ifcopenshell.util.element as elements
import ifcopenshell.util.geolocation as geolocation
import ifcopenshell.util.placement as placements
import ifcopenshell.util.selector as selector
import ifcopenshell.util.shape as measures

Json = dict[str, Any]
ROUNDS = 20_000


def property_sets(element: ifcopenshell.entity_instance) -> Json:
    """Without the ids that it adds, what is no plain value, and the nameless sets, which it runs together."""
    plain = (str, int, float, bool, list, tuple, type(None))
    return {
        name: {key: value for key, value in values.items() if key != "id" and isinstance(value, plain)}
        for name, values in elements.get_psets(element).items()
        if name is not None
    }


def describe(path: str) -> Json:
    """Each element by its GlobalId."""
    model = ifcopenshell.open(path)
    described: Json = {}
    for element in model.by_type("IfcElement"):
        container = elements.get_container(element)
        is_local = element.ObjectPlacement is not None and element.ObjectPlacement.is_a("IfcLocalPlacement")
        described[element.GlobalId] = {
            "container": container and container.Name,
            "placement": placements.get_local_placement(element.ObjectPlacement).tolist() if is_local else None,
            "sets": property_sets(element),
        }
    return {"instances": len(list(model)), "elements": described}


def shapes(path: str) -> Json:
    """For each element that it can draw: its box, its surface and its volume, in metres, and its place on the map."""
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    settings.set("disable-opening-subtractions", True)
    model = ifcopenshell.open(path)
    iterator = ifcopenshell.geom.iterator(settings, model, 2)

    measured: Json = {}
    has_shape = iterator.initialize()
    while has_shape:
        shape = iterator.get()
        vertices = shape.geometry.verts
        if vertices:
            measured[shape.guid] = {
                "corners": [end(vertices[axis::3]) for end in (min, max) for axis in range(3)],
                "area": float(measures.get_area(shape.geometry)),
                "volume": float(measures.get_volume(shape.geometry)),
                "on_map": place_on_map(model, model.by_id(shape.id)),
            }
        has_shape = iterator.next()
    return measured


def place_on_map(model: ifcopenshell.file, element: ifcopenshell.entity_instance) -> list[float] | None:
    if model.schema == "IFC2X3" or not model.by_type("IfcMapConversion"):
        return None
    origin = placements.get_local_placement(element.ObjectPlacement)[:3, 3]
    return [float(part) for part in geolocation.auto_xyz2enh(model, *origin)]


def select(path: str, *selectors: str) -> list[list[int]]:
    model = ifcopenshell.open(path)
    return [sorted(element.id() for element in selector.filter_elements(model, query)) for query in selectors]


def time_edits(path: str) -> Json:
    """The seconds of the same four tasks as `xtask/src/bin/workloads.rs` has."""
    model = ifcopenshell.open(path)
    walls = model.by_type("IfcWall")
    global_ids = [root.GlobalId for root in model.by_type("IfcRoot")]

    def read_and_insert() -> None:
        for number in range(ROUNDS):
            relations = walls[number % len(walls)].IsDefinedBy
            model.create_entity("IfcPropertySingleValue", Name=str(len(relations)))

    def look_up() -> None:
        for number in range(ROUNDS):
            model.by_guid(global_ids[number % len(global_ids)])

    def read_properties() -> None:
        for element in model.by_type("IfcElement"):
            elements.get_psets(element)

    def delete_walls() -> None:
        for wall in walls:
            ifcopenshell.api.root.remove_product(model, product=wall)

    seconds: Json = {}
    for task in (read_and_insert, look_up, read_properties, delete_walls):
        start = time.perf_counter()
        task()
        seconds[task.__name__] = time.perf_counter() - start
    return seconds


def migrate(path: str, schema: str, out: str) -> None:
    import ifcpatch

    arguments = {"input": path, "file": ifcopenshell.open(path), "recipe": "Migrate", "arguments": [schema]}
    ifcpatch.write(ifcpatch.execute(arguments), out)


TASKS: dict[str, Callable[..., object]] = {
    task.__name__: task for task in (describe, shapes, select, time_edits, migrate)
}

if __name__ == "__main__":
    json.dump(TASKS[sys.argv[1]](*sys.argv[2:]), sys.stdout, default=lambda _: None)
