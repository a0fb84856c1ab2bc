#pragma once

#include <algorithm>
#include <boost/numeric/odeint/stepper/generation/make_controlled.hpp>
#include <boost/numeric/odeint/stepper/generation/make_dense_output.hpp>
#include <boost/numeric/odeint/stepper/stepper_categories.hpp>
#include <cmath>
#include <cstddef>
#include <limits>
#include <memory>
#include <optional>
#include <stdexcept>
#include <type_traits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/enclosure/detail/paving.hpp>
#include <odeint_fuzzy/number/measures.hpp>
#include <odeint_fuzzy/state/detail/validity.hpp>
#include <odeint_fuzzy/stepper/detail/run/clock.hpp>
#include <odeint_fuzzy/stepper/detail/run/drivers.hpp>
#include <odeint_fuzzy/stepper/detail/run/heritable.hpp>

namespace odeint_fuzzy {

/// Guaranteed bounds on the solution by the extension principle: after each step, the cut at every
/// level contains all solutions that start in the inputs' cuts, truncation and rounding included.
///
/// It takes a `generic_system`, and picks its own steps within dt. What it cannot prove is an
/// enclosure_error; x and the run are then as they were.
template <class State>
class enclosure_stepper : public detail::own_stepper {
  using number = detail::component_t<State>;
  using real = detail::real_t<State>;
  using interval = detail::proof::interval;
  // It depends on State, so that it is compiled only with a stepper.
  using paving_type =
      std::enable_if_t<detail::is_state<State>, detail::proof::paving<detail::proof::piece<>>>;

  static_assert(detail::is_fuzzy_state<State> && !detail::distribution<State>::is_spread,
                "enclosure_stepper takes a fuzzy state on one process, also for crisp inputs");
  static_assert(std::is_same_v<real, double> || std::is_same_v<real, float>,
                "enclosure_stepper proves its bounds in double: the ends must be double or float");
  static_assert(!std::is_same_v<number, triangular_number<real>>,
                "a triangular_number has a point for a core and straight sides, and so cannot hold "
                "a bound: use fuzzy_number");
#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__)
  static_assert(detail::never<State>,
                "enclosure_stepper can prove nothing if the compiler may reorder arithmetic: "
                "compile it without -ffast-math");
#endif

public:
  using state_type = State;
  using deriv_type = State;
  using value_type = double;
  using time_type = double;
  using stepper_category = boost::numeric::odeint::stepper_tag;

  enclosure_stepper() = default;
  explicit enclosure_stepper(const enclosure_options& options) : options_(options) {
    if (!(options.tolerance > 0 && options.budget > 0) || options.max_steps == 0) {
      detail::fail("the tolerance, the budget and max_steps must be positive, not ",
                   options.tolerance, ", ", options.budget, " and ", options.max_steps);
    }
  }

  /// Goes on with its proof if x, t and the fuzzy parameters are what the last step left; the
  /// system may be another. Otherwise it starts afresh, with x's components as independent.
  template <class System, class StateInOut, class GivenTime>
  void do_step(System system, StateInOut&& x, const GivenTime& given, double dt) {
    using plain = std::remove_reference_t<decltype(detail::unwrap(system))>;
    static_assert(detail::is_generic<plain>,
                  "enclosure_stepper must see into the system: give it a generic_system");
    const auto t = static_cast<double>(given);
    detail::require_step(t, dt);
    const auto rounding = detail::time_epsilon<double, GivenTime>();
    run_.template inherit<System>(detail::heirs::parent, std::addressof(x), t, dt, rounding);
    if constexpr (detail::is_generic<plain>) {
      detail::as_state<State>(x, [&](State& own_x) {
        detail::proof::recorder<State, plain> recorder(detail::unwrap(system),
                                                       detail::count_components(own_x));
        run next = resumed(own_x, detail::uncertain_parameters<number>(detail::unwrap(system)), t,
                           rounding);
        advance(next, recorder, t + dt, rounding);
        next.clock.set(t + dt, dt);
        detail::visit_indexed(
            0, [&](std::size_t k, number& u) { u = next.last[k]; }, own_x);
        static_cast<run&>(run_) = std::move(next);
      });
    }
  }

  template <class System, class GivenTime>
  void do_step(System system, const State& in, const GivenTime& t, State& out, double dt) {
    out = in;
    do_step(std::move(system), out, t, dt);
  }

  /// How far an end of the last result can lie outside the true one, at most.
  real excess(std::size_t component) const {
    if (!run_.paving) {
      detail::fail<std::logic_error>(
          "this enclosure_stepper has taken no step. Drivers step a copy: give them "
          "std::ref(stepper)");
    }
    if (component >= run_.excess.size()) {
      detail::fail<std::out_of_range>("there is no component ", component, " among ",
                                      run_.excess.size());
    }
    return run_.excess[component];
  }

  const enclosure_options& options() const {
    return options_;
  }

  /// Makes the next step start afresh.
  void reset() {
    run_ = {};
  }

private:
  friend void stand_alone(enclosure_stepper& stepper) {
    stepper.run_.disinherit();
  }

