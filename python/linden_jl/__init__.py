"""Make high-dimensional vectors smaller, keep their distances, and check that they were kept."""
from importlib import import_module
from typing import TYPE_CHECKING

from . import files as files  # noqa: F401
from ._advise import Advice, AdviceAnswer, AdviceCurve, AdvicePoint, advise
from ._code_index import CodeIndex, CodeNeighbours
from ._codec import Codec
from ._fit import fit
from ._library import kernel
from ._plan import CodePlan, Plan, PlanAlternative, plan, plan_codes
from ._projection import FitEvidence, NeighbourEvidence, Projection
from ._search import Neighbours, SearchIndex, search
from ._verify import CodeVerification, Pair, Verification, verify

# These need scikit-learn or Dask, so they are imported on first use and left out of `import *`.
_LAZY = {
    "RandomProjection": "._estimator",
    "GaussianRandomProjection": "._estimator",
    "SparseRandomProjection": "._estimator",
    "johnson_lindenstrauss_min_dim": "._estimator",
    "FittedProjection": "._estimator_fitted",
    "Compressor": "._estimator_codes",
    "project_folder": "._cluster",
    "compress_folder": "._cluster_compress",
    "search_folder": "._cluster_search",
}

__all__ = [
    "Advice", "AdviceAnswer", "AdviceCurve", "AdvicePoint", "CodeIndex", "CodeNeighbours", "CodePlan", "CodeVerification",
    "Codec", "FitEvidence", "NeighbourEvidence", "Neighbours", "Pair", "Plan", "PlanAlternative", "Projection",
    "SearchIndex", "Verification", "advise", "fit", "kernel", "plan", "plan_codes", "search", "verify",
]

if TYPE_CHECKING:
    from ._cluster import project_folder as project_folder  # noqa: F401
    from ._cluster_compress import compress_folder as compress_folder  # noqa: F401
    from ._cluster_search import search_folder as search_folder  # noqa: F401
    from ._estimator import (  # noqa: F401
        GaussianRandomProjection as GaussianRandomProjection, RandomProjection as RandomProjection,
        SparseRandomProjection as SparseRandomProjection, johnson_lindenstrauss_min_dim as johnson_lindenstrauss_min_dim)
    from ._estimator_codes import Compressor as Compressor  # noqa: F401
    from ._estimator_fitted import FittedProjection as FittedProjection  # noqa: F401
else:
    def __getattr__(name: str) -> object:
        if name not in _LAZY:
            hint = f". For files, there is {__name__}.files.{name}." if name in files.__all__ else ""
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}{hint}")
        return getattr(import_module(_LAZY[name], __name__), name)
