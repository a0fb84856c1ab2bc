#pragma once

#include <cstddef>
#include <optional>
#include <type_traits>
#include <vector>

#include <odeint_fuzzy/state/detail/comparison.hpp>

namespace odeint_fuzzy::detail {

// Newton's method needs all the unknowns on one process, as reals.
template <class State>
inline constexpr bool can_flatten =
    !distribution<State>::is_spread &&
    (is_fuzzy_state<State> || std::is_same_v<component_t<State>, real_t<State>>);

// Thrown when a derivative brings levels to a state whose numbers had no grid.
struct grid_changed {};

// A system on a vector of reals. Levels do not depend on each other, so each is a block of its own:
// the lower and the upper end of each component in turn. A crisp state is one block.
template <class State>
class flat_system {
  using number = component_t<State>;

public:
  using real = real_t<State>;
  using vector = std::vector<real>;
  static constexpr std::size_t ends = is_fuzzy_state<State> ? 2 : 1;

  void begin(const State& x) {
    states_.assign(2, x);
    block_size_ = ends * count_components(x);
    blocks_ = 1;
    if constexpr (is_fuzzy_state<State>) {
      model_ = number();
      take_grid_of(x);
    }
  }

  // After grid_changed, or with the first derivative. False if there was no new grid.
  bool take_grid_of(const State& y) {
    const std::size_t before = blocks_;
    if constexpr (is_fuzzy_state<State>) {
      visit_components([&](const number& u) { model_ = on_common_grid(*model_, u); }, y);
      blocks_ = access::storage(*model_).has_grid() ? model_->levels() : 1;
    }
    return blocks_ != before;
  }

  std::size_t blocks() const { return blocks_; }
  std::size_t block_size() const { return block_size_; }
  std::size_t size() const { return blocks_ * block_size_; }

  // Of the last call.
  const State& argument() const { return states_[0]; }
  const State& derivative() const { return states_[1]; }
  State& scratch(std::size_t j) { return states_[j]; }

  void read(const State& x, vector& to) const {
    to.resize(size());
    real* at = to.data();
    visit_components(
        [&](const number& u) {
          if constexpr (is_fuzzy_state<State>) {
            const bool has_grid = access::storage(u).has_grid();
            if (has_grid && blocks_ == 1) {
              throw grid_changed{};
            }
            const real* const from = access::storage(u).data();
            for (std::size_t j = 0; j < blocks_; ++j) {
              at[j * block_size_] = from[has_grid ? 2 * j : 0];
              at[j * block_size_ + 1] = from[has_grid ? 2 * j + 1 : 1];
            }
          } else {
            *at = u;
          }
          at += ends;
        },
        x);
  }

  void write(const vector& from, State& x) const {
    const real* at = from.data();
    visit_components(
        [&](number& u) {
          if constexpr (is_fuzzy_state<State>) {
            auto& storage = access::storage(u);
            storage.make_room_for(access::storage(*model_));
            real* const to = storage.data();
            for (std::size_t j = 0; 2 * j < storage.size(); ++j) {
              const real* const cut = at + (j < blocks_ ? j : blocks_ - 1) * block_size_;
              to[2 * j] = cut[0];
              to[2 * j + 1] = cut[1];
            }
          } else {
            u = *at;
          }
          at += ends;
        },
        x);
  }

  template <class System, class Time>
  void evaluate(System& f, const vector& y, vector& dydt, const Time& t) {
    write(y, states_[0]);
    f(argument(), states_[1], t);
    read(derivative(), dydt);
  }

private:
  std::vector<State> states_;
  std::optional<number> model_;
  std::size_t blocks_ = 0, block_size_ = 0;
};

} // namespace odeint_fuzzy::detail
