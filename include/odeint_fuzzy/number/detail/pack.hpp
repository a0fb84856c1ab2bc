#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <type_traits>
#include <utility>

#include <odeint_fuzzy/number/detail/compiler.hpp>

// All the vector code of the library. A pack is a run of whole cuts, (lower, upper, lower, ...),
// that fills one register. cut_pack is the portable one, and says what each operation means.
namespace odeint_fuzzy::detail {

template <class T>
struct cut_pack {
  using value_type = T;
  static constexpr std::size_t size = 2;
  // The most packs that are written out.
  static constexpr std::size_t longest_unrolled = 2;

  T lower, upper;

  static cut_pack load(const T* from) { return {from[0], from[1]}; }
  static cut_pack of(const T& lower_end, const T& upper_end) { return {lower_end, upper_end}; }
  static cut_pack of(const T& value) { return {value, value}; }
  void store(T* to) const {
    to[0] = lower;
    to[1] = upper;
  }
  T operator[](std::size_t lane) const { return lane == 0 ? lower : upper; }

  cut_pack operator-() const { return {-lower, -upper}; }
  cut_pack operator+(const cut_pack& b) const { return {lower + b.lower, upper + b.upper}; }
  cut_pack operator-(const cut_pack& b) const { return {lower - b.lower, upper - b.upper}; }
  cut_pack operator*(const cut_pack& b) const { return {lower * b.lower, upper * b.upper}; }
  cut_pack operator/(const cut_pack& b) const { return {lower / b.lower, upper / b.upper}; }

  template <class Function>
  cut_pack each(Function f) const {
    return {f(lower), f(upper)};
  }
  cut_pack square_roots() const {
    using std::sqrt;
    return {sqrt(lower), sqrt(upper)};
  }
  cut_pack without_signs() const { return lane_max(-*this, *this); }
  cut_pack exchanged() const { return {upper, lower}; }
  // For each cut the one a level up, given the pack that follows.
  cut_pack above(const cut_pack& next) const { return next; }
  // The same for a number's last pack: above its last cut stands that cut, exchanged.
  cut_pack above() const { return exchanged(); }
  // For each cut the one a level down, given the pack before.
  cut_pack below(const cut_pack& previous) const { return previous; }
  cut_pack with_uppers_negated() const { return {lower, -upper}; }

