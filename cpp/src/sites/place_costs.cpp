#include "sites/place_costs.hpp"

namespace mwcore::detail {

void PlaceCosts::from_point(Id point, double* out, Workspace& workspace) const {
  Vector place(points_.n);
  copy_row(points_, point, place.data());
  for (const Rows& rows : {rows_of(set_.leading), set_.candidates}) {
    Cloud(rows, {nullptr, 0, rows.count}, workspace).each([&](const Block& block, Index first) {
      std::copy_n(metric_.reverse_distances(block, place.data(), workspace), block.count,
                  out + first);
    });
    out += rows.count;
  }
}

void PlaceCosts::to_site(Id site, const Selection& points, double* out,
                         Workspace& workspace) const {
  Vector place(points_.n);
  set_.copy_place(site, place.data());
  Cloud(points_, points, workspace).each([&](const Block& block, Index first) {
    std::copy_n(metric_.distances(block, place.data(), workspace), block.count, out + first);
  });
}

}  // namespace mwcore::detail
