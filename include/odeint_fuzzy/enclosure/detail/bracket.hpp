#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <odeint_fuzzy/enclosure/detail/leg_log.hpp>
#include <odeint_fuzzy/enclosure/detail/rough_step.hpp>

namespace odeint_fuzzy::detail::proof {

// A box that holds all solutions by differential inequalities (Müller, 1927). In a step each of its
// faces moves along a line. If the rate on a face is below that line's slope for an upper one, and
// above it for a lower one, no solution can pass through it.
//
// That needs no smoothness, and lets the parameters vary in time. Where the solution is monotone in
// its inputs, the faces follow the extreme solutions, however far apart those are.
template <class Ranges = node_ranges<>>
class bracket {
public:
  // The components, and then the parameters.
  std::vector<interval> box;
  // All the boxes since it was last set.
  std::vector<interval> swept;
  std::vector<double> drifts;
  double time;
  // Not empty if it has stopped.
  std::string cause;

  // A step may add `error` times its motion to a face; more, the more work has been done. No leg
  // may take over the budget.
  bracket(std::vector<interval> start, double t, double error, double budget)
      : box(std::move(start)),
        swept(box),
        drifts(box.size()),
        time(t),
        start_(t),
        error_(error),
        budget_(budget) {}

  // False if it stops short.
  bool take(const logged_leg& next) {
    try {
      if (next.is_edit) {
        move_to(Ranges(false).results(next.systems->front(), box, time), time);
      } else if (next.systems->size() > 1) {
        take_instant(*next.systems, next.to);
      } else {
        advance(next.systems->front(), next.to);
      }
    } catch (const unproved& doubt) {
      cause = phrase_for(doubt);
    }
    return cause.empty();
  }

  // At an output, sets the drifts for all the times of a leg around its own.
  void reach_around(const leg& around) {
    try {
      drifts = drifts_of(box, time, around);
    } catch (const unproved& doubt) {
      cause = phrase_for(doubt);
    }
  }

private:
  struct face {
    double rate = 0, slope = 0;
    // All the places that it has in the step.
    interval path = 0;
  };

  void move_to(const std::vector<interval>& components, double t) {
    for (std::size_t i = 0; i < components.size(); ++i) {
      if (!is_bounded(components[i])) {
        cause = "the solution or its bound blows up, or the system is not finite";
        return;
      }
      box[i] = components[i];
      swept[i] = hull(swept[i], box[i]);
    }
    time = t;
  }

  // As a rough step does.
  void take_instant(const std::vector<tape>& systems, double end) {
    const interval length = interval(end) - time;
    const auto rates = rates_during(box, time, systems, hull(length, 0.0));
    std::vector<interval> moved;
    for (std::size_t i = 0; i < systems.front().components(); ++i) {
      moved.push_back(rates ? box[i] + length * (*rates)[i] : interval::empty());
    }
    move_to(moved, end);
  }

  void advance(const tape& system, double to) {
    behind_.clear();
    double cost = 0;
    for (const std::size_t i : system.derivatives) {
      cost += 160 * static_cast<double>(2 + behind_.emplace_back(nodes_behind(system, {i})).size());
    }
    const double shortest =
        1e-11 * std::abs(to - time) + 4 * roundoff * (std::abs(time) + std::abs(to));
    // What starts from zero has no scale of its own, and would ask for ever shorter steps.
    const double finest = error_ / 30 * std::abs(to - time);
    const double limit = work_ + budget_;
    std::optional<unproved> doubt;
    for (int instants = 0, rough_steps = 0; time != to && cause.empty();) {
      const double length =
          (std::max)(next_step_ > 0 ? next_step_ : error_ * std::abs(to - time), shortest);
      const double end =
          length < std::abs(to - time) ? time + std::copysign(length, to - time) : to;
      bool is_proved = false;
      try {
        is_proved = attempt(system, end, std::abs(to - start_), (std::max)(shortest, finest));
      } catch (const unproved& error) {
        doubt = error;
        next_step_ = length / 4;
      }
      instants = !is_proved && length == shortest ? instants + 1 : 0;
      if (instants == 1 && doubt && rough_steps++ < 4) {
        // A root of zero, which the solutions may leave at once.
        take_instant({system}, end);
        cause = cause.empty() ? cause : phrase_for(*doubt);
      } else if (instants > 8) {
        cause = doubt ? phrase_for(*doubt)
                      : "the steps have shrunk to nothing. The solution or its bound blows up";
      } else if ((work_ += cost) > limit) {
        cause = "the budget is spent: raise it. The problem may be stiff";
      }
    }
  }

