"""A pytest plug-in that puts Linden's random projections in the place of scikit-learn's, before any test imports them."""
import sklearn.random_projection

import linden_jl

for name in ("GaussianRandomProjection", "SparseRandomProjection", "johnson_lindenstrauss_min_dim"):
    setattr(sklearn.random_projection, name, getattr(linden_jl, name))
