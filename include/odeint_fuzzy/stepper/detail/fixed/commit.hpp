#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <utility>

#include <odeint_fuzzy/state/detail/components.hpp>

namespace odeint_fuzzy::detail {

// What the last pass of a step noticed. Only `edited` is certain; the others ask for a closer look.
struct finding {
  static constexpr unsigned edited = 1, non_finite = 2, negative_gap = 4;
};

struct step_options {
  bool watch_gaps;
  // The derivatives are stored as the system gave them, and (ii) exchanges the ends of their sum.
  // That saves a pass where the sum is all that reads them.
  bool exchange_sum;
  // The derivative at the start of this step is not to be kept.
  bool forget_newest;
};

// The last pass of a step, and for Adams-Bashforth the only one: it forms the new state in x and in
// `copy`, leaves the old one in `backup`, and makes every check while the ends are in registers.
// `backup` arrives as the state that the step before returned; `copy` may be one of the terms.
template <class Real, bool OwnWeightIsOne, class Terms>
struct commit;

template <class Real, bool OwnWeightIsOne, std::size_t... Term>
struct commit<Real, OwnWeightIsOne, std::index_sequence<Term...>> {
  Real own_weight;
  std::array<Real, sizeof...(Term)> weights;
  step_options options;
  std::atomic<unsigned>* findings;

  template <class Component, class... Terms>
  ODEINT_FUZZY_INLINE void operator()(Component& x, Component& backup, Component& copy,
                                      Terms&... terms) const {
    unsigned found = 0;
    if constexpr (is_number<Component>) {
      if constexpr (has_run_time_levels<Component>) {
        if (ODEINT_FUZZY_RARELY(!access::storage(x).holds_a_block_like(
                access::storage(backup), access::storage(copy), access::storage(terms)...))) {
          share_a_grid(x, backup, copy, terms...);
        }
      }
      const auto ends = [](Component& u) ODEINT_FUZZY_KERNEL { return access::storage(u).data(); };
      found = options.watch_gaps || options.exchange_sum
                  ? on_number<true>(x, ends(backup), ends(copy), ends(terms)...)
                  : on_number<false>(x, ends(backup), ends(copy), ends(terms)...);
    } else {
      const Component next = (empty_sum() + ... + (weights[Term] * terms)) + own_weight * x;
      found = (x != backup ? finding::edited : 0) |
              (is_finite(magnitude(next)) ? 0 : finding::non_finite);
      backup = x;
      copy = x = next;
    }
    if (ODEINT_FUZZY_RARELY(found != 0) &&
        (findings->load(std::memory_order_relaxed) & found) != found) {
      findings->fetch_or(found, std::memory_order_relaxed);
    }
  }

private:
  static Real empty_sum() { return static_cast<Real>(ODEINT_FUZZY_EMPTY_SUM); }

  // With run-time levels, any of them may still be a crisp number without a grid.
  template <class Number, class... Others>
  ODEINT_FUZZY_OUTLINE static void share_a_grid(Number& x, Number& backup, Number& copy,
                                                Others&... terms) {
    access::storage(x).make_room_for(access::storage(x), access::storage(terms)...);
    const auto& model = access::storage(x);
    (access::storage(terms).make_room_for(model), ...);
    access::storage(backup).make_room_for(model);
    access::storage(copy).make_room_for(model);
  }

  template <bool MayShrink, class Number, class... Pointers>
  ODEINT_FUZZY_INLINE unsigned on_number(Number& x, Real* backup, Real* copy,
                                         Pointers... terms) const {
    using pack = pack_of<Number>;
    const std::array<pack, sizeof...(Term)> factors{pack::of(weights[Term])...};
    const pack own = pack::of(own_weight);
    const bool exchanges = MayShrink && options.exchange_sum;
    Real* const ends = access::storage(x).data();
    unsigned found = 0;

    const auto advance = [&](std::size_t i) ODEINT_FUZZY_KERNEL {
      const pack old = pack::load(ends + i);
      const pack sum = (pack::of(empty_sum()) + ... + (factors[Term] * pack::load(terms + i)));
      const pack next = (exchanges ? sum.exchanged() : sum) + (OwnWeightIsOne ? old : own * old);
      if (ODEINT_FUZZY_RARELY(any_differs(old, pack::load(backup + i)))) {
        old.store(backup + i);
        found = finding::edited;
      }
      next.store(ends + i);
      next.store(copy + i);
      return next;
    };

    // One addition a pack finds NaN and overflow, as neither leaves a sum again.
    pack total = advance(0);
    gap_scanner<pack> gaps(total);
    const std::size_t size = access::storage(x).size();
    ODEINT_FUZZY_UNROLL
    for (std::size_t i = pack::size; i < size; i += pack::size) {
      const pack next = advance(i);
      total = total + next;
      if constexpr (MayShrink) {
        gaps.add(next);
      }
    }
    if (ODEINT_FUZZY_RARELY(any_non_finite(total))) {
      found |= finding::non_finite;
    }
    if (MayShrink && options.watch_gaps && ODEINT_FUZZY_RARELY(gaps.found_any())) {
      found |= finding::negative_gap;
    }
    return found;
  }
};

} // namespace odeint_fuzzy::detail
