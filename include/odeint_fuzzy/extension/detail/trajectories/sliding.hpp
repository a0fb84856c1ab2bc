#pragma once

#include <algorithm>
#include <cstddef>

#include <odeint_fuzzy/extension/detail/trajectories/relative_test.hpp>

namespace odeint_fuzzy::detail {

// A trajectory that slides along a jump of the system, as under dry friction, meets it at every
// step, however short. It goes on in longer ones without an error test. A stiff problem stalls too,
// but there such a step explodes.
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
    const lanes_type floor = epsilon<T>() * test_type::size_of(x) / T(16);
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

  bool is_due() const { return tries_ % window == 0; }
  // is_tame(slope) tries a sliding step, and tells whether its error stays within that slope.
  template <class IsTame>
  void review(const Time& t, IsTame is_tame) {
    slides_ = slides_ || (jumps_ >= sampled / 4 && absolute<Time>(t - since_) < longest_ / 64 &&
                          is_tame(steepest_));
    since_ = t;
    jumps_ = 0;
    steepest_ = 0;
  }

private:
  static constexpr std::size_t window = 256, sampled = 16;

  // Where this window of tries began, and how many of its last ones met a jump.
  Time since_, longest_;
  std::size_t jumps_ = 0, tries_ = 0;
  T steepest_ = 0;
  bool slides_ = false;
};

} // namespace odeint_fuzzy::detail
