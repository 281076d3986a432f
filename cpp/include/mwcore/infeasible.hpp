#pragma once

#include <stdexcept>
#include <string>

namespace mwcore {

/// No solution serves every point within the problem's limits. The message has the cause.
class Infeasible : public std::invalid_argument {
 public:
  Infeasible(const std::string& message, bool proven)
      : std::invalid_argument(message), proven_(proven) {}

  /// True if there is no solution; false if the search only found none.
  [[nodiscard]] bool proven() const { return proven_; }

 private:
  bool proven_;
};

}  // namespace mwcore
