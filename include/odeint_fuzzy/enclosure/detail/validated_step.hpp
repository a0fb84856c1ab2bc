#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include <odeint_fuzzy/enclosure/detail/piece.hpp>

namespace odeint_fuzzy::detail::proof {

// One step of a Taylor method on a piece, with proof. With T the Taylor polynomial in time, P the
// piece's polynomials and z in its remainder, the new state lies in
//
//   T(P) + T'(X) z + Lagrange's remainder on B,
//
// where the box X holds the state now and B all through the step. This is Lohner's mean value form
// with a Taylor model at its centre, as in Lin and Stadtherr (2007).
template <class Piece>
class validated_step {
public:
  // Tries to take the piece to `end`, and proposes its next step either way. Throws unproved.
  bool attempt(Piece& set, const tape& system, double end) {
    const std::size_t n = set.components();
    const double length = std::abs(end - set.time);
    // The series are in s, which runs from 0 to about 1. A unit of time would overflow them.
    const double unit = std::copysign((std::max)(length, 1e-100), end - set.time);
    const interval at_end = (interval(end) - set.time) / unit;
    const interval span = hull(at_end, 0.0);

    start_ = set.hull();
    const std::size_t highest = highest_order(set);
    // An operation on intervals takes as long as some twenty of the polynomials'.
    set.work += static_cast<double>(system.nodes.size() * highest *
                                        (20 * (n + highest) + set.basis->size()) +
                                    n * n * zonotope<>::most_generators(n));
    if (!enclose_step(set, system, unit, span, highest)) {
      set.next_step = length / 2;
      return false;
    }
    // The lowest order that will do.
    std::size_t order = highest;
    const double excess = excess_at(set, at_end, order);
    while (order > 2 && excess < 1 && excess_at(set, at_end, order - 1) < 1) {
      --order;
    }
    const double factor = 0.85 * std::pow(excess, -1 / static_cast<double>(highest + 1));
    set.next_step = length * std::clamp(factor, 0.1, 2.0);
    if (excess > 4) {
      return false;
    }

    std::vector<double> errors = move_polynomials(set, system, unit, at_end, order);
    for (std::size_t i = 0; i < n; ++i) {
      errors[i] += lagrange(i, at_end, order);
    }
    zonotope<> remainder = set.remainder;
    remainder.advance(jacobian(set, system, unit, at_end, order), errors);
    for (std::size_t i = 0; i < n; ++i) {
      if (!std::isfinite(remainder.radii()[i] + moved_[i].norm())) {
        set.next_step = length / 2;
        return false;
      }
    }
    for (std::size_t i = 0; i < n; ++i) {
      set.truncation[i] = std::exchange(moved_[i].remainder, 0);
      std::swap(set.polynomials[i], moved_[i]);
    }
    for (std::size_t i = 0; i < system.nodes.size(); ++i) {
      if (i < n || system.nodes[i].does == operation::function) {
        set.note_curvature(i < n ? set.polynomials[i] : models_.at(i, 0), length);
      }
    }
    set.remainder = std::move(remainder);
    set.time = end;
    ++set.steps;
    return true;
  }

private:
  // Half the digits wanted, in base e, is the cheapest order (Jorba and Zou, 2005).
  static std::size_t highest_order(const Piece& set) {
    const double accuracy = set.basis->variables() > 0 ? set.accuracy : 1e-15;
    return static_cast<std::size_t>(std::clamp(-std::log(accuracy) / 2, 8.0, 17.0));
  }