  // Outwards and along the run, on the upper or the lower face of component i, which is at `own`.
  double rate_on(const tape& system, std::size_t i, bool is_upper, const interval& own,
                 const interval& t, double direction) {
    const interval whole = std::exchange(ranges_[i], own);
    ranges_.evaluate(system, behind_[i], t);
    const interval rate = ranges_[system.derivatives[i]];
    ranges_[i] = whole;
    return is_upper == (direction > 0) ? rate.upper() : -rate.lower();
  }

  // True if the step is proved. Takes it if it is accurate too, or `finest`, and proposes the next.
  bool attempt(const tape& system, double end, double horizon, double finest) {
    const std::size_t n = system.components();
    const double direction = end - time;
    const interval length = abs(interval(end) - time);
    const auto place = [&](std::size_t f) {
      return f % 2 == 1 ? box[f / 2].upper() : box[f / 2].lower();
    };
    const auto arrival = [&](std::size_t f) {
      return place(f) + (f % 2 == 1 ? length : -length) * faces_[f].slope;
    };
    faces_.resize(2 * n);
    ranges_.set_inputs(system, box);
    for (std::size_t f = 0; f < 2 * n; ++f) {
      faces_[f].slope = faces_[f].rate =
          rate_on(system, f / 2, f % 2 == 1, place(f), time, direction);
    }
    bool is_proved = false;
    for (std::size_t round = 0; !is_proved && round < 4 + n; ++round) {
      for (std::size_t f = 0; f < 2 * n; ++f) {
        faces_[f].path = either(place(f), arrival(f));
        ranges_[f / 2] = f % 2 == 0 ? faces_[f].path : either(ranges_[f / 2], faces_[f].path);
      }
      is_proved = true;
      for (std::size_t f = 0; f < 2 * n; ++f) {
        face& own = faces_[f];
        const double most =
            rate_on(system, f / 2, f % 2 == 1, own.path, interval::hull(time, end), direction);
        if (!(most < own.slope)) {
          is_proved = false;
          own.slope = above(most + (most - own.rate) / 8 + 1e-140);
        }
      }
    }
    // A rate that falls in the step leaves the slope too steep as well.
    for (std::size_t f = 0; is_proved && f < 2 * n; ++f) {
      const double last = rate_on(system, f / 2, f % 2 == 1, arrival(f), end, direction);
      faces_[f].rate = (std::min)(faces_[f].rate, last);
    }
    const double excess = is_proved ? excess_of(horizon) : 4;
    const double wanted = std::abs(direction) * std::clamp(0.9 / excess, 0.2, 2.0);
    next_step_ = excess < 0.5 ? (std::max)(wanted, next_step_) : wanted;
    next_step_ = is_proved ? (std::max)(next_step_, (std::min)(finest, 2 * std::abs(direction)))
                           : next_step_;
    if (is_proved && (excess < 2 || std::abs(direction) < 1.5 * finest)) {
      std::vector<interval> moved;
      for (std::size_t i = 0; i < n; ++i) {
        moved.push_back(either(arrival(2 * i).lower(), arrival(2 * i + 1).upper()));
      }
      move_to(moved, end);
    }
    return is_proved;
  }

  // What the slopes add to the rates, over what they may. A component that has decayed goes by its
  // largest size.
  double excess_of(double horizon) {
    const std::size_t n = faces_.size() / 2;
    peaks_.resize(n);
    const double error = (std::min)(error_ * (1 + 8 * work_ / budget_), 0.1);
    double excess = tiny;
    for (std::size_t i = 0; i < n; ++i) {
      const face& lower = faces_[2 * i];
      const face& upper = faces_[2 * i + 1];
      peaks_[i] = (std::max)(peaks_[i], norm(ranges_[i]));
      const double size = width(box[i]) + 1e-8 * peaks_[i] + 1e-100;
      const double allowed = error * (std::abs(lower.rate) + std::abs(upper.rate) + size / horizon);
      excess = (std::max)(excess, (lower.slope - lower.rate + upper.slope - upper.rate) / allowed);
    }
    return excess;
  }

  double start_, error_, budget_, work_ = 0, next_step_ = 0;
  Ranges ranges_{false};
  // For each component: the nodes of its derivative, and its largest size so far.
  std::vector<std::vector<std::size_t>> behind_;
  std::vector<double> peaks_;
  // The lower and the upper of each.
  std::vector<face> faces_;
};

} // namespace odeint_fuzzy::detail::proof
