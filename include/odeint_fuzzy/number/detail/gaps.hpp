#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>

#include <odeint_fuzzy/number/detail/kernels.hpp>
#include <odeint_fuzzy/number/detail/transform.hpp>

// The ends of a fuzzy number form one rising chain: up the lower ends, across the core, and down
// the upper ends. A gap is the distance between two of them, and an inversion a gap below zero.
namespace odeint_fuzzy::detail {

// An inversion within this many epsilons of a number's magnitude is rounding noise.
constexpr int noise_epsilons = 64;

// Two ends, by their places in the chain of a number with these levels.
struct end_pair {
  std::size_t first, second, levels;

  std::size_t level_at(std::size_t place) const {
    return place < levels ? place : 2 * levels - 1 - place;
  }
  std::size_t outer_level() const { return (std::min)(level_at(first), level_at(second)); }

  // A number without a grid answers for any place.
  template <class Number>
  typename Number::value_type end_in(const Number& u, std::size_t place) const {
    return place < levels ? u.lower(place) : u.upper(level_at(place));
  }
  template <class Number>
  typename Number::value_type gap_in(const Number& u) const {
    return end_in(u, second) - end_in(u, first);
  }
};

// The two ends that are furthest out of order: the maximum drawdown of the chain, in one pass.
// Noise is then allowed once, and not for each of many small gaps.
template <class Number>
end_pair deepest_inversion(const Number& u) {
  end_pair deepest{0, 0, u.levels()};
  typename Number::value_type depth = 0;
  auto highest = u.lower(0);
  for (std::size_t place = 1, summit = 0; place < 2 * deepest.levels; ++place) {
    const auto end = deepest.end_in(u, place);
    if (end > highest) {
      highest = end;
      summit = place;
    } else if (highest - end > depth) {
      depth = highest - end;
      deepest = {summit, place, deepest.levels};
    }
  }
  return deepest;
}

template <class Number>
typename Number::value_type inversion_depth(const Number& u) {
  return -deepest_inversion(u).gap_in(u);
}

template <class Pack>
typename Pack::value_type largest_lane(const Pack& p) {
  auto result = p[0];
  for (std::size_t lane = 1; lane < Pack::size; ++lane) {
    result = larger(result, p[lane]);
  }
  return result;
}

// The largest absolute value of an end; NaN if one is.
template <class T, std::size_t L>
T magnitude(const fuzzy_number<T, L>& u) {
  using pack = pack_of<fuzzy_number<T, L>>;
  const T* const ends = access::storage(u).data();
  const std::size_t size = access::storage(u).size();
  // From both ends at once, as each maximum waits for the one before.
  pack front = pack::of(0);
  pack back = front;
  pack are_numbers = pack::of(-1);
  for (std::size_t i = 0; 2 * i < size; i += pack::size) {
    const pack first = magnitudes(pack::load(ends + i));
    const pack last = magnitudes(pack::load(ends + size - pack::size - i));
    front = lane_max(front, first);
    back = lane_max(back, last);
    are_numbers = are_numbers.while_at_most(-first, last);
  }
  return (-are_numbers).any_negative() ? std::numeric_limits<T>::quiet_NaN()
                                       : largest_lane(lane_max(front, back));
}

// Tells whether numbers are sound: their cuts nest, and lie within a limit. A NaN fails the same
// comparison. It takes their packs in order.
template <class Pack>
class nesting_scan {
  using real = typename Pack::value_type;

public:
  // With the first pack of a number. By default the limit finds infinities.
  ODEINT_FUZZY_INLINE void begin(const real& limit = (std::numeric_limits<real>::max)()) {
    previous_ = Pack::of(-limit);
  }
  // With the one after this.
  ODEINT_FUZZY_INLINE void resume(const Pack& previous) {
    previous_ = previous.with_uppers_negated();
  }
  ODEINT_FUZZY_INLINE void add(const Pack& ends) {
    const Pack rising = ends.with_uppers_negated();
    verdict_ = verdict_.while_at_most(rising.below(previous_), rising);
    previous_ = rising;
  }
  // After the last, which holds the core.
  ODEINT_FUZZY_INLINE void end() {
    verdict_ = verdict_.while_at_most(previous_, -previous_.exchanged());
  }
  ODEINT_FUZZY_INLINE bool has_failed() const { return (-verdict_).any_negative(); }

private:
  Pack previous_ = Pack::of(0), verdict_ = Pack::of(-1);
};

// Also true for a NaN.
template <class T, std::size_t L>
ODEINT_FUZZY_INLINE bool may_be_inverted(const fuzzy_number<T, L>& u) {
  using pack = pack_of<fuzzy_number<T, L>>;
  using limits = std::numeric_limits<T>;
  nesting_scan<pack> nesting;
  nesting.begin(limits::has_infinity ? limits::infinity() : (limits::max)());
  const T* const ends = access::storage(u).data();
  for_each_offset<pack>(std::size_t{access::storage(u).size()},
                        [&](std::size_t i)
                            ODEINT_FUZZY_KERNEL { nesting.add(pack::load(ends + i)); });
  nesting.end();
  return nesting.has_failed();
}

// The largest difference between a gap of `rough` and that of u, in units of `floor` plus `share`
// of the gap's size in `old` and in u: among the gaps between neighbours, and the support.
template <class T, std::size_t L>
T gap_error(const fuzzy_number<T, L>& old, const fuzzy_number<T, L>& rough,
            const fuzzy_number<T, L>& u, const T& share, const T& floor) {
  using pack = pack_of<fuzzy_number<T, L>>;
  const std::size_t size = access::storage(u).size();
  const auto width_of = [](const fuzzy_number<T, L>& v) -> T { return v.upper(0) - v.lower(0); };
  pack worst = pack::of(absolute<T>(width_of(u) - width_of(rough)) /
                        (8 * floor + share * (absolute(width_of(u)) + absolute(width_of(old)))));
  for (std::size_t i = 0; i < size; i += pack::size) {
    const auto gaps_of = [&](const fuzzy_number<T, L>& v) {
      const auto ends = access::storage(v).read();
      const auto here = ends.template at<pack>(i);
      const std::size_t next = i + pack::size;
      return (next < size ? here.above(ends.template at<pack>(next)) : here.above()) - here;
    };
    const pack is = gaps_of(u);
    const pack unit =
        pack::of(floor) + pack::of(share) * (magnitudes(is) + magnitudes(gaps_of(old)));
    worst = lane_max(worst, magnitudes(is - gaps_of(rough)) / unit);
  }
  return largest_lane(worst);
}

// Closes inversions, moving ends outwards from the core.
template <class T, std::size_t L>
void close_gaps(fuzzy_number<T, L>& u) {
  if (!may_be_inverted(u)) {
    return;
  }
  std::size_t j = u.levels() - 1;
  if (u.upper(j) < u.lower(j)) {
    const T middle = interpolate(u.lower(j), u.upper(j), T(0.5));
    u.set_ends(j, middle, middle);
  }
  while (j-- > 0) {
    u.set_ends(j, (std::min)(u.lower(j), u.lower(j + 1)), (std::max)(u.upper(j), u.upper(j + 1)));
  }
}

} // namespace odeint_fuzzy::detail
