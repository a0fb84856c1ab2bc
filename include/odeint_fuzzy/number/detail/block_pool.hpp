#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>

#include <odeint_fuzzy/number/alpha_grid.hpp>
#include <odeint_fuzzy/number/detail/pack.hpp>

namespace odeint_fuzzy::detail {

// The heap part of a number with run-time levels: this header, then the ends from the start of a
// line.
template <class T>
struct block {
  alpha_grid grid;
  // Ends stored. A crisp number made without a grid stores one line, which stands for all levels.
  std::size_t size;
  // Applied to every index: 0 without a grid, so that each read finds that one line.
  std::size_t index_mask;
  void* memory = nullptr;
  std::uintptr_t key = index_mask & grid.key();

  T* ends() { return reinterpret_cast<T*>(this + 1); }
  bool has_grid() const { return index_mask != 0; }

  // Aligned by hand. An aligned allocation leaves slivers in the heap, and the blocks of later
  // states then lie scattered, which makes a pass over them several times slower.
  static block* create(const alpha_grid& grid, std::size_t size, std::size_t index_mask) {
    std::size_t room = size * sizeof(T) + line_bytes - alignof(block);
    void* const memory = ::operator new(sizeof(block) + room);
    void* ends = static_cast<block*>(memory) + 1;
    std::align(line_bytes, size * sizeof(T), ends, room);
    auto* created = new (static_cast<block*>(ends) - 1) block{grid, size, index_mask, memory};
    std::uninitialized_value_construct_n(created->ends(), size);
    return created;
  }

  static void destroy(block* old) noexcept {
    std::destroy_n(old->ends(), old->size);
    void* const memory = old->memory;
    old->~block();
    ::operator delete(memory);
  }

  ODEINT_FUZZY_INLINE bool is_like(const block& other) const {
    return !ODEINT_FUZZY_RARELY(key != other.key) || has_equal_grid(other);
  }
  ODEINT_FUZZY_OUTLINE bool has_equal_grid(const block& other) const {
    return index_mask == other.index_mask && grid == other.grid;
  }
};

// Each thread keeps its last few freed blocks, so that the temporaries of a right-hand side cost no
// allocation and no reference count after its first call. It keeps at most 32 MiB.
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
    if (ODEINT_FUZZY_RARELY(own.count == own.limit || is_large(*freed)) && !make_room(*freed)) {
      block<T>::destroy(freed);
      return;
    }
    own.blocks[own.count++] = freed;
  }

private:
  static constexpr std::size_t capacity = 128;
  // Small blocks are bounded by their count alone, so that the hot path need not add up bytes.
  static constexpr std::size_t small_bytes = std::size_t{32} << 10U;
  static constexpr std::size_t large_budget = (std::size_t{32} << 20U) - capacity * small_bytes;
  // A block may be the last owner of its grid, which holds a double for every two ends.
  static constexpr std::size_t bytes_per_end = sizeof(T) + sizeof(double) / 2;

  ODEINT_FUZZY_INLINE static bool is_large(const block<T>& b) {
    return b.size > small_bytes / bytes_per_end;
  }
  static std::size_t large_bytes(const block<T>& b) {
    return is_large(b) ? b.size * bytes_per_end : 0;
  }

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

  // Evicts the least recently freed blocks. False if `freed` cannot be kept at all.
  ODEINT_FUZZY_COLD static bool make_room(const block<T>& freed) noexcept {
    shelf& own = this_thread;
    std::size_t bytes = large_bytes(freed);
    if (own.closed || bytes > large_budget) {
      return false;
    }
    static thread_local const closer at_thread_exit;
    own.limit = capacity;
    const std::size_t most = own.count == capacity ? capacity - capacity / 4 : own.count;
    std::size_t kept = 0;
    while (kept < most &&
           (bytes += large_bytes(*own.blocks[own.count - 1 - kept])) <= large_budget) {
      ++kept;
    }
    drop_oldest(own.count - kept);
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
