#pragma once

#include <algorithm>
#include <cstddef>

#include <odeint_fuzzy/number/detail/kernels.hpp>
#include <odeint_fuzzy/number/detail/transform.hpp>

// The ends of a fuzzy number form one rising chain: up the lower ends, across the core, and down
// the upper ends. Its gaps are numbered 2j and 2j + 1 above level j, and last comes the core's.
namespace odeint_fuzzy::detail {

// A negative gap within this many epsilons of a number's magnitude is rounding noise.
constexpr int noise_epsilons = 64;

template <class Number>
std::size_t gap_count(const Number& u) {
  return 2 * u.levels() - 1;
}

// A number without a grid answers for any gap.
template <class Number>
typename Number::value_type gap(const Number& u, std::size_t index) {
  const std::size_t j = index / 2;
  if (j + 1 >= u.levels()) {
    return u.upper(j) - u.lower(j);
  }
  return index % 2 == 0 ? u.lower(j + 1) - u.lower(j) : u.upper(j) - u.upper(j + 1);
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
  pack largest = pack::of(0);
  scan(u, [&](const pack& x) { largest = larger_ends(largest, magnitudes(x)); });
  return largest_lane(largest);
}

// Takes a number's packs in order, and tells whether a gap may be below -slack. It can err only
// towards yes.
template <class Pack>
class gap_scanner {
public:
  gap_scanner(const Pack& first, const Pack& slack) : previous_(first), slack_(slack) {}

  ODEINT_FUZZY_INLINE void add(const Pack& next) {
    signs_ = either_sign(signs_, gaps_up_to(previous_.above(next)));
    previous_ = next;
  }
  ODEINT_FUZZY_INLINE bool found_any() const {
    return either_sign(signs_, gaps_up_to(previous_.above())).any_negative();
  }

private:
  // Adding the slack also turns -0 into 0.
  ODEINT_FUZZY_INLINE Pack gaps_up_to(const Pack& above) const {
    return (above - previous_) * Pack::of(1, -1) + slack_;
  }

  Pack previous_, slack_, signs_ = Pack::of(0);
};

template <class T, std::size_t L>
bool may_have_gap_below(const fuzzy_number<T, L>& u, const T& floor) {
  using pack = pack_of<fuzzy_number<T, L>>;
  const auto& storage = access::storage(u);
  gap_scanner<pack> scanner(pack::load(storage.data()), pack::of(0 - floor));
  for (std::size_t i = pack::size; i < storage.size(); i += pack::size) {
    scanner.add(pack::load(storage.data() + i));
  }
  return scanner.found_any();
}

template <class Number, class T>
bool gaps_are_within(const Number& u, const T& tolerance) {
  for (std::size_t index = 0; index < gap_count(u); ++index) {
    if (!(gap(u, index) >= -tolerance)) {
      return false;
    }
  }
  return true;
}

// The largest difference between a gap of `rough` and that of u, in units of `floor` plus `share`
// of the gap's size in `old` and in u.
template <class T, std::size_t L>
T gap_error(const fuzzy_number<T, L>& old, const fuzzy_number<T, L>& rough,
            const fuzzy_number<T, L>& u, const T& share, const T& floor) {
  using pack = pack_of<fuzzy_number<T, L>>;
  const std::size_t size = access::storage(u).size();
  pack worst = pack::of(0);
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

// Closes negative gaps, moving ends outwards from the core.
template <class T, std::size_t L>
void close_gaps(fuzzy_number<T, L>& u) {
  if (gaps_are_within(u, T(0))) {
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
