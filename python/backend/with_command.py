"""The build backend: maturin's, and then the command goes into the wheel.

maturin builds either a module or a program. A script that called into the module would make every run of the command
wait for Python to start, so the wheel holds the program itself.
"""

import base64
import hashlib
import json
import os
import subprocess
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import maturin
from maturin import (
    build_editable,
    build_sdist,
    get_requires_for_build_editable,
    get_requires_for_build_sdist,
    get_requires_for_build_wheel,
    prepare_metadata_for_build_wheel,
)

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
    "prepare_metadata_for_build_wheel",
]

EXECUTABLE_FILE = 0o100755 << 16


def build_wheel(
    wheel_directory: str, config_settings: Mapping[str, Any] | None = None, metadata_directory: str | None = None
) -> str:
    profile = os.environ.get("IFC_EXPRESS_PROFILE", "release")
    settings = {"maturin.build-args": f"--profile {profile}", **(config_settings or {})}
    name: str = maturin.build_wheel(wheel_directory, settings, metadata_directory)
    add_script(Path(wheel_directory, name), build_command(profile))
    return name


def build_command(profile: str) -> Path:
    arguments = ["--package", "ifc-express-codegen", "--profile", profile, "--message-format=json-render-diagnostics"]
    messages = subprocess.run(["cargo", "build", *arguments], check=True, stdout=subprocess.PIPE).stdout
    programs = (json.loads(line).get("executable") for line in messages.splitlines())
    return Path(next(program for program in programs if program))


def add_script(wheel: Path, program: Path) -> None:
    """Writes the wheel again, with the program among its scripts and in its record."""
    content = program.read_bytes()
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    rewritten = wheel.with_suffix(".partial")

    with zipfile.ZipFile(wheel) as old, zipfile.ZipFile(rewritten, "w") as new:
        record = next(name for name in old.namelist() if name.endswith(".dist-info/RECORD"))
        script = zipfile.ZipInfo(record.replace(".dist-info/RECORD", f".data/scripts/{program.name}"))
        script.external_attr = EXECUTABLE_FILE
        script.create_system = 3  # Unix, without which the mode is not read.
        new.writestr(script, content, zipfile.ZIP_DEFLATED)

        for entry in old.infolist():
            added = f"{script.filename},sha256={digest},{len(content)}\n" if entry.filename == record else ""
            new.writestr(entry, added.encode() + old.read(entry))
    rewritten.replace(wheel)
