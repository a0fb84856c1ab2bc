#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include <odeint_fuzzy/enclosure/detail/step_control.hpp>
#include <odeint_fuzzy/enclosure/detail/step_jacobian.hpp>
#include <odeint_fuzzy/enclosure/detail/sweep.hpp>

namespace odeint_fuzzy::detail::proof {

// One step of a Taylor method on a piece, with proof. With T the Taylor polynomial in time, P the
// piece's polynomials and z in its remainder, the new state lies in
//
//   T(P) + T'(X) z + Lagrange's remainder on B + the perturbation's e,
//
// where the box X holds the state now and B all through the step. This is Lohner's mean value form
// with a Taylor model at its centre, as in Lin and Stadtherr (2007).
template <class Piece>
class validated_step {
public:
  // Tries to take the piece to `end`, and proposes its next step either way. Shows a step that it
  // takes to `swept`, if there is one. Throws unproved.
  bool attempt(Piece& set, const tape& system, double end, sweep<Piece>* swept) {
    const std::size_t n = set.components();
    const double length = std::abs(end - set.time);
    // The series are in s, which runs from 0 to about 1. A unit of time would overflow them.
    const double unit = std::copysign((std::max)(length, 1e-100), end - set.time);
    const interval at_end = (interval(end) - set.time) / unit;
    const interval span = hull(at_end, 0.0);

    const std::size_t highest = highest_order(set);
    // An operation on intervals takes as long as some twenty of the polynomials'.
    const std::size_t work =
        system.nodes.size() * highest * (20 * (n + highest) + set.basis->size()) +
        n * n * set.remainder().generators() / 2;
    set.past.work += static_cast<double>(work);
    set.past.next_step = length / 2;
    if (!enclose_step(set, system, unit, span, highest)) {
      return false;
    }
    const std::size_t order = choose_order(set, at_end, highest, length);
    if (order == 0) {
      return false;
    }

    const tape& smooth = left_out_.smooth_system();
    std::vector<taylor_model> moved = move_polynomials(set, smooth, unit, at_end, order);
    jacobian_.expand(set, smooth, at_middle(set, start_), unit, order);
    const std::vector<interval> matrix = jacobian_.at(at_end);
    set.past.work += jacobian_.take_work();
    std::vector<double> errors(n);
    for (std::size_t i = 0; i < n; ++i) {
      errors[i] = moved[i].remainder + lagrange(i, at_end, order) + left_out_.errors[i];
    }
    zonotope<> remainder = set.remainder().image(matrix, errors, left_out_.generators);
    for (std::size_t i = 0; i < n; ++i) {
      if (!std::isfinite(remainder.radii()[i] + moved[i].norm())) {
        set.past.next_step = length / 2;
        return false;
      }
    }
    if (swept != nullptr) {
      show(set, *swept, span, order);
    }
    note_losses(set, left_out_, matrix, moved, remainder);
    note_axes(set, system, moved, length);
    for (taylor_model& each : moved) {
      each.remainder = 0;
    }
    set.move_to(end, std::move(moved), std::move(remainder));
    ++set.past.steps;
    set.past.steps_on_kinks = has_met_kink() ? set.past.steps_on_kinks + 1 : 0;
    return true;
  }

  // Whether the last try met a kink, which a rough step may get past.
  bool has_met_kink() const { return left_out_.kink_motion() > 0; }

private:
  // The series hold each disturbance at its middle.
  static std::vector<interval> at_middle(const Piece& set, std::vector<interval> box) {
    for (std::size_t i = set.components(); set.is_disturbed() && i < box.size(); ++i) {
      box[i] = set.polynomials()[i].coefficients[0];
    }
    return box;
  }

  // Finds B, and leaves the series on it in bounds_. If the polynomial over the whole step, with
  // its remainder and the deviation on B, lies inside B, no solution can leave B (Corliss and Rihm,
  // 1996).
  bool enclose_step(const Piece& set, const tape& system, double unit, const interval& span,
                    std::size_t order) {
    const std::size_t n = set.components();
    const interval times = set.time + unit * span;
    const double length = norm(unit * span);
    start_ = during_ = set.hull();
    left_out_.begin(set, system, start_);
    bounds_.lay_out(system, order + 1);
    std::vector<interval> path = guess_box(set, unit, span, order);
    if (left_out_.fit(during_, times)) {
      path = guess_box(set, unit, span, order);
    }
    // A component that starts from zero may be all remainder, and so may the next that it feeds.
    for (std::size_t round = 0; round < 3 + (left_out_.is_active() ? 2 + n : n / 4); ++round) {
      expand_on(set, during_, times, unit, order);
      if (!left_out_.bound(during_, times, length)) {
        return false;
      }
      bool is_proved = true;
      for (std::size_t i = 0; i < n; ++i) {
        const double left = lagrange(i, span, order);
        const double aside = left_out_.deviation[i];
        if (!is_bounded(during_[i]) ||
            !is_inside(path[i] + within(left) + within(aside), during_[i])) {
          is_proved = false;
          during_[i] = path[i] + within(4 * left + 1.5 * aside);
        }
      }
      if (is_proved) {
        return true;
      }
    }
    return false;
  }

