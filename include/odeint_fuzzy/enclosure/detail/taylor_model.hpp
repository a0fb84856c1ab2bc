#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include <odeint_fuzzy/enclosure/detail/monomials.hpp>
#include <odeint_fuzzy/enclosure/detail/product_sum.hpp>
#include <odeint_fuzzy/enclosure/detail/taylor_series.hpp>

namespace odeint_fuzzy::detail::proof {

// A function on [-1, 1]^d that lies within `remainder` of a polynomial (Makino and Berz, 2003).
struct taylor_model {
  std::vector<double> coefficients;
  double remainder = 0;
  // The sum of the coefficients' sizes in each degree, up to the last that has any.
  std::vector<double> norms;

  double norm() const {
    double sum = 0;
    for (const double part : norms) {
      sum += part;
    }
    return sum;
  }
};

// The range of a polynomial on [-1, 1]^d, monomial by monomial.
template <class Basis>
interval rough_range(const Basis& basis, const std::vector<double>& coefficients) {
  double down = 0;
  double up = 0;
  for (std::size_t m = 1; m < coefficients.size(); ++m) {
    const double c = coefficients[m];
    down += basis.is_even(m) && c > 0 ? 0 : std::abs(c);
    up += basis.is_even(m) && c < 0 ? 0 : std::abs(c);
  }
  return coefficients[0] + interval(-padded(down), padded(up));
}

// Coefficients are plain doubles. Their rounding is bounded once for each sum, from the number and
// the sizes of its terms (Higham, Accuracy and Stability of Numerical Algorithms).
template <class Basis>
class model_arithmetic {
public:
  using value_type = taylor_model;

  const Basis* basis = nullptr;
  product_sum<Basis> products;

  static bool is_zero(const taylor_model& a) { return a.remainder == 0 && a.norms.empty(); }
  void set_zero(taylor_model& out) const {
    out.coefficients.assign(basis->size(), 0);
    out.remainder = 0;
    out.norms.clear();
  }

  taylor_model constant(const interval& value) {
    taylor_model made;
    start(made);
    add(made, value);
    finish(made);
    return made;
  }

  // A model of a higher degree on this basis, and wider by `spread`.
  taylor_model truncated(const taylor_model& a, double spread) const {
    const auto first = a.coefficients.begin();
    taylor_model made{{first, first + static_cast<std::ptrdiff_t>(basis->size())}, spread, {}};
    for (std::size_t k = basis->degree() + 1; k < a.norms.size(); ++k) {
      made.remainder += a.norms[k];
    }
    made.remainder = padded(made.remainder + a.remainder);
    measure(made);
    return made;
  }

  interval range(const taylor_model& a) const {
    return rough_range(*basis, a.coefficients) + within(a.remainder);
  }

  void start(taylor_model& out) {
    out.coefficients.assign(basis->size(), 0);
    out.remainder = mass_ = roundings_ = 0;
    products.clear();
  }

  void add(taylor_model& out, const interval& weight) {
    out.coefficients[0] += centre(weight);
    out.remainder += radius(weight);
    mass_ += std::abs(centre(weight));
    roundings_ += 1;
  }

  void add(taylor_model& out, const interval& weight, const taylor_model& a) {
    const double w = centre(weight);
    for (std::size_t m = 0, used = basis->start(a.norms.size()); m < used; ++m) {
      out.coefficients[m] += w * a.coefficients[m];
    }
    out.remainder += radius(weight) * a.norm() + norm(weight) * a.remainder;
    mass_ += std::abs(w) * a.norm();
    roundings_ += 1;
  }

