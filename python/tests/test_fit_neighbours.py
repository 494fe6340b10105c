import pickle

import numpy as np
import pytest
import scipy.sparse
from numpy.testing import assert_array_equal
from scipy.spatial.distance import cdist

from linden_jl import fit


def fading(rows, seed):
    return np.random.default_rng(seed).normal(size=(rows, 40)) * 0.85 ** np.arange(40) + 1


@pytest.mark.parametrize("kind", [np.asarray, scipy.sparse.csr_matrix])
def test_the_evidence_is_the_recall_of_the_images(kind):
    rows, queries = fading(600, 1), fading(200, 2)
    small = fit(kind(rows), recall=0.9, metric="cosine", queries=kind(queries), top=5)
    truth, found = (
        np.argsort(cdist(f(queries), f(rows), "cosine"), axis=1)[:, :5] for f in (np.asarray, small.project))
    evidence = small.neighbour_evidence
    assert evidence.recall == pytest.approx(np.mean([len(set(a) & set(b)) for a, b in zip(truth, found)]) / 5)
    assert (evidence.metric, evidence.target_recall, evidence.queries, small.evidence) == ("cosine", 0.9, 200, None)
    copy = pickle.loads(pickle.dumps(small))
    assert copy.neighbour_evidence == evidence
    assert_array_equal(copy.project(rows), small.project(rows))


@pytest.mark.parametrize(
    "options", [{}, dict(eps=0.2, dim=4), dict(eps=0.2, metric="dot"), dict(dim=4, refine=True), dict(dim=41)])
def test_mixed_or_impossible_goals_are_refused(options):
    with pytest.raises(ValueError):
        fit(fading(50, 1), **options)
