#pragma once

#include <initializer_list>
#include <locale>
#include <sstream>
#include <stdexcept>
#include <string>
#include <type_traits>

#include <odeint_fuzzy/number/detail/compiler.hpp>

namespace odeint_fuzzy::detail {

// One part of a phrase. Hiding its type spares the compiler a stream for each kind of phrase.
class phrase_part {
public:
  template <class Part>
  explicit phrase_part(const Part& part) : part_(&part), write_(write_as<Part>) {}

  void write(std::ostream& out) const { write_(out, part_); }

private:
  template <class Part>
  static void write_as(std::ostream& out, const void* part) {
    out << *static_cast<const Part*>(part);
  }

  const void* part_;
  void (*write_)(std::ostream&, const void*);
};

ODEINT_FUZZY_COLD inline std::string joined(std::initializer_list<phrase_part> parts) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.precision(15);
  for (const phrase_part& part : parts) {
    part.write(text);
  }
  return text.str();
}

template <class... Parts>
std::string phrase(const Parts&... parts) {
  return joined({phrase_part(static_cast<std::decay_t<const Parts&>>(parts))...});
}

inline constexpr const char* message_prefix = "odeint_fuzzy: ";

template <class... Parts>
std::string message(const Parts&... parts) {
  return phrase(message_prefix, parts...);
}

template <class Error>
[[noreturn]] ODEINT_FUZZY_COLD void throw_with(std::initializer_list<phrase_part> parts) {
  throw Error(message_prefix + joined(parts));
}

// Takes its parts by value, so that a hot caller need not keep them in memory.
template <class Error = std::invalid_argument, class... Parts>
[[noreturn]] ODEINT_FUZZY_COLD void fail(Parts... parts) {
  throw_with<Error>({phrase_part(parts)...});
}

} // namespace odeint_fuzzy::detail
