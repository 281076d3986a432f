"""The linear relaxation of a location problem without capacities, solved by HiGHS.

The usual model has a variable for each pair, and is out of reach beyond a few hundred points.
Benders' decomposition has the same optimum. It keeps the share y_j of each site and the cost t_i of
each point, and adds the violated ones of the cuts t_i >= d - sum_j max(0, d - c_ij) y_j.
"""

import time

import highspy
import numpy as np
from scipy import sparse

from location import Instance
from workloads import Floats

TOLERANCE = 1e-5  # of the value, between its bounds from below and above
STEP = 0.3  # cuts at shares this far towards the last optimum keep the iterations from zigzagging


def cuts_at(shares: Floats, costs: Floats, order: np.ndarray) -> tuple[Floats, Floats]:
    """For each point, the cost d at which the shares reach 1, and the cuts' slopes."""
    rows = np.arange(len(costs))
    last = (shares[order].cumsum(axis=1) >= 1 - 1e-9).argmax(axis=1)
    levels = costs[rows, order[rows, last]]
    return levels, np.maximum(levels[:, None] - costs, 0)


def relaxed_value(instance: Instance, seconds: float) -> float | None:
    """None if the time runs out."""
    deadline = time.perf_counter() + seconds
    costs, k = instance.costs, instance.request.get("k")
    (m, s), order = costs.shape, costs.argsort(axis=1)
    opening = instance.request.get("site_costs", np.zeros(s))
    model = highspy.Highs()
    model.silent()
    model.addVars(s + m, np.zeros(s + m), np.repeat([1, np.inf], [s, m]))
    model.changeColsCost(s + m, np.arange(s + m), np.concatenate([opening, np.ones(m)]))
    model.addRow(k or 1, k or s, s, np.arange(s), np.ones(s))

    shares, optimum = np.full(s, (k or 1) / s), None
    lower, upper, step = 0.0, np.inf, STEP
    while (left := deadline - time.perf_counter()) > 0:
        levels, slopes = cuts_at(shares, costs, order)
        upper = min(upper, opening @ shares + (levels - slopes @ shares).sum())
        if upper - lower <= TOLERANCE * upper:
            return upper
        cuts = sparse.hstack([sparse.csr_array(slopes), sparse.eye_array(m)], format="csr")
        if optimum is not None:
            violated = cuts @ optimum < levels * (1 - TOLERANCE / 10)
            cuts, levels = cuts[violated], levels[violated]
        tops = np.full(len(levels), np.inf)
        model.addRows(len(levels), levels, tops, cuts.nnz, cuts.indptr, cuts.indices, cuts.data)
        model.setOptionValue("time_limit", model.getRunTime() + left)
        model.run()
        if model.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            break
        optimum, value = np.array(model.getSolution().col_value), model.getObjectiveValue()
        step = 1 if value - lower <= TOLERANCE * value else step
        lower = value
        shares += step * (optimum[:s] - shares)
    return None
