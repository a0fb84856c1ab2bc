#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <initializer_list>
#include <limits>
#include <type_traits>
#include <utility>

#include <odeint_fuzzy/number/lift.hpp>
#include <odeint_fuzzy/system/detail/stand_in.hpp>

// The arithmetic in which a generic system runs several crisp trajectories at once.
namespace odeint_fuzzy::detail {

// A pack of one real, with what lanes need of cut_pack's members.
template <class T>
struct lone_pack {
  using value_type = T;
  static constexpr std::size_t size = 1;

  T value;

  static lone_pack load(const T* from) { return {*from}; }
  static lone_pack of(const T& given) { return {given}; }
  T operator[](std::size_t /*lane*/) const { return value; }
  lone_pack operator-() const { return {-value}; }
  lone_pack operator+(const lone_pack& b) const { return {value + b.value}; }
  lone_pack operator-(const lone_pack& b) const { return {value - b.value}; }
  lone_pack operator*(const lone_pack& b) const { return {value * b.value}; }
  lone_pack operator/(const lone_pack& b) const { return {value / b.value}; }
  bool any_negative() const { return value < 0; }
  lone_pack without_signs() const { return {absolute(value)}; }
  friend lone_pack if_less(const lone_pack& a, const lone_pack& b, const lone_pack& x,
                           const lone_pack& y) {
    return a.value < b.value ? x : y;
  }
};

// Left to itself, GCC copies packs in narrow pieces, and the next wide load stalls on them.
template <class Pack>
struct copied_whole : Pack {
  copied_whole() = default;
  ODEINT_FUZZY_INLINE copied_whole(const Pack& pack) : Pack(pack) {}
  ODEINT_FUZZY_INLINE copied_whole(const copied_whole& other) : Pack{other.v} {}
  // NOLINTNEXTLINE(modernize-use-equals-default)
  ODEINT_FUZZY_INLINE copied_whole& operator=(const copied_whole& other) {
    this->v = other.v;
    return *this;
  }
};

template <class Pack, std::size_t Packs>
class lanes {
  using real = typename Pack::value_type;

public:
  using value_type = real;
  static constexpr std::size_t size = Packs * Pack::size;

  ODEINT_FUZZY_INLINE lanes(const real& value = 0) {
    fill([&](std::size_t) ODEINT_FUZZY_KERNEL { return Pack::of(value); });
  }

  template <class ValueAt>
  ODEINT_FUZZY_INLINE static lanes gather(ValueAt value_at) {
    alignas(line_bytes) real values[size];
    for (std::size_t lane = 0; lane < size; ++lane) {
      values[lane] = value_at(lane);
    }
    return make([&](std::size_t i)
                    ODEINT_FUZZY_KERNEL { return Pack::load(values + i * Pack::size); });
  }
  real operator[](std::size_t lane) const { return packs_[lane / Pack::size][lane % Pack::size]; }

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is an operator
#define ODEINT_FUZZY_OPERATOR(op)                                                               \
  ODEINT_FUZZY_INLINE friend lanes operator op(const lanes& a, const lanes& b) {                \
    return make([&](std::size_t i) ODEINT_FUZZY_KERNEL { return a.packs_[i] op b.packs_[i]; }); \
  }
  // NOLINTEND(bugprone-macro-parentheses)
  ODEINT_FUZZY_OPERATOR(+)
  ODEINT_FUZZY_OPERATOR(-)
  ODEINT_FUZZY_OPERATOR(*)
  ODEINT_FUZZY_OPERATOR(/)
#undef ODEINT_FUZZY_OPERATOR

  ODEINT_FUZZY_INLINE lanes operator-() const {
    return make([&](std::size_t i) ODEINT_FUZZY_KERNEL { return -packs_[i]; });
  }
  ODEINT_FUZZY_INLINE friend lanes abs(const lanes& a) {
    return make([&](std::size_t i) ODEINT_FUZZY_KERNEL { return a.packs_[i].without_signs(); });
  }
  // a < b ? x : y, lane by lane.
  ODEINT_FUZZY_INLINE friend lanes if_less(const lanes& a, const lanes& b, const lanes& x,
                                           const lanes& y) {
    return make([&](std::size_t i) ODEINT_FUZZY_KERNEL {
      return if_less(a.packs_[i], b.packs_[i], x.packs_[i], y.packs_[i]);
    });
  }
  // The mean serves for equal operands, and keeps a NaN.
  ODEINT_FUZZY_INLINE friend lanes fmax(const lanes& a, const lanes& b) {
    return if_less(a, b, b, if_less(b, a, a, real(0.5) * a + real(0.5) * b));
  }
  ODEINT_FUZZY_INLINE friend lanes fmin(const lanes& a, const lanes& b) {
    return -fmax(-a, -b);
  }
  ODEINT_FUZZY_INLINE friend lanes square(const lanes& a) {
    return a * a;
  }

