#pragma once

#include <algorithm>
#include <cstddef>
#include <initializer_list>
#include <memory>
#include <type_traits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/system/detail/timetable.hpp>

namespace odeint_fuzzy {

/// A measured input, for a system to call as `series(t)` under every reading. Outside its times it
/// keeps the end values. Copies share the data, and threads may share one.
class time_series {
public:
  /// Straight between the points. Two with one time make a jump.
  template <class Times = std::initializer_list<double>,
            class Values = std::initializer_list<double>>
  static time_series linear(const Times& times, const Values& values) {
    return {times, values, true};
  }

  /// Each value holds from its time until the next.
  template <class Times = std::initializer_list<double>,
            class Values = std::initializer_list<double>>
  static time_series steps(const Times& times, const Values& values) {
    return {times, values, false};
  }

  /// For `at_times`, so that no step passes over a point.
  const std::vector<double>& times() const { return data_->times; }

  template <class Time>
  auto operator()(const Time& t) const {
    // In the arithmetic of t, so that the enclosure's is proved.
    using result =
        std::conditional_t<std::is_integral_v<Time> || std::is_same_v<Time, float>, double, Time>;
    const auto& [at, values, is_linear] = *data_;
    if constexpr (std::is_floating_point_v<Time>) {
      if (detail::is_nan(t)) {
        return result(t);
      }
    }
    const auto next = static_cast<std::size_t>(
        std::upper_bound(at.begin(), at.end(), t,
                         [](const result& s, double mark) { return s < mark; }) -
        at.begin());
    if (next == 0 || next == at.size() || !is_linear) {
      return result(values[next == 0 ? 0 : next - 1]);
    }
    const result share = (result(t) - at[next - 1]) / (result(at[next]) - at[next - 1]);
    return result(values[next - 1] + share * (result(values[next]) - values[next - 1]));
  }

  friend bool operator==(const time_series& a, const time_series& b) {
    return a.data_ == b.data_ || (a.times() == b.times() && a.data_->values == b.data_->values &&
                                  a.data_->is_linear == b.data_->is_linear);
  }
  friend bool operator!=(const time_series& a, const time_series& b) { return !(a == b); }

private:
  struct points {
    std::vector<double> times, values;
    bool is_linear;
  };

  template <class Times, class Values>
  time_series(const Times& times, const Values& values, bool is_linear) {
    points made{detail::sorted_times<double>("a time_series", times), {}, is_linear};
    for (const auto& each : values) {
      made.values.push_back(static_cast<double>(each));
      if (!detail::is_finite(made.values.back())) {
        detail::fail("the values of a time_series must be finite, but number ",
                     made.values.size() - 1, " is ", made.values.back());
      }
    }
    if (made.times.empty() || made.times.size() != made.values.size()) {
      detail::fail("a time_series needs a value for each time, and at least one, but has ",
                   made.times.size(), " times and ", made.values.size(), " values");
    }
    data_ = std::make_shared<const points>(std::move(made));
  }

  std::shared_ptr<const points> data_;
};

} // namespace odeint_fuzzy