  // a < b ? x : y, lane by lane.
  friend cut_pack if_less(const cut_pack& a, const cut_pack& b, const cut_pack& x,
                          const cut_pack& y) {
    return {a.lower < b.lower ? x.lower : y.lower, a.upper < b.upper ? x.upper : y.upper};
  }
  // Both give b where either is NaN.
  friend cut_pack lane_min(const cut_pack& a, const cut_pack& b) { return if_less(a, b, a, b); }
  friend cut_pack lane_max(const cut_pack& a, const cut_pack& b) { return if_less(b, a, a, b); }
  // Negative where they differ. A NaN differs from everything.
  friend cut_pack differences(const cut_pack& a, const cut_pack& b) {
    return {T(a.lower != b.lower ? -1 : 0), T(a.upper != b.upper ? -1 : 0)};
  }
  friend bool any_differs(const cut_pack& a, const cut_pack& b) {
    return a.lower != b.lower || a.upper != b.upper;
  }
  // Negative where a or b is; only its sign means anything.
  friend cut_pack either_sign(const cut_pack& a, const cut_pack& b) {
    return if_less(b, of(0), b, a);
  }
  // It stays negative where a <= b, which no NaN is; only its sign means anything.
  cut_pack while_at_most(const cut_pack& a, const cut_pack& b) const {
    return {a.lower <= b.lower ? lower : T(1), a.upper <= b.upper ? upper : T(1)};
  }
  // May count -0 and NaN as negative.
  bool any_negative() const { return lower < 0 || upper < 0; }
};

// Ends are stored in whole cache lines whatever the instruction set, so that translation units
// built with different -march flags agree on every layout.
constexpr std::size_t line_bytes = 64;

template <class T>
constexpr std::size_t ends_in_a_line = std::is_same_v<T, float> || std::is_same_v<T, double>
                                           ? line_bytes / sizeof(T)
                                           : 2;

template <class T>
constexpr std::size_t padded_ends(std::size_t levels) {
  return (2 * levels + ends_in_a_line<T> - 1) / ends_in_a_line<T> * ends_in_a_line<T>;
}

// The widest pack of T that is no larger than Bytes.
template <class T, std::size_t Bytes>
struct widest_pack {
  using type = cut_pack<T>;
};

#if defined(__GNUC__) && !defined(ODEINT_FUZZY_NO_SIMD)

#if defined(__AVX512DQ__)
constexpr std::size_t register_bytes = 64;
#elif defined(__AVX__)
constexpr std::size_t register_bytes = 32;
#else
constexpr std::size_t register_bytes = 16;
#endif

// Built on the compilers' vector extension and a few x86 built-ins: <immintrin.h> alone would take
// longer to compile than the rest of the library.
template <class T, std::size_t Bytes, class Lanes = std::make_index_sequence<Bytes / sizeof(T)>>
struct vector_pack;

template <class T, std::size_t Bytes, std::size_t... Lane>
struct vector_pack<T, Bytes, std::index_sequence<Lane...>> {
  using value_type = T;
  static constexpr std::size_t size = sizeof...(Lane);
  static constexpr std::size_t longest_unrolled = Bytes == 64 ? 32 : Bytes == 32 ? 64 : 16;
  static constexpr bool is_double = std::is_same_v<T, double>;
  using lane_bits = std::conditional_t<is_double, long long, int>;

  // GCC ignores the attribute on a dependent type in a using-declaration.
  // NOLINTBEGIN(modernize-use-using)
  typedef T vector __attribute__((vector_size(Bytes)));
  typedef lane_bits bits __attribute__((vector_size(Bytes)));
  // NOLINTEND(modernize-use-using)

  vector v;

  static vector_pack load(const T* from) { return {*reinterpret_cast<const vector*>(from)}; }
  static vector_pack of(T lower, T upper) { return {vector{(Lane % 2 == 0 ? lower : upper)...}}; }
  static vector_pack of(T value) { return of(value, value); }
  void store(T* to) const { *reinterpret_cast<vector*>(to) = v; }
  T operator[](std::size_t lane) const { return v[lane]; }

  vector_pack operator-() const { return {-v}; }
  vector_pack operator+(const vector_pack& b) const { return {v + b.v}; }
  vector_pack operator-(const vector_pack& b) const { return {v - b.v}; }
  vector_pack operator*(const vector_pack& b) const { return {v * b.v}; }
  vector_pack operator/(const vector_pack& b) const { return {v / b.v}; }

