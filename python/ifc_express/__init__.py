"""Reads, checks, edits and migrates IFC and STEP models.

>>> model = ifc_express.open("house.ifc")
>>> [wall.Name for wall in model.by_type("IfcWall")]
>>> print(model.validate())
"""

from ._native import __version__, entity_instance, file, open
from .errors import NotFoundError

# Type checkers know it as the base of the classes that `ifc-express stubs` writes.
Instance = entity_instance

__all__ = ["Instance", "NotFoundError", "__version__", "entity_instance", "file", "open"]
