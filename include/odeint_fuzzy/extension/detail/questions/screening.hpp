#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <set>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/questions/step_check.hpp>

// Finds which of very many fuzzy inputs bear on a question, so that only those are searched. The
// others are idle, and rest at the middle of their cores.
//
// A test is a pair of trajectories that differ in the idle inputs alone. If their values differ
// too, the inputs that cause it are found by sequential bifurcation (Bettonvil and Kleijnen, 1997),
// and become active. The pairs are samples of the support before a search, and its witnesses after
// it. The two of a pair are neighbours in the lanes, so their steps are the same.
namespace odeint_fuzzy::detail {

template <class T>
class screening {
public:
  using shared_space = std::shared_ptr<const input_space<T>>;
  // Takes the new trajectories of an ensemble, on the space of all inputs, to their values.
  using runner = std::function<void(ensemble<T>&)>;

  // With no more fuzzy inputs than this, all are active.
  static constexpr std::size_t few_inputs = 128;

  // An effect counts if it may move an end by `tolerance` of the width.
  screening(shared_space all, const columns& sought, double tolerance)
      : all_(std::move(all)),
        is_active_(all_->axes(), all_->axes() <= few_inputs),
        sought_(sought),
        tolerance_(tolerance),
        pairs_(new_ensemble()) {
    narrow();
  }

  // For another question on the same run. What is active stays so.
  screening(const screening& other, const columns& sought)
      : screening(other.all_, sought, other.tolerance_) {
    is_active_ = other.is_active_;
    narrow();
  }

  const shared_space& active() const { return active_; }
  // A stepper carries them along, or clears them.
  ensemble<T>& sample_pairs() { return pairs_; }

  void wake_on_samples(const runner& run);
  // Whether any input has become active. The witnesses are points of active().
  bool wakes_at(const std::vector<probe<T>>& witnesses, const runner& run);

private:
  using point = std::vector<T>;
  // Some of the idle axes, by their places in idle_.
  struct group {
    std::size_t first, last;
  };

  ensemble<T> new_ensemble() const {
    return sought_.are_measured ? ensemble<T>(*all_, sought_.first, sought_.count)
                                : ensemble<T>(*all_, sought_.first + sought_.count);
  }
  void add(ensemble<T>& to, const point& at) const {
    to.append(at.data(), {0, sought_.are_measured ? sought_.count : 0});
  }
  // As many as the memory allows.
  std::size_t pairs_at_once() const {
    return std::clamp<std::size_t>(tuning::most_values / 2 / all_->axes(), 32, 256);
  }

  // The same, but with all idle axes at rest from number `first` on.
  point resting_from(std::size_t first, point at) const {
    for (std::size_t n = first; n < idle_.size(); ++n) {
      at[idle_[n]] = rest_[idle_[n]];
    }
    return at;
  }

  void narrow();
  void set_thresholds();
  bool differs(const ensemble<T>& pairs, std::size_t n) const;
  template <class PairAt>
  std::vector<bool> test(std::size_t count, PairAt pair_at, const runner& run) const;
  std::vector<bool> test_groups(const std::vector<group>& groups, const point& drawn,
                                const runner& run) const;
  bool are_dense(const std::vector<group>& groups, const point& drawn, const runner& run) const;
  void bifurcate(const point& drawn, const runner& run);

