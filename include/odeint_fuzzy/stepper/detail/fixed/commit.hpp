#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstddef>
#include <type_traits>
#include <utility>

#include <odeint_fuzzy/state/detail/components.hpp>

namespace odeint_fuzzy::detail {

// The reasons to leave the loop of steady steps.
struct finding {
  // Before a step: it is not like the last one.
  static constexpr unsigned unsteady = 1;
  // The step is void: x was not what the last one left, or the system has thrown on a slice.
  static constexpr unsigned edited = 2, slices_failed = 4;
  // The step needs a closer look: it may have left NaN or an inversion, leapt over a transient, or
  // passed a turn of the switching rule.
  static constexpr unsigned non_finite = 8, negative_gap = 16, fast_transient = 32, ruled = 64;
};

struct step_options {
  bool watch_gaps;
  // The derivatives are stored as the system gave them, and (ii) exchanges the ends of their sum.
  // That saves a pass where the sum is all that reads them.
  bool exchange_sum;
  // The derivative at the start of this step is not to be kept.
  bool forget_newest;
};

// The checks of new ends. Where cuts are not scanned, one addition a pack finds NaN and overflow,
// as neither leaves a sum again.
template <class Pack, bool Scans>
struct lookout {
  nesting_scan<Pack> nesting;
  Pack total = Pack::of(0);
  unsigned found = 0;

  template <class Numbers>
  ODEINT_FUZZY_INLINE unsigned findings(const Numbers& next, step_options options) const {
    const bool suspects = Scans ? nesting.has_failed() : any_non_finite(total);
    return found | (ODEINT_FUZZY_RARELY(suspects) ? look_into(next, options.watch_gaps) : 0);
  }

  template <class Numbers>
  ODEINT_FUZZY_OUTLINE static unsigned look_into(const Numbers& next, bool watches_gaps) {
    return (is_finite(largest_end(next)) ? 0 : finding::non_finite) |
           (watches_gaps ? finding::negative_gap : 0);
  }
};

// The last pass of a step, and for Adams-Bashforth the only one: it forms the new state in `copy`,
// and makes every check while the ends are in registers. `backup` arrives as the state that the
// step before returned; `copy` may be one of the terms.
//
// If x has been `Shown` to the user, it may have been edited: then it gets the new state too, and
// leaves its old value in `backup`. Otherwise x is `backup` itself, and is only read.
//
// It is compiled twice: without `MayExchange` for plain (i), which is scanned only if it is shown.
template <class Real, bool OwnWeightIsOne, bool Shown, bool MayExchange, class Terms>
struct commit;

template <class Real, bool OwnWeightIsOne, bool Shown, bool MayExchange, std::size_t... Term>
struct commit<Real, OwnWeightIsOne, Shown, MayExchange, std::index_sequence<Term...>> {
  static constexpr bool may_exchange = MayExchange, scans = Shown || MayExchange;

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
      found = on_number(x, copy, ends(backup), ends(terms)...);
    } else {
      const Component next = (empty_sum() + ... + (weights[Term] * terms)) + own_weight * x;
      found = (Shown && x != backup ? finding::edited : 0) |
              (is_finite(magnitude(next)) ? 0 : finding::non_finite);
      copy = next;
      if constexpr (Shown) {
        backup = x;
        x = next;
      }
    }
    if (ODEINT_FUZZY_RARELY(found != 0) &&
        (findings->load(std::memory_order_relaxed) & found) != found) {
      findings->fetch_or(found, std::memory_order_relaxed);
    }
  }

  // `Ends` ends of it, at most a line.
  template <std::size_t Ends, class Pack, class... Pointers>
  ODEINT_FUZZY_INLINE void advance(lookout<Pack, scans>& checks, Real* x, Real* backup, Real* copy,
                                   Pointers... terms) const {
    constexpr auto packs = std::make_index_sequence<Ends / Pack::size>{};
    if constexpr (Shown) {
      Pack edits = Pack::of(0);
      for_each_offset<Pack>(packs, [&](std::size_t i) ODEINT_FUZZY_KERNEL {
        edits = either_sign(edits, differences(Pack::load(x + i), Pack::load(backup + i)));
      });
      if (ODEINT_FUZZY_RARELY(Ends == Pack::size ? any_differs(Pack::load(x), Pack::load(backup))
                                                 : edits.any_negative())) {
        for_each_offset<Pack>(
            packs, [&](std::size_t i) ODEINT_FUZZY_KERNEL { Pack::load(x + i).store(backup + i); });
        checks.found = finding::edited;
      }
    }
    Pack total = Pack::of(-Real(0));
    for_each_offset<Pack>(packs, [&](std::size_t i) ODEINT_FUZZY_KERNEL {
      const Pack old = Pack::load(x + i);
      const Pack sum =
          (Pack::of(empty_sum()) + ... + (Pack::of(weights[Term]) * Pack::load(terms + i)));
      const Pack next = (MayExchange && options.exchange_sum ? sum.exchanged() : sum) +
                        (OwnWeightIsOne ? old : Pack::of(own_weight) * old);
      if constexpr (Shown) {
        next.store(x + i);
      }
      next.store(copy + i);
      if constexpr (scans) {
        checks.nesting.add(next);
      } else {
        total = total + next;
      }
    });
    checks.total = checks.total + total;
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

  template <class Number, class... Pointers>
  ODEINT_FUZZY_INLINE unsigned on_number(Number& x, Number& next, Real* backup,
                                         Pointers... terms) const {
    constexpr std::size_t line =
        has_run_time_levels<Number>
            ? ends_in_a_line<Real>
            : (std::min)(ends_in_a_line<Real>, sizeof(Number) / sizeof(Real));
    // A copy, so that the weights stay in registers beside the stores.
    const commit own = *this;
    Real* const ends = Shown ? access::storage(x).data() : backup;
    Real* const copy = access::storage(next).data();
    const std::size_t size = access::storage(x).size();
    lookout<pack_of<Number>, scans> checks;
    checks.nesting.begin();
    std::size_t first = 0;
    do {
      own.template advance<line>(checks, ends + first, backup + first, copy + first,
                                 (terms + first)...);
    } while ((first += line) < size);
    checks.nesting.end();
    return checks.findings(next, options);
  }
};

} // namespace odeint_fuzzy::detail
