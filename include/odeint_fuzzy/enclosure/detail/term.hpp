#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include <odeint_fuzzy/enclosure/detail/tape.hpp>
#include <odeint_fuzzy/number/detail/elementary.hpp>

namespace odeint_fuzzy::detail::proof {

// The arithmetic that writes a generic system onto a tape. A term is a node, or a constant.
class term {
public:
  using value_type = double;

  term(double value = 0) : value_(value) {}
  term(const interval& value) : value_(value) {}

  static term variable(tape& on, operation does, bool is_steady) {
    node made{does};
    made.is_steady = is_steady;
    on.nodes.push_back(made);
    return {&on, on.nodes.size() - 1};
  }

  std::size_t node_on(tape& on) const {
    return tape_ != nullptr ? index_ : write(on, {operation::constant, 0, 0, 0, value_}).index_;
  }

  // Null for a constant.
  tape* written_on() const { return tape_; }
  const interval& constant() const { return value_; }

  term operator-() const { return tape_ == nullptr ? term(-value_) : *this * -1.0; }

  friend term operator+(const term& x, const term& y) {
    return x.is(0) ? y : y.is(0) ? x : binary(operation::add, x, y, x.value_ + y.value_);
  }
  friend term operator-(const term& x, const term& y) {
    return binary(operation::subtract, x, y, x.value_ - y.value_);
  }
  friend term operator*(const term& x, const term& y) {
    if ((x.tape_ == nullptr) == (y.tape_ == nullptr)) {
      return binary(operation::multiply, x, y, x.value_ * y.value_);
    }
    const term& varying = x.tape_ != nullptr ? x : y;
    return write(*varying.tape_,
                 {operation::scale, varying.index_, 0, 0, x.tape_ != nullptr ? y.value_ : x.value_},
                 varying.is_steady());
  }
  friend term operator/(const term& x, const term& y) {
    return x * apply(primitive::reciprocal, y);
  }

  friend term square(const term& x) { return x * x; }
  friend term hypot(const term& x, const term& y) {
    return apply(primitive::sqrt, square(x) + square(y));
  }
  friend term abs(const term& x) { return x.tape_ == nullptr ? term(abs(x.value_)) : fmax(x, -x); }
  friend term fmax(const term& x, const term& y) {
    return x.tape_ == nullptr && y.tape_ == nullptr
               ? term((boost::numeric::max)(x.value_, y.value_))
               : maximum(x, y);
  }
  friend term fmin(const term& x, const term& y) { return -fmax(-x, -y); }
  friend bool isfinite(const term& x) { return is_bounded(x.value_); }

  friend term pow(const term& x, const term& y) {
    const double p = y.value_.lower();
    if (!y.is(std::floor(p)) || std::abs(p) > 1024) {
      const term value = apply(primitive::exp, y * apply(primitive::log, x));
      tape* const on = x.tape_;
      return on == nullptr
                 ? value
                 : write(*on, {operation::power, value.node_on(*on), y.node_on(*on), x.index_},
                         value.is_steady());
    }
    if (p <= 1) {
      return p == 1 ? x : p == 0 ? 1.0 : apply(primitive::reciprocal, pow(x, -p));
    }
    return std::fmod(p, 2) == 0 ? square(pow(x, p / 2)) : x * pow(x, p - 1);
  }

  // A function of a node is written with its derivative, from which its Taylor coefficients follow.
  static term apply(primitive function, const term& x) {
    if (x.tape_ == nullptr) {
      return range_of(function, x.value_);
    }
    term y = x.unlinked(function);
    y.link(derivative(function, x, y));
    return y;
  }

private:
  term(tape* on, std::size_t index) : tape_(on), index_(index) {}

  bool is(double value) const {
    return tape_ == nullptr && value_.lower() == value && value_.upper() == value;
  }
  bool is_steady() const { return tape_ == nullptr || tape_->nodes[index_].is_steady; }

  static term write(tape& on, node made, bool is_steady = true) {
    made.is_steady = is_steady;
    on.nodes.push_back(made);
    return {&on, on.nodes.size() - 1};
  }