  template <class Function>
  ODEINT_FUZZY_INLINE friend lanes evaluate(Function /*function*/, const lanes& a) {
    if constexpr (size == 1) {
      return Function::at(a[0]);
    } else {
      if constexpr (std::is_same_v<Function, elementary::exp_function> &&
                    std::is_same_v<real, double> && is_vector_pack<Pack>) {
        if (!any_less(if_less(abs(a), real(700), real(0), real(-1)), real(0))) {
          return make([&](std::size_t i)
                          ODEINT_FUZZY_KERNEL { return moderate_exponentials(a.packs_[i]); });
        }
      }
      return make([&](std::size_t i)
                      ODEINT_FUZZY_KERNEL { return lanewise<Function, Pack>(a.packs_[i]); });
    }
  }

  friend lanes pow(const lanes& a, const lanes& b) {
    using std::pow;
    return gather([&](std::size_t lane) { return pow(a[lane], b[lane]); });
  }
  ODEINT_FUZZY_INLINE friend lanes pow(const lanes& a, const real& b) {
    return b == 2 ? a * a : b == 3 ? a * a * a : b == 4 ? square(a * a) : pow(a, lanes(b));
  }
  friend lanes hypot(const lanes& a, const lanes& b) {
    using std::hypot;
    return gather([&](std::size_t lane) { return hypot(a[lane], b[lane]); });
  }
  friend bool isfinite(const lanes& a) {
    return is_finite(abs(a).largest());
  }

  // NaN if a lane is.
  ODEINT_FUZZY_INLINE real largest() const {
    real most = (*this)[0];
    bool has_nan = is_nan(most);
    for (std::size_t lane = 1; lane < size; ++lane) {
      most = (std::max)(most, (*this)[lane]);
      has_nan |= is_nan((*this)[lane]);
    }
    return has_nan ? std::numeric_limits<real>::quiet_NaN() : most;
  }

  // In any lane.
  ODEINT_FUZZY_INLINE friend bool any_less(const lanes& a, const lanes& b) {
    const lanes signs = if_less(a, b, real(-1), real(0));
    bool any = false;
    for (const Pack& pack : signs.packs_) {
      any |= pack.any_negative();
    }
    return any;
  }

private:
  template <class PackAt>
  ODEINT_FUZZY_INLINE void fill(PackAt pack_at) {
    fill(pack_at, std::make_index_sequence<Packs>{});
  }
  template <class PackAt, std::size_t... Index>
  ODEINT_FUZZY_INLINE void fill(PackAt pack_at, std::index_sequence<Index...> /*packs*/) {
    ((packs_[Index] = pack_at(Index)), ...);
  }
  template <class PackAt>
  ODEINT_FUZZY_INLINE static lanes make(PackAt pack_at) {
    lanes result;
    result.fill(pack_at);
    return result;
  }

  std::conditional_t<(Pack::size > 1 && is_vector_pack<Pack>), copied_whole<Pack>, Pack>
      packs_[Packs];
};

template <class T>
using one_lane = lanes<lone_pack<T>, 1>;

// A cache line of them, whatever the registers.
template <class T, class Pack = typename widest_pack<T, line_bytes>::type>
using all_lanes = lanes<Pack, ends_in_a_line<T> / Pack::size>;

} // namespace odeint_fuzzy::detail

namespace odeint_fuzzy {

/// `lift` and `image` in a generic system, on crisp values.
template <class Function, class Pack, std::size_t Packs, class... Others>
auto lift(Function f, const detail::stand_in<detail::lanes<Pack, Packs>>& u,
          const Others&... others) {
  using crisp = triangular_number<typename Pack::value_type>;
  return u.of(u.value.gather([&](std::size_t lane) {
    return lift(f, crisp(u.value[lane]), crisp(others.value[lane])...).lower(0);
  }));
}
template <class Function, class Pack, std::size_t Packs,
          class Search = std::initializer_list<typename Pack::value_type>>
auto image(Function f, const detail::stand_in<detail::lanes<Pack, Packs>>& u,
           Search /*cells_or_points*/ = {}) {
  return u.of(u.value.gather([&](std::size_t lane) { return f(u.value[lane]); }));
}

} // namespace odeint_fuzzy
