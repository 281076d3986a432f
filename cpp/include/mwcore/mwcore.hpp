// mwcore: place k centers so that the weighted sum of distances to the nearest one is least.
#pragma once

#include "mwcore/distance.hpp"
#include "mwcore/gauges.hpp"
#include "mwcore/infeasible.hpp"
#include "mwcore/load_limit.hpp"
#include "mwcore/options.hpp"
#include "mwcore/points.hpp"
#include "mwcore/result.hpp"
#include "mwcore/sites.hpp"
#include "mwcore/solve.hpp"
