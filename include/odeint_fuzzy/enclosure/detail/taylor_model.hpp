#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include <odeint_fuzzy/enclosure/detail/monomials.hpp>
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
  std::size_t multiplications = 0;

  interval range(const taylor_model& a) const {
    return rough_range(*basis, a.coefficients) + within(a.remainder);
  }

  void start(taylor_model& out) {
    out.coefficients.assign(basis->size(), 0);
    out.remainder = mass_ = roundings_ = 0;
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
    const std::size_t used = basis->start(b.norms.size());
    for (std::size_t m = 0; m < basis->start(a.norms.size()); ++m) {
      if (const double factor = w * a.coefficients[m]; factor != 0) {
        const auto& to = basis->products(m);
        const std::size_t count = (std::min)(used, to.size());
        multiplications += count;
        for (std::size_t j = 0; j < count; ++j) {
          out.coefficients[to[j]] += factor * b.coefficients[j];
        }
      }
    }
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

  void finish(taylor_model& out) const {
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

  // The function's Taylor polynomial about the constant term, with Lagrange's remainder.
  void apply(taylor_model& out, primitive function, const taylor_model& a) {
    const interval argument = range(a);
    const double middle = a.coefficients[0];
    const double reach = norm(argument - middle);
    const std::size_t degree = a.norms.size() > 1 ? basis->degree() : 0;
    series_.expand(function, argument, reach, degree + 1);
    const interval whole = series_[0];
    const interval lagrange = within(norm(series_[degree + 1]));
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

    series_.expand(function, middle, reach, degree);
    for (std::size_t k = degree + 1; k-- > 0;) {
      std::swap(out, horner_);
      start(out);
      add(out, k == 0 ? series_[0] + lagrange : series_[k]);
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
  taylor_model offset_, horner_;
};

} // namespace odeint_fuzzy::detail::proof
