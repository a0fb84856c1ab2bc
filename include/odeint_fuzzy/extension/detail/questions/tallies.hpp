#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>

#include <odeint_fuzzy/extension/detail/trajectories/signal.hpp>

// A tally follows a signal g(t) along one trajectory.
//
// - note(g, from, to): takes in the next piece, which is no longer than three `spacing`s
// - is_done(): it needs no more
namespace odeint_fuzzy::detail {

template <class T, class Time>
struct tally_settings {
  // The signal is sampled at least this often.
  Time spacing;
  // Relative.
  T tolerance;
};

// The largest value, and its first time. A later hump must be higher by more than the tolerance,
// which goes with the signal's range, as an offset says nothing of its errors.
template <class T, class Time>
class peak_tally {
  using point = signal_point<T, Time>;

public:
  point best{0, std::numeric_limits<T>::lowest()};

  static bool is_done() { return false; }

  template <class Signal>
  void note(const Signal& g, const Time& from, const Time& to,
            const tally_settings<T, Time>& settings) {
    reader<Signal> own{*this, g, settings.tolerance};
    const point first{from, g(from)};
    include(first, settings.tolerance);
    signal_scan<T, Time, reader<Signal>>(own, settings.spacing, noise(settings.tolerance), trusted_)
        .run(first, to);
  }

  void include(const point& next, const T& tolerance) {
    least_ = (std::min)(least_, next.value);
    const T least_gain =
        (is_climbing_ ? 8 * epsilon<T>() : noise(tolerance)) * absolute(next.value);
    const bool is_level = is_climbing_ && absolute<T>(next.value - best.value) <= least_gain;
    is_climbing_ = is_level || next.value - least_gain > best.value;
    best = is_climbing_ && !is_level ? next : best;
  }

private:
  // Relative to the signal's size.
  T noise(const T& tolerance) const {
    const T range = best.value - least_;
    const T share =
        range < absolute(best.value) ? (std::max<T>)(range / absolute(best.value), 0) : T(1);
    return (std::max<T>)(tolerance * share, (std::min<T>)(tolerance, 64 * epsilon<T>()));
  }

  template <class Signal>
  struct reader {
    peak_tally& tally;
    const Signal& value_at;
    T tolerance;

    T level() const { return tally.best.value; }
    static bool wants(const T& sign, const T& /*known*/) { return sign > 0; }
    bool read(const point& next) const {
      tally.include(next, tolerance);
      return true;
    }
  };

  T least_ = (std::numeric_limits<T>::max)();
  bool is_climbing_ = false;
  Time trusted_ = 0;
};

// The first time at which it is not negative.
template <class T, class Time>
class arrival_tally {
  using point = signal_point<T, Time>;

public:
  Time at = 0;

  bool is_done() const { return has_arrived_; }

  template <class Signal>
  void note(const Signal& g, const Time& from, const Time& to,
            const tally_settings<T, Time>& settings) {
    reader<Signal> own{g, {from, g(from)}};
    at = from;
    has_arrived_ = own.last.value >= 0;
    if (!has_arrived_ && !scan_for_crossing<T>(own, to, settings.spacing, trusted_)) {
      has_arrived_ = true;
      at = locate(own.last, own.arrived, g, [](const T& value) { return value >= 0; });
    }
  }

private:
  template <class Signal>
  struct reader {
    const Signal& value_at;
    point last, arrived = {};

    static T level() { return 0; }
    static bool wants(const T& sign, const T& known) { return sign > 0 && known < 0; }
    bool read(const point& next) {
      (next.value >= 0 ? arrived : last) = next;
      return next.value < 0;
    }
  };

  bool has_arrived_ = false;
  Time trusted_ = 0;
};

// By Lobatto's rule of five points, halved where Simpson's on three of them disagrees. No weight is
// the same in both, so a jump shows wherever it lies.
template <class T, class Time>
class integral_tally {
  using point = signal_point<T, Time>;

public:
  T sum = 0;

  static bool is_done() { return false; }

  template <class Signal>
  void note(const Signal& g, const Time& from, const Time& to,
            const tally_settings<T, Time>& settings) {
    splits_ = 0;
    add(g, {from, g(from)}, {to, g(to)}, settings);
  }

private:
  // In one piece. A signal that is all noise would take any number.
  static constexpr int most_splits = 4096;

  template <class Signal>
  void add(const Signal& g, const point& a, const point& b,
           const tally_settings<T, Time>& settings) {
    using std::sqrt;
    const Time half = (b.t - a.t) / 2;
    const point middle{a.t + half, g(a.t + half)};
    const Time offset = half * sqrt(Time(3) / 7);
    const T left = g(middle.t - offset);
    const T right = g(middle.t + offset);
    const T ends = a.value + b.value;
    const T lobatto = (9 * ends + 49 * (left + right) + 64 * middle.value) / 90;
    const T simpson = (ends + 4 * middle.value) / 3;
    size_ = (std::max)({size_, absolute(a.value), absolute(left), absolute(middle.value),
                        absolute(right), absolute(b.value)});
    const bool agree =
        absolute<T>(lobatto - simpson) * static_cast<T>(absolute(half) / settings.spacing) <=
        settings.tolerance * size_;
    if (agree || middle.t == a.t || middle.t == b.t || ++splits_ > most_splits) {
      sum += static_cast<T>(half) * lobatto;
    } else {
      add(g, a, middle, settings);
      add(g, middle, b, settings);
    }
  }

  T size_ = 0;
  int splits_ = 0;
};

} // namespace odeint_fuzzy::detail
