// Between (latitude, longitude) in degrees and points in space on the Earth's sphere; and from a
// vector to the unit sphere.
#pragma once

#include "kernels/block.hpp"

namespace mwcore::detail {

constexpr double kPi = 3.14159265358979323846;

/// Every spelling of one place, such as longitude 180 and -180, gives the same three numbers.
void embed(double latitude, double longitude, double* point);

/// Writes the latitude, then the longitude in [-180, 180].
void to_degrees(const double* point, double* degrees);

/// Scales n numbers to length 1, and returns the greatest size that one had. That is 0 for zeros,
/// which stay, and not finite if one of them is not.
double normalize(double* vector, int n);

}  // namespace mwcore::detail
