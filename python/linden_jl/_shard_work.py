"""What a worker does with one shard: in its own process for NumPy's and SciPy's files, and else by the `linden` command."""
from __future__ import annotations

import json
import os
import tempfile
import zipfile
import zlib
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterator, Sequence

import numpy as np

from ._batches import project_in_batches
from ._command import BAD_INPUT, run_command
from ._recipes import cached_map
from ._shards import Stamp, stamp

RECIPE_NAME = "_linden.json"
SCRATCH_NAME = "_linden-scratch"


@contextmanager
def replacing(path: Path, folder: Path) -> Iterator[Path]:
    """A temporary path within the output folder. If the block writes it and ends well, it takes the place of `path`."""
    with tempfile.TemporaryDirectory(dir=folder / SCRATCH_NAME) as scratch:
        temporary = Path(scratch) / path.name
        yield temporary
        if temporary.exists():
            # A file under its final name is taken as done, so its bytes must reach the disk before its name does.
            with temporary.open("r+b") as file:
                os.fsync(file.fileno())
            path.parent.mkdir(parents=True, exist_ok=True)
            temporary.replace(path)


@dataclass(frozen=True)
class ShardJob:
    """All that a task is sent beside its shard's name. The recipe is read from the output folder."""
    source: Path
    target: Path
    command: str
    input_options: tuple[str, ...]
    transposed: bool
    threads: int

    def project(self, name: str, result: str, expected: Stamp) -> int | None:
        """Writes one shard's result, whole or not at all, and counts the values clipped. A shard without rows gives None."""
        path, clipped = self.source / name, 0
        with replacing(self.target / result, self.target) as temporary:
            rows = self._open(path)
            if rows is None:
                summary = self._run("project", path, "-o", temporary, "--using", self.target / RECIPE_NAME, "--json")
                clipped = json.loads(summary or "{}").get("clipped", 0)
            elif rows.shape[0] > 0:
                clipped = self._write(rows, path, temporary)
            if stamp(path) != expected:
                raise RuntimeError(f"{path}: it changed during the run. Run again once it is complete.")
            return clipped if temporary.exists() else None

    def columns(self, names: Sequence[str]) -> list[str] | None:
        """What the first shard with rows calls its vector's columns. The command matches the other shards to these."""
        for name in names:
            if self._open(self.source / name) is not None:
                return None
            if summary := self._run("info", self.source / name, "--json"):
                return list(json.loads(summary)["vector_columns"] or []) or None
        return None

    def _open(self, path: Path) -> Any:
        """A mapped array or a CSR matrix; None for a file that is left to the command."""
        if self.input_options or self.transposed:
            return None
        try:
            if path.suffix.lower() == ".npy":
                return np.atleast_2d(np.lib.format.open_memmap(path, mode="r")) if path.stat().st_size else np.empty((0, 0))
            if path.suffix.lower() == ".npz":
                with zipfile.ZipFile(path) as archive:
                    if "format.npy" not in archive.namelist():
                        return None
                import scipy.sparse
                rows = scipy.sparse.load_npz(path).tocsr()
                rows.check_format()
                return rows
        except (ValueError, KeyError, EOFError, zipfile.BadZipFile, zlib.error) as error:
            raise ValueError(f"{path}: it is damaged, or is not an array of numbers ({error}).") from error
        return None

    def _write(self, rows: Any, path: Path, output: Path) -> int:
        clipped: list[int] = []
        projection = cached_map((self.target / RECIPE_NAME).read_text(encoding="utf-8"))
        try:
            with output.open("wb") as file:
                for images in project_in_batches(projection, rows, self.threads, clipped.append):
                    if file.tell() == 0:
                        header = {"descr": images.dtype.str, "fortran_order": False, "shape": (rows.shape[0], projection.dim)}
                        np.lib.format.write_array_header_1_0(file, header)
                    file.write(images.data)
        except ValueError as error:
            raise ValueError(f"{path}: {error}") from None
        return sum(clipped)

    def _run(self, verb: str, path: Path, *arguments: object) -> str:
        """The command's standard output; nothing if the shard has no rows."""
        # The command is looked up here, since a worker may have the package in another place than the caller has.
        status, output, errors = run_command(
            [verb, path, *arguments, *self.input_options, "--threads", self.threads, "--quiet"], self.command,
            if_missing=f"Reading {path} needs the linden command on each worker. Install it, or give its path as `command`.")
        message = errors.strip()
        if status == 0:
            return output
        # A sound file without rows, such as Spark leaves for an empty partition.
        if message.startswith(f"linden: {path}: no vectors, since "):
            return ""
        if status == BAD_INPUT:
            raise ValueError(message)
        raise RuntimeError(f"{path}: the linden command ended with status {status}. {message}")
