#pragma once

#include <locale>
#include <sstream>
#include <stdexcept>
#include <string>

namespace mwcore::detail {

// NOLINTBEGIN(performance-unnecessary-value-param)
/// By value, or each length of a literal would make a function of its own.
template <class... Parts>
[[gnu::cold, gnu::noinline]] std::string join(Parts... parts) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.precision(10);
  (text << ... << parts);
  return text.str();
}

/// The one way in which bad input is reported.
template <class... Parts>
[[noreturn, gnu::cold, gnu::noinline]] void refuse(Parts... parts) {
  throw std::invalid_argument(join(parts...));
}
// NOLINTEND(performance-unnecessary-value-param)

}  // namespace mwcore::detail
