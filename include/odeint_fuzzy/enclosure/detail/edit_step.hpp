#pragma once

#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include <odeint_fuzzy/enclosure/detail/piece.hpp>
#include <odeint_fuzzy/state/detail/crisp_edit.hpp>

namespace odeint_fuzzy::detail::proof {

// Takes a piece through an edit E. By the mean value theorem the new state lies in E(P) + E'(X) z,
// as in validated_step. Returns a component that is not finite, or their number. Throws unproved.
template <class Piece>
std::size_t take_edit(Piece& set, const tape& edit) {
  const std::size_t n = set.components();
  const std::vector<interval> box = set.hull();
  taylor_series<model_arithmetic<typename Piece::basis_type>> models;
  taylor_series<gradient_arithmetic<>> gradients;
  models.arithmetic.basis = set.basis.get();
  gradients.arithmetic.components = n;
  models.lay_out(edit, 1);
  gradients.lay_out(edit, 1);
  for (std::size_t i = 0; i < box.size(); ++i) {
    models.at(i, 0) = set.polynomials[i];
    gradients.at(i, 0) = gradients.arithmetic.input(i, box[i]);
  }
  gradients.expand(edit, set.time, 1, 1);
  models.expand(edit, set.time, 1, 1);
  std::vector<interval> matrix;
  std::vector<double> errors;
  for (std::size_t i = 0; i < n; ++i) {
    const std::vector<interval>& row = gradients.at(edit.derivatives[i], 0);
    matrix.insert(matrix.end(), row.begin() + 1, row.end());
    set.polynomials[i] = models.at(edit.derivatives[i], 0);
    errors.push_back(std::exchange(set.polynomials[i].remainder, 0));
    if (!is_bounded(row[0])) {
      return i;
    }
  }
  set.remainder.advance(matrix, errors);
  for (std::size_t i = 0; i < n; ++i) {
    if (!std::isfinite(set.remainder.radii()[i] + set.polynomials[i].norm())) {
      return i;
    }
  }
  return n;
}

// A user's change to x as an edit. An amount is known only to the rounding of the cuts that show
// it.
template <class T>
leg leg_of(const crisp_edit<T>& change, std::size_t components, std::size_t parameters, double t) {
  tape written;
  std::vector<term> x;
  for (std::size_t k = 0; k < components + parameters; ++k) {
    x.push_back(term::variable(written, operation::input, k >= components));
  }
  for (const auto& each : change.changes) {
    const auto amount = static_cast<double>(each.amount);
    x[each.component] =
        each.replaces
            ? term(amount)
            : x[each.component] + term(amount + within(2 * static_cast<double>(each.rounding)));
  }
  for (std::size_t k = 0; k < components; ++k) {
    written.derivatives.push_back(x[k].node_on(written));
  }
  return {t, t, {written}, true};
}

} // namespace odeint_fuzzy::detail::proof
