#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include <odeint_fuzzy/extension/detail/input_space.hpp>

namespace odeint_fuzzy::detail {

// A change to a fuzzy state that means the same on every trajectory: crisp amounts added to
// components, or crisp values put in their place.
template <class T>
class crisp_edit {
public:
  // Empty if the change is of another kind.
  template <class Number>
  static std::optional<crisp_edit> between(const std::vector<Number>& before,
                                           const std::vector<Number>& after) {
    if (before.size() != after.size()) {
      return std::nullopt;
    }
    crisp_edit edit;
    for (std::size_t k = 0; k < after.size(); ++k) {
      const Number& u = after[k];
      if (u == before[k]) {
        continue;
      }
      const T dose = u.lower(0) - before[k].lower(0);
      const T rounding = 4 * epsilon<T>() * (magnitude(u) + magnitude(before[k]));
      if (!is_finite(rounding)) {
        return std::nullopt;
      }
      if (u.lower(0) == u.upper(0) && is_fuzzy_number(u, 0)) {
        edit.changes_.push_back({k, u.lower(0), true});
      } else if (same_shape(u, before[k]) && hausdorff_distance(u, before[k] + dose) <= rounding) {
        edit.changes_.push_back({k, dose, false});
      } else {
        return std::nullopt;
      }
    }
    return edit;
  }

  void operator()(const input_space<T>& /*space*/, T* row, const T* /*point*/) const {
    for (const auto& [component, amount, replaces] : changes_) {
      row[component] = replaces ? amount : row[component] + amount;
    }
  }

private:
  struct change {
    std::size_t component;
    T amount;
    bool replaces;
  };
  std::vector<change> changes_;
};

} // namespace odeint_fuzzy::detail
