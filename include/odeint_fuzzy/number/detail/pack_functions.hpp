#pragma once

#include <limits>
#include <type_traits>

#include <odeint_fuzzy/number/detail/elementary.hpp>
#include <odeint_fuzzy/number/detail/kernels.hpp>

#if defined(ODEINT_FUZZY_USE_XSIMD)
// GCC 12 warns of the undefined values in its own AVX-512 intrinsics.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
// xsimd is not proof against the macros of windows.h.
#pragma push_macro("min")
#pragma push_macro("max")
#pragma push_macro("small")
#undef min
#undef max
#undef small
#include <xsimd/xsimd.hpp>
#pragma pop_macro("small")
#pragma pop_macro("max")
#pragma pop_macro("min")
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic pop
#endif
#endif

// Elementary functions, lane by lane: from xsimd if it is turned on, and else from the C library.
namespace odeint_fuzzy::detail {

template <class Pack>
inline constexpr bool is_vector_pack = !std::is_same_v<Pack, cut_pack<typename Pack::value_type>>;

template <class Pack, class = void>
struct batch_for {
  using type = void;
};
#if defined(ODEINT_FUZZY_USE_XSIMD)
template <class Pack>
struct batch_for<Pack, std::enable_if_t<is_vector_pack<Pack>>> {
  using real = typename Pack::value_type;
  // Its kernels for AVX-512BW do not compile without optimisation.
  using type = std::conditional_t<sizeof(Pack) == 64, xsimd::batch<real, xsimd::avx512dq>,
                                  xsimd::make_sized_batch_t<real, Pack::size>>;
};
#endif

template <class Function, class... Listed>
inline constexpr bool is_one_of = (std::is_same_v<Function, Listed> || ...);

// xsimd 8 loses digits in erf and cbrt, and in tan near a pole. Unlike the C library's, its
// functions can be out of order in their last bit.
template <class Function, class Pack>
inline constexpr bool is_from_xsimd =
    !std::is_void_v<typename batch_for<Pack>::type> &&
    !is_one_of<Function, elementary::sqrt_function, elementary::erf_function,
               elementary::tan_function, elementary::cbrt_function>;

// It also overflows and underflows early, and misreads subnormal arguments.
template <class Function, class Pack>
ODEINT_FUZZY_INLINE bool is_beyond_xsimd(const Pack& x) {
  using limits = std::numeric_limits<typename Pack::value_type>;
  using namespace elementary;
  if constexpr (is_one_of<Function, exp_function, expm1_function>) {
    constexpr auto largest = static_cast<typename Pack::value_type>(0.67 * limits::max_exponent);
    return (Pack::of(largest) - magnitudes(x)).any_negative();
  } else if constexpr (is_one_of<Function, log_function, log2_function, log10_function>) {
    return (magnitudes(x) - Pack::of((limits::min)())).any_negative();
  } else {
    return false;
  }
}

template <class Function, class Pack>
inline constexpr bool is_vectorised =
    is_from_xsimd<Function, Pack> || std::is_same_v<Function, elementary::sqrt_function>;

template <class Function, class Pack>
ODEINT_FUZZY_OUTLINE Pack by_c_library(Pack x) {
  return x.each([](const auto& lane) { return Function::at(lane); });
}

template <class Function, class Pack>
ODEINT_FUZZY_FLATTEN Pack by_xsimd(Pack x) {
  if (ODEINT_FUZZY_RARELY(is_beyond_xsimd<Function>(x))) {
    return by_c_library<Function>(x);
  }
  alignas(line_bytes) typename Pack::value_type lanes[Pack::size];
  x.store(lanes);
  Function::at(batch_for<Pack>::type::load_aligned(lanes)).store_aligned(lanes);
  return Pack::load(lanes);
}

template <class Function, class Pack>
ODEINT_FUZZY_INLINE Pack lanewise(const Pack& x) {
  if constexpr (std::is_same_v<Function, elementary::sqrt_function>) {
    return x.square_roots();
  } else if constexpr (is_from_xsimd<Function, Pack>) {
    return by_xsimd<Function>(x);
  } else {
    return by_c_library<Function>(x);
  }
}

// Within an ulp and a half, for a vector pack of doubles of size below 700. It is short enough to
// be inlined, so that several overlap.
template <class Pack>
ODEINT_FUZZY_INLINE auto moderate_exponentials(const Pack& x) {
  using plain = decltype(x.without_signs());
  using vector = typename plain::vector;
  constexpr double shifter = 0x1.8p52;
  const plain rounded{x.v * 1.4426950408889634 + shifter};
  // It is positive, but a compiler that reassociates must not cancel the sum.
  const vector n = rounded.without_signs().v - shifter;
  const vector r = (x.v - n * 0x1.62e42feep-1) - n * 0x1.a39ef35793c76p-33;
  const vector r2 = r * r;
  const vector r4 = r2 * r2;
  const auto pair = [&](double factorial, double next) ODEINT_FUZZY_KERNEL {
    return 1 / factorial + r * (1 / (factorial * next));
  };
  const vector tail =
      (pair(2, 3) + r2 * pair(24, 5)) + r4 * ((pair(720, 7) + r2 * pair(40320, 9)) +
                                              r4 * (pair(3628800, 11) + r2 * pair(479001600, 13)));
  return plain{1 + (r + r2 * tail)}.scaled_by(rounded);
}

} // namespace odeint_fuzzy::detail
