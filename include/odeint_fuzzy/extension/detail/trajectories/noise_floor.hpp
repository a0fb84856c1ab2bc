#pragma once

#include <algorithm>
#include <cstddef>
#include <stdexcept>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/trajectories/component_scale.hpp>

// The rounding noise of each component, which an error test must let through. It is measured by
// moving the state and the time by a few roundings, and seeing what the derivative does.
namespace odeint_fuzzy::detail {

// The components of a large system are moved in this many groups.
inline std::size_t noise_groups(std::size_t components) {
  return (std::min<std::size_t>)(components, 67);
}

// Raises noise[k] to what the rounding of x and t can do to component k within `span`. A derivative
// that is a difference of equal terms is nothing else, and no step is short enough to resolve it.
template <class Value, class Field, class Crisp, class Time, class Lanes>
ODEINT_FUZZY_COLD void measure_in_groups(Field& field, const Crisp& x, const Time& t,
                                         const Time& span, std::size_t groups,
                                         std::vector<Lanes>& noise) {
  using T = typename Lanes::value_type;
  const std::size_t n = noise.size();
  const T nudge = 8 * epsilon<T>();
  Crisp point = x;
  Crisp slope = x;
  // With group j moved by so many nudges.
  const auto slopes_at = [&](std::size_t j, int nudges, const Time& time) {
    const T factor = 1 - static_cast<T>(nudges) * nudge;
    point = x;
    for_each_value<Value>(point, [&](std::size_t k, Value& own) {
      own = k % groups == j ? Value(own * factor) : own;
    });
    field(std::as_const(point), slope, time);
    std::vector<Lanes> all;
    for_each_value<Value>(slope,
                          [&](std::size_t, const Value& own) { all.push_back(as_lanes(own)); });
    return all;
  };
  std::vector<Lanes> sizes;
  for_each_value<Value>(
      x, [&](std::size_t, const Value& own) { sizes.push_back(abs(as_lanes(own))); });
  std::vector<Lanes> sums(n);
  std::vector<Lanes> damping(n, static_cast<T>(1 / absolute(span)));
  try {
    const std::vector<Lanes> here = slopes_at(0, 0, t);
    for (std::size_t j = 0; j < groups; ++j) {
      const std::vector<Lanes> once = slopes_at(j, 1, t);
      const std::vector<Lanes> twice = slopes_at(j, 2, t);
      for (std::size_t k = 0; k < n; ++k) {
        // A jump of the system shows in one of the two at most.
        const Lanes change = fmin(abs(once[k] - here[k]), abs(twice[k] - once[k]));
        sums[k] = sums[k] + change;
        if (k % groups == j) {
          damping[k] = damping[k] + change / (nudge * sizes[k] + least_resolved<T>());
        }
      }
    }
    // A function of t may round in wide stairs. Unlike a smooth one's, their differences do not
    // fall with the order.
    std::vector<Lanes> at[10];
    for (int i = 0; i < 10; ++i) {
      at[i] = slopes_at(0, 0, t + span * static_cast<Time>(1e-7 * i));
    }
    for (std::size_t k = 0; k < n; ++k) {
      const auto roughness = [&](const std::vector<Lanes>* f) {
        const auto bend = [&](int i) { return f[i - 1][k] - T(2) * f[i][k] + f[i + 1][k]; };
        const Lanes fourth = abs(bend(1) - T(2) * bend(2) + bend(3));
        return if_less(fourth, abs(bend(2)), T(0), fourth);
      };
      sums[k] = sums[k] + fmin(roughness(at), roughness(at + 5));
    }
  } catch (const std::domain_error&) {
    return;
  }
  for (std::size_t k = 0; k < n; ++k) {
    const Lanes found = sums[k] / damping[k];
    noise[k] = isfinite(found) ? fmax(noise[k], found) : noise[k];
  }
}

template <class Value, class Field, class Crisp, class Time, class Lanes>
void measure_noise(Field& field, const Crisp& x, const Time& t, const Time& span,
                   std::vector<Lanes>& noise) {
  const std::size_t groups = noise_groups(noise.size());
  measure_in_groups<Value>(field, x, t, span, groups, noise);
  // A component's noise comes out too low if it shares a group with one that it depends on.
  if (groups < noise.size()) {
    measure_in_groups<Value>(field, x, t, span, groups - 1, noise);
  }
}

// The noise in each lane of a cohort, which its trajectories carry from one stretch to the next. It
// is first measured when steps keep failing. From then on it is renewed at intervals, as it falls
// with the terms that cause it, until it is negligible again.
template <class Value, class T>
class noise_floor {
  using lanes_type = typename lanes_in<Value>::type;

public:
  noise_floor(std::size_t components, const T& tolerance)
      : noise_(components), negligible_((std::max)(T(tolerance / 16), T(256 * epsilon<T>()))) {}

  const lanes_type& operator[](std::size_t k) const { return noise_[k]; }

  void load(const cohort<T>& group) {
    const bool was_known = std::exchange(is_known_, false);
    rejections_ = age_ = 0;
    for (std::size_t lane = 0; lane < group.count; ++lane) {
      is_known_ = is_known_ || !group.course_of(lane).noise.empty();
      age_ = (std::max)(age_, group.course_of(lane).noise_age);
    }
    for (std::size_t k = 0; (is_known_ || was_known) && k < noise_.size(); ++k) {
      noise_[k] = lanes_type::gather([&](std::size_t lane) {
        const std::vector<double>& own = group.course_of(lane).noise;
        return own.empty() ? T(0) : static_cast<T>(own[k]);
      });
    }
  }

  void store(const cohort<T>& group) const {
    for (std::size_t lane = 0; lane < group.count; ++lane) {
      course& own = group.course_of(lane);
      own.noise_age = age_;
      own.noise.clear();
      for (std::size_t k = 0; is_known_ && k < noise_.size(); ++k) {
        own.noise.push_back(static_cast<double>(noise_[k][lane]));
      }
    }
  }

  // After each try at a step, with the cohort at (x, t). A measurement calls the system twice for
  // each group, so a large one waits longer for it.
  template <class Field, class Crisp, class Time>
  ODEINT_FUZZY_INLINE void note_try(bool has_passed, Field& field, const Crisp& x, const Time& t,
                                    const Time& span) {
    const std::size_t groups = noise_groups(noise_.size());
    if (ODEINT_FUZZY_RARELY(is_known_ && ++age_ >= 48 + 4 * groups)) {
      std::fill(noise_.begin(), noise_.end(), T(0));
      rejections_ = age_ = 0;
      measure(field, x, t, span);
    } else if (!has_passed && rejections_++ % (32 + 2 * groups) == 3 + groups / 16) {
      measure(field, x, t, span);
    }
  }

private:
  template <class Field, class Crisp, class Time>
  ODEINT_FUZZY_OUTLINE void measure(Field& field, const Crisp& x, const Time& t, const Time& span) {
    measure_noise<Value>(field, x, t, span, noise_);
    lanes_type most = 0;
    for_each_value<Value>(x, [&](std::size_t k, const Value& value) {
      noise_[k] = if_less(noise_[k], negligible_ * abs(as_lanes(value)), T(0), noise_[k]);
      most = fmax(most, noise_[k]);
    });
    is_known_ = most.largest() > 0;
  }

  std::vector<lanes_type> noise_;
  // A share of a component's size.
  T negligible_;
  // Whether any is above zero.
  bool is_known_ = false;
  // The failed tries and all tries, since the noise was last renewed.
  std::size_t rejections_ = 0, age_ = 0;
};

} // namespace odeint_fuzzy::detail
