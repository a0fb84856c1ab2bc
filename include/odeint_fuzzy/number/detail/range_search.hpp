#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <stdexcept>
#include <utility>

#include <odeint_fuzzy/number/detail/message.hpp>
#include <odeint_fuzzy/number/detail/poles.hpp>
#include <odeint_fuzzy/number/detail/turning_points.hpp>

namespace odeint_fuzzy::detail {

template <class T>
T golden_section() {
  return static_cast<T>(0.381966011250105);
}

// Finds the extremes of a crisp function on [least, most], smooth or not, and refuses a pole.
template <class T, class Function>
class range_search {
public:
  range_search(Function& f, const T& least, const T& most) : f_(f), least_(least), most_(most) {}

  // A NaN or an overflow that came in goes out again, for the stepper to report.
  T operator()(const T& x) const {
    const T value = is_nan(x) ? x : static_cast<T>(f_(x));
    if (is_finite(x) && !is_finite(value) && !is_nan(value)) {
      refuse("is infinite at ", x);
    }
    return value;
  }

  // Calls visit(x, f(x)) at the extremes in [a, b] that show in for_each_stencil, and at NaNs.
  template <class Visitor>
  void scan(const T& a, const T& b, std::size_t cells, const T& margin, Visitor visit) const {
    // A pole at an end, or within the margin, shows only as a slope far above the next cell's.
    const auto look_at_end = [&](const sample<T>& end, const sample<T>& inner,
                                 const sample<T>& next) {
      if (absolute<T>(inner.value - end.value) >
          4 * margin * static_cast<T>(cells) * absolute<T>(next.value - inner.value)) {
        visit_extreme(end.value < inner.value ? 1 : -1, end, end, inner, visit);
      }
    };
    for_each_stencil(*this, a, b, cells, margin, [&](const stencil<T>& at) {
      if (at.is_first) {
        look_at_end(at.left, at.middle, at.right);
      }
      if (at.is_last) {
        look_at_end(at.right, at.middle, at.left);
      }
      if (at.brackets(1) || at.brackets(-1)) {
        visit_extreme(at.brackets(1) ? 1 : -1, at.left, at.middle, at.right, visit);
      } else if (is_nan(at.middle.value)) {
        visit(at.middle.x, at.middle.value);
      }
    });
  }

private:
  [[noreturn]] void refuse(const char* what, const T& x) const {
    fail<std::domain_error>("image: the function ", what, x, ", in the support [", least_, ", ",
                            most_, "]");
  }

  // Golden-section search for a minimum of sign * f, until the values agree to rounding or no
  // number is left to try. Brent's method stops at half the digits, which is short of a narrow peak
  // and of a pole.
  template <class Visitor>
  void visit_extreme(const T& sign, sample<T> a, sample<T> best, sample<T> b,
                     Visitor& visit) const {
    using std::sqrt;
    const auto depth = [&](const T& x) -> T { return sign * (*this)(x); };
    visit(best.x, best.value);
    for (sample<T>* s : {&a, &best, &b}) {
      s->value *= sign;
    }
    const auto spread = [&]() -> T { return larger(a.value, b.value) - best.value; };
    const T first_spread = spread();
    for (int n = 0; n < most_sections; ++n) {
      if (absolute<T>(a.x - best.x) > absolute<T>(b.x - best.x)) {
        std::swap(a, b);
      }
      const T x = interpolate(best.x, b.x, golden_section<T>());
      if (x == best.x || spread() <= epsilon<T>() * (absolute(best.value) + first_spread)) {
        break;
      }
      const sample<T> trial{x, depth(x)};
      if (is_nan(trial.value) && is_gap_in_domain(x)) {
        visit(x, trial.value);
        return;
      }
      if (trial.value < best.value) {
        a = std::exchange(best, trial);
      } else {
        b = trial;
      }
    }

    const T root = sqrt(epsilon<T>());
    const T reach = larger<T>(root * most_ - root * least_, 16 * epsilon<T>() * absolute(best.x));
    if (is_pole(depth, best, least_, reach) || is_pole(depth, best, most_, reach)) {
      refuse("has a pole at ", best.x);
    }
    visit(best.x, T(sign * best.value));
  }

  // A NaN at one number alone is none: it is the 0 / 0 of a formula such as (x - 1) / |x - 1|.
  bool is_gap_in_domain(const T& x) const {
    const T step = larger<T>(epsilon<T>() * absolute(x), (std::numeric_limits<T>::min)());
    return is_nan((*this)(larger<T>(x - step, least_))) ||
           is_nan((*this)(smaller<T>(x + step, most_)));
  }

  Function& f_;
  T least_, most_;
};

} // namespace odeint_fuzzy::detail
