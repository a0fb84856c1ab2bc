#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include <odeint_fuzzy/enclosure/detail/edit_step.hpp>
#include <odeint_fuzzy/enclosure/detail/rough_step.hpp>
#include <odeint_fuzzy/enclosure/detail/validated_step.hpp>
#include <odeint_fuzzy/state/detail/names.hpp>

namespace odeint_fuzzy::detail::proof {

inline std::string phrase_for(const unproved& doubt) {
  return phrase(doubt.cause, ": it is only known to lie in [", doubt.argument.lower(), ", ",
                doubt.argument.upper(), "]");
}

// Takes a piece along in steps, and knows when to give up.
template <class Piece>
class piece_integrator {
public:
  explicit piece_integrator(const name_list& names) : names_(names) {}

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
    const double shortest =
        1e-11 * std::abs(to - from) + 4 * roundoff * (std::max)(std::abs(from), std::abs(to));
    const double longest_instant = (std::max)(16 * shortest, std::abs(to - from) / 1000);
    std::string doubt;
    for (std::size_t tries = 1; set.time != to; ++tries) {
      const double left = std::abs(to - set.time);
      const double wanted = set.next_step > 0 ? (std::max)(set.next_step, shortest) : left;
      const double length = left / std::ceil(left / wanted);
      const double end = length < left ? set.time + std::copysign(length, to - from) : to;
      bool is_taken = false;
      try {
        is_taken = end != set.time && step_.attempt(set, systems.front(), end);
      } catch (const unproved& error) {
        doubt = phrase_for(error);
        set.next_step = length / 4;
      }
      if (is_taken) {
        // A step that an output cut short says nothing against the longer one.
        set.next_step = length < wanted / 2 ? (std::max)(set.next_step, wanted) : set.next_step;
        if (set.rough_steps == 0 ? set.next_step > 1e6 * shortest : !in(set.time, set.instant)) {
          doubt.clear();
          set.rough_steps = 0;
        }
        // Just after a rough step, a component may be all remainder.
        if (const std::size_t k = review(set); k < set.components() && set.rough_steps == 0) {
          return stop(
              set, Piece::obstacle::remainder,
              phrase("the remainder of ", component_label(names_, k), " has outgrown its width"));
        }
      }
      if (set.time != to && set.next_step < shortest) {
        if (doubt.empty()) {
          return stop(set, Piece::obstacle::growth, growth(set));
        }
        set.next_step = shortest * std::pow(4.0, set.rough_steps + 1);
        if (set.next_step > (std::min)(1e4 * shortest, longest_instant) ||
            !passes(set, systems,
                    set.next_step < std::abs(to - set.time)
                        ? set.time + std::copysign(set.next_step, to - from)
                        : to)) {
          return stop(set, Piece::obstacle::domain, doubt);
        }
      }
      if (tries >= (std::min<std::size_t>)(2000, max_steps) &&
          static_cast<double>(tries) * std::abs(to - from) >
              static_cast<double>(max_steps) * std::abs(set.time - from)) {
        return stop(set, Piece::obstacle::pace,
                    phrase("with steps of ", set.next_step, " it would take over ", max_steps,
                           " (max_steps) to the next output. The problem is stiff, or blows up"));
      }
    }
  }

  // Sets the piece's drifts, for all the times of a leg around its own.
  static void bound_drifts(Piece& set, const leg& around) {
    const interval offsets = interval(around.from, around.to) - set.time;
    try {
      const auto rates = rates_during(set, around.systems, offsets);
      if (!rates) {
        return stop(set, Piece::obstacle::domain, "the system is not finite at that time");
      }
      for (std::size_t i = 0; i < rates->size(); ++i) {
        set.drifts[i] = norm(offsets * (*rates)[i]);
      }
    } catch (const unproved& error) {
      stop(set, Piece::obstacle::domain, phrase_for(error));
    }
  }

private:
  static void stop(Piece& set, typename Piece::obstacle why, std::string cause) {
    set.stopped_by = why;
    set.cause = std::move(cause);
  }

  // Tries to get past an instant at which the system is not smooth.
  static bool passes(Piece& set, const std::vector<tape>& systems, double end) {
    ++set.rough_steps;
    set.instant = end + within(1000 * std::abs(end - set.time));
    try {
      return take_rough_step(set, systems, end);
    } catch (const unproved&) {
      return false;
    }
  }

  std::string growth(const Piece& set) const {
    const auto largest = std::max_element(set.peak_size.begin(), set.peak_size.end());
    return phrase(
        "the steps have shrunk to ", set.next_step, ", with ",
        component_label(names_, static_cast<std::size_t>(largest - set.peak_size.begin())), " at ",
        *largest, ". The solution or its bound blows up, or the system is not finite");
  }

  // Keeps the piece's statistics. Returns a component whose remainder is past hope, if there is
  // one.
  static std::size_t review(Piece& set) {
    const std::size_t n = set.components();
    for (std::size_t i = 0; i < n; ++i) {
      const taylor_model& own = set.polynomials[i];
      set.peak_size[i] = (std::max)(set.peak_size[i], own.norm());
      set.peak_width[i] = (std::max)(set.peak_width[i], 2 * (own.norm() - own.norms[0]));
    }
    const double largest = *std::max_element(set.peak_size.begin(), set.peak_size.end());
    for (std::size_t i = 0; i < n; ++i) {
      if (set.remainder.radii()[i] >
          (std::max)({set.peak_width[i], set.peak_size[i] / 16, 1e-9 * largest, 1e-100})) {
        return i;
      }
    }
    return n;
  }

  const name_list& names_;
  validated_step<Piece> step_;
};

} // namespace odeint_fuzzy::detail::proof
