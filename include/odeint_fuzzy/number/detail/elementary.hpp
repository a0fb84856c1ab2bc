#pragma once

#include <cmath>
#include <limits>
#include <type_traits>

// Each elementary function of one argument, described once for all the library's arithmetics.
// X(name, shape, domain)
// clang-format off
#define ODEINT_FUZZY_ELEMENTARY(X)   \
  X(exp,   rising,  all_reals)       \
  X(expm1, rising,  all_reals)       \
  X(log,   rising,  positive)        \
  X(log2,  rising,  positive)        \
  X(log10, rising,  positive)        \
  X(log1p, rising,  above_minus_one) \
  X(sqrt,  rising,  not_negative)    \
  X(cbrt,  rising,  all_reals)       \
  X(sin,   sine,    all_reals)       \
  X(cos,   cosine,  all_reals)       \
  X(tan,   tangent, all_reals)       \
  X(asin,  rising,  unit_ball)       \
  X(acos,  falling, unit_ball)       \
  X(atan,  rising,  all_reals)       \
  X(sinh,  rising,  all_reals)       \
  X(cosh,  even,    all_reals)       \
  X(tanh,  rising,  all_reals)       \
  X(erf,   rising,  all_reals)
// clang-format on

namespace odeint_fuzzy::detail::elementary {

// Where a function turns. An even one rises with |x|; the tangent rises between its poles.
enum class shape : unsigned char { rising, falling, even, sine, cosine, tangent };

struct domain {
  double low, high;
  bool excludes_low;
  // Follows "log of a cut".
  const char* complaint;

  constexpr bool is_all() const { return complaint[0] == '\0'; }

  // No NaN is outside: the stepper reports those.
  template <class T>
  bool lacks(const T& x) const {
    return x < static_cast<T>(low) || x > static_cast<T>(high) ||
           (excludes_low && x == static_cast<T>(low));
  }
};

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr domain all_reals{-infinity, infinity, false, ""};
constexpr domain positive{0, infinity, true, "that is not positive"};
constexpr domain not_negative{0, infinity, false, "with a negative end"};
constexpr domain above_minus_one{-1, infinity, true, "that does not lie above -1"};
constexpr domain unit_ball{-1, 1, false, "that leaves [-1, 1]"};

// The C library's cbrt can be out of order in its last bit. Rounded from more digits it is not.
struct cbrt_function;
template <class Function, class X>
using working_t =
    std::conditional_t<std::is_same_v<Function, cbrt_function> && std::is_floating_point_v<X>,
                       std::conditional_t<std::is_same_v<X, float>, double, long double>, X>;

// at(x) takes a real, or anything else that has the function by ADL.
#define ODEINT_FUZZY_DESCRIBE(function, its_shape, its_domain)                            \
  struct function##_function {                                                            \
    static constexpr const char* name = #function;                                        \
    static constexpr shape turns = shape::its_shape;                                      \
    static constexpr domain defined_on = its_domain;                                      \
    template <class X>                                                                    \
    static X at(const X& x) {                                                             \
      using std::function;                                                                \
      return static_cast<X>(function(static_cast<working_t<function##_function, X>>(x))); \
    }                                                                                     \
  };
ODEINT_FUZZY_ELEMENTARY(ODEINT_FUZZY_DESCRIBE)
#undef ODEINT_FUZZY_DESCRIBE

} // namespace odeint_fuzzy::detail::elementary
