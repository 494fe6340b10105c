"""The parts of a recipe's text that the estimators and the cluster need, and the maps that a worker keeps."""
from __future__ import annotations

import json
from functools import lru_cache
from threading import Lock
from typing import Any, Sequence

from ._projection import Projection

_making = Lock()
_kept = lru_cache(maxsize=4)(Projection.from_recipe)


def cached_map(recipe: str) -> Projection:
    """The recipe's map, made once in each process however many tasks ask at the same time."""
    with _making:
        return _kept(recipe)


def reading_of(recipe: str) -> dict[str, Any]:
    """How the recipe's input was read: `columns`, `index_base` and `transposed`, where it says."""
    return dict(json.loads(recipe).get("input", {}))


def with_columns(recipe: str, columns: Sequence[str]) -> str:
    """The same map, for a table whose columns have these names."""
    fields = json.loads(recipe)
    fields["input"] = {"transposed": False, **fields.get("input", {}), "columns": list(columns)}
    return json.dumps(fields, indent=2) + "\n"


def same_map(first: str, second: str) -> bool:
    """Fingerprints are left out, since they differ by rounding between instruction sets."""
    ours, theirs = json.loads(first), json.loads(second)
    return all(ours.get(name) == theirs.get(name)
               for name in ("method", "definition", "input_dim", "dim", "nonzeros", "seed", "matrix", "output"))
