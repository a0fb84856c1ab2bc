#pragma once

#include <cstddef>
#include <optional>

#include <odeint_fuzzy/number/arithmetic.hpp>
#include <odeint_fuzzy/number/measures.hpp>

namespace odeint_fuzzy {

/// The fuzzy number w with u = v + w, if there is one. Rounding in u and v is forgiven.
template <class T, std::size_t L>
std::optional<fuzzy_number<T, L>> hukuhara_difference(const fuzzy_number<T, L>& u,
                                                      const fuzzy_number<T, L>& v) {
  auto w = detail::transform([](const auto& x, const auto& y) { return x - y; }, u, v);
  const T scale = detail::larger(detail::magnitude(u), detail::magnitude(v));
  if (!is_fuzzy_number(w, 8 * detail::epsilon<T>() * scale)) {
    return std::nullopt;
  }
  detail::close_gaps(w);
  return w;
}

/// The generalized Hukuhara difference: the w with u = v + w or v = u - w, if there is one.
template <class T, std::size_t L>
std::optional<fuzzy_number<T, L>> gh_difference(const fuzzy_number<T, L>& u,
                                                const fuzzy_number<T, L>& v) {
  if (auto w = hukuhara_difference(u, v)) {
    return w;
  }
  if (const auto w = hukuhara_difference(v, u)) {
    return -*w;
  }
  return std::nullopt;
}

} // namespace odeint_fuzzy