  // Finds B, and leaves the series on it in bounds_. If the polynomial over the whole step, with
  // its remainder on B, lies inside B, no solution can leave B (Corliss and Rihm, 1996).
  bool enclose_step(const Piece& set, const tape& system, double unit, const interval& span,
                    std::size_t order) {
    const std::size_t n = set.components();
    const auto expand_on = [&](const std::vector<interval>& box, const interval& t) {
      for (std::size_t i = 0; i < box.size(); ++i) {
        bounds_.at(i, 0) = box[i];
      }
      bounds_.expand(system, t, unit, order + 1);
    };
    bounds_.lay_out(system, order + 1);
    expand_on(start_, set.time);
    std::vector<interval> swept(n);
    during_ = start_;
    has_low_terms_.assign(n, 0);
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t k = order + 1; k-- > 0;) {
        swept[i] = swept[i] * span + bounds_.at(i, k);
        has_low_terms_[i] |= 2 * k <= order && norm(bounds_.at(i, k)) > 1e-100 ? 1 : 0;
      }
      const double motion = width(swept[i]) - width(start_[i]);
      during_[i] = swept[i] + within(std::abs(motion) / 64 + 1e-13 * norm(swept[i]) +
                                     4 * lagrange(i, span, order) + 1e-140);
    }
    // A component that starts from zero may be all remainder, and so may the next that it feeds.
    for (std::size_t round = 0; round < 3 + n / 4; ++round) {
      expand_on(during_, set.time + unit * span);
      bool is_proved = true;
      for (std::size_t i = 0; i < n; ++i) {
        const double left = lagrange(i, span, order);
        if (!is_bounded(during_[i]) || !is_inside(swept[i] + within(left), during_[i])) {
          is_proved = false;
          during_[i] = swept[i] + within(4 * left);
        }
      }
      if (is_proved) {
        return true;
      }
    }
    return false;
  }

  double lagrange(std::size_t i, const interval& s, std::size_t order) {
    return norm(bounds_.at(i, order + 1) * pow(s, static_cast<int>(order + 1)));
  }

  // The remainder in time, over what is harmless beside the errors that a step makes anyway.
  double excess_at(const Piece& set, const interval& s, std::size_t order) {
    double largest = 0;
    for (std::size_t i = 0; i < set.components(); ++i) {
      largest = (std::max)(largest, norm(during_[i]));
    }
    double excess = 1e-100;
    for (std::size_t i = 0; i < set.components(); ++i) {
      const double own = norm(during_[i]);
      const bool starts_from_zero = norm(start_[i]) < 1e-6 * own;
      // What starts as a high power of t is all remainder, and has no scale of its own yet.
      const double least = !starts_from_zero ? 1e-15 * own
                           : has_low_terms_[i] != 0
                               ? (std::min)(1e-15 * largest, 1e-3 * set.accuracy * own)
                               : 1e-15 * largest;
      const double harmless = set.accuracy * width(start_[i]) + set.truncation[i] / 8 +
                              set.remainder.radii()[i] / static_cast<double>(200 + 4 * set.steps) +
                              least + 1e-110;
      excess = (std::max)(excess, lagrange(i, s, order) / harmless);
    }
    return excess;
  }

  // Leaves T(P) in moved_, and returns its remainders.
  std::vector<double> move_polynomials(Piece& set, const tape& system, double unit,
                                       const interval& s, std::size_t order) {
    models_.arithmetic.basis = set.basis.get();
    models_.lay_out(system, order);
    for (std::size_t i = 0; i < set.polynomials.size(); ++i) {
      models_.at(i, 0) = set.polynomials[i];
    }
    models_.expand(system, set.time, unit, order);
    set.work += static_cast<double>(std::exchange(models_.arithmetic.multiplications, 0));
    moved_.resize(set.components());
    std::vector<double> errors;
    for (std::size_t i = 0; i < moved_.size(); ++i) {
      models_.sum(moved_[i], i, s, order);
      errors.push_back(moved_[i].remainder);
    }
    return errors;
  }

  // T'(X), by rows.
  std::vector<interval> jacobian(const Piece& set, const tape& system, double unit,
                                 const interval& s, std::size_t order) {
    const std::size_t n = gradients_.arithmetic.components = set.components();
    gradients_.lay_out(system, order);
    for (std::size_t i = 0; i < start_.size(); ++i) {
      gradients_.at(i, 0) = gradients_.arithmetic.input(i, start_[i]);
    }
    gradients_.expand(system, set.time, unit, order);
    std::vector<interval> matrix;
    std::vector<interval> row;
    for (std::size_t i = 0; i < n; ++i) {
      gradients_.sum(row, i, s, order);
      matrix.insert(matrix.end(), row.begin() + 1, row.end());
    }
    return matrix;
  }

  // X and B, each followed by the parameters.
  std::vector<interval> start_, during_;
  std::vector<int> has_low_terms_;
  std::vector<taylor_model> moved_;
  taylor_series<interval_arithmetic> bounds_;
  taylor_series<gradient_arithmetic<>> gradients_;
  taylor_series<model_arithmetic<typename Piece::basis_type>> models_;
};

} // namespace odeint_fuzzy::detail::proof
