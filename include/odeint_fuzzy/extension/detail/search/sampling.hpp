#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>

#include <odeint_fuzzy/extension/detail/trajectories/input_space.hpp>

namespace odeint_fuzzy::detail {

// The finaliser of SplitMix64 (Steele, Lea and Flood, 2014).
inline std::uint64_t scramble(std::uint64_t x) {
  x = (x ^ (x >> 30U)) * 0xbf58476d1ce4e5b9U;
  x = (x ^ (x >> 27U)) * 0x94d049bb133111ebU;
  return x ^ (x >> 31U);
}

// An endless, fixed sequence of places in a box. Extremes favour the boundary, so three in four lie
// on a corner, an edge or a face. In few dimensions they are spread evenly, by Roberts' additive
// sequence.
class sample_sequence {
public:
  explicit sample_sequence(std::size_t axes) : at_(axes) {
    for (int round = 0; round < 40; ++round) {
      ratio_ = std::pow(1 + ratio_, 1 / static_cast<double>(axes + 1));
    }
  }

  const fractions& operator[](std::size_t index) {
    const std::size_t axes = at_.size();
    const std::size_t kind = axes == 1 || (axes == 2 && index % 4 != 1) ? 3 : index % 4;
    double step = 1;
    for (std::size_t i = 0; i < axes; ++i) {
      const std::uint64_t bits = scramble((index * axes + i + 1) * 0x9e3779b97f4a7c15U);
      const bool is_free =
          kind == 3 || (kind == 2 && (bits & 2U) != 0) || (kind == 1 && i == index / 4 % axes);
      step /= ratio_;
      const double turns = axes <= 4 ? 0.5 + static_cast<double>(index) * step
                                     : static_cast<double>(bits >> 11U) * 0x1p-53;
      at_[i] = is_free ? turns - std::floor(turns) : static_cast<double>(bits & 1U);
    }
    return at_;
  }

  // One that lies on no face.
  const fractions& inside(std::size_t index) { return (*this)[4 * index + 3]; }

private:
  fractions at_;
  // The root of x^(axes + 1) = x + 1.
  double ratio_ = 1.5;
};

} // namespace odeint_fuzzy::detail