  struct run {
    detail::run_clock<double> clock;
    std::optional<paving_type> paving;
    // For each level, the inputs' cuts.
    std::vector<std::vector<interval>> boxes;
    std::vector<number> last, parameters;
    std::vector<real> excess;
    // The largest size of a time so far.
    double reach = 0;
  };

  // The cuts hold this near to an output's time. A driver calls that time t0 + n dt, which may
  // differ from t + dt in its last bits, and takes times within an epsilon for equal.
  static double slack(double reach, double rounding) {
    return rounding * (4 * reach + (std::min)(1.0, 1024 * reach)) + detail::proof::tiny;
  }

  run resumed(const State& x, std::vector<number> parameters, double t, double rounding) {
    run next;
    detail::visit_components([&](const number& u) { next.last.push_back(u); }, x);
    if (run_.paving && std::abs(t - run_.paving->time()) <= slack(run_.reach, rounding) &&
        next.last == run_.last && parameters == run_.parameters) {
      return run_;
    }
    detail::require_finite(x, t);
    std::vector<number> inputs = next.last;
    inputs.insert(inputs.end(), parameters.begin(), parameters.end());
    number on_grid;
    for (std::size_t k = 0; k < inputs.size(); ++k) {
      if (!is_fuzzy_number(inputs[k])) {
        detail::fail("input ", k, " of the enclosure (components count first, then fuzzy ",
                     "parameters) is no fuzzy number: ", inputs[k]);
      }
      on_grid = detail::on_common_grid(on_grid, inputs[k]);
    }
    // A cut that rounding has left a little outside the one below it widens that one.
    next.boxes.resize(on_grid.levels());
    for (const number& u : inputs) {
      interval cut = interval::empty();
      for (std::size_t j = next.boxes.size(); j-- > 0;) {
        cut = hull(cut, interval::hull(u.lower(j), u.upper(j)));
        next.boxes[j].push_back(cut);
      }
    }
    next.paving.emplace(next.boxes[0], next.last.size(), t, options_);
    next.last.assign(next.last.size(), on_grid);
    next.parameters = std::move(parameters);
    next.reach = std::abs(t);
    return next;
  }

  template <class Recorder>
  void advance(run& next, Recorder& recorder, double end, double rounding) const {
    paving_type& paving = *next.paving;
    if (!std::isfinite(end)) {
      detail::fail("the step must end at a finite time, not ", end);
    }
    next.reach = (std::max)(next.reach, std::abs(end));
    try {
      for (std::size_t legs = 0; paving.time() != end && !next.last.empty(); ++legs) {
        if (legs > options_.max_steps) {
          detail::proof::give_up(paving.time(),
                                 detail::phrase("the tests on t turn over ", options_.max_steps,
                                                " times (max_steps) before the next output"));
        }
        detail::proof::leg part = recorder.record(paving.time(), end);
        auto around = part.to == end
                          ? std::optional(recorder.record_around(end, slack(next.reach, rounding)))
                          : std::nullopt;
        paving.advance(std::move(part), std::move(around));
      }
    } catch (const detail::proof::unproved& doubt) {
      detail::proof::give_up(paving.time(), detail::proof::phrase_for(doubt));
    }
    next.excess.assign(next.last.size(), 0);
    for (std::size_t k = 0; k < next.last.size(); ++k) {
      interval cut = interval::whole();
      for (std::size_t j = 0; j < next.boxes.size(); ++j) {
        const auto found = paving.range(k, next.boxes[j]);
        if (!(norm(found.outer) < (std::numeric_limits<real>::max)() / 2)) {
          detail::proof::give_up(end, detail::phrase("component ", k, " overflows"));
        }
        // The true cuts are nested, so a bound on one holds for those above it.
        cut = intersect(cut, found.outer);
        const real lower = -rounded_up(-cut.lower());
        const real upper = rounded_up(cut.upper());
        next.last[k].set_ends(j, lower, upper);
        next.excess[k] =
            (std::max)(next.excess[k],
                       rounded_up(found.excess + (cut.lower() - lower) + (upper - cut.upper())));
      }
    }
  }

  // Never a denormal, which the processor may flush to zero.
  static real rounded_up(double x) {
    if (constexpr real least = (std::numeric_limits<real>::min)(); std::abs(x) < least) {
      return x > 0 ? least : 0;
    }
    const auto nearest = static_cast<real>(x);
    return nearest < x ? std::nextafter(nearest, std::numeric_limits<real>::infinity()) : nearest;
  }

  enclosure_options options_;
  detail::heritable<run> run_;
};

} // namespace odeint_fuzzy

template <class State>
struct boost::numeric::odeint::get_controller<odeint_fuzzy::enclosure_stepper<State>> {
  static_assert(odeint_fuzzy::detail::never<State>,
                "enclosure_stepper controls its own steps: give it to the driver as it is, with dt "
                "as the spacing of outputs and the tolerance in enclosure_options");
  using type = odeint_fuzzy::enclosure_stepper<State>;
};

template <class State>
struct boost::numeric::odeint::get_dense_output<odeint_fuzzy::enclosure_stepper<State>>
    : get_controller<odeint_fuzzy::enclosure_stepper<State>> {};
