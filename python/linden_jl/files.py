"""Whole jobs from file to file, in every format that the `linden` command reads. They are .NET's `VectorFiles`.

Keywords are the command's options: `id_column="id"` is `--id-column id`. True is a switch, None and False leave an option
out, and a list repeats it. Each function returns the command's `--json` object.
"""
from __future__ import annotations

import json
import os
import warnings
from typing import Any, Iterator, Union

from . import _command

__all__ = ["advise", "compress", "export", "fit", "info", "project", "restore", "search", "verify"]

_Path = Union[str, "os.PathLike[str]"]

_NOTE = "linden: note: "


def project(input: _Path, output: _Path, **options: object) -> dict[str, Any]:
    """Writes the vectors with fewer dimensions, and their recipe. Give `eps`, `dim` or `using`."""
    return _run("project", [input], output=output, **options)


def compress(input: _Path, output: _Path, **options: object) -> dict[str, Any]:
    """Writes a .linden file of codes. Give `bytes`, `bits`, `recall`, `eps`, `using` or `append`."""
    return _run("compress", [input], output=output, **options)


def search(base: _Path, queries: _Path, output: _Path, **options: object) -> dict[str, Any]:
    """Writes each query's nearest rows of `base`, which holds vectors or codes."""
    return _run("search", [base, queries], output=output, **options)


def verify(original: _Path, projected: _Path, **options: object) -> dict[str, Any]:
    """Measures what a projection or codes kept. A pair outside `eps` raises nothing: the result's "holds" is then False."""
    return _run("verify", [original, projected], **options)


def fit(input: _Path, output: _Path, **options: object) -> dict[str, Any]:
    """Writes the recipe of a map learnt from the vectors. Give `eps`, `dim` or `recall`."""
    return _run("fit", [input], output=output, **options)


def advise(input: _Path, **options: object) -> dict[str, Any]:
    """Measures how small the vectors can go while a search finds the same neighbours."""
    return _run("advise", [input], **options)


def restore(input: _Path, output: _Path, **options: object) -> dict[str, Any]:
    """Decodes a .linden file, or takes projected vectors back to their first width by the recipe in `using`."""
    return _run("restore", [input], output=output, **options)


def export(recipe: _Path, output: _Path, **options: object) -> dict[str, Any]:
    """Writes a map as a NumPy matrix or an ONNX model."""
    return _run("export", [recipe], output=output, **options)


def info(path: _Path, **options: object) -> dict[str, Any]:
    """Says what a file of vectors or codes, or a recipe, holds."""
    return _run("info", [path], **options)


def _run(verb: str, inputs: list[_Path], /, **options: object) -> dict[str, Any]:
    status, output, errors = _command.run_command(
        [verb, *map(_input, inputs), *_words(options), "--json"],
        if_missing="Install the wheel, which carries it, or give its path in LINDEN_COMMAND.")
    lines = errors.splitlines()
    for line in lines:
        if line.startswith(_NOTE):
            warnings.warn(line.removeprefix(_NOTE), RuntimeWarning, stacklevel=3)
    if status == 0 or (status == _command.VIOLATED and verb == "verify" and output):
        return dict(json.loads(output))
    message = "\n".join(line for line in lines if not line.startswith(_NOTE)).removeprefix("linden: ")
    if status == _command.BAD_INPUT:
        raise ValueError(message)
    if status == _command.FAILED:
        raise OSError(message)
    raise RuntimeError(f"linden {verb} ended with status {status}. {message}".strip())


def _input(path: _Path) -> str:
    if not isinstance(path, (str, os.PathLike)):
        raise TypeError(f"linden_jl.files takes paths, not {type(path).__name__}. The functions of linden_jl itself take arrays.")
    name = os.fspath(path)
    os.stat(name)  # For Python's own FileNotFoundError, which the command's status does not tell from other bad input.
    return os.path.join(os.curdir, name) if name.startswith("-") else name


def _words(options: dict[str, object]) -> Iterator[str]:
    for keyword, given in options.items():
        option = "--" + keyword.replace("_", "-")
        for value in given if isinstance(given, (list, tuple)) else [given]:
            if value is True:
                yield option
            elif value is not None and value is not False:
                yield from (option, os.fspath(value) if isinstance(value, os.PathLike) else str(value))