  void add(taylor_model& out, const interval& weight, const taylor_model& a,
           const taylor_model& b) {
    if (a.norms.size() > b.norms.size()) {
      return add(out, weight, b, a);
    }
    const double w = centre(weight);
    products.add(*basis, out.coefficients, w, a.coefficients, basis->start(a.norms.size()),
                 b.coefficients, basis->start(b.norms.size()));
    double truncated = 0;
    for (std::size_t k = 1; k < a.norms.size(); ++k) {
      for (std::size_t l = basis->degree() + 1 - k; l < b.norms.size(); ++l) {
        truncated += a.norms[k] * b.norms[l];
      }
    }
    const double size_a = a.norm();
    const double size_b = b.norm();
    out.remainder += radius(weight) * padded(size_a * size_b) +
                     norm(weight) * padded(truncated + a.remainder * (size_b + b.remainder) +
                                           b.remainder * size_a);
    mass_ += padded(std::abs(w) * size_a) * size_b;
    // As many terms reach a monomial as it has divisors.
    roundings_ += static_cast<double>(
        (std::min)(basis->start(a.norms.size()), std::size_t{1} << basis->degree()));
  }

  void finish(taylor_model& out) {
    products.flush(*basis, out.coefficients);
    out.remainder = padded(out.remainder + (roundings_ + 2) * roundoff * padded(mass_));
    measure(out);
  }

  void measure(taylor_model& a) const {
    a.norms.assign(basis->degree() + 1, 0);
    for (std::size_t k = 0; k < a.norms.size(); ++k) {
      for (std::size_t m = basis->start(k); m < basis->start(k + 1); ++m) {
        a.norms[k] += std::abs(a.coefficients[m]);
      }
    }
    while (a.norms.size() > 1 && a.norms.back() == 0) {
      a.norms.pop_back();
    }
  }

  // The Taylor polynomial of the function, or of its derivative, about the constant term, with
  // Lagrange's remainder.
  void apply(taylor_model& out, primitive function, const taylor_model& a,
             bool is_derivative = false) {
    const interval argument = range(a);
    const double middle = a.coefficients[0];
    const double reach = (std::max)(norm(argument - middle), is_derivative ? 1e-30 : 0);
    const std::size_t degree = a.norms.size() > 1 ? basis->degree() : 0;
    const std::size_t shift = is_derivative ? 1 : 0;
    const auto coefficient = [&](std::size_t k) {
      return is_derivative ? series_[k + 1] * static_cast<double>(k + 1) / reach : series_[k];
    };
    series_.expand(function, argument, reach, degree + 1 + shift);
    const interval whole = coefficient(0);
    const interval next = coefficient(degree + 1);
    series_.expand(function, middle, reach, degree + shift);
    terms_.clear();
    for (std::size_t k = 0; k <= degree; ++k) {
      terms_.push_back(coefficient(k));
    }
    interval lagrange = within(norm(next));
    // Where the next derivative keeps its sign, the remainder is monotone on each side of the
    // middle. Near a pole its values at the two ends are far below Lagrange's bound.
    if (!zero_in(next) && norm(next) > 1e-12 * norm(whole)) {
      interval between = 0;
      for (const double end : {argument.lower(), argument.upper()}) {
        const interval s = (interval(end) - middle) / reach;
        interval sum = 0;
        for (std::size_t k = degree + 1; k-- > 0;) {
          sum = sum * s + terms_[k];
        }
        series_.expand(function, end, reach, shift);
        between = either(between, coefficient(0) - sum);
      }
      lagrange = intersect(lagrange, between);
    }
    start(out);
    if (!(width(lagrange) < width(whole))) {
      add(out, whole);
      return finish(out);
    }
    offset_ = a;
    offset_.coefficients[0] = 0;
    measure(offset_);
    add(out, 1.0 / interval(reach), offset_);
    finish(out);
    offset_ = out;

    for (std::size_t k = degree + 1; k-- > 0;) {
      std::swap(out, horner_);
      start(out);
      add(out, k == 0 ? terms_[0] + lagrange : terms_[k]);
      if (k < degree) {
        add(out, 1.0, offset_, horner_);
      }
      finish(out);
    }
  }

private:
  // Of the sum in hand: its terms' sizes together, and the most that any coefficient takes.
  double mass_ = 0, roundings_ = 0;
  function_series<> series_;
  std::vector<interval> terms_;
  taylor_model offset_, horner_;
};

} // namespace odeint_fuzzy::detail::proof
