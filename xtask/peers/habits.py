"""Scripts in the habits of IfcOpenShell's users. Each runs under either module: `habits.py MODULE TASK MODEL`."""

import importlib
import sys
from collections.abc import Callable
from typing import Any


def plain(value: Any) -> object:
    """A value in a form that does not depend on how a module prints its objects."""
    if isinstance(value, tuple):
        return [plain(element) for element in value]
    if hasattr(value, "is_a"):
        return f"#{value.id()}" if value.id() else (value.is_a(), plain(value.wrappedValue))
    return value


def ids(instances: Any) -> list[int]:
    return sorted(instance.id() for instance in instances)


def read(model: Any) -> None:
    print(model.schema, len(list(model)))
    for instance in sorted(model, key=lambda instance: instance.id()):
        print({name: plain(value) for name, value in instance.get_info().items()})


def navigate(model: Any) -> None:
    for entity in ("IfcElement", "IfcWall", "ifcslab"):
        print(ids(model.by_type(entity)), ids(model.by_type(entity, include_subtypes=False)))

    for element in sorted(model.by_type("IfcElement"), key=lambda element: element.id())[:40]:
        print(element.is_a(), element.is_a("IfcProduct"), len(element), element[2], element.attribute_name(2))
        print(element == model.by_id(element.id()), len({element, model.by_id(element.id())}))
        print(model.by_guid(element.GlobalId).GlobalId, ids(element.IsDefinedBy), ids(model.get_inverse(element)))
        print(sorted(set(ids(model.traverse(element)))), sorted(set(ids(model.traverse(element, max_levels=1)))))

    print([point.Dim for point in sorted(model.by_type("IfcCartesianPoint"), key=lambda point: point.id())[:20]])


def edit(model: Any) -> None:
    label = model.create_entity("IfcLabel", "Größe")
    single = model.create_entity("IfcPropertySingleValue", "Size", NominalValue=label)
    point = model.createIfcCartesianPoint((1.0, 2.5))
    line = model.createIfcPolyline([point, model.createIfcCartesianPoint((0.0, 0.0)), point])
    print(single.Name, plain(single.NominalValue), point.Coordinates, len(line.Points))

    single.NominalValue = model.createIfcBoolean(True)
    single[0] = "Is large"
    model.remove(point)
    print(single.Name, single.NominalValue.wrappedValue, [point.Coordinates for point in line.Points])


def wall_names(model: Any) -> None:
    print(sum(len(wall.Name or "") for wall in model.by_type("IfcWall")))


def every_attribute(model: Any) -> None:
    print(sum(instance[index] is not None for instance in model for index in range(len(instance))))


def compare(model: Any) -> None:
    for script in (read, navigate, edit):
        script(model)


TASKS: dict[str, Callable[[Any], None]] = {task.__name__: task for task in (compare, wall_names, every_attribute)}

if __name__ == "__main__":
    TASKS[sys.argv[2]](importlib.import_module(sys.argv[1]).open(sys.argv[3]))