  template <class Function>
  vector_pack each(Function f) const {
    return {vector{f(v[Lane])...}};
  }
  // Left to itself, a compiler takes the lanes one by one, to set errno.
  vector_pack square_roots() const {
#if defined(__SSE2__)
    if constexpr (Bytes == 16 && is_double) {
      return {__builtin_ia32_sqrtpd(v)};
    } else if constexpr (Bytes == 16) {
      return {__builtin_ia32_sqrtps(v)};
    }
#endif
#if defined(__AVX__)
    if constexpr (Bytes == 32 && is_double) {
      return {__builtin_ia32_sqrtpd256(v)};
    } else if constexpr (Bytes == 32) {
      return {__builtin_ia32_sqrtps256(v)};
    }
#endif
#if defined(__AVX512DQ__) && defined(__clang__)
    if constexpr (Bytes == 64 && is_double) {
      return {__builtin_ia32_sqrtpd512(v, current_rounding)};
    }
#elif defined(__AVX512DQ__)
    if constexpr (Bytes == 64 && is_double) {
      return {__builtin_ia32_sqrtpd512_mask(v, vector{}, -1, current_rounding)};
    }
#endif
    return each([](T lane) { return std::sqrt(lane); });
  }
  // Times 2^n, where the last bits of `exponents` hold n. The results must be normal doubles.
  vector_pack scaled_by(const vector_pack& exponents) const {
    // NOLINTNEXTLINE(modernize-use-using)
    typedef std::make_unsigned_t<lane_bits> naturals __attribute__((vector_size(Bytes)));
    return {reinterpret_cast<vector>(reinterpret_cast<naturals>(v) +
                                     (reinterpret_cast<naturals>(exponents.v) << 52U))};
  }
  vector_pack without_signs() const {
    return {reinterpret_cast<vector>(as_bits() & ~of(-T(0)).as_bits())};
  }
  vector_pack exchanged() const {
    return pick<(Lane ^ 1U)...>(*this);
  }
  vector_pack above(const vector_pack& next) const {
    return pick<(Lane + 2)...>(next);
  }
  vector_pack above() const {
    return pick<(Lane + 2 < size ? Lane + 2 : Lane ^ 1U)...>(*this);
  }
  vector_pack below(const vector_pack& previous) const {
    return previous.template pick<(Lane + size - 2)...>(*this);
  }
  vector_pack with_uppers_negated() const {
    constexpr auto sign = (std::numeric_limits<lane_bits>::min)();
    return {reinterpret_cast<vector>(as_bits() ^ bits{(Lane % 2 == 0 ? 0 : sign)...})};
  }
  vector_pack while_at_most(const vector_pack& a, const vector_pack& b) const {
    return {reinterpret_cast<vector>(as_bits() & reinterpret_cast<bits>(a.v <= b.v))};
  }

  friend vector_pack if_less(const vector_pack& a, const vector_pack& b, const vector_pack& x,
                             const vector_pack& y) {
    return {a.v < b.v ? x.v : y.v};
  }
  // Left to itself, GCC compares and blends where one operand is a constant.
  friend vector_pack lane_min(const vector_pack& a, const vector_pack& b) {
#if defined(__SSE2__) && !defined(__clang__)
    if constexpr (is_double && Bytes == 64) {
      return {__builtin_ia32_minpd512_mask(a.v, b.v, vector{}, 0xff, current_rounding)};
    } else if constexpr (is_double && Bytes == 32) {
      return {__builtin_ia32_minpd256(a.v, b.v)};
    } else if constexpr (is_double) {
      return {__builtin_ia32_minpd(a.v, b.v)};
    }
#endif
    return if_less(a, b, a, b);
  }
  friend vector_pack lane_max(const vector_pack& a, const vector_pack& b) {
#if defined(__SSE2__) && !defined(__clang__)
    if constexpr (is_double && Bytes == 64) {
      return {__builtin_ia32_maxpd512_mask(a.v, b.v, vector{}, 0xff, current_rounding)};
    } else if constexpr (is_double && Bytes == 32) {
      return {__builtin_ia32_maxpd256(a.v, b.v)};
    } else if constexpr (is_double) {
      return {__builtin_ia32_maxpd(a.v, b.v)};
    }
#endif
    return if_less(b, a, a, b);
  }
  friend vector_pack differences(const vector_pack& a, const vector_pack& b) {
    return {reinterpret_cast<vector>(a.v != b.v)};
  }
  friend bool any_differs(const vector_pack& a, const vector_pack& b) {
#if defined(__AVX512DQ__)
    constexpr int unequal = 4;
    if constexpr (Bytes == 64 && is_double) {
      return __builtin_ia32_cmppd512_mask(a.v, b.v, unequal, 0xff, current_rounding) != 0;
    }
#endif
    return differences(a, b).any_negative();
  }
  friend vector_pack either_sign(const vector_pack& a, const vector_pack& b) {
    return {reinterpret_cast<vector>(a.as_bits() | b.as_bits())};
  }
  bool any_negative() const {
#if defined(__SSE2__)
    if constexpr (Bytes == 16 && is_double) {
      return __builtin_ia32_movmskpd(v) != 0;
    } else if constexpr (Bytes == 16) {
      return __builtin_ia32_movmskps(v) != 0;
    }
#endif
#if defined(__AVX__)
    if constexpr (Bytes == 32 && is_double) {
      return __builtin_ia32_movmskpd256(v) != 0;
    } else if constexpr (Bytes == 32) {
      return __builtin_ia32_movmskps256(v) != 0;
    }
#endif
#if defined(__AVX512DQ__)
    if constexpr (Bytes == 64 && is_double) {
      return __builtin_ia32_cvtq2mask512(as_bits()) != 0;
    } else if constexpr (Bytes == 64) {
      return __builtin_ia32_cvtd2mask512(as_bits()) != 0;
    }
#endif
    const bits lanes = as_bits();
    return (lanes[Lane] | ...) < 0;
  }

private:
  static constexpr int current_rounding = 4;