  static term binary(operation does, const term& x, const term& y, const interval& if_constant) {
    tape* const on = x.tape_ != nullptr ? x.tape_ : y.tape_;
    return on == nullptr
               ? term(if_constant)
               : write(*on, {does, x.node_on(*on), y.node_on(*on)}, x.is_steady() && y.is_steady());
  }

  static term maximum(const term& x, const term& y) {
    const term test = x - y;
    tape& on = *test.tape_;
    const node made{operation::maximum, x.node_on(on), y.node_on(on), test.index_, {0, 1}};
    write(on, {operation::constant});
    return write(on, made, test.is_steady());
  }

  term unlinked(primitive function) const {
    return write(*tape_, {operation::function, index_, 0, 0, 0, function}, is_steady());
  }
  void link(const term& derivative) const { tape_->nodes[index_].b = derivative.index_; }

  // At x, where the function's value is y.
  static term derivative(primitive function, const term& x, const term& y) {
    switch (function) {
      case primitive::reciprocal:
        return -square(y);
      case primitive::sqrt:
        return 0.5 / y;
      case primitive::exp:
        return y;
      case primitive::log:
        return apply(primitive::reciprocal, x);
      case primitive::sin: {
        term cosine = x.unlinked(primitive::cos);
        cosine.link(-y);
        return cosine;
      }
      case primitive::cos:
        return -apply(primitive::sin, x);
      case primitive::tanh:
        return 1.0 - square(y);
      case primitive::atan:
        return apply(primitive::reciprocal, 1.0 + square(x));
      case primitive::erf:
        break;
    }
    return 2.0 / irrational(constants::root_pi) * apply(primitive::exp, -square(x));
  }

  tape* tape_ = nullptr;
  std::size_t index_ = 0;
  interval value_ = 0;
};

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names
#define ODEINT_FUZZY_AS(name, formula)                                            \
  inline term evaluate(elementary::name##_function /*function*/, const term& x) { \
    return formula;                                                               \
  }
#define ODEINT_FUZZY_OF(name, argument) evaluate(elementary::name##_function{}, argument)
#define ODEINT_FUZZY_PRIMITIVE(name) ODEINT_FUZZY_AS(name, term::apply(primitive::name, x))
ODEINT_FUZZY_PRIMITIVE(sqrt)
ODEINT_FUZZY_PRIMITIVE(exp)
ODEINT_FUZZY_PRIMITIVE(log)
ODEINT_FUZZY_PRIMITIVE(sin)
ODEINT_FUZZY_PRIMITIVE(cos)
ODEINT_FUZZY_PRIMITIVE(tanh)
ODEINT_FUZZY_PRIMITIVE(atan)
ODEINT_FUZZY_PRIMITIVE(erf)
ODEINT_FUZZY_AS(expm1, ODEINT_FUZZY_OF(exp, x) - 1.0)
ODEINT_FUZZY_AS(log2, ODEINT_FUZZY_OF(log, x) / irrational(constants::ln_two))
ODEINT_FUZZY_AS(log10, ODEINT_FUZZY_OF(log, x) / irrational(constants::ln_ten))
ODEINT_FUZZY_AS(log1p, ODEINT_FUZZY_OF(log, 1.0 + x))
ODEINT_FUZZY_AS(cbrt, x* pow(square(x), term(-1.0) / 3.0))
ODEINT_FUZZY_AS(tan, ODEINT_FUZZY_OF(sin, x) / ODEINT_FUZZY_OF(cos, x))
ODEINT_FUZZY_AS(asin, ODEINT_FUZZY_OF(atan, x / ODEINT_FUZZY_OF(sqrt, 1.0 - square(x))))
ODEINT_FUZZY_AS(acos, irrational(constants::half_pi) - ODEINT_FUZZY_OF(asin, x))
ODEINT_FUZZY_AS(sinh, 0.5 * (ODEINT_FUZZY_OF(exp, x) - ODEINT_FUZZY_OF(exp, -x)))
ODEINT_FUZZY_AS(cosh, 0.5 * (ODEINT_FUZZY_OF(exp, x) + ODEINT_FUZZY_OF(exp, -x)))
#undef ODEINT_FUZZY_PRIMITIVE
#undef ODEINT_FUZZY_OF
#undef ODEINT_FUZZY_AS
// NOLINTEND(bugprone-macro-parentheses)

} // namespace odeint_fuzzy::detail::proof
