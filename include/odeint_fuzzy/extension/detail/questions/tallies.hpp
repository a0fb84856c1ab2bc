#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>

#include <odeint_fuzzy/extension/detail/questions/step_ends.hpp>

// A tally follows a signal g(t) along one trajectory.
//
// - note(g, from, to): takes in the next piece, which is no longer than three `spacing`s
// - take_whole(g, outline): takes in a whole step instead, if its outline tells enough
// - ends_needed: how many of the steps' ends that outline is to rest on
// - is_done(): it needs no more
namespace odeint_fuzzy::detail {

// What an outline has told a tally: too little, enough, or that the next steps will not matter.
enum class told : unsigned char { too_little, enough, far_ahead };

template <class T, class Time>
struct tally_settings {
  // The signal is sampled at least this often.
  Time spacing;
  // Relative.
  T tolerance;
  bool trusts_step_ends = false;
};

// The largest value, and its first time. A later hump must be higher by more than the tolerance,
// which goes with the signal's range, as an offset says nothing of its errors.
template <class T, class Time>
class peak_tally {
  using point = signal_point<T, Time>;

public:
  static constexpr std::size_t ends_needed = 4;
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

  template <class Signal>
  told take_whole(const Signal& /*g*/, const step_outline<T, Time>& step,
                  const tally_settings<T, Time>& settings) {
    if (step.is_far_below(best.value)) {
      least_ = (std::min)(least_, step.to.value);
      is_climbing_ = false;
      return told::far_ahead;
    }
    if (!step.hides_no_peak_above(best.value)) {
      return told::too_little;
    }
    include(step.to, settings.tolerance);
    return told::enough;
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
  static constexpr std::size_t ends_needed = 4;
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

  template <class Signal>
  static told take_whole(const Signal& /*g*/, const step_outline<T, Time>& step,
                         const tally_settings<T, Time>& /*settings*/) {
    return step.is_far_below(0)                               ? told::far_ahead
           : step.to.value < 0 && step.hides_no_peak_above(0) ? told::enough
                                                              : told::too_little;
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
  static constexpr std::size_t ends_needed = 7;
  T sum = 0;

  static bool is_done() { return false; }

  template <class Signal>
  void note(const Signal& g, const Time& from, const Time& to,
            const tally_settings<T, Time>& settings) {
    splits_ = 0;
    add(g, {from, g(from)}, {to, g(to)}, settings);
  }

  template <class Signal>
  told take_whole(const Signal& g, const step_outline<T, Time>& step,
                  const tally_settings<T, Time>& settings) {
    const Time length = step.to.t - step.from.t;
    size_ = (std::max)(size_, absolute(step.to.value));
    // The doubt is the error of one order less, and its sign changes from one stretch to the next.
    if (is_negligible(step.doubt / 8, length / 2, settings)) {
      sum += static_cast<T>(length) * step.mean;
    } else if (16 * absolute(step.miss) < size_ ||
               (is_finite(step.miss) && absolute(length) < settings.spacing)) {
      splits_ = 0;
      add(g, step.from, step.to, settings);
    } else {
      return told::too_little;
    }
    return told::enough;
  }

private:
  // In one piece. A signal that is all noise would take any number.
  static constexpr int most_splits = 4096;

  // An error of the signal that lasts for so long.
  bool is_negligible(const T& error, const Time& length,
                     const tally_settings<T, Time>& settings) const {
    return absolute<T>(error * static_cast<T>(length / settings.spacing)) <=
           settings.tolerance * size_;
  }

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
    // On a smooth signal, Lobatto's relative error is about the square of Simpson's.
    const T doubt = settings.trusts_step_ends && size_ > 0
                        ? T((lobatto - simpson) / size_ * (lobatto - simpson))
                        : T(lobatto - simpson);
    if (is_negligible(doubt, half, settings) || middle.t == a.t || middle.t == b.t ||
        ++splits_ > most_splits) {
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
