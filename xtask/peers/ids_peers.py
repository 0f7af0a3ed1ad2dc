"""Checks a model against an IDS with a peer, for the benchmark: `ids_peers.py PEER IDS MODEL`."""

import sys


def with_ifctester(specifications: str, model: str) -> None:
    import ifcopenshell
    import ifctester.ids

    ifctester.ids.open(specifications).validate(ifcopenshell.open(model))


def with_ifcfast(specifications: str, model: str) -> None:
    import ifcfast

    ifcfast.validate_ids(specifications, model)


if __name__ == "__main__":
    {"ifctester": with_ifctester, "ifcfast": with_ifcfast}[sys.argv[1]](sys.argv[2], sys.argv[3])
