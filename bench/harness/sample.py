"""Makes samples/sentences.parquet and samples/queries.parquet: run `python -m harness.sample ../samples` in bench/."""
import sys
import tempfile
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from .datasets import embed, synsets

ROWS = 2000
FOOD = "13"  # WordNet's lexicographer file noun.food
QUERIES = {
    "cold dessert": "a cold dessert made from fruit",
    "hot drink": "something hot to drink in the morning",
    "blue cheese": "a strong cheese with blue mould",
    "fish soup": "a thick soup with seafood",
    "flat bread": "flat bread from India",
}


def foods() -> dict[str, str]:
    """Definitions by their first word, in WordNet's order. Of several with one word, the first is taken."""
    found: dict[str, str] = {}
    for fields, definition in synsets():
        if fields[1] == FOOD:
            found.setdefault(fields[4].replace("_", " "), definition)
    chosen = set(np.random.default_rng(0).permutation(len(found))[:ROWS].tolist())
    return {word: definition for row, (word, definition) in enumerate(found.items()) if row in chosen}


def licence(folder: Path) -> str:
    """WordNet's notice, which must go with every copy."""
    page = (folder / "README.md").read_text(encoding="utf-8")
    return page[page.index("    This software and database"):page.index("preserve same.")] + "preserve same."


def main(folder: Path) -> None:
    definitions = foods()
    with tempfile.TemporaryDirectory() as scratch:
        vectors = embed([*definitions.values(), *QUERIES.values()], Path(scratch)).astype(np.float16)
    for name, texts, rows, notes in [
            ("sentences", definitions, vectors[:ROWS], {"licence": licence(folder)}), ("queries", QUERIES, vectors[ROWS:], None)]:
        column = pa.FixedSizeListArray.from_arrays(pa.array(rows.ravel()), rows.shape[1])
        table = pa.table({"id": list(texts), "text": list(texts.values()), "embedding": column}, metadata=notes)
        pq.write_table(table, folder / f"{name}.parquet", compression="zstd", use_dictionary=False)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
