"""Projects a folder of shards on Dask, and keeps the record by which a later run knows what is done."""
from __future__ import annotations

import json
import os
import shutil
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Sequence

from dask.base import compute
from dask.delayed import delayed

from ._projection import Projection
from ._recipes import reading_of, same_map, with_columns
from ._shard_work import RECIPE_NAME, SCRATCH_NAME, ShardJob, replacing
from ._shards import SVMLIGHT, ending, find_shards, stamp, visible_files

_RECORD_NAME = "_linden-inputs.json"
_SUCCESS_NAME = "_SUCCESS"


@dataclass(frozen=True)
class FolderResult:
    """Names within the input folder: projected by this run, done by an earlier one, and without rows or not shards."""
    projected: list[str]
    already_done: list[str]
    passed_over: list[str]
    # The values that this run clipped to int8's range.
    clipped: int = 0


def project_folder(
    source: str | os.PathLike[str], target: str | os.PathLike[str], using: Any, *, client: Any = None, pattern: str = "*",
    input_options: Sequence[str] = (), command: str | os.PathLike[str] = "linden", threads: int = 1,
) -> FolderResult:
    """Projects each shard in `source` to a file in `target`, a Dask task a shard. A rerun does only what is missing or changed.

    Parameters
    ----------
    source, target : path
        Folders that the caller and every worker see under the same path.
    using : path, Projection or fitted estimator
        The map.
    client : distributed.Client or None
        By default Dask's current scheduler, which without a client is this machine's threads.
    pattern : str
        Takes only the files whose paths within `source` match, such as "*.parquet".
    input_options : list of str
        The command's input options, such as ["--column", "embedding"].
    command : path
        The `linden` command on the workers. It reads all but .npy and sparse .npz, and those too if there are options.
    threads : int
        For each task.
    """
    source, target = Path(source).resolve(), Path(target).resolve()
    if isinstance(input_options, str):
        raise ValueError(f"input_options must be a list of words, such as {input_options.split()}.")
    if source == target or source in target.parents or target in source.parents:
        raise ValueError(f"The folders {source} and {target} must lie apart, or results would be taken for shards.")
    recipe = _recipe_of(using)
    reading = reading_of(recipe)
    results, passed_over = find_shards(source, pattern)
    _require_index_base(source, next(iter(results)), reading, input_options)
    _require_own_folder(target, recipe, set(results.values()))

    job = ShardJob(source, target, os.fspath(command), tuple(input_options), bool(reading.get("transposed")), threads)
    earlier = _read_record(target) if any((target / result).is_file() for result in results.values()) else {}
    record: dict[str, Any] = {
        "options": list(input_options), "transposed": job.transposed, "index_base": reading.get("index_base"),
        "columns": reading.get("columns") or (earlier.get("columns") if earlier.get("options") == list(input_options) else None)}
    if record["columns"] is None and not job.transposed and not earlier.items() >= record.items():
        record["columns"] = delayed(job.columns)(list(results)).compute(scheduler=client)
    if record["columns"] != reading.get("columns"):
        recipe = with_columns(recipe, record["columns"])
    done = earlier.get("shards", {}) if earlier.items() >= record.items() else {}
    stamps = record["shards"] = {name: stamp(source / name) for name in results}
    missing = [name for name in results if done.get(name) != stamps[name] or not (target / results[name]).is_file()]

    (target / SCRATCH_NAME).mkdir(parents=True, exist_ok=True)
    # Stale results go before the record names their new inputs, so that no crash leaves one that looks done.
    for name in [_SUCCESS_NAME, *(results[name] for name in missing)] if missing else []:
        (target / name).unlink(missing_ok=True)
    for name, text in ((RECIPE_NAME, recipe), (_RECORD_NAME, json.dumps(record))):
        with replacing(target / name, target) as temporary:
            temporary.write_text(text, encoding="utf-8")

    tasks = [delayed(job.project, name="linden-shard")(name, results[name], stamps[name]) for name in missing]
    written = dict(zip(missing, compute(*tasks, scheduler=client)))
    shutil.rmtree(target / SCRATCH_NAME, ignore_errors=True)
    (target / _SUCCESS_NAME).touch()
    if clipped := sum(count or 0 for count in written.values()):
        warnings.warn(f"Values beyond the map's int8 range were clipped: {clipped:,}.", RuntimeWarning, stacklevel=2)
    return FolderResult(
        projected=[name for name in missing if written[name] is not None],
        already_done=[name for name in results if name not in written],
        passed_over=sorted(passed_over + [name for name in missing if written[name] is None]),
        clipped=clipped)


def _recipe_of(using: Any) -> str:
    if hasattr(using, "_named_map"):
        using = using._named_map()
    return (using if isinstance(using, Projection) else Projection.load(using)).recipe


def _require_index_base(source: Path, shard: str, reading: dict[str, Any], options: Sequence[str]) -> None:
    if ending(shard) in SVMLIGHT and "index_base" not in reading and not any(word.startswith("--index-base") for word in options):
        raise ValueError(f"{source}: each svmlight shard would guess its own first index. "
                         "Give input_options=['--index-base', '1'], or '0'.")


def _require_own_folder(target: Path, recipe: str, results: set[str]) -> None:
    if not target.exists():
        return
    present = visible_files(target)
    if (target / RECIPE_NAME).exists():
        if not same_map(Projection.load(target / RECIPE_NAME).recipe, recipe):
            raise ValueError(f"{target}: it holds the results of another map. To go on with that one, give using="
                             f"{str(target / RECIPE_NAME)!r}. Otherwise choose an empty folder.")
    elif present:
        raise ValueError(f"{target}: it holds {present[0]}, but no {RECIPE_NAME} to name its map. Choose an empty folder.")
    if strays := [name for name in present if name not in results]:
        raise ValueError(f"{target}: it holds {strays[0]}, which none of the shards gives. Delete it, or choose an empty folder.")


def _read_record(target: Path) -> dict[str, Any]:
    """Without a sound record, nothing in the folder is known to be done."""
    try:
        return dict(json.loads((target / _RECORD_NAME).read_bytes()))
    except (FileNotFoundError, ValueError, TypeError):
        return {}
