#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <utility>

#include <odeint_fuzzy/state/detail/gap_watch.hpp>

namespace odeint_fuzzy {

/// The checks of this library's steppers, for odeint's own: throws non_finite_error or
/// breakdown_error at the first observation that shows the fault. Give it the cases that
/// endpoint_system has. Ends may cross by `tolerance`: for a controlled stepper, pass its own.
class validity_observer {
public:
  explicit validity_observer(case_list cases = differentiability::i, double tolerance = 0)
      : run_(std::make_shared<run>(run{std::move(cases), {tolerance, 0}, {}, {}})) {
    if (!(tolerance >= 0)) {
      detail::fail("the tolerance must not be negative, but it is ", tolerance);
    }
  }

  template <class State, class Time>
  void operator()(const State& x, const Time& time) const {
    const auto t = static_cast<double>(time);
    const double dt = t - std::exchange(run_->last_time, t).value_or(t);
    detail::require_finite(x, t);
    if constexpr (detail::is_fuzzy_state<State>) {
      run_->cases.require_components(detail::total_components(x));
      run_->gaps.measure(x);
      if (dt != 0) {
        require_no_breakdown(x, t, dt);
      }
    }
  }

private:
  template <class State>
  void require_no_breakdown(const State& x, double t, double dt) const {
    const std::size_t first = detail::first_component(x);
    run_->gaps.inspect(x, x, dt, run_->cases, first, 0, run_->tolerance);
    const auto& closed = run_->gaps.closed;
    detail::fault at;
    if (!closed.empty()) {
      const auto note = [&](std::size_t k, const auto& u) {
        if (k == closed.front().component) {
          at = detail::fault_at(u, k, closed.front().ends.outer_level());
        }
      };
      detail::visit_indexed(first, note, x);
    }
    at = detail::first_on_any_rank(x, at);
    if (at.found) {
      throw detail::breakdown_at(at, t, detail::shrinking_case(dt), detail::names_of(x));
    }
  }

  // Shared, because a driver may show its last state to another copy.
  struct run {
    case_list cases;
    detail::gap_tolerance<long double> tolerance;
    detail::gap_watch<long double> gaps;
    std::optional<double> last_time;
  };
  std::shared_ptr<run> run_;
};

} // namespace odeint_fuzzy