  // Sets B a little wider than the Taylor polynomial on X over the whole step, which it returns.
  std::vector<interval> guess_box(const Piece& set, double unit, const interval& span,
                                  std::size_t order) {
    expand_on(set, start_, set.time, unit, order);
    std::vector<interval> path(set.components());
    has_low_terms_.assign(path.size(), 0);
    for (std::size_t i = 0; i < path.size(); ++i) {
      for (std::size_t k = order + 1; k-- > 0;) {
        path[i] = path[i] * span + bounds_.at(i, k);
        has_low_terms_[i] |= 2 * k <= order && norm(bounds_.at(i, k)) > 1e-100 ? 1 : 0;
      }
      const double motion = width(path[i]) - width(start_[i]);
      const double aside = set.past.components[i].peak_disturbance * std::abs(unit);
      during_[i] = path[i] + within(std::abs(motion) / 64 + 1e-13 * norm(path[i]) +
                                    4 * lagrange(i, span, order) + 1.1 * aside + 1e-140);
    }
    return path;
  }

  void expand_on(const Piece& set, const std::vector<interval>& box, const interval& t, double unit,
                 std::size_t order) {
    const std::vector<interval> inputs = at_middle(set, box);
    for (std::size_t i = 0; i < inputs.size(); ++i) {
      bounds_.at(i, 0) = inputs[i];
    }
    bounds_.expand(left_out_.smooth_system(), t, unit, order + 1);
  }

  double lagrange(std::size_t i, const interval& s, std::size_t order) {
    return norm(bounds_.at(i, order + 1) * pow(s, static_cast<int>(order + 1)));
  }

  // The lowest that will do, or 0 if the step is too long. Proposes the next.
  std::size_t choose_order(Piece& set, const interval& s, std::size_t highest, double length) {
    const std::vector<double> harmless = harmless_errors(set, start_, during_, has_low_terms_);
    const auto excess_at = [&](std::size_t order) {
      double excess = 1e-100;
      for (std::size_t i = 0; i < harmless.size(); ++i) {
        excess = (std::max)(excess, lagrange(i, s, order) / harmless[i]);
      }
      return excess;
    };
    std::size_t order = highest;
    const double excess = excess_at(order);
    while (order > 2 && excess < 1 && excess_at(order - 1) < 1) {
      --order;
    }
    double longest = HUGE_VAL;
    if (left_out_.is_active()) {
      longest = longest_across_kinks(set, left_out_, harmless, length);
      if (set.is_disturbed()) {
        longest = (std::min)(longest, longest_when_disturbed(set, left_out_, start_, length));
      }
    }
    const double factor = 0.85 * std::pow(excess, -1 / static_cast<double>(highest + 1));
    set.past.next_step = length * std::clamp((std::min)(factor, longest / length), 0.1, 2.0);
    return excess > 4 || length > 1.5 * longest ? 0 : order;
  }

  // T(P), with its remainders.
  std::vector<taylor_model> move_polynomials(Piece& set, const tape& system, double unit,
                                             const interval& s, std::size_t order) {
    models_.arithmetic.basis = set.basis.get();
    models_.lay_out(system, order);
    for (std::size_t i = 0; i < set.box.size(); ++i) {
      models_.at(i, 0) = set.polynomials()[i];
    }
    models_.expand(system, set.time, unit, order);
    set.past.work += static_cast<double>(std::exchange(models_.arithmetic.products.work, 0));
    std::vector<taylor_model> moved(set.components());
    for (std::size_t i = 0; i < moved.size(); ++i) {
      models_.sum(moved[i], i, s, order);
    }
    return moved;
  }

  // The formula above holds at every s of the step.
  void show(const Piece& set, sweep<Piece>& swept, const interval& span, std::size_t order) {
    std::vector<double> errors(set.components());
    for (std::size_t i = 0; i < errors.size(); ++i) {
      errors[i] = lagrange(i, span, order) + left_out_.deviation[i];
    }
    const zonotope<> remainder = set.remainder().image(jacobian_.at(span), errors);
    for (std::size_t i = 0; i < errors.size(); ++i) {
      std::vector<taylor_model> series;
      for (std::size_t k = 0; k <= order; ++k) {
        series.push_back(models_.at(i, k));
      }
      swept.add(set, i, series, span.upper(), remainder.radii()[i]);
    }
  }

  // Which of them the piece would best be split along.
  void note_axes(Piece& set, const tape& system, const std::vector<taylor_model>& moved,
                 double length) const {
    for (std::size_t i = 0; i < system.nodes.size(); ++i) {
      if (i < moved.size() || system.nodes[i].does == operation::function) {
        set.note_curvature(i < moved.size() ? moved[i] : models_.at(i, 0), length);
      }
    }
    left_out_.for_each_kink([&](std::size_t test) {
      const taylor_model& d = models_.at(test, 0);
      for (std::size_t v = 0; d.norms.size() > 1 && v < set.basis->variables(); ++v) {
        set.past.straddling[v] += length * std::abs(d.coefficients[1 + v]) / (d.norms[1] + tiny);
      }
    });
  }

  // X and B, each followed by the parameters.
  std::vector<interval> start_, during_;
  std::vector<int> has_low_terms_;
  perturbation<Piece> left_out_;
  taylor_series<interval_arithmetic> bounds_;
  step_jacobian<Piece> jacobian_;
  taylor_series<model_arithmetic<typename Piece::basis_type>> models_;
};

} // namespace odeint_fuzzy::detail::proof
