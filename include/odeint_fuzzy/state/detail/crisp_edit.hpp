#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include <odeint_fuzzy/number/measures.hpp>
#include <odeint_fuzzy/state/detail/comparison.hpp>

namespace odeint_fuzzy::detail {

// A change to a fuzzy state that means the same on every trajectory: crisp amounts added to
// components, or crisp values put in their place.
template <class T>
struct crisp_edit {
  struct change {
    std::size_t component;
    T amount, rounding;
    bool replaces;
  };
  std::vector<change> changes;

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
        edit.changes.push_back({k, u.lower(0), 0, true});
      } else if (same_shape(u, before[k]) && hausdorff_distance(u, before[k] + dose) <= rounding) {
        edit.changes.push_back({k, dose, rounding, false});
      } else {
        return std::nullopt;
      }
    }
    return edit;
  }

  void apply_to(T* row) const {
    for (const change& each : changes) {
      row[each.component] = each.replaces ? each.amount : row[each.component] + each.amount;
    }
  }
};

} // namespace odeint_fuzzy::detail
