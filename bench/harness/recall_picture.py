"""The picture of recall against bytes a row, with a panel for each data set."""
from dataclasses import dataclass
from typing import Any

DEFAULT, RANDOM = "Linden", "Linden, random codes"
# Okabe and Ito's colours, and a marker each, so that no line is known by colour alone.
STYLES: dict[str, dict[str, Any]] = {
    DEFAULT: {"color": "#0072b2", "marker": "o", "linewidth": 2.4, "zorder": 4},
    RANDOM: {"color": "#56b4e9", "marker": "o", "markerfacecolor": "white", "linestyle": "--", "zorder": 3},
    "FAISS RaBitQ": {"color": "#d55e00", "marker": "s"},
    "FAISS EDEN": {"color": "#e69f00", "marker": "^"},
    "FAISS PQ": {"color": "#777777", "marker": "v"},
    "FAISS OPQ": {"color": "#000000", "marker": "x", "markersize": 7, "zorder": 5},
}


@dataclass(frozen=True)
class Point:
    family: str
    kind: str
    bytes: int
    recall: float
    queries: int


def draw(panels: dict[str, list[Point]], faiss_version: str, path: str) -> None:
    import matplotlib.figure
    figure = matplotlib.figure.Figure(figsize=(max(7, 3.5 * len(panels)), 4), layout="constrained")
    every = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
    lines = {}
    for axes, (title, points) in zip(every, panels.items()):
        for family, style in STYLES.items():
            if curve := sorted((point.bytes, point.recall) for point in points if point.family == family):
                lines[family], = axes.plot(*zip(*curve), **{"linewidth": 1.2, "markersize": 4.5, **style})
        axes.set(title=title, xlabel="Bytes a row", xlim=(0, None))
        axes.grid(alpha=0.25)
        axes.spines[["top", "right"]].set_visible(False)
    every[0].set(ylabel="Recall@10 from the codes alone", ylim=(None, 1))
    shown = [family for family in STYLES if family in lines]
    labels = [family.replace("FAISS", f"FAISS {faiss_version}") for family in shown]
    figure.legend([lines[family] for family in shown], labels, loc="outside lower center", ncols=3, frameon=False)
    figure.savefig(path, dpi=130)
