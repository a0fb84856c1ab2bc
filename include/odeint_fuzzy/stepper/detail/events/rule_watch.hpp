#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <limits>
#include <stdexcept>
#include <vector>

#include <odeint_fuzzy/number/differentiability.hpp>
#include <odeint_fuzzy/state/detail/components.hpp>
#include <odeint_fuzzy/stepper/detail/events/first_crossing.hpp>

namespace odeint_fuzzy::detail {

// Evaluates a user's switching rule against `sides`, the case that it last asked for in each
// component of this process.
template <class State, class Time>
class rule_watch {
public:
  using sides_type = std::vector<differentiability>;

  // Gives one value for the whole state, or one for each component. May be empty.
  std::function<void(const State&, const Time&, std::vector<margin_type>&)> function;

  // The components, in order, in which the last call of turns() found it on the other side.
  const std::vector<std::size_t>& turned() const { return turned_; }

  bool turns(const State& x, const Time& t, const sides_type& sides) {
    turned_.clear();
    if (function) {
      evaluate(x, t, sides);
      for (std::size_t k = 0; k < sides.size(); ++k) {
        if (margin_of(k, sides) < 0) {
          turned_.push_back(k);
        }
      }
    }
    return !turned_.empty();
  }

  // Positive while none of those has turned. Always finite.
  margin_type margin(const State& x, const Time& t, const sides_type& sides) {
    constexpr margin_type huge = (std::numeric_limits<double>::max)();
    margin_type least = huge;
    if (function) {
      evaluate(x, t, sides);
      for (const std::size_t k : turned_) {
        least = std::clamp(margin_of(k, sides), -huge, least);
      }
    }
    return least;
  }

private:
  margin_type margin_of(std::size_t k, const sides_type& sides) const {
    const margin_type value = values_[values_.size() == 1 ? 0 : k];
    return sides[k] == differentiability::i ? value : -value;
  }

  void evaluate(const State& x, const Time& t, const sides_type& sides) {
    function(x, t, values_);
    if (values_.size() != 1 && values_.size() != sides.size()) {
      fail("the switching rule returned ", values_.size(), " values for ", sides.size(),
           " components");
    }
    if (on_any_rank(x, std::any_of(values_.begin(), values_.end(), is_nan<margin_type>))) {
      fail<std::domain_error>("the switching rule returned NaN at t = ", t);
    }
  }

  std::vector<margin_type> values_;
  std::vector<std::size_t> turned_;
};

} // namespace odeint_fuzzy::detail
