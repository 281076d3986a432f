import numpy as np
import pandas as pd
import pytest
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

import mwcore
from helpers import DISTANCES, blobs, make_distance, table
from mwcore import KMedians


@pytest.mark.filterwarnings("ignore:k is .* distinct")
@parametrize_with_checks(
    [KMedians(), KMedians(2, metric="manhattan"), KMedians(3, metric="chebyshev")]
)
def test_scikit_learn_checks(estimator, check):
    check(estimator)


@pytest.mark.parametrize("name", DISTANCES)
def test_it_is_a_thin_layer_over_solve(rng, name):
    points, weights, metric = blobs(rng, 80, 2, 3), rng.random(80), make_distance(name, 2)
    model = KMedians(3, metric=metric, random_state=4).fit(points, sample_weight=weights)
    result = mwcore.solve(points, 3, weights=weights, distance=metric, seed=4)
    np.testing.assert_array_equal(model.cluster_centers_, result.centers)
    np.testing.assert_allclose(
        model.transform(points), table(points, result.centers, metric), atol=1e-8
    )
    assert model.score(points, sample_weight=weights) == pytest.approx(-model.inertia_)


def test_pipeline_with_data_frames(rng):
    frame = pd.DataFrame(blobs(rng, 90, 3, 3, 0.1), columns=list("abc"))
    pipeline = make_pipeline(StandardScaler(), KMedians("auto")).set_output(transform="pandas")
    assert list(pipeline.fit_transform(frame)) == ["kmedians0", "kmedians1", "kmedians2"]
    assert list(pipeline[-1].feature_names_in_) == list("abc")


def test_grid_search_in_two_processes(rng):
    grid = {"n_clusters": [1, 2, 4], "metric": [mwcore.gauges.Lp(1.5)]}
    search = GridSearchCV(KMedians(random_state=0), grid, cv=2, n_jobs=2).fit(blobs(rng, 80, 2, 4))
    assert search.best_params_["n_clusters"] == 4


def test_a_penalty_needs_auto():
    with pytest.raises(ValueError, match="n_clusters='auto'"):
        KMedians(2, penalty=1).fit(np.eye(3))
