#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include <odeint_fuzzy/enclosure/detail/perturbation.hpp>
#include <odeint_fuzzy/enclosure/detail/piece.hpp>

// How long a piece's steps should be, and what is noted of them. None of it is part of the proof.
namespace odeint_fuzzy::detail::proof {

// Half the digits wanted, in base e, is the cheapest order (Jorba and Zou, 2005).
template <class Piece>
std::size_t highest_order(const Piece& set) {
  const double accuracy = set.basis->variables() > 0 || set.is_disturbed() ? set.accuracy : 1e-15;
  return static_cast<std::size_t>(std::clamp(-std::log(accuracy) / 2, 8.0, 17.0));
}

// For each component, the error that is harmless beside those which a step makes anyway. It goes
// from the box `start` through `during`.
template <class Piece>
std::vector<double> harmless_errors(const Piece& set, const std::vector<interval>& start,
                                    const std::vector<interval>& during,
                                    const std::vector<int>& has_low_terms) {
  double largest = 0;
  for (std::size_t i = 0; i < set.components(); ++i) {
    largest = (std::max)(largest, norm(during[i]));
  }
  std::vector<double> harmless;
  for (std::size_t i = 0; i < set.components(); ++i) {
    const double own = norm(during[i]);
    const bool starts_from_zero = norm(start[i]) < 1e-6 * own;
    // What starts as a high power of t is all remainder, and has no scale of its own yet.
    const double least = !starts_from_zero ? 1e-15 * own
                         : has_low_terms[i] != 0
                             ? (std::min)(1e-15 * largest, 1e-3 * set.accuracy * own)
                             : 1e-15 * largest;
    const double share =
        set.is_disturbed() ? 1e-6 : 1 / static_cast<double>(200 + 4 * set.past.steps);
    harmless.push_back(set.accuracy * width(set.is_disturbed() ? during[i] : start[i]) +
                       set.past.components[i].truncation / 8 + share * set.spread(i) + least +
                       1e-110);
  }
  return harmless;
}

// The longest step across a kink: one that widens its d by little, or whose residual is harmless.
// On a kink the method is of first order, so a piece that stays there gives up some accuracy.
template <class Piece>
double longest_across_kinks(const Piece& set, const perturbation<Piece>& left_out,
                            const std::vector<double>& harmless, double length) {
  double excess = tiny;
  for (std::size_t i = 0; i < harmless.size(); ++i) {
    excess = (std::max)(excess, left_out.of_kinks[i] / harmless[i]);
  }
  const double stay = (std::min)(static_cast<double>(set.past.steps_on_kinks) / 200, 1.0);
  return (std::max)({length * 0.25 / (left_out.kink_motion() + tiny), length / std::sqrt(excess),
                     std::pow(stay, 8) * set.past.horizon / 5000});
}

// A step's bound on a disturbance is of first order. So it must be short beside the system's
// motion, beside the run, and beside the change of the disturbance's own effect.
template <class Piece>
double longest_when_disturbed(Piece& set, perturbation<Piece>& left_out,
                              const std::vector<interval>& start, double length) {
  const double share = set.disturbance_error;
  const double rate = left_out.fastest_rate();
  // A long run on a fast system gives up some tightness for speed.
  const double of_motion = std::clamp(rate * set.past.horizon / 20'000, share, 0.25) / rate;
  const double usual = (std::min)(of_motion, share * set.past.horizon);
  const std::vector<double> at_rest = left_out.of_widths_at(start, length);
  double change = tiny;
  for (std::size_t i = 0; i < at_rest.size(); ++i) {
    double& peak = set.past.components[i].peak_disturbance;
    peak = (std::max)(peak, left_out.deviation[i] / length);
    change = (std::max)(change, (left_out.of_widths[i] - at_rest[i]) / (peak * length + 1e-100));
  }
  return std::clamp(length * share / (2 * change), share * usual, usual);
}

// Before a piece takes a step with this Jacobian, to these polynomials and this remainder.
template <class Piece>
void note_losses(Piece& set, const perturbation<Piece>& left_out,
                 const std::vector<interval>& jacobian, const std::vector<taylor_model>& moved,
                 const zonotope<>& remainder) {
  const std::size_t n = set.components();
  // The inputs' share in the piece's width.
  double of_inputs = 0;
  for (std::size_t i = 0; i < n; ++i) {
    const double variation = moved[i].norm() - moved[i].norms[0];
    of_inputs = (std::max)(of_inputs, variation / (variation + remainder.radii()[i]));
  }
  double compounding = 0;
  for (std::size_t i = 0; i < n; ++i) {
    piece_history::component& own = set.past.components[i];
    const double radius_after = remainder.radii()[i];
    double magnified = 0;
    for (std::size_t j = 0; j < n; ++j) {
      magnified += radius(jacobian[i * n + j]) * set.spread(j);
    }
    own.truncation = moved[i].remainder;
    compounding = (std::max)(compounding, magnified / (radius_after + 1e-12 * own.peak_size));
    const double unit = 2 * (moved[i].norm() - moved[i].norms[0] + radius_after) +
                        own.peak_width / 1e6 + 1e-9 * moved[i].norm();
    set.past.lost_to_truncation += own.truncation / unit;
    set.past.lost_to_kinks += left_out.of_kinks[i] / unit;
    if (set.is_disturbed()) {
      const double added = own.truncation + magnified + left_out.deviation[i];
      const double avoidable =
          own.truncation + of_inputs * (magnified + left_out.of_kinks[i] + left_out.of_widths[i]);
      own.avoidable += ((std::min)(avoidable / added, 1.0) - own.avoidable) *
                       (std::min)(added / radius_after, 1.0);
    }
  }
  set.past.compounding += compounding;
}

} // namespace odeint_fuzzy::detail::proof
