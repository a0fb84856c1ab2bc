#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/search/sampling.hpp>
#include <odeint_fuzzy/extension/detail/search/spot.hpp>
#include <odeint_fuzzy/number/detail/sorting.hpp>

namespace odeint_fuzzy::detail {

// A local search in the unit box by differential evolution (Storn and Price, 1997), which keeps the
// best places so far. A new place is one of the very best, moved by the difference of two others.
// Those take the shape of the wedge between two jumps, and so the search slides into its tip, where
// no slope can be measured. It is asked and told as a descent is.
template <class Spot>
class evolution {
public:
  evolution(Spot start, std::vector<std::size_t> axes, double resolution, std::uint64_t seed)
      : axes_(std::move(axes)), resolution_(resolution), draws_(seed), best_{std::move(start)} {
    for (std::size_t n = 0; n < kept(); ++n) {
      const double reach = n % 2 == 0 ? 0.2 : 0.03;
      fractions& at = trials_.emplace_back(here().at);
      for (const std::size_t i : axes_) {
        at[i] = std::clamp(at[i] + reach * (2 * uniform() - 1), 0.0, 1.0);
      }
    }
  }

  const Spot& here() const { return best_.front(); }
  bool is_done() const { return trials_.empty(); }

  template <class Ask>
  void ask(Ask ask) const {
    std::for_each(trials_.begin(), trials_.end(), ask);
  }

  template <class Depth>
  void tell(Depth depth, double rival) {
    const double before = here().depth;
    for (fractions& at : trials_) {
      Spot next{std::move(at), depth()};
      if (std::none_of(best_.begin(), best_.end(),
                       [&](const Spot& each) { return each.at == next.at; })) {
        best_.push_back(std::move(next));
      }
    }
    sort_by(best_, [](const Spot& each) { return sort_key(0, each.depth); });
    best_.resize((std::min)(best_.size(), kept()));
    trials_.clear();

    const double range = best_.back().depth - here().depth;
    idle_ = before - here().depth > resolution_ ? 0 : idle_ + 1;
    const bool is_hopeless = here().depth - rival > 4 * range;
    if (++generations_ == most_generations) {
      best_.front().doubt = range;
    } else if (range > resolution_ && idle_ < patience + axes_.size() && !is_hopeless) {
      breed();
    }
  }

private:
  static constexpr std::size_t offspring = 16, patience = 6, most_generations = 300;

  std::size_t kept() const { return axes_.size() > 2 ? 24 : 16; }

  double uniform() { return static_cast<double>(scramble(++draws_) >> 11U) * 0x1p-53; }
  const fractions& one_of(std::size_t count) { return best_[scramble(++draws_) % count].at; }

  void breed() {
    for (std::size_t n = 0; n < offspring; ++n) {
      fractions& at = trials_.emplace_back(one_of(n % 2 == 0 ? 1 : (best_.size() + 3) / 4));
      const fractions& from = one_of(best_.size());
      const fractions& to = one_of((best_.size() + 1) / 2);
      const fractions& a = one_of(best_.size());
      const fractions& b = one_of(best_.size());
      // A place alone on a thin strip needs short moves.
      const double scale = n % 4 == 0 ? std::pow(uniform(), static_cast<double>(idle_)) : 1;
      const double onward = scale * uniform();
      const double aside = scale * uniform();
      for (const std::size_t i : axes_) {
        at[i] = std::clamp(at[i] + onward * (to[i] - from[i]) + aside * (a[i] - b[i]), 0.0, 1.0);
      }
    }
  }

  std::vector<std::size_t> axes_;
  double resolution_;
  std::uint64_t draws_;
  // The deepest first.
  std::vector<Spot> best_;
  std::vector<fractions> trials_;
  std::size_t generations_ = 0, idle_ = 0;
};

} // namespace odeint_fuzzy::detail
