#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>

#include <odeint_fuzzy/number/alpha_grid.hpp>
#include <odeint_fuzzy/number/detail/pack.hpp>

namespace odeint_fuzzy::detail {

// The heap part of a number with run-time levels: this header, then the ends.
template <class T>
struct alignas(line_bytes) block {
  alpha_grid grid;
  // Ends stored. A crisp number made without a grid stores one line, which stands for all levels.
  std::size_t size;
  // Applied to every index: 0 without a grid, so that each read finds that one line.
  std::size_t index_mask;
  std::uintptr_t key = index_mask & grid.key();

  T* ends() { return reinterpret_cast<T*>(this + 1); }
  bool has_grid() const { return index_mask != 0; }

  static block* create(const alpha_grid& grid, std::size_t size, std::size_t index_mask) {
    void* memory = ::operator new (sizeof(block) + size * sizeof(T), std::align_val_t{line_bytes});
    auto* created = new (memory) block{grid, size, index_mask};
    std::uninitialized_value_construct_n(created->ends(), size);
    return created;
  }

  static void destroy(block* old) noexcept {
    std::destroy_n(old->ends(), old->size);
    old->~block();
    ::operator delete (old, std::align_val_t{line_bytes});
  }

  ODEINT_FUZZY_INLINE bool is_like(const block& other) const {
    return !ODEINT_FUZZY_RARELY(key != other.key) || has_equal_grid(other);
  }
  ODEINT_FUZZY_OUTLINE bool has_equal_grid(const block& other) const {
    return index_mask == other.index_mask && grid == other.grid;
  }
};

// Each thread keeps its last few freed blocks, so that the temporaries of a right-hand side cost no
// allocation and no reference count after its first call.
template <class T>
class block_pool {
public:
  // A block on the same grid as `model`, holding any values.
  ODEINT_FUZZY_INLINE static block<T>* take_like(const block<T>& model) {
    shelf& own = this_thread;
    if (ODEINT_FUZZY_RARELY(own.count == 0 || !own.blocks[own.count - 1]->is_like(model))) {
      return search(model);
    }
    return own.blocks[--own.count];
  }

  ODEINT_FUZZY_INLINE static void give_back(block<T>* freed) noexcept {
    shelf& own = this_thread;
    if (ODEINT_FUZZY_RARELY(own.count == own.limit) && !make_room()) {
      block<T>::destroy(freed);
      return;
    }
    own.blocks[own.count++] = freed;
  }

private:
  static constexpr std::size_t capacity = 128;

  // Trivially destructible, because numbers with static storage outlive thread-local objects.
  struct shelf {
    block<T>* blocks[capacity];
    std::size_t count, limit;
    bool closed;
  };
  static inline thread_local shelf this_thread{};

  struct closer {
    ~closer() {
      drop_oldest(this_thread.count);
      this_thread.limit = 0;
      this_thread.closed = true;
    }
  };

  ODEINT_FUZZY_OUTLINE static block<T>* search(const block<T>& model) {
    shelf& own = this_thread;
    for (std::size_t i = own.count; i-- > 0;) {
      if (own.blocks[i]->is_like(model)) {
        std::swap(own.blocks[i], own.blocks[--own.count]);
        return own.blocks[own.count];
      }
    }
    return block<T>::create(model.grid, model.size, model.index_mask);
  }

  ODEINT_FUZZY_COLD static bool make_room() noexcept {
    if (this_thread.closed) {
      return false;
    }
    static thread_local const closer at_thread_exit;
    drop_oldest(this_thread.count / 4);
    this_thread.limit = capacity;
    return true;
  }

  static void drop_oldest(std::size_t count) noexcept {
    shelf& own = this_thread;
    std::for_each_n(own.blocks, count, block<T>::destroy);
    std::rotate(own.blocks, own.blocks + count, own.blocks + own.count);
    own.count -= count;
  }
};

} // namespace odeint_fuzzy::detail
