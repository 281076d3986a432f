"""Limits recounted, and solved as integer programs, without the library."""

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from helpers import table


def per_center(limit, result, default):
    if limit is None or np.isscalar(limit):
        return np.full(result.k, default if limit is None else limit, dtype=float)
    if result.sites is None:
        return np.take(limit, range(result.k), mode="clip")
    fixed = (result.sites < 0).sum()
    return np.asarray(limit)[np.r_[np.arange(fixed), fixed + result.sites[fixed:]]]


def check_limits(result, points, **request):
    """Everything in the result follows from its centers and flows, and meets the request."""
    get = request.get
    distance = get("distance", "l2")
    costs = points[:, result.sites] if distance == "precomputed" else None
    costs = table(points, result.centers, distance) if costs is None else costs
    weights = np.ones(len(points)) if get("weights") is None else get("weights")
    demands = weights if get("demands") is None else get("demands")
    flows = result.flows
    assert (flows.share > 0).all()
    assert get("split") or len(flows) == len(points)
    shares = np.zeros(costs.shape)
    shares[flows.point, flows.center] = flows.share
    np.testing.assert_allclose(shares.sum(axis=1), 1, rtol=1e-12)
    np.testing.assert_array_equal(shares[range(len(points)), result.labels], shares.max(axis=1))
    used = np.where(shares > 0, costs, 0)
    np.testing.assert_allclose(result.distances, (shares * used).sum(axis=1), rtol=1e-9, atol=1e-8)
    clients = (weights > 0) | (demands > 0)
    objective = weights[clients] @ result.distances[clients]
    np.testing.assert_allclose(result.objective, objective, rtol=1e-9)
    np.testing.assert_allclose(result.loads, demands @ shares, rtol=1e-9, atol=1e-12)
    assert (result.loads <= per_center(get("capacity"), result, np.inf) * (1 + 1e-9)).all()
    assert (result.loads >= per_center(get("min_load"), result, 0) * (1 - 1e-9)).all()
    assert used[clients].max() < np.inf
    if get("max_distance") is not None:
        assert used[clients].max() <= get("max_distance") * (1 + 1e-9)
    paid = (get("penalty") or 0) * result.k
    if get("site_costs") is not None:
        paid += get("site_costs")[result.sites[result.sites >= 0]].sum()
    np.testing.assert_allclose(result.penalized_objective, objective + paid, rtol=1e-9)
    assert result.k == get("k", result.k) <= get("max_k", result.k)


def optimum(costs, relaxed=False, **request):
    """The number of sites and the least value for a cost matrix; None if there is no solution."""
    get = request.get
    m, s = costs.shape
    weights = get("weights", np.ones(m))
    demands = get("demands", weights)
    clients = (weights > 0) | (demands > 0)
    usable = (costs <= get("max_distance", 1e300)) | ~clients[:, None]
    one, loads = sparse.eye(s), sparse.kron([demands], sparse.eye(s))
    capacity = np.minimum(np.broadcast_to(get("capacity", np.inf), s), demands.sum())
    least = np.broadcast_to(get("min_load", 0.0), s).astype(float)
    count = np.r_[np.ones(s), np.zeros(m * s)]
    rules = [
        LinearConstraint(
            sparse.hstack([np.zeros((m, s)), sparse.kron(sparse.eye(m), [[1] * s])]), 1, 1
        ),
        LinearConstraint(sparse.hstack([-sparse.kron([[1]] * m, one), sparse.eye(m * s)]), ub=0),
        LinearConstraint(sparse.hstack([-sparse.diags(capacity), loads]), ub=0),
        LinearConstraint(sparse.hstack([-sparse.diags(least), loads]), lb=0),
        LinearConstraint(count, get("k", 1), get("k", get("max_k", s))),
    ]
    model = {
        "integrality": np.repeat([not relaxed, not (relaxed or get("split"))], [s, m * s]),
        "bounds": Bounds(
            np.isin(range(s + m * s), get("fixed", [])), np.r_[[1] * s, usable.ravel()]
        ),
        "options": {"mip_rel_gap": 1e-9},
    }
    if not {"k", "penalty", "site_costs"} & set(request):
        if (fewest := milp(count, constraints=rules, **model).fun) is None:
            return None
        rules.append(LinearConstraint(count, round(fewest), round(fewest)))
    opening = get("site_costs", np.zeros(s)) + get("penalty", 0)
    paid = weights[:, None] * np.where(usable & clients[:, None], costs, 0)
    best = milp(np.r_[opening, paid.ravel()], constraints=rules, **model)
    return None if best.fun is None else (round(best.x[:s].sum()), best.fun)


def random_request(rng, m, slots, scale=1.0, *, sites=True):
    """Any combination of the options. A limit for each center has so many `slots`."""
    request = {}
    if rng.random() < 0.6:
        request["weights"] = rng.integers(0, 5, m) + np.eye(m)[0]
    if rng.random() < 0.5:
        request["demands"] = rng.integers(0, 6, m) / rng.choice([1, 10])
    total = request.get("demands", request.get("weights", np.ones(m))).sum()
    count = rng.choice(["k", "k", "penalty", "fewest", "site_costs" if sites else "k"])
    k = int(rng.integers(2, 5))
    slots = slots if sites else k if count == "k" else None
    if count == "k":
        request["k"] = k
    if count == "penalty":
        request |= {"penalty": rng.uniform(0, 6) * scale, "max_k": 6}

    def limit(low, high):
        return rng.uniform(low, high, slots if rng.random() < 0.4 else None) * total / k

    if rng.random() < 0.4:
        request["max_distance"] = rng.uniform(1.5, 4) * scale
    if rng.random() < 0.75 or "max_distance" not in request:
        request["capacity"] = limit(0.9, 1.6)
    if rng.random() < 0.3:
        request["min_load"] = limit(0.3, 0.9)
    request["split"] = bool(rng.random() < 0.4)
    return request, count == "site_costs" or (sites and count == "k" and rng.random() < 0.3)
