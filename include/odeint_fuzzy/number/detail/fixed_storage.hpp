#pragma once

#include <algorithm>
#include <cstddef>
#include <type_traits>

#include <odeint_fuzzy/number/detail/pack.hpp>

namespace odeint_fuzzy::detail {

template <class T>
struct ends_view {
  const T* ends;
  template <class Pack>
  Pack at(std::size_t i) const {
    return Pack::load(ends + i);
  }
};

template <std::size_t Levels>
struct fixed_grid {
  static constexpr std::size_t levels() { return Levels; }

  template <class T>
  static T alpha(std::size_t j) {
    return static_cast<T>(j) / static_cast<T>(Levels - 1);
  }
};

// The ends of a number with compile-time levels: lower and upper by turns, then copies of the core
// up to a whole line. The copies take every operation with the core, so no check need skip them.
template <class T, std::size_t Levels>
class fixed_storage {
  static constexpr std::size_t count = Levels == 2 ? 4 : padded_ends<T>(Levels);
  static constexpr std::size_t unit_bytes = (std::min)(line_bytes, count * sizeof(T));

public:
  using grid_type = fixed_grid<Levels>;
  using pack = typename widest_pack<T, unit_bytes>::type;

  fixed_storage() : ends_{} {}
  // The next two leave the ends unset.
  explicit fixed_storage(grid_type /*grid*/) {}
  template <class... Operands>
  static fixed_storage for_result(const Operands&... /*operands*/) {
    return fixed_storage(grid_type{});
  }

  fixed_storage(const fixed_storage&) = default;
  ~fixed_storage() = default;
  // Pack by pack, because a call of memcpy would cost as much as the operation before it.
  // NOLINTNEXTLINE(bugprone-unhandled-self-assignment): each pack is then stored where it was
  ODEINT_FUZZY_INLINE fixed_storage& operator=(const fixed_storage& other) {
    for_each_offset<pack>(size(), [&](std::size_t i) ODEINT_FUZZY_KERNEL {
      pack::load(other.ends_ + i).store(ends_ + i);
    });
    return *this;
  }

  template <class... Operands>
  void make_room_for(const Operands&... /*operands*/) {}
  void take_a_grid() {}
  void fill(const T& value) { std::fill_n(ends_, count, value); }
  static constexpr bool has_grid() { return true; }
  static constexpr bool fits(const fixed_storage& /*other*/) { return true; }

  static constexpr grid_type grid() { return {}; }
  static constexpr std::integral_constant<std::size_t, count> size() { return {}; }
  ends_view<T> read() const { return {ends_}; }
  ends_view<T> read_block() const { return {ends_}; }
  T* data() { return ends_; }
  const T* data() const { return ends_; }

private:
  alignas(ends_in_a_line<T> == 2 ? alignof(T) : unit_bytes) T ends_[count];
};

} // namespace odeint_fuzzy::detail
