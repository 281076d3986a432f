"""Other libraries at their default settings. Each clustering returns centers."""

import numpy as np
from numpy.typing import NDArray
from sklearn.cluster import KMeans
from sklearn.metrics import pairwise_distances

import mwcore
from workloads import Floats

SUPER_ASSIGNMENTS = ("assign", "assign_training_points")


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


def faiss_assign(points: Floats, centers: Floats) -> NDArray[np.int64]:
    """The labels, by its exact search."""
    import faiss

    return faiss.knn(points, centers, 1)[1].ravel()


def super_kmeans(points: Floats, k: int, seed: int, assignment: str = "assign") -> Floats:
    """With its final assignment, by one of the methods in SUPER_ASSIGNMENTS."""
    from superkmeans import SuperKMeans

    model = SuperKMeans(k, points.shape[1], seed=seed)
    centers = model.train(points)
    getattr(model, assignment)(points, centers)
    return centers


def intel_kmeans(points: Floats, k: int, seed: int) -> Floats:
    """scikit-learn-intelex's KMeans, whose fit labels every point."""
    from sklearnex.cluster import KMeans as IntelKMeans

    return IntelKMeans(k, random_state=seed).fit(points).cluster_centers_
