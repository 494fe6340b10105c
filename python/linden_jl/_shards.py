"""Which files of a folder are shards, by the command's rules, and what their results are called."""
from __future__ import annotations

import json
import os
import re
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath

SVMLIGHT = (".svm", ".svmlight", ".libsvm")

# The endings of each format. Results keep the first group's formats, and are .npy for the second's, as with the command.
_KEPT = [(".npy",), (".parquet", ".parq", ".pq"), (".arrow", ".arrows", ".feather", ".ipc"), (".csv",), (".tsv", ".tab"),
         (".jsonl", ".ndjson"), (".fvecs",)]
_READ_ONLY = [(".npz",), (".h5", ".hdf5", ".hdf", ".h5ad"), (".safetensors",), (".mtx", ".mm"), SVMLIGHT, (".bvecs",), (".fbin",)]
_FORMAT_OF = {ending: endings[0] for endings in _KEPT + _READ_ONLY for ending in endings}

# The folders of these tables may hold deleted or replaced rows.
_TABLE_MANIFESTS = {"Delta": "_delta_log", "Iceberg": "metadata/*.metadata.json*", "Hudi": ".hoodie",
                    "Lance": "_versions/*.manifest", "Paimon": "snapshot/snapshot-*"}

# Size and time of last change.
Stamp = list[int]


def stamp(path: Path) -> Stamp:
    status = path.stat()
    return [status.st_size, status.st_mtime_ns]


def _unpacked(name: str) -> str:
    return re.sub(r"\.(gz|bz2|xz|zstd?|zip)$", "", name, flags=re.IGNORECASE)


def ending(name: str) -> str:
    return PurePosixPath(_unpacked(name).lower()).suffix


def visible_files(folder: Path) -> list[str]:
    """Paths within the folder, in order, without hidden files, recipes and notes."""
    def fail(error: OSError) -> None:
        raise error

    names: list[str] = []
    for parent, folders, files in os.walk(folder, onerror=fail, followlinks=True):
        folders[:] = filter(_is_visible, folders)
        names += ((Path(parent) / file).relative_to(folder).as_posix() for file in filter(_is_visible, files))
    return sorted(name for name in names if not name.lower().endswith((".linden.json", ".md")))


def find_shards(folder: Path, pattern: str) -> tuple[dict[str, str], list[str]]:
    """The name of each shard with that of its result, and the files that were passed over."""
    files = visible_files(folder)
    shards = [name for name in _current(folder, files) if fnmatchcase(name, pattern) and ending(name) in _FORMAT_OF]
    formats = sorted({_FORMAT_OF[ending(name)] for name in shards})
    if not formats:
        raise ValueError(f"{folder}: no file matches {pattern!r} and ends in one of {', '.join(_FORMAT_OF)}.")
    if len(formats) > 1:
        raise ValueError(f"{folder}: it holds files of several formats ({', '.join(formats)}). Choose one with `pattern`.")
    sources: dict[str, str] = {}
    for name in shards:
        if (other := sources.setdefault(_result_name(name), name)) != name:
            raise ValueError(f"{folder}: {other} and {name} would both be written to {_result_name(name)}. Rename one.")
    return {name: result for result, name in sources.items()}, sorted(set(files) - set(shards))


def _current(folder: Path, files: list[str]) -> list[str]:
    """Leaves out the files that Hugging Face's state.json does not list, and refuses a table with another manifest."""
    listed: dict[PurePosixPath, set[str]] = {}
    for inner in {parent for name in files for parent in PurePosixPath(name).parents}:
        for table, manifest in _TABLE_MANIFESTS.items():
            if any((folder / inner).glob(manifest)):
                raise ValueError(f"{folder / inner}: it is a table of {table}, and only {manifest} tells which files are "
                                 "current. Export the table to Parquet first.")
        if (path := folder / inner / "state.json").is_file():
            state = json.loads(path.read_bytes())
            if isinstance(state, dict) and "_data_files" in state:
                listed[inner] = {file["filename"] for file in state["_data_files"]}
    return [str(path) for path in map(PurePosixPath, files) if path.name in listed.get(path.parent, {path.name})]


def _is_visible(name: str) -> bool:
    # Spark's rule, in which _key=value is a partition.
    return not name.startswith(".") and (not name.startswith("_") or "=" in name)


def _result_name(name: str) -> str:
    if any(ending(name) in endings for endings in _KEPT[1:]):
        return name if name.lower().endswith(".gz") else _unpacked(name)
    path = PurePosixPath(_unpacked(name))
    return str(path if ending(name) == ".npy" else path.with_suffix(".npy"))
