"""Other libraries at their default settings. Each function returns centers."""

import numpy as np
from sklearn.cluster import KMeans
from sklearn.metrics import pairwise_distances

import mwcore
from workloads import Floats


def objective(
    points: Floats, centers: Floats, distance: str = "l2", weights: Floats | None = None
) -> float:
    distances = mwcore.assign(points, centers, distance=distance)[1]
    return float(distances.sum() if weights is None else distances @ weights)


def kmeans(
    points: Floats, k: int, seed: int, n_init: int | str = "auto", weights: Floats | None = None
) -> Floats:
    model = KMeans(k, n_init=n_init, random_state=seed)
    return model.fit(points, sample_weight=weights).cluster_centers_


def fasterpam(points: Floats, k: int, seed: int) -> Floats:
    import kmedoids

    return points[kmedoids.fasterpam(pairwise_distances(points), k, random_state=seed).medoids]


def pyclustering_kmedians(points: Floats, k: int, seed: int) -> Floats:
    """It needs a start, and gets random points."""
    from pyclustering.cluster.kmedians import kmedians
    from pyclustering.utils.metric import distance_metric, type_metric

    start = points[np.random.default_rng(seed).choice(len(points), k, replace=False)]
    model = kmedians(points, start, metric=distance_metric(type_metric.MANHATTAN))
    return np.array(model.process().get_medians())


def faiss_kmeans(points: Floats, k: int, seed: int) -> Floats:
    """With its final assignment, since the others label every point too."""
    import faiss

    model = faiss.Kmeans(points.shape[1], k, seed=seed)
    model.train(points)
    model.assign(points)
    return model.centroids
