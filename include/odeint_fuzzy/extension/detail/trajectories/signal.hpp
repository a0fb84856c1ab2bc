#pragma once

#include <algorithm>
#include <boost/math/tools/minima.hpp>
#include <boost/math/tools/toms748_solve.hpp>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <limits>
#include <stdexcept>
#include <utility>

#include <odeint_fuzzy/number/detail/real.hpp>

// A signal is a user's quantity along one step of one trajectory. The steps know nothing of it, so
// it is sampled on their dense output, as finely as it needs.
namespace odeint_fuzzy::detail {

template <class T, class Time>
struct signal_point {
  Time t;
  T value;
};

// Gives a Reader points of the signal, in order, between which it does nothing that matters. That
// has
//
// - value_at(t);
// - level(): only what comes near this, or passes it, matters;
// - wants(sign, known): whether a maximum (1) or a minimum (-1) beyond that value would;
// - read(point): false to end the scan.
template <class T, class Time, class Reader>
class signal_scan {
  using point = signal_point<T, Time>;

public:
  // No two points lie further apart than `spacing`. Changes below `noise` of its size do not count.
  // `trusted` is the last length on which this signal was a parabola, or 0.
  signal_scan(Reader& reader, const Time& spacing, const T& noise, Time& trusted)
      : reader_(reader), spacing_(spacing), noise_(noise), trusted_(trusted) {}

  // The reader has read `first`. False if it has ended the scan.
  bool run(point first, const Time& end) { return scan(first, point_at(end), 0, false); }

private:
  // Uneven, so that no period hides between them.
  static constexpr double shares[] = {0.27, 0.53, 0.79};
  // A parabola may miss the points by this share of their range, or of their distance from the
  // level.
  static constexpr double fit = 0.02;
  static constexpr double near_end = 1e-5;
  static constexpr int deepest = 60;
  // Beyond those that the spacing asks for. A signal that is all noise would take any number.
  static constexpr int most_splits = 1024;

  point point_at(const Time& t) { return {t, reader_.value_at(t)}; }
  point point_at(const point& a, const point& b, const Time& share) {
    return point_at(interpolate(a.t, b.t, share));
  }

  bool scan(const point& a, const point& b, int depth, bool parent_fits) {
    const point middle = point_at(a, b, Time(shares[1]));
    const auto split = [&](int deeper, bool fits) {
      return scan(a, middle, depth + deeper, fits) && scan(middle, b, depth + deeper, fits);
    };
    const Time length = absolute<Time>(b.t - a.t);
    if (length > 3 * spacing_ && middle.t != a.t && middle.t != b.t) {
      return split(0, false);
    }
    point all[6] = {a, point_at(a, b, Time(shares[0])), middle, point_at(a, b, Time(shares[2])), b};
    const T m = T(shares[1]);
    const T bend = ((b.value - middle.value) / (1 - m) - (middle.value - a.value) / m);
    const T slope = b.value - a.value - bend;
    const auto parabola = [&](const T& s) { return T(a.value + s * (slope + s * bend)); };
    const T miss = (std::max)(absolute<T>(parabola(T(shares[0])) - all[1].value),
                              absolute<T>(parabola(T(shares[2])) - all[3].value));
    const T least = (std::min)({a.value, all[1].value, middle.value, all[3].value, b.value});
    const T most = (std::max)({a.value, all[1].value, middle.value, all[3].value, b.value});
    const T distance = (std::max<T>)(least - reader_.level(), reader_.level() - most);
    const T noise = noise_ * (std::max)(absolute(least), absolute(most));
    const bool fits = miss <= T(fit) * (std::max<T>)(most - least, distance);
    // Five points of a far quicker signal fit by chance now and then, but not twice.
    if ((!fits || (!parent_fits && length > 2 * trusted_)) && miss > noise && depth < deepest &&
        all[1].t != a.t && ++splits_ <= most_splits) {
      return split(1, fits);
    }
    trusted_ = length;

    std::size_t count = 5;
    const T sign = bend < 0 ? 1 : -1;
    const T vertex = absolute(bend) > noise ? T(-slope / (2 * bend)) : T(-1);
    const auto matters = [&](const T& side, const T& top) {
      return reader_.wants(side, side > 0 ? most : least) &&
             side * (top - reader_.level()) + 4 * miss + noise >= 0;
    };
    // A kink close to an end hardly shows in the fit, but the slope at that end tells of it.
    const auto hides_a_turn = [&](const T& side) {
      const bool is_at_b = side * (b.value - a.value) > 0;
      const T top = is_at_b ? b.value : a.value;
      return miss > noise && matters(side, top) &&
             side * (point_at(a, b, Time(is_at_b ? 1 - near_end : near_end)).value - top) > 0;
    };
    const bool has_vertex = vertex > T(-0.1) && vertex < T(1.1) && matters(sign, parabola(vertex));
    if (has_vertex || hides_a_turn(sign)) {
      const point turn = extreme_between(a, b, sign);
      point* const place = std::find_if(
          all + 1, all + 4, [&](const point& each) { return (turn.t < each.t) == (a.t < b.t); });
      std::copy_backward(place, all + 5, all + 6);
      *place = turn;
      count = 6;
    }
    return std::all_of(all + 1, all + count, [&](const point& each) { return reader_.read(each); });
  }

