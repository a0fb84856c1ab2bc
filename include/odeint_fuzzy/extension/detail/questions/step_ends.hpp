#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <limits>
#include <numeric>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/trajectories/signal.hpp>

// The steps follow the state closely, so a smooth quantity of that state seldom does anything
// within a step that its values at the ends of the last few steps do not foretell. Those values
// need no dense output. To rely on them is a guess, which checked_search checks.
namespace odeint_fuzzy::detail {

// A signal over one step, as the polynomial through the last ends shows it. A figure is NaN while
// there are too few of them, and every test then fails.
template <class T, class Time>
struct step_outline {
  signal_point<T, Time> from, to;
  // The quadratic term of the parabola through three ends, on a step of length 1.
  T bend;
  // How far `to` lies above the parabola before that one. Within the step the error is far smaller.
  T miss;
  // The signal's mean over the step, and an estimate of its error.
  T mean, doubt;

  // A constant signal may be a comparison, which gives no warning of a change.
  bool changes() const { return from.value != to.value; }

  // Whether it would stay below `level` for three times as long again.
  bool is_far_below(const T& level) const {
    return to.value +
               8 * (absolute<T>(to.value - from.value) + 4 * absolute(bend) + 4 * absolute(miss)) <
           level;
  }

  // Whether its values within the step stay below `level`, or below those at its ends.
  bool hides_no_peak_above(const T& level) const {
    const T rise = to.value - from.value;
    const bool ends_rising = rise > 0 && rise + bend + miss > absolute(miss);
    const bool begins_falling = rise < 0 && rise - bend + absolute(miss) < 0;
    return ends_rising || begins_falling ||
           (std::max)(from.value, to.value) + absolute(bend) + 8 * absolute(miss) < level;
  }
};

// The values of a cohort's signals at the ends of its last steps. They are kept as modified divided
// differences, as in an Adams method (Shampine and Gordon, 1975), and the mean over a step is that
// of Adams-Moulton.
template <class T, class Time, std::size_t Points>
class step_ends {
public:
  explicit step_ends(std::size_t lanes) : differences_(lanes) { clear(); }

  bool is_empty() const { return is_nan(times_[0]); }
  void clear() {
    times_.fill(std::numeric_limits<Time>::quiet_NaN());
    for (terms& each : differences_) {
      each.fill(std::numeric_limits<T>::quiet_NaN());
    }
  }

  // Whether t is within `most` of the last end, and three times the length before that.
  bool is_near(const Time& t, const Time& most) const {
    return absolute<Time>(t - times_[0]) <
           (std::min<Time>)(most, 3 * absolute<Time>(times_[0] - times_[1]));
  }

  // Begins a step that ends at t. Each lane is then to add its value there.
  void step_to(const Time& t) {
    const Time h = t - times_[0];
    for (std::size_t k = 1; k + 1 < Points; ++k) {
      rescaling_[k] =
          rescaling_[k - 1] * static_cast<T>((t - times_[k - 1]) / (times_[0] - times_[k]));
    }
    if constexpr (gives_means) {
      set_weights(t);
    }
    bend_share_ = static_cast<T>(h / (t - times_[1]));
    std::copy_backward(times_.begin(), times_.end() - 1, times_.end());
    times_[0] = t;
  }

  void add(std::size_t lane, T value) {
    for (std::size_t k = 0; k < Points; ++k) {
      const T old = std::exchange(differences_[lane][k], value);
      value -= rescaling_[k] * old;
    }
  }

  step_outline<T, Time> outline(std::size_t lane) const {
    const terms& own = differences_[lane];
    return {{times_[1], own[0] - own[1]},
            {times_[0], own[0]},
            bend_share_ * own[2],
            own[3],
            std::inner_product(own.begin(), own.end(), weights_.begin(), T(0)),
            absolute<T>(weights_.back() * own.back())};
  }

private:
  static_assert(Points >= 4 && Points <= 8);
  // With fewer ends a mean would be too rough to use.
  static constexpr bool gives_means = Points > 4;
  using terms = std::array<T, Points>;

  // The means of Newton's basis polynomials over the step to t, by Gauss's rule of four points.
  void set_weights(const Time& t) {
    constexpr double nodes[] = {0.06943184420297371, 0.33000947820757187, 0.66999052179242813,
                                0.93056815579702629};
    T products[] = {T(0.17392742256872693), T(0.32607257743127307), T(0.32607257743127307),
                    T(0.17392742256872693)};
    for (std::size_t k = 1; k < Points; ++k) {
      const Time span = t - times_[k - 1];
      const auto share = static_cast<T>((t - times_[0]) / span);
      const T nearer = k == 1 ? T(0) : static_cast<T>((t - times_[k - 2]) / span);
      weights_[k] = 0;
      for (std::size_t n = 0; n < 4; ++n) {
        weights_[k] += products[n] *= nearer - static_cast<T>(nodes[n]) * share;
      }
    }
  }

  // The newest first.
  std::array<Time, Points> times_;
  std::vector<terms> differences_;
  // For this step: what the old differences are multiplied by, and their weights in the mean.
  terms rescaling_{1}, weights_{1};
  T bend_share_ = 0;
};

} // namespace odeint_fuzzy::detail
