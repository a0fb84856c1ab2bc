#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <string>
#include <utility>
#include <vector>

#include <odeint_fuzzy/enclosure/detail/edit_step.hpp>
#include <odeint_fuzzy/enclosure/detail/leg_log.hpp>
#include <odeint_fuzzy/enclosure/detail/rough_step.hpp>
#include <odeint_fuzzy/enclosure/detail/validated_step.hpp>
#include <odeint_fuzzy/state/detail/names.hpp>

namespace odeint_fuzzy::detail::proof {

// Takes a piece along in steps, and knows when to give up.
template <class Piece>
class piece_integrator {
public:
  // While it is set, it is shown all that the pieces pass through.
  sweep<Piece>* swept = nullptr;

  piece_integrator(const name_list& names, double start) : names_(names), start_(start) {}

  void take(Piece& set, const logged_leg& next, std::size_t max_steps) {
    if (next.is_edit) {
      edit(set, next.systems->front());
    } else {
      const std::size_t most = (std::numeric_limits<std::size_t>::max)() / next.outputs;
      advance(set, *next.systems, next.to, (std::min)(max_steps, most) * next.outputs);
    }
    if (swept != nullptr && !set.is_stopped()) {
      swept->add(set);
    }
  }

  // Sets the piece's drifts, for all the times of a leg around its own.
  static void bound_drifts(Piece& set, const leg& around) {
    try {
      set.drifts = drifts_of(set.hull(), set.time, around);
    } catch (const unproved& error) {
      stop(set, Piece::obstacle::domain, phrase_for(error));
    }
  }

private:
  void edit(Piece& set, const tape& change) const {
    try {
      if (const std::size_t k = take_edit(set, change); k < set.components()) {
        stop(set, Piece::obstacle::edit,
             phrase("the edit leaves ", component_label(names_, k), " not finite"));
      }
    } catch (const unproved& error) {
      stop(set, Piece::obstacle::domain, "in the edit, " + phrase_for(error));
    }
  }

  // Stops short with set.stopped_by if it must. `max_steps` is for this call.
  void advance(Piece& set, const std::vector<tape>& systems, double to, std::size_t max_steps) {
    if (systems.size() > 1) {
      if (!passes(set, systems, to)) {
        stop(set, Piece::obstacle::domain, "the system is not finite where a test on t turns");
      }
      return;
    }
    const double from = set.time;
    set.past.horizon = (std::max)(set.past.horizon, std::abs(to - start_));
    const double shortest =
        1e-11 * std::abs(to - from) + 4 * roundoff * (std::max)(std::abs(from), std::abs(to));
    const double longest_instant = (std::max)(16 * shortest, std::abs(to - from) / 1000);
    std::string doubt;
    for (std::size_t tries = 1; set.time != to; ++tries) {
      const double left = std::abs(to - set.time);
      const double wanted =
          set.past.next_step > 0 ? (std::max)(set.past.next_step, shortest) : left;
      const double length = left / std::ceil(left / wanted);
      const double end = length < left ? set.time + std::copysign(length, to - from) : to;
      bool is_taken = false;
      try {
        is_taken = end != set.time && step_.attempt(set, systems.front(), end, swept);
      } catch (const unproved& error) {
        doubt = phrase_for(error);
        set.past.next_step = length / 4;
      }
      if (is_taken) {
        // A step that an output cut short says nothing against the longer one.
        set.past.next_step =
            length < wanted / 2 ? (std::max)(set.past.next_step, wanted) : set.past.next_step;
        if (set.past.rough_steps == 0 ? set.past.next_step > 1e6 * shortest
                                      : !in(set.time, set.past.instant)) {
          doubt.clear();
          set.past.rough_steps = 0;
        }
        // Just after a rough step, a component may be all remainder.
        if (const std::size_t k = review(set); k < set.components() && set.past.rough_steps == 0) {
          return stop(
              set, Piece::obstacle::remainder,
              phrase("the remainder of ", component_label(names_, k), " has outgrown its width"));
        }
      }
      if (set.time != to && set.past.next_step < shortest) {
        if (doubt.empty() && !step_.has_met_kink()) {
          return stop(set, Piece::obstacle::growth, growth(set));
        }
        set.past.next_step = shortest * std::pow(4.0, set.past.rough_steps + 1);
        if (set.past.next_step > (std::min)(1e4 * shortest, longest_instant) ||
            !passes(set, systems,
                    set.past.next_step < std::abs(to - set.time)
                        ? set.time + std::copysign(set.past.next_step, to - from)
                        : to)) {
          return stop(set, Piece::obstacle::domain,
                      doubt.empty()
                          ? "the bound blows up at a kink, or the system is not finite there"
                          : doubt);
        }
      }
      if (tries >= (std::min<std::size_t>)(2000, max_steps) &&
          static_cast<double>(tries) * std::abs(to - from) >
              static_cast<double>(max_steps) * std::abs(set.time - from)) {
        return stop(set, Piece::obstacle::pace,
                    phrase("with steps of ", set.past.next_step, " it would take over ", max_steps,
                           " (max_steps) to the next output. The problem is stiff, or blows up"));
      }
    }
  }

  static void stop(Piece& set, typename Piece::obstacle why, std::string cause) {
    set.stopped_by = why;
    set.cause = std::move(cause);
  }

  // Tries to get past an instant at which the system is not smooth.
  bool passes(Piece& set, const std::vector<tape>& systems, double end) const {
    ++set.past.rough_steps;
    set.past.instant = end + within(1000 * std::abs(end - set.time));
    try {
      return take_rough_step(set, systems, end, swept);
    } catch (const unproved&) {
      return false;
    }
  }

  std::string growth(const Piece& set) const {
    const auto& all = set.past.components;
    const auto largest = std::max_element(all.begin(), all.end(), [](const auto& a, const auto& b) {
      return a.peak_size < b.peak_size;
    });
    return phrase("the steps have shrunk to ", set.past.next_step, ", with ",
                  component_label(names_, static_cast<std::size_t>(largest - all.begin())), " at ",
                  largest->peak_size,
                  ". The solution or its bound blows up, or the system is not finite");
  }

  // Keeps the piece's statistics. Returns a component whose remainder is past hope, if there is
  // one.
  static std::size_t review(Piece& set) {
    const std::size_t n = set.components();
    double largest = 0;
    for (std::size_t i = 0; i < n; ++i) {
      const taylor_model& polynomial = set.polynomials()[i];
      const double disturbed = set.is_disturbed() ? set.spread(i) : 0;
      piece_history::component& own = set.past.components[i];
      own.peak_size = (std::max)(own.peak_size, polynomial.norm() + disturbed);
      own.peak_width =
          (std::max)(own.peak_width, 2 * (polynomial.norm() - polynomial.norms[0] + disturbed));
      largest = (std::max)(largest, own.peak_size);
    }
    for (std::size_t i = 0; i < n; ++i) {
      const piece_history::component& own = set.past.components[i];
      if (set.spread(i) >
          (std::max)({own.peak_width, own.peak_size / 16, 1e-9 * largest, 1e-100})) {
        return i;
      }
    }
    return n;
  }

  const name_list& names_;
  double start_;
  validated_step<Piece> step_;
};

} // namespace odeint_fuzzy::detail::proof