  point extreme_between(const point& a, const point& b, const T& sign) {
    std::uintmax_t rounds = 60;
    const auto [share, depth] = boost::math::tools::brent_find_minima(
        [&](const Time& s) { return static_cast<Time>(-sign * point_at(a, b, s).value); }, Time(0),
        Time(1), std::numeric_limits<T>::digits / 2, rounds);
    return {interpolate(a.t, b.t, share), static_cast<T>(-sign * depth)};
  }

  Reader& reader_;
  Time spacing_;
  T noise_;
  Time& trusted_;
  int splits_ = 0;
};

// For a Reader that looks for a crossing, and keeps the `last` point that it has read. A signal
// need not be defined beyond its crossing, so the scan closes in on a time at which it is not, and
// throws only from there. False if the reader has ended it.
template <class T, class Time, class Reader>
bool scan_for_crossing(Reader& reader, const Time& end, const Time& spacing, Time& trusted) {
  constexpr int most_failures = 256;
  Time aim = end;
  for (int failures = 0;;) {
    try {
      if (!signal_scan<T, Time, Reader>(reader, spacing, 64 * epsilon<T>(), trusted)
               .run(reader.last, aim)) {
        return false;
      }
      if (std::exchange(aim, end) == end) {
        return true;
      }
    } catch (const std::domain_error&) {
      const Time nearer = interpolate(reader.last.t, aim, Time(0.5));
      if (++failures > most_failures || nearer == aim || nearer == reader.last.t) {
        throw;
      }
      aim = nearer;
    }
  }
}

// The first time after a, to the resolution of time, at which is_past(value) holds. It does at b,
// and not at a, and changes where the value is zero.
template <class T, class Time, class ValueAt, class IsPast>
Time locate(const signal_point<T, Time>& a, const signal_point<T, Time>& b, ValueAt value_at,
            IsPast is_past) {
  // The root finder would take a value of zero for the root.
  const auto signed_value = [&](const T& value) {
    const Time least = Time(1e-30) * static_cast<Time>(absolute<T>(b.value - a.value)) +
                       (std::numeric_limits<Time>::min)();
    return (is_past(value) ? 1 : -1) * (std::max)(absolute(static_cast<Time>(value)), least);
  };
  const Time resolution =
      4 * epsilon<Time>() *
      (1 + (std::max)(absolute(a.t), absolute(b.t)) / absolute<Time>(b.t - a.t));
  std::uintmax_t rounds = 200;
  const auto bracket = boost::math::tools::toms748_solve(
      [&](const Time& share) { return signed_value(value_at(interpolate(a.t, b.t, share))); },
      Time(0), Time(1), signed_value(a.value), signed_value(b.value),
      [&](const Time& low, const Time& high) { return high - low <= resolution; }, rounds);
  return interpolate(a.t, b.t, bracket.second);
}

} // namespace odeint_fuzzy::detail
