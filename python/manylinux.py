"""Finds the oldest manylinux tag (PEP 600) that is true of a folder's binaries."""
from __future__ import annotations

import os
import re
import subprocess
from pathlib import Path

SYSTEM_LIBRARY = re.compile(r"(lib(c|m|dl|rt|pthread|gcc_s|stdc\+\+)|ld-linux[\w-]*)\.so\.\d+")

# By glibc's minor version: the newest symbols of GCC's libraries that every distribution with that glibc has.
GCC_SYMBOLS = {
    17: {"GLIBCXX": (3, 4, 19), "CXXABI": (1, 3, 7), "GCC": (4, 7, 0)},
    24: {"GLIBCXX": (3, 4, 22), "CXXABI": (1, 3, 10), "GCC": (4, 7, 0)},
    27: {"GLIBCXX": (3, 4, 24), "CXXABI": (1, 3, 11), "GCC": (7, 0, 0)},
    31: {"GLIBCXX": (3, 4, 28), "CXXABI": (1, 3, 12), "GCC": (7, 0, 0)},
    35: {"GLIBCXX": (3, 4, 30), "CXXABI": (1, 3, 13), "GCC": (12, 0, 0)},
}


def tag(folder: Path, plain: str) -> str:
    """`plain` is a tag such as linux_x86_64. It stays if the binaries need something that not every Linux has."""
    minors = [minor for path in folder.rglob("*") if is_elf(path) for minor in needs(path)]
    if not minors or None in minors:
        return plain
    return plain.replace("linux", f"manylinux_2_{max(filter(None, minors))}")


def is_elf(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(4) == b"\x7fELF"


def needs(path: Path) -> list[int | None]:
    """For each thing that a binary asks of the system, the minor version of the first glibc to come with it, if any does."""
    listing = subprocess.check_output(
        ["readelf", "--wide", "--dynamic", "--version-info", path], env={**os.environ, "LC_ALL": "C"}, text=True)
    if not all(map(SYSTEM_LIBRARY.fullmatch, re.findall(r"\(NEEDED\).*\[(.*)\]", listing))):
        return [None]
    return [first_glibc(name) for name in re.findall(r"Name: (\S+)", listing.partition("Version needs section")[2])]


def first_glibc(symbol_version: str) -> int | None:
    family, _, number = symbol_version.partition("_")
    if not re.fullmatch(r"\d+(\.\d+)+", number):
        return {"GLIBC_ABI_DT_RELR": 36}.get(symbol_version)
    version = tuple(map(int, number.split(".")))
    if family == "GLIBC":
        return max(version[1], min(GCC_SYMBOLS))
    return next((minor for minor, newest in GCC_SYMBOLS.items() if version <= newest.get(family, ())), None)
