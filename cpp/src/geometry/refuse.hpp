#pragma once

#include <locale>
#include <sstream>
#include <stdexcept>
#include <string>

namespace mwcore::detail {

template <class... Parts>
std::string join(const Parts&... parts) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.precision(10);
  (text << ... << parts);
  return text.str();
}

/// The one way in which bad input is reported.
template <class... Parts>
[[noreturn]] void refuse(const Parts&... parts) {
  throw std::invalid_argument(join(parts...));
}

}  // namespace mwcore::detail
