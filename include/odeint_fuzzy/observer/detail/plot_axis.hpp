#pragma once

#include <algorithm>
#include <cmath>
#include <locale>
#include <sstream>
#include <string>
#include <vector>

#include <odeint_fuzzy/observer/detail/band_series.hpp>

namespace odeint_fuzzy::detail {

inline std::string label_text(plot_real x, int digits) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.precision(digits);
  text << (x == 0 ? 0 : x);
  return text.str();
}

// Maps values to pixels, and finds round values to mark.
class plot_axis {
public:
  struct tick {
    double pixel;
    std::string label;
  };

  // `margin` is the share of the range left free at each end.
  plot_axis(extent values, double from_pixel, double to_pixel, plot_real margin)
      : values_(values.is_empty() ? extent{0, 1} : values), from_(from_pixel), to_(to_pixel) {
    const plot_real size = (std::max)(std::abs(values_.low), std::abs(values_.high));
    const plot_real span = values_.high - values_.low;
    const plot_real room = span > 1e-13L * size ? margin * span : size > 0 ? size / 10 : 1;
    values_ = {values_.low - room, values_.high + room};
  }

  double from() const { return from_; }
  double to() const { return to_; }
  double operator()(plot_real x) const {
    return from_ +
           (to_ - from_) * static_cast<double>((x - values_.low) / (values_.high - values_.low));
  }

  // At most about `wanted` multiples of 1, 2 or 5 times a power of ten.
  std::vector<tick> ticks(int wanted) const {
    const plot_real least = (values_.high - values_.low) / static_cast<plot_real>(wanted);
    const plot_real exponent = std::floor(std::log10(least));
    const plot_real decade = std::pow(10.0L, exponent);
    const plot_real step = decade * (least <= decade       ? 1
                                     : least <= 2 * decade ? 2
                                     : least <= 5 * decade ? 5
                                                           : 10);
    const plot_real size = (std::max)(std::abs(values_.low), std::abs(values_.high));
    const int digits = (std::max)(6, static_cast<int>(std::floor(std::log10(size)) - exponent) + 1);
    std::vector<tick> result;
    for (auto n = std::llround(std::ceil(values_.low / step - 1e-6L));
         static_cast<plot_real>(n) <= values_.high / step + 1e-6L; ++n) {
      const plot_real value = static_cast<plot_real>(n) * step;
      result.push_back({(*this)(value), label_text(value, digits)});
    }
    return result;
  }

  // As many as fit side by side, but two at least.
  std::vector<tick> ticks_that_fit() const {
    std::vector<tick> result = ticks(10);
    for (int wanted = 9;
         result.size() > 2 && result[1].pixel - result[0].pixel < widest(result) + 14; --wanted) {
      const std::vector<tick> fewer = ticks(wanted);
      result = fewer.size() >= 2 ? fewer : std::vector<tick>{result.front(), result.back()};
    }
    return result;
  }

  static double widest(const std::vector<tick>& ticks) {
    std::size_t longest = 0;
    for (const tick& each : ticks) {
      longest = (std::max)(longest, each.label.size());
    }
    constexpr double pixels_a_character = 7.7;
    return pixels_a_character * static_cast<double>(longest);
  }

private:
  extent values_;
  double from_, to_;
};

} // namespace odeint_fuzzy::detail
