#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>
#include <vector>

#include <odeint_fuzzy/number/detail/compiler.hpp>

namespace odeint_fuzzy::detail {

// Up to N states on the heap, whose places can be permuted without moving them.
template <class State, std::size_t N>
class buffer_set {
public:
  buffer_set() = default;
  explicit buffer_set(std::vector<State> states) : states_(std::move(states)) {
    for (std::size_t j = 0; j < states_.size(); ++j) {
      places_[j] = &states_[j];
    }
  }
  buffer_set(const buffer_set& other) : buffer_set(other.in_order()) {}
  buffer_set(buffer_set&&) noexcept = default;
  buffer_set& operator=(buffer_set other) noexcept {
    states_.swap(other.states_);
    places_.swap(other.places_);
    return *this;
  }
  ~buffer_set() = default;

  std::size_t size() const { return states_.size(); }
  State& operator[](std::size_t j) { return *places_[j]; }
  const State& operator[](std::size_t j) const { return *places_[j]; }

  // Place j takes what was at the j-th of `Before`.
  template <std::size_t... Before>
  ODEINT_FUZZY_INLINE void permute(std::index_sequence<Before...> /*order*/) {
    // One by one: a vector store would stall the loads of the next step.
    const std::array<State*, N> old = places_;
    State* volatile* place = places_.data();
    const auto put = [&](State* buffer) ODEINT_FUZZY_KERNEL { *place++ = buffer; };
    (put(old[Before]), ...);
  }

  void swap(std::size_t i, std::size_t j) { std::swap(places_[i], places_[j]); }

  // Moves the last state to place `first`, and those from there on down by one.
  void rotate_from(std::size_t first) {
    std::rotate(places_.begin() + first, places_.end() - 1, places_.end());
  }

private:
  std::vector<State> in_order() const {
    std::vector<State> copies;
    copies.reserve(size());
    for (std::size_t j = 0; j < size(); ++j) {
      copies.push_back(*places_[j]);
    }
    return copies;
  }

  std::vector<State> states_;
  std::array<State*, N> places_{};
};

} // namespace odeint_fuzzy::detail
