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
import ifcopenshell.util.placement as placements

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


def bounding_box(path: str) -> list[float]:
    """The lowest and the highest corner of all that it can draw, in metres."""
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    settings.set("disable-opening-subtractions", True)
    model = ifcopenshell.open(path)  # The iterator does not keep it alive.
    shapes = ifcopenshell.geom.iterator(settings, model, 2)
    axes: list[list[float]] = [[], [], []]
    has_shape = shapes.initialize()
    while has_shape:
        vertices = shapes.get().geometry.verts
        for axis, seen in enumerate(axes):
            seen += [min(vertices[axis::3]), max(vertices[axis::3])] if vertices else []
        has_shape = shapes.next()
    return [end(seen, default=0.0) for end in (min, max) for seen in axes]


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
    task.__name__: task for task in (describe, bounding_box, time_edits, migrate)
}

if __name__ == "__main__":
    json.dump(TASKS[sys.argv[1]](*sys.argv[2:]), sys.stdout, default=lambda _: None)