  shared_space all_, active_;
  std::vector<bool> is_active_;
  std::vector<std::size_t> idle_;
  point rest_ = all_->centre();
  columns sought_;
  double tolerance_;
  ensemble<T> pairs_;
  // For each column, the least difference that counts.
  std::vector<T> thresholds_;
};

template <class T>
void screening<T>::wake_on_samples(const runner& run) {
  while (!idle_.empty()) {
    sample_sequence sequence(all_->axes());
    for (std::size_t n = pairs_.size() / 2; n < pairs_at_once(); ++n) {
      const point drawn = all_->point_at(0, sequence[n]);
      add(pairs_, resting_from(0, drawn));
      add(pairs_, drawn);
    }
    run(pairs_);
    set_thresholds();
    std::size_t n = 0;
    while (n < pairs_at_once() && !differs(pairs_, n)) {
      ++n;
    }
    if (n == pairs_at_once()) {
      break;
    }
    bifurcate(all_->point_at(0, sequence[n]), run);
  }
}

// Each witness gets two opposite corners, so that every idle input is tried at both its ends.
template <class T>
bool screening<T>::wakes_at(const std::vector<probe<T>>& witnesses, const runner& run) {
  std::set<point> distinct;
  for (std::size_t n = 0; n < witnesses.size() && !idle_.empty(); ++n) {
    distinct.emplace(witnesses[n].point, witnesses[n].point + active_->axes());
  }
  const std::vector<point> bases(distinct.begin(), distinct.end());
  const auto drawn = [&](std::size_t n) {
    point at = all_->point_like(*active_, bases[n / 2].data());
    for (const std::size_t i : idle_) {
      const std::size_t end = (scramble(n / 2 * at.size() + i + 1) + n) % 2;
      at[i] = all_->coordinate(0, i, static_cast<double>(end));
    }
    return at;
  };
  const std::vector<bool> differ = test(
      2 * bases.size(),
      [&](std::size_t n) { return std::pair(resting_from(0, drawn(n)), drawn(n)); }, run);
  const auto first = std::find(differ.begin(), differ.end(), true);
  if (first != differ.end()) {
    bifurcate(drawn(static_cast<std::size_t>(first - differ.begin())), run);
  }
  return first != differ.end();
}

template <class T>
void screening<T>::narrow() {
  idle_.clear();
  for (std::size_t i = 0; i < is_active_.size(); ++i) {
    if (!is_active_[i]) {
      idle_.push_back(i);
    }
  }
  active_ =
      idle_.empty()
          ? all_
          : std::make_shared<const input_space<T>>(all_->with_axes(is_active_, all_->levels()));
  pairs_.clear();
}

// At a random corner n small effects add up to about sqrt(n) of them, and at an extreme to n.
template <class T>
void screening<T>::set_thresholds() {
  const auto share = static_cast<T>(tolerance_ / std::sqrt(static_cast<double>(idle_.size())));
  thresholds_.clear();
  for (std::size_t column = 0; column < sought_.count; ++column) {
    T least = sought_.value_in(pairs_, 0, column);
    T most = least;
    for (std::size_t k = 1; k < pairs_.size(); ++k) {
      least = (std::min)(least, sought_.value_in(pairs_, k, column));
      most = (std::max)(most, sought_.value_in(pairs_, k, column));
    }
    thresholds_.push_back(share * (most - least));
  }
}

template <class T>
bool screening<T>::differs(const ensemble<T>& pairs, std::size_t n) const {
  for (std::size_t column = 0; column < sought_.count; ++column) {
    if (absolute<T>(sought_.value_in(pairs, 2 * n, column) -
                    sought_.value_in(pairs, 2 * n + 1, column)) > thresholds_[column]) {
      return true;
    }
  }
  return false;
}

// Whether each of the pairs of points pair_at(n) differs.
template <class T>
template <class PairAt>
std::vector<bool> screening<T>::test(std::size_t count, PairAt pair_at, const runner& run) const {
  std::vector<bool> differ;
  while (differ.size() < count) {
    ensemble<T> pairs = new_ensemble();
    const std::size_t batch = (std::min)(count - differ.size(), pairs_at_once());
    for (std::size_t n = 0; n < batch; ++n) {
      const auto [first, second] = pair_at(differ.size() + n);
      add(pairs, first);
      add(pairs, second);
    }
    run(pairs);
    for (std::size_t n = 0; n < batch; ++n) {
      differ.push_back(differs(pairs, n));
    }
  }
  return differ;
}

// The idle axes move from their rest to `drawn`, one after the other. This tells whether a value
// changes while those of each group do.
template <class T>
std::vector<bool> screening<T>::test_groups(const std::vector<group>& groups, const point& drawn,
                                            const runner& run) const {
  const auto before_and_after = [&](std::size_t n) {
    return std::pair(resting_from(groups[n].first, drawn), resting_from(groups[n].last, drawn));
  };
  return test(groups.size(), before_and_after, run);
}

// Whether so many of their axes matter that it would cost more to find the others than to keep
// them.
template <class T>
bool screening<T>::are_dense(const std::vector<group>& groups, const point& drawn,
                             const runner& run) const {
  constexpr std::size_t tried = 32;
  std::vector<group> singles;
  for (std::size_t n = 0; n < tried && groups.size() >= tried; ++n) {
    const group& own = groups[n * groups.size() / tried];
    const std::size_t single = own.first + scramble(n + groups.size()) % (own.last - own.first);
    singles.push_back({single, single + 1});
  }
  const std::vector<bool> differ = test_groups(singles, drawn, run);
  return 3 * static_cast<std::size_t>(std::count(differ.begin(), differ.end(), true)) > tried;
}

// Each group that changes a value is halved. If neither half shows the change, both become active.
template <class T>
void screening<T>::bifurcate(const point& drawn, const runner& run) {
  const auto wake = [&](const group& own) {
    for (std::size_t n = own.first; n < own.last; ++n) {
      is_active_[idle_[n]] = true;
    }
  };
  for (std::vector<group> open{{0, idle_.size()}}; !open.empty();) {
    if (are_dense(open, drawn, run)) {
      std::for_each(open.begin(), open.end(), wake);
      break;
    }
    std::vector<group> halves;
    for (const auto& [first, last] : open) {
      halves.insert(halves.end(), {{first, (first + last) / 2}, {(first + last) / 2, last}});
    }
    const std::vector<bool> differ = test_groups(halves, drawn, run);
    open.clear();
    for (std::size_t n = 0; n < halves.size(); ++n) {
      if (differ[n] && halves[n].last - halves[n].first > 1) {
        open.push_back(halves[n]);
      } else if (differ[n] || !differ[n ^ 1U]) {
        wake(halves[n]);
      }
    }
  }
  narrow();
}

ODEINT_FUZZY_INSTANCE(class screening<double>)

} // namespace odeint_fuzzy::detail
