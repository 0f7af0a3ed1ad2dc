"""The one error that is not plainly one of Python's own."""


class NotFoundError(LookupError, RuntimeError):
    """No such instance, entity or type. It is a RuntimeError too, as scripts for IfcOpenShell expect."""
