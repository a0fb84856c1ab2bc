#pragma once

#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include <odeint_fuzzy/enclosure/detail/gradients.hpp>
#include <odeint_fuzzy/enclosure/detail/kinks.hpp>
#include <odeint_fuzzy/enclosure/detail/piece.hpp>
#include <odeint_fuzzy/state/detail/crisp_edit.hpp>

namespace odeint_fuzzy::detail::proof {

// Takes a piece through an edit E. By the mean value theorem the new state lies in E(P) + E'(X) z,
// as in validated_step. Returns a component that is not finite, or their number. Throws unproved.
template <class Piece>
std::size_t take_edit(Piece& set, const tape& change) {
  const std::size_t n = set.components();
  const std::vector<interval> box = set.hull();
  const tape edit = without_kinks(change, box, set.time);
  taylor_series<model_arithmetic<typename Piece::basis_type>> models;
  taylor_series<gradient_arithmetic<>> gradients;
  models.arithmetic.basis = set.basis.get();
  gradients.arithmetic.directions = n;
  models.lay_out(edit, 0);
  gradients.lay_out(edit, 0);
  for (std::size_t i = 0; i < box.size(); ++i) {
    models.at(i, 0) = set.polynomials()[i];
    // A disturbance may have any value at that moment.
    models.at(i, 0).remainder = i < n ? 0 : set.spread(i);
    gradients.arithmetic.set_input(gradients.at(i, 0), box[i], i);
  }
  gradients.evaluate(edit, set.time);
  models.evaluate(edit, set.time);
  std::vector<interval> matrix;
  std::vector<taylor_model> edited;
  std::vector<double> errors;
  for (std::size_t i = 0; i < n; ++i) {
    const std::vector<interval>& row = gradients.at(edit.derivatives[i], 0);
    matrix.insert(matrix.end(), row.begin() + 1, row.end());
    errors.push_back(
        std::exchange(edited.emplace_back(models.at(edit.derivatives[i], 0)).remainder, 0));
    if (!is_bounded(row[0])) {
      return i;
    }
  }
  set.move_to(set.time, std::move(edited), set.remainder().image(matrix, errors));
  for (std::size_t i = 0; i < n; ++i) {
    if (!std::isfinite(set.spread(i) + set.polynomials()[i].norm())) {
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
