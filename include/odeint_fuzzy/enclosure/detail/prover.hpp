#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <odeint_fuzzy/enclosure/detail/comparison.hpp>
#include <odeint_fuzzy/enclosure/detail/paving.hpp>

namespace odeint_fuzzy::detail::proof {

// One run, by two proofs: a cut is what both allow, and either may fail while the other holds.
//
// One paving serves all levels, unless the parameters are disturbances. The comparison comes first
// with those, and otherwise once the paving proves dear. While it suffices, there are no pavings.
template <class Piece>
class prover {
public:
  explicit prover(premises given) : given_(std::make_shared<const premises>(std::move(given))) {
    if (reorders_arithmetic()) {
      give_up(given_->start,
              "the compiler reorders arithmetic. Compile without -ffast-math and its kin");
    }
    now_.time = given_->start;
    now_.pavings.resize(given_->is_disturbed ? levels() : 1);
    now_.failures.resize(now_.pavings.size());
  }

  const premises& given() const { return *given_; }
  std::size_t levels() const { return given_->boxes.size(); }
  double time() const { return now_.time; }

  // A step is the calls of advance() in take(). If that throws, the run is as it was. `edit` is
  // what the user has done to x since the last.
  template <class Take>
  void step(std::optional<leg> edit, Take take) {
    std::vector<leg_log::mark> marks{log_.begin_step()};
    proofs start = now_;
    std::optional<proofs> edited;
    try {
      if (edit) {
        advance(std::move(*edit), std::nullopt);
        marks.push_back(log_.begin_step());
        edited = now_;
      }
      take();
    } catch (...) {
      now_ = std::move(start);
      std::for_each(marks.rbegin(), marks.rend(), [&](auto& each) { log_.undo(std::move(each)); });
      throw;
    }
    before_ = std::move(edited ? *edited : start);
  }

  // At an output, `around` covers the times that may be given for it.
  void advance(leg next, const std::optional<leg>& around) {
    const double to = log_.append(std::move(next)).to;
    if (now_.compared || given_->is_disturbed) {
      compare(around);
    }
    for (std::size_t j = 0; j < now_.pavings.size(); ++j) {
      try {
        pave(j, around);
      } catch (const enclosure_error& error) {
        now_.pavings[j].reset();
        now_.failures[j] = error;
        if (!now_.compared) {
          compare(around);
        }
      }
      if (!now_.pavings[j] && !now_.compared->holds(j)) {
        give_up_on(j);
      }
    }
    now_.time = to;
  }

  // Of a component, at any time around the present output.
  bound range(std::size_t k, std::size_t level) const {
    const auto& own = paving_of(now_, level);
    bound found = now_.compared ? now_.compared->range(k, level)
                                : bound{interval::whole(), HUGE_VAL, -HUGE_VAL};
    if (own) {
      const bound paved = own->range(k, given_->boxes[level]);
      found = {now_.compared ? intersect(found.outer, paved.outer) : paved.outer,
               paved.least_reached, paved.most_reached};
    }
    return found;
  }

  // For each level and component, its range all through the last step.
  std::vector<std::vector<interval>> swept() const {
    std::vector<std::vector<interval>> all;
    std::optional<sweep<Piece>> passed;
    for (std::size_t j = 0; j < levels(); ++j) {
      const auto& own = paving_of(now_, j);
      if (own && j < now_.pavings.size()) {
        passed = own->sweep_of(
            log_, paving_of(before_, j),
            given_->is_disturbed ? decltype(all)(1, given_->boxes[j]) : given_->boxes);
      }
      std::vector<interval>& ranges = all.emplace_back();
      for (std::size_t k = 0; k < given_->components; ++k) {
        const interval range =
            own ? passed->range(k, given_->is_disturbed ? 0 : j) : interval::whole();
        ranges.push_back(now_.compared ? intersect(range, now_.compared->swept(k, j)) : range);
      }
    }
    return all;
  }

private:
  struct proofs {
    double time = 0;
    std::vector<std::optional<paving<Piece>>> pavings;
    std::vector<std::optional<enclosure_error>> failures;
    std::optional<comparison<Piece>> compared;
  };

  const std::optional<paving<Piece>>& paving_of(const proofs& all, std::size_t level) const {
    return all.pavings[given_->is_disturbed ? level : 0];
  }

  // Both proofs have failed. The one that got further has the word.
  [[noreturn]] void give_up_on(std::size_t level) const {
    const std::optional<enclosure_error>& paved = now_.failures[level];
    const bracket<>& compared = now_.compared->bracket_of(level);
    if (!paved) {
      give_up(compared.time, compared.cause);
    }
    if (std::abs(paved->time() - given_->start) >= std::abs(compared.time - given_->start)) {
      throw enclosure_error(*paved);
    }
    const std::string first = paved->what();
    give_up(compared.time,
            phrase(compared.cause, ". The main proof ended at ", first.substr(first.find("t = "))));
  }

  void compare(const std::optional<leg>& around) {
    (now_.compared ? *now_.compared : now_.compared.emplace(given_)).follow(log_, around);
  }

  void pave(std::size_t level, const std::optional<leg>& around) {
    std::optional<paving<Piece>>& own = now_.pavings[level];
    if (now_.failures[level] || (now_.compared && now_.compared->suffices())) {
      return own.reset();
    }
    // The levels share the budget, and the widest gets most.
    const double budget = given_->options.budget / std::sqrt(now_.pavings.size() * (level + 1));
    if (!own) {
      own.emplace(given_, given_->boxes[level], given_->is_disturbed, budget);
    }
    own->follow(log_, around);
    if (!own->refine(log_, around, now_.compared ? HUGE_VAL : budget / 50)) {
      compare(around);
      now_.compared->suffices() ? own.reset() : void(own->refine(log_, around));
    }
  }

  std::shared_ptr<const premises> given_;
  leg_log log_;
  // Now, and at the start of the last step.
  proofs now_, before_;
};

} // namespace odeint_fuzzy::detail::proof
