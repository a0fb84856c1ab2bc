#pragma once

#include <cstddef>
#include <type_traits>
#include <utility>

#include <odeint_fuzzy/number/functions.hpp>

// What a generic system is given in place of a fuzzy number. It passes the library's operators and
// functions on to an arithmetic, and refuses whatever would break the system's promise.
namespace odeint_fuzzy::detail {

template <class...>
inline constexpr bool never = false;

// Whether order(a, b) gives the sign of a - b.
template <class Arithmetic>
inline constexpr bool has_order = false;

// Arithmetic has a value_type, the operators between itself and that, evaluate(function, x) for the
// elementary functions, and abs, square, min, max, pow, hypot and isfinite.
template <class Arithmetic>
class stand_in {
  using real = typename Arithmetic::value_type;
  template <class Scalar>
  using if_scalar = if_scalar_for<Scalar, real>;

public:
  using value_type = real;

  Arithmetic value;

  ODEINT_FUZZY_INLINE static stand_in of(const Arithmetic& given) { return {std::in_place, given}; }

  stand_in() = default;
  template <class Scalar, if_scalar<Scalar> = 0>
  ODEINT_FUZZY_INLINE stand_in(const Scalar& s) : value(Arithmetic() + static_cast<real>(s)) {}

  template <class T, std::size_t L>
  stand_in(const fuzzy_number<T, L>& /*captured*/) {
    static_assert(never<T>,
                  "a generic system must take every fuzzy number as a parameter, and capture none");
  }

  template <class Scalar, std::enable_if_t<std::is_arithmetic_v<Scalar>, int> = 0>
  explicit operator Scalar() const {
    static_assert(never<Scalar>,
                  "a generic system cannot turn x or a fuzzy parameter into a plain real, nor t "
                  "under enclosure_stepper: declare its variables auto");
    return {};
  }

  // NOLINTBEGIN(bugprone-macro-parentheses): the arguments are operators and names
#define ODEINT_FUZZY_BINARY(head, expression)                                      \
  ODEINT_FUZZY_INLINE friend stand_in head(const stand_in& x, const stand_in& y) { \
    const Arithmetic& a = x.value;                                                 \
    const Arithmetic& b = y.value;                                                 \
    return of(expression);                                                         \
  }                                                                                \
  template <class Scalar, if_scalar<Scalar> = 0>                                   \
  ODEINT_FUZZY_INLINE friend stand_in head(const stand_in& x, const Scalar& y) {   \
    const Arithmetic& a = x.value;                                                 \
    const auto b = static_cast<real>(y);                                           \
    return of(expression);                                                         \
  }                                                                                \
  template <class Scalar, if_scalar<Scalar> = 0>                                   \
  ODEINT_FUZZY_INLINE friend stand_in head(const Scalar& x, const stand_in& y) {   \
    const auto a = static_cast<real>(x);                                           \
    const Arithmetic& b = y.value;                                                 \
    return of(expression);                                                         \
  }
#define ODEINT_FUZZY_OPERATOR(op)                                  \
  ODEINT_FUZZY_BINARY(operator op, a op b)                         \
  template <class Operand>                                         \
  ODEINT_FUZZY_INLINE stand_in& operator op##=(const Operand& y) { \
    return *this = *this op y;                                     \
  }
#define ODEINT_FUZZY_UNARY(name, expression)                    \
  ODEINT_FUZZY_INLINE friend stand_in name(const stand_in& x) { \
    return of(expression);                                      \
  }
#define ODEINT_FUZZY_FUNCTION(name, ...) \
  ODEINT_FUZZY_UNARY(name, evaluate(elementary::name##_function{}, x.value))
#define ODEINT_FUZZY_COMPARISON(op)                             \
  template <class Other>                                        \
  bool operator op(const Other& y) const {                      \
    return compare(*this, y) op 0;                              \
  }                                                             \
  template <class Scalar, if_scalar<Scalar> = 0>                \
  friend bool operator op(const Scalar& x, const stand_in& y) { \
    return 0 op compare(y, x);                                  \
  }

  ODEINT_FUZZY_OPERATOR(+)
  ODEINT_FUZZY_OPERATOR(-)
  ODEINT_FUZZY_OPERATOR(*)
  ODEINT_FUZZY_OPERATOR(/)
  ODEINT_FUZZY_UNARY(operator+, x.value)
  ODEINT_FUZZY_UNARY(operator-, -x.value)

  ODEINT_FUZZY_ELEMENTARY(ODEINT_FUZZY_FUNCTION)
  ODEINT_FUZZY_UNARY(abs, abs(x.value))
  ODEINT_FUZZY_UNARY(fabs, abs(x.value))
  ODEINT_FUZZY_UNARY(square, square(x.value))
  ODEINT_FUZZY_BINARY(pow, pow(a, b))
  ODEINT_FUZZY_BINARY(hypot, hypot(a, b))
  ODEINT_FUZZY_BINARY((min), fmin(a, b))
  ODEINT_FUZZY_BINARY((max), fmax(a, b))
  ODEINT_FUZZY_BINARY(fmin, fmin(a, b))
  ODEINT_FUZZY_BINARY(fmax, fmax(a, b))
  friend bool isfinite(const stand_in& x) {
    return isfinite(x.value);
  }

  ODEINT_FUZZY_COMPARISON(<)
  ODEINT_FUZZY_COMPARISON(<=)
  ODEINT_FUZZY_COMPARISON(>)
  ODEINT_FUZZY_COMPARISON(>=)
  ODEINT_FUZZY_COMPARISON(==)
  ODEINT_FUZZY_COMPARISON(!=)

#undef ODEINT_FUZZY_COMPARISON
#undef ODEINT_FUZZY_FUNCTION
#undef ODEINT_FUZZY_UNARY
#undef ODEINT_FUZZY_OPERATOR
#undef ODEINT_FUZZY_BINARY
  // NOLINTEND(bugprone-macro-parentheses)

private:
  ODEINT_FUZZY_INLINE stand_in(std::in_place_t /*tag*/, const Arithmetic& given) : value(given) {}

  template <class Other>
  static int compare([[maybe_unused]] const stand_in& x, [[maybe_unused]] const Other& y) {
    if constexpr (has_order<Arithmetic>) {
      return order(x.value, stand_in(y).value);
    } else {
      static_assert(never<Other>,
                    "a generic system cannot compare x or a fuzzy parameter, as it runs on many "
                    "values at once: use min, max or abs, or give it to with_parameters instead");
      return 0;
    }
  }
};

template <class S>
inline constexpr bool is_stand_in = false;
template <class Arithmetic>
inline constexpr bool is_stand_in<stand_in<Arithmetic>> = true;

} // namespace odeint_fuzzy::detail
