#pragma once

#include <array>
#include <cerrno>
#include <charconv>
#include <fstream>
#include <ios>
#include <limits>
#include <locale>
#include <memory>
#include <sstream>
#include <string>
#include <system_error>
#include <type_traits>

#include <odeint_fuzzy/number/detail/message.hpp>
#include <odeint_fuzzy/number/detail/real.hpp>

namespace odeint_fuzzy::detail {

// Digits that read back as the same number, whatever the locale.
template <class Real>
void append_exact(std::string& text, const Real& x) {
  if constexpr (std::numeric_limits<Real>::is_integer) {
    text += std::to_string(x);
  } else if (!is_finite(x)) {
    text += is_nan(x) ? "NaN" : x < 0 ? "-Inf" : "Inf";
#if defined(__cpp_lib_to_chars)
  } else if constexpr (std::is_floating_point_v<Real>) {
    std::array<char, 64> digits{};
    text.append(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), x).ptr);
#endif
  } else {
    std::ostringstream digits;
    digits.imbue(std::locale::classic());
    digits.precision(std::numeric_limits<Real>::max_digits10);
    digits << x;
    text += digits.str();
  }
}

[[noreturn]] inline void fail_output(const char* action, const std::string& target) {
  const std::error_code cause = errno != 0 ? std::error_code(errno, std::generic_category())
                                           : make_error_code(std::io_errc::stream);
  throw std::ios_base::failure(message("cannot ", action, " ", target), cause);
}

inline std::shared_ptr<std::ostream> open_file(const std::string& path) {
  errno = 0;
  auto file = std::make_shared<std::ofstream>(path, std::ios::binary);
  if (!*file) {
    fail_output("open", path);
  }
  return file;
}

// Flushes, because a full disk would otherwise show only in a destructor, which cannot report it.
inline void write_all(std::ostream& out, const std::string& text, const std::string& target) {
  errno = 0;
  if (!out.write(text.data(), static_cast<std::streamsize>(text.size())).flush()) {
    fail_output("write to", target);
  }
}

} // namespace odeint_fuzzy::detail
