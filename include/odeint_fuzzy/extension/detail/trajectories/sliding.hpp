#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>

#include <odeint_fuzzy/extension/detail/trajectories/relative_test.hpp>

namespace odeint_fuzzy::detail {

// A trajectory that slides along a jump of the system, as under dry friction, meets it at every
// step, however short. It then goes on in longer ones without an error test, but only for one
// window of tries: the next has the test again. A stiff problem stalls too, and there such a step
// would explode, so the flow must stop() the slide wherever the step is not tame and stable.
template <class Crisp, class Value, class T, class Time>
class sliding_watch {
  using lanes_type = typename lanes_in<Value>::type;
  using test_type = relative_test<Crisp, Value, T, Time>;

public:
  sliding_watch(const Time& from, const Time& longest) : since_(from), longest_(longest) {}

  bool slides() const { return slides_; }
  Time sliding_step() const { return longest_ / 256; }
  std::size_t tries() const { return tries_; }

  // Across a jump the error that limits the step is of the order of the step's whole change.
  void note_try(const Crisp& x, const Crisp& slope, const Crisp& errors, const Time& h,
                const T& tolerance) {
    if (tries_++ % window < window - sampled) {
      return;
    }
    const lanes_type floor =
        epsilon<T>() * test_type::size_of(x) / T(16) + least_error<T>(count_values<Value>(x));
    lanes_type excess = 0;
    for_each_value<Value>(errors, [&](std::size_t k, const Value& error) {
      const lanes_type limit =
          test_type::greater(static_cast<T>(h / 10000) * abs(as_lanes(values_of<Value>(slope)[k])),
                             tolerance / 256 * abs(as_lanes(values_of<Value>(x)[k])) + floor);
      excess = test_type::greater(excess, abs(as_lanes(error)) - limit);
    });
    jumps_ += excess.largest() > 0 ? 1U : 0U;
    steepest_ = (std::max)({steepest_, test_type::size_of(slope).largest(),
                            test_type::size_of(errors).largest() * static_cast<T>(32 / h)});
  }

  // The slopes on the two sides of a jump do not grow with the step, so they bound its error.
  bool is_tame(const Crisp& errors) const {
    return test_type::size_of(errors).largest() <= static_cast<T>(sliding_step()) * side_slope_;
  }

  bool is_due() const { return tries_ % window == 0; }
  void review(const Time& t) {
    slides_ = jumps_ >= sampled / 4 && absolute<Time>(t - since_) < longest_ / 64;
    since_ = t;
    jumps_ = 0;
    side_slope_ = std::exchange(steepest_, 0);
  }
  void stop() { slides_ = false; }

private:
  static constexpr std::size_t window = 256, sampled = 16;

  // Where this window of tries began, and how many of its last ones met a jump.
  Time since_, longest_;
  std::size_t jumps_ = 0, tries_ = 0;
  // In those tries, and in the window before.
  T steepest_ = 0, side_slope_ = 0;
  bool slides_ = false;
};

} // namespace odeint_fuzzy::detail