  bits as_bits() const {
    return reinterpret_cast<bits>(v);
  }

  // The given lanes of this pack followed by `next`.
  template <std::size_t... Source>
  vector_pack pick(const vector_pack& next) const {
#if defined(__clang__)
    return {__builtin_shufflevector(v, next.v, Source...)};
#else
    return {__builtin_shuffle(v, next.v, bits{Source...})};
#endif
  }
};

template <std::size_t Bytes>
struct widest_pack<float, Bytes> {
  using type = vector_pack<float, (std::min)(Bytes, register_bytes)>;
};

template <std::size_t Bytes>
struct widest_pack<double, Bytes> {
  using type = vector_pack<double, (std::min)(Bytes, register_bytes)>;
};

#endif

// Calls visit(i) at the offset of each pack of a number.
template <class Pack, class Visitor>
ODEINT_FUZZY_INLINE void for_each_offset(std::size_t ends, Visitor visit) {
  ODEINT_FUZZY_UNROLL
  for (std::size_t i = 0; i < ends; i += Pack::size) {
    visit(i);
  }
}

// A length that is known only to be whole lines, and not zero. Its loop needs no prologue.
struct whole_lines {
  std::size_t ends;
  constexpr operator std::size_t() const { return ends; }
};

template <class Pack, class Visitor, std::size_t... Index>
ODEINT_FUZZY_INLINE void for_each_offset(std::index_sequence<Index...> /*packs*/, Visitor visit) {
  (visit(Index * Pack::size), ...);
}

template <class Pack, class Visitor>
ODEINT_FUZZY_INLINE void for_each_offset(whole_lines size, Visitor visit) {
  constexpr std::size_t line = ends_in_a_line<typename Pack::value_type>;
  std::size_t first = 0;
  do {
    for_each_offset<Pack>(std::make_index_sequence<line / Pack::size>{},
                          [&](std::size_t i) ODEINT_FUZZY_KERNEL { visit(first + i); });
  } while ((first += line) < size.ends);
}

// A number of up to a few times the registers is written out pack by pack. The compiler then
// carries a whole expression through the registers, and few temporaries reach memory.
template <class Pack, class Visitor, std::size_t Ends>
ODEINT_FUZZY_INLINE void for_each_offset(std::integral_constant<std::size_t, Ends> /*ends*/,
                                         Visitor visit) {
  if constexpr (ODEINT_FUZZY_IS_OPTIMISED && Ends / Pack::size <= Pack::longest_unrolled) {
    for_each_offset<Pack>(std::make_index_sequence<Ends / Pack::size>{}, visit);
  } else {
    for_each_offset<Pack>(Ends, visit);
  }
}

template <class Pack>
ODEINT_FUZZY_INLINE bool any_non_finite(const Pack& p) {
  return any_differs(p * Pack::of(0), Pack::of(0));
}

} // namespace odeint_fuzzy::detail
