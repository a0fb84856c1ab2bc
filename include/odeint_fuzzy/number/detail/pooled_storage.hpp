#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>

#include <odeint_fuzzy/number/detail/block_pool.hpp>

namespace odeint_fuzzy::detail {

// The ends of a number with run-time levels, laid out as in fixed_storage. A number made from a
// plain scalar has no grid, and joins that of whatever it meets.
template <class T>
class pooled_storage {
public:
  using grid_type = alpha_grid;
  using pack = typename widest_pack<T, line_bytes>::type;

  struct view {
    const T* ends;
    std::size_t index_mask;
    template <class Pack>
    Pack at(std::size_t i) const {
      return Pack::load(ends + (i & index_mask));
    }
  };

  // Zero, without a grid.
  pooled_storage() noexcept = default;

  // The next two leave the ends unset.
  explicit pooled_storage(const alpha_grid& grid)
      : pooled_storage(block<T>{grid, padded_ends<T>(grid.levels()), ~std::size_t{0}}) {}
  template <class... Operands>
  ODEINT_FUZZY_INLINE static pooled_storage for_result(const Operands&... operands) {
    return pooled_storage(common(operands...));
  }

  pooled_storage(const pooled_storage& other) { *this = other; }
  pooled_storage(pooled_storage&& other) noexcept : own_(std::exchange(other.own_, nullptr)) {}
  ODEINT_FUZZY_INLINE pooled_storage& operator=(const pooled_storage& other) {
    if (this != &other) {
      make_room_for(other);
      copy_ends(other);
    }
    return *this;
  }
  // A short number is copied all the same. Trading blocks would scatter those of a large state.
  ODEINT_FUZZY_INLINE pooled_storage& operator=(pooled_storage&& other) noexcept {
    if (holds_a_block_like(other) && own_->size <= 4 * ends_in_a_line<T>) {
      copy_ends(other);
    } else {
      std::swap(own_, other.own_);
    }
    return *this;
  }
  ODEINT_FUZZY_INLINE ~pooled_storage() {
    if (own_ != nullptr) {
      block_pool<T>::give_back(own_);
    }
  }

  // Moves to the operands' grid. It may be one of them, and then keeps its value.
  template <class... Operands>
  ODEINT_FUZZY_INLINE void make_room_for(const Operands&... operands) {
    const block<T>& model = common(operands...);
    if (ODEINT_FUZZY_RARELY(own_ == nullptr || !own_->is_like(model))) {
      spread_over(pooled_storage(model));
    }
  }
  void take_a_grid() {
    if (!has_grid()) {
      spread_over(pooled_storage(grid()));
    }
  }
  void fill(const T& value) { std::fill_n(held().ends(), held().size, value); }
  bool has_grid() const { return held().has_grid(); }
  ODEINT_FUZZY_INLINE bool is_like(const pooled_storage& other) const {
    return held().is_like(other.held());
  }
  // A quick test, which may say no by mistake.
  template <class... Others>
  ODEINT_FUZZY_INLINE bool holds_a_block_like(const Others&... others) const {
    return ((own_ != nullptr) && ... && (others.own_ != nullptr)) &&
           ((others.own_->key ^ own_->key) | ...) == 0;
  }
  bool fits(const pooled_storage& other) const {
    return is_like(other) || !has_grid() || !other.has_grid();
  }

  const alpha_grid& grid() const { return held().grid; }
  ODEINT_FUZZY_INLINE whole_lines size() const { return {held().size}; }
  ODEINT_FUZZY_INLINE view read() const { return {data(), held().index_mask}; }
  // The same for a number that holds_a_block().
  ODEINT_FUZZY_INLINE view read_block() const { return {own_->ends(), own_->index_mask}; }
  bool holds_a_block() const { return own_ != nullptr; }
  ODEINT_FUZZY_INLINE T* data() { return own_->ends(); }
  ODEINT_FUZZY_INLINE const T* data() const { return held().ends(); }

private:
  ODEINT_FUZZY_INLINE explicit pooled_storage(const block<T>& model)
      : own_(block_pool<T>::take_like(model)) {}

  ODEINT_FUZZY_INLINE void copy_ends(const pooled_storage& other) {
    const T* const from = other.data();
    T* const to = data();
    for_each_offset<pack>(
        size(), [&](std::size_t i) ODEINT_FUZZY_KERNEL { pack::load(from + i).store(to + i); });
  }

  ODEINT_FUZZY_INLINE block<T>& held() const {
    return ODEINT_FUZZY_RARELY(own_ == nullptr) ? zero() : *own_;
  }

  // Never written and never freed, so that it outlives every number.
  ODEINT_FUZZY_OUTLINE static block<T>& zero() {
    static block<T>* const shared = block<T>::create(alpha_grid(2), padded_ends<T>(2), 0);
    return *shared;
  }

  template <class... Others>
  ODEINT_FUZZY_INLINE static const block<T>& common(const pooled_storage& first,
                                                    const Others&... others) {
    const block<T>* model = &first.held();
    ((model = model->is_like(others.held()) ? model : &gridded(*model, others.held())), ...);
    return *model;
  }

  ODEINT_FUZZY_OUTLINE static const block<T>& gridded(const block<T>& a, const block<T>& b) {
    if (!a.has_grid() || !b.has_grid()) {
      return a.has_grid() ? a : b;
    }
    if (a.grid.levels() != b.grid.levels()) {
      fail("the operands are on different alpha grids, of ", a.grid.levels(), " and ",
           b.grid.levels(), " levels");
    }
    std::size_t j = 0;
    while (a.grid.alpha(j) == b.grid.alpha(j)) {
      ++j;
    }
    fail("the operands are on different alpha grids: level ", j, " is at ", a.grid.alpha(j),
         " in one and at ", b.grid.alpha(j), " in the other");
  }

  ODEINT_FUZZY_OUTLINE void spread_over(pooled_storage wider) {
    const T* support = held().ends();
    for (std::size_t i = 0; i < wider.size(); ++i) {
      wider.data()[i] = support[i % 2];
    }
    std::swap(own_, wider.own_);
  }

  block<T>* own_ = nullptr;
};

} // namespace odeint_fuzzy::detail
