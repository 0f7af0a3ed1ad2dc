from . import entity_instance as entity_instance
from . import file as file
from . import open as open

__version__: str
