"""Projects rows a batch at a time, where all their images would not fit in memory."""
from __future__ import annotations

import re
from typing import Any, Callable, Iterator

import numpy as np

from ._progress import Progress
from ._projection import Projection
from ._rows import Array

# The dense numbers, read or written, in one batch.
_BATCH_ENTRIES = 1 << 23


def project_in_batches(
    projection: Projection, rows: Any, threads: int | None, on_clipped: Callable[[int], object] = lambda count: None,
) -> Iterator[Array]:
    """The images of a CSR matrix, or of an array whose axes after the first are flattened."""
    dense = isinstance(rows, np.ndarray)
    step = max(1, _BATCH_ENTRIES // max(projection.dim, projection.input_dim if dense else 1))
    with Progress("Projecting", rows.shape[0]) as progress:
        for first in range(0, rows.shape[0], step):
            batch = rows[first:first + step]
            try:
                images, clipped = projection._project_counting(batch.reshape(len(batch), -1) if dense else batch, None, threads)
                on_clipped(clipped)
                progress.advance(len(images))
                yield images
            except ValueError as error:
                # The library counts rows from the batch's first.
                raise ValueError(re.sub(r"(?<=^Row )\d+", lambda row: str(first + int(row[0])), str(error))) from None
