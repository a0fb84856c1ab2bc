#pragma once

#include <algorithm>
#include <boost/math/constants/constants.hpp>
#include <cmath>
#include <cstddef>
#include <limits>
#include <stdexcept>
#include <string>

#include <odeint_fuzzy/number/detail/gaps.hpp>
#include <odeint_fuzzy/number/detail/pack_functions.hpp>

// The range of an elementary function on each cut, from its description. A reversed cut gives the
// range on its hull, reversed, which is the continuous extension.
namespace odeint_fuzzy::detail {

// While one lives, functions on this thread treat each level on its own, down to the last bit.
class levelwise_scope {
public:
  levelwise_scope() { ++depth; }
  levelwise_scope(const levelwise_scope&) = delete;
  levelwise_scope& operator=(const levelwise_scope&) = delete;
  ~levelwise_scope() { --depth; }

  static bool is_open() { return depth > 0; }

private:
  static inline thread_local unsigned depth = 0;
};

template <class Number>
ODEINT_FUZZY_COLD void refuse_ends(const char* name, const elementary::domain& domain, Number u) {
  const std::string what = std::string(name) + " of a cut " + domain.complaint;
  for (std::size_t j = 0; j < u.levels(); ++j) {
    if (domain.lacks(u.lower(j)) || domain.lacks(u.upper(j))) {
      refuse_cut(what.c_str(), u, j);
    }
  }
}

template <class Number>
ODEINT_FUZZY_INLINE void require_ends(const char* name, const elementary::domain& domain,
                                      const Number& u) {
  using pack = pack_of<Number>;
  using real = typename Number::value_type;
  const pack low = pack::of(static_cast<real>(domain.low));
  const pack high = pack::of(static_cast<real>(domain.high));
  pack suspects = pack::of(0);
  scan(u, [&](const pack& x) ODEINT_FUZZY_KERNEL {
    suspects = either_sign(
        suspects, domain.excludes_low ? if_less(low, x, pack::of(0), pack::of(-1)) : x - low);
    if (domain.high < elementary::infinity) {
      suspects = either_sign(suspects, high - x);
    }
  });
  if (ODEINT_FUZZY_RARELY(suspects.any_negative())) {
    refuse_ends(name, domain, Number(u));
  }
}

template <class Function, class Number>
ODEINT_FUZZY_INLINE Number at_each_end(const Number& u) {
  if constexpr (is_vectorised<Function, pack_of<Number>>) {
    return transform([](const auto& x) ODEINT_FUZZY_KERNEL { return lanewise<Function>(x); }, u);
  } else {
    return transform_cuts(u, [](auto& lower, auto& upper) {
      lower = Function::at(lower);
      upper = Function::at(upper);
    });
  }
}

// Whether [a, b] or [b, a] holds (turns + n) periods for a whole n.
template <class T>
bool passes(const T& a, const T& b, const T& period, const T& turns) {
  using std::floor;
  return floor(T(a / period - turns)) != floor(T(b / period - turns));
}

// A sine or cosine with a crest at `crest` turns, from its values at the ends. Boost.Interval's cos
// is not used: it reduces its argument by an interval for pi, which gives a crisp cut a width.
template <class Number, class T>
Number wave_range(const Number& u, const Number& values, const T& crest) {
  const T* from = access::storage(u).data();
  return transform_cuts(values, [&](T& lower, T& upper) {
    const T a = *from++;
    const T b = *from++;
    if (is_nan(lower) || is_nan(upper)) {
      lower = upper = lower + upper;
      return;
    }
    const T period = boost::math::constants::two_pi<T>();
    const T least = passes(a, b, period, T(crest + T(0.5))) ? T(-1) : (std::min)(lower, upper);
    const T most = passes(a, b, period, crest) ? T(1) : (std::max)(lower, upper);
    lower = b < a ? most : least;
    upper = b < a ? least : most;
  });
}

// The tangent repeats after pi, so on a shorter cut with a pole it ends lower than it began. The
// signs are a test that no rounding of pi can upset.
template <class Number>
void require_no_pole(const Number& u, const Number& tangents) {
  using std::cos;
  using T = typename Number::value_type;
  for (std::size_t j = 0; j < u.levels(); ++j) {
    const T length = absolute<T>(u.upper(j) - u.lower(j));
    const bool falls = u.lower(j) < u.upper(j) ? tangents.upper(j) < tangents.lower(j)
                                               : tangents.lower(j) < tangents.upper(j);
    if (length >= boost::math::constants::pi<T>() ||
        (falls && (cos(u.lower(j)) < 0) != (cos(u.upper(j)) < 0))) {
      refuse_cut("tan of a cut that holds a pole", u, j);
    }
  }
}

template <class Function, class Number>
ODEINT_FUZZY_INLINE Number range_by_shape(const Number& u) {
  using elementary::shape;
  using T = typename Number::value_type;
  if constexpr (Function::turns == shape::rising) {
    return at_each_end<Function>(u);
  } else if constexpr (Function::turns == shape::falling) {
    return at_each_end<Function>(
        transform([](const auto& x) ODEINT_FUZZY_KERNEL { return x.exchanged(); }, u));
  } else if constexpr (Function::turns == shape::even) {
    return at_each_end<Function>(
        transform([](const auto& x) ODEINT_FUZZY_KERNEL { return absolute_cuts(x); }, u));
  } else if constexpr (Function::turns == shape::tangent) {
    Number tangents = at_each_end<Function>(u);
    require_no_pole(u, tangents);
    return tangents;
  } else {
    return wave_range(u, at_each_end<Function>(u), T(Function::turns == shape::sine ? 0.25 : 0));
  }
}

template <class Number>
ODEINT_FUZZY_OUTLINE void keep_nested(const Number& u, Number& range) {
  if (may_be_inverted(range) && !may_be_inverted(u) && is_finite(magnitude(range))) {
    close_gaps(range);
  }
}

// Each level on its own.
template <class Function, class T, std::size_t L>
ODEINT_FUZZY_INLINE fuzzy_number<T, L> evaluate(Function /*f*/, const fuzzy_number<T, L>& u) {
  if constexpr (!Function::defined_on.is_all()) {
    require_ends(Function::name, Function::defined_on, u);
  }
  return range_by_shape<Function>(u);
}

template <class Function, class T, std::size_t L>
fuzzy_number<T, L> nested_range(Function f, const fuzzy_number<T, L>& u) {
  fuzzy_number<T, L> range = evaluate(f, u);
  // No type has more digits for the cbrt of these.
  if constexpr (is_from_xsimd<Function, pack_of<fuzzy_number<T, L>>> ||
                (std::is_same_v<Function, elementary::cbrt_function> &&
                 std::numeric_limits<T>::digits >= std::numeric_limits<long double>::digits)) {
    if (!levelwise_scope::is_open()) {
      keep_nested(u, range);
    }
  }
  return range;
}

} // namespace odeint_fuzzy::detail
