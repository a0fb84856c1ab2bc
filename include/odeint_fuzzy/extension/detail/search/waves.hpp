#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

#include <odeint_fuzzy/extension/detail/search/landscape.hpp>

namespace odeint_fuzzy::detail {

// An order for a row of things: the multiples of a power of two first, and then by bisection.
class bisection {
public:
  // At most `at_first` of them come first.
  bisection(std::size_t count, std::size_t at_first) : count_(count) {
    while (first_stride_ * at_first < count) {
      first_stride_ *= 2;
    }
  }

  std::size_t count() const { return count_; }
  // How far away its neighbours are, which come before it unless it is among the first.
  std::size_t stride(std::size_t i) const {
    return i % first_stride_ == 0 ? first_stride_ : i & (~i + 1);
  }
  std::size_t rank(std::size_t i) const {
    std::size_t halvings = 0;
    while (stride(i) << halvings < first_stride_) {
      ++halvings;
    }
    return halvings;
  }

private:
  std::size_t count_, first_stride_ = 1;
};

enum class across : unsigned char { levels, outputs };

// The order in which the ends are searched. The supports at a few outputs come first, and each
// later end lies between two that are known.
class waves {
public:
  template <class T>
  explicit waves(const landscape<T>& land)
      : columns_(land.count()),
        quantities_(land.quantities()),
        levels_(land.space().levels(), 1),
        outputs_(land.outputs(), tuning::first_outputs) {
    for (std::size_t e = 0; e < land.ends(); ++e) {
      const end_id end = end_id::at(e, columns_);
      const std::size_t wave = rank(end, across::levels) + rank(end, across::outputs);
      ends_.resize((std::max)(ends_.size(), wave + 1));
      ends_[wave].push_back(e);
    }
  }

  auto begin() const { return ends_.begin(); }
  auto end() const { return ends_.end(); }

  std::size_t rank(const end_id& end, across way) const {
    return order(way).rank(position(end, way));
  }
  std::size_t stride(const end_id& end, across way) const {
    return order(way).stride(position(end, way));
  }

  // So many places before or after it, if there is one.
  std::optional<end_id> beside(end_id end, across way, std::size_t places, bool is_after) const {
    const std::size_t own = position(end, way);
    if (is_after ? own + places >= order(way).count() : own < places) {
      return std::nullopt;
    }
    std::size_t& moved = way == across::levels ? end.level : end.column;
    places *= way == across::levels ? 1 : quantities_;
    moved = is_after ? moved + places : moved - places;
    return end;
  }

  // Its output lies so close to others that it need not explore.
  bool is_close(const end_id& end) const {
    return stride(end, across::outputs) * tuning::exploring_outputs < outputs_.count();
  }

private:
  const bisection& order(across way) const { return way == across::levels ? levels_ : outputs_; }
  std::size_t position(const end_id& end, across way) const {
    return way == across::levels ? end.level : end.column / quantities_;
  }

  std::size_t columns_, quantities_;
  bisection levels_, outputs_;
  std::vector<std::vector<std::size_t>> ends_;
};

} // namespace odeint_fuzzy::detail
