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

#include <odeint_fuzzy/enclosure/detail/proof_run.hpp>
#include <odeint_fuzzy/number/measures.hpp>
#include <odeint_fuzzy/state/detail/inputs.hpp>
#include <odeint_fuzzy/state/detail/validity.hpp>
#include <odeint_fuzzy/stepper/detail/run/clock.hpp>
#include <odeint_fuzzy/stepper/detail/run/drivers.hpp>
#include <odeint_fuzzy/stepper/detail/run/heritable.hpp>

namespace odeint_fuzzy {

/// Guaranteed bounds on the solution by the extension principle: after each step, the cut at every
/// level contains all solutions that start in the inputs' cuts, truncation and rounding included.
///
/// It takes a `generic_system`, or an `inclusion_system` of one, whose fuzzy parameters may then
/// vary in time. It picks its own steps within dt. What it cannot prove is an
/// enclosure_error; x and the run are then as they were.
template <class State>
class enclosure_stepper : public detail::own_stepper {
  using number = detail::component_t<State>;
  using real = detail::real_t<State>;
  using interval = detail::proof::interval;
  using cursor_type = detail::event_cursor<double>;
  // It depends on State, so that it is compiled only with a stepper.
  using prover_type =
      std::enable_if_t<detail::is_state<State>, detail::proof::prover<detail::proof::piece<>>>;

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

  /// Goes on with its proof if t and the fuzzy parameters are what the last step left, and x is too
  /// but for crisp amounts added or crisp values set; the system may be another. Otherwise it
  /// starts afresh, with x's components as independent.
  template <class System, class StateInOut, class GivenTime>
  void do_step(System system, StateInOut&& x, const GivenTime& given, double dt) {
    constexpr bool is_generic = detail::is_generic<detail::proof::model_t<System>>;
    static_assert(is_generic,
                  "enclosure_stepper must see into the system: give it a generic_system");
    const auto t = static_cast<double>(given);
    detail::require_step(t, dt);
    if (!std::isfinite(t + dt)) {
      detail::fail("the step must end at a finite time, not ", t + dt);
    }
    run_.template inherit<System>(detail::heirs::parent, std::addressof(x), t, dt);
    if constexpr (is_generic) {
      detail::as_state<State>(x, [&](State& own_x) {
        detail::run_clock<double> clock = run_.clock;
        cursor_type cursor = clock.resume_events(t, dt, detail::time_epsilon<double, GivenTime>(),
                                                 detail::unit_of_events(system));
        step(system, own_x, cursor, t, t + dt);
        clock.set(t + dt, dt);
        clock.leave_events(cursor);
        run_.clock = clock;
        detail::visit_indexed(
            0, [&](std::size_t k, number& u) { u = run_.last[k]; }, own_x);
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
    require_a_step();
    if (component >= run_.excess.size()) {
      detail::fail<std::out_of_range>("there is no component ", component, " among ",
                                      run_.excess.size());
    }
    return run_.excess[component];
  }

  /// The state that holds every solution at every time of the last step, on both sides of its
  /// edits. It takes that step again.
  State swept() const {
    require_a_step();
    const auto ranges = run_.proof->swept();
    State x = *run_.like;
    detail::visit_indexed(
        0,
        [&](std::size_t k, number& u) {
          u = run_.last[k];
          set_cuts(run_, k, u, [&](std::size_t j) {
            return detail::proof::either(ranges[j][k],
                                         {run_.last[k].lower(j), run_.last[k].upper(j)});
          });
        },
        x);
    return x;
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
  friend detail::run_clock<double>& clock_of(enclosure_stepper& stepper) {
    return stepper.run_.clock;
  }

  struct run {
    detail::run_clock<double> clock;
    std::optional<prover_type> proof;
    // The state at its start, for its shape.
    std::shared_ptr<const State> like;
    std::vector<number> last, parameters;
    std::vector<real> excess;
    // It began from the cuts of another proof, which are all that it knows of the true state.
    bool has_lost_dependence = false;
  };

  void require_a_step() const {
    if (!run_.proof) {
      detail::fail<std::logic_error>(
          "this enclosure_stepper has taken no step. Drivers step a copy: give them "
          "std::ref(stepper)");
    }
  }

  template <class System>
  void step(System& system, const State& x, cursor_type& cursor, double t, double end) {
    std::vector<number> parameters =
        detail::uncertain_parameters<number>(detail::proof::model_of(system));
    const std::vector<number> components = detail::listed_components(x);
    const bool is_disturbed =
        detail::is_inclusion_system<std::remove_const_t<detail::bare_t<System>>> &&
        !parameters.empty();
    const bool follows = run_.proof && run_.clock.continues_at(t);
    const auto change =
        follows && parameters == run_.parameters && is_disturbed == run_.proof->given().is_disturbed
            ? detail::crisp_edit<real>::between(run_.last, components)
            : std::nullopt;
    if (!change) {
      run next = begun(x, std::move(parameters), is_disturbed,
                       detail::proof::start_of_proof(system, cursor, t));
      next.has_lost_dependence = follows;
      advance(next, std::nullopt, system, x, cursor, end);
      static_cast<run&>(run_) = std::move(next);
    } else if (change->changes.empty()) {
      advance(run_, std::nullopt, system, x, cursor, end);
    } else {
      advance(
          run_,
          detail::proof::leg_of(*change, components.size(), parameters.size(), run_.proof->time()),
          system, x, cursor, end);
    }
  }

  run begun(const State& x, std::vector<number> parameters, bool is_disturbed, double t) const {
    detail::require_finite(x, t);
    const std::vector<number> inputs = detail::inputs_of(detail::listed_components(x), parameters);
    const number on_grid = detail::common_grid_of_inputs(inputs);
    // A cut that rounding has left a little outside the one below it widens that one.
    std::vector<std::vector<interval>> boxes(on_grid.levels());
    for (const number& u : inputs) {
      interval cut = interval::empty();
      for (std::size_t j = boxes.size(); j-- > 0;) {
        cut = hull(cut, interval::hull(u.lower(j), u.upper(j)));
        boxes[j].push_back(cut);
      }
    }
    run next;
    next.last.assign(detail::count_components(x), on_grid);
    next.proof.emplace(detail::proof::premises{std::move(boxes), next.last.size(), t, is_disturbed,
                                               options_, detail::names_of(x)});
    next.like = std::make_shared<const State>(x);
    next.parameters = std::move(parameters);
    return next;
  }

  template <class System>
  void advance(run& own, std::optional<detail::proof::leg> edit, System& system, const State& x,
               cursor_type& cursor, double end) const {
    std::vector<number> cuts = own.last;
    std::vector<real> excess;
    own.proof->step(std::move(edit), [&] {
      if (!cuts.empty()) {
        detail::proof::prove_up_to(*own.proof, system, x, cursor, end, options_.max_steps);
      }
      for (std::size_t k = 0; k < cuts.size(); ++k) {
        excess.push_back(read_cuts(own, k, cuts[k]));
      }
    });
    own.last = std::move(cuts);
    own.excess = std::move(excess);
  }

  // Returns their excess.
  static real read_cuts(const run& own, std::size_t k, number& cuts) {
    std::vector<detail::proof::bound> found;
    set_cuts(own, k, cuts,
             [&](std::size_t j) { return found.emplace_back(own.proof->range(k, j)).outer; });
    double excess = 0;
    for (std::size_t j = 0; j < found.size(); ++j) {
      const double lower = cuts.lower(j);
      const double upper = cuts.upper(j);
      const double beyond =
          (std::max)(upper - found[j].most_reached, found[j].least_reached - lower);
      excess = (std::max)(
          excess, own.has_lost_dependence ? upper - lower : (std::min)(beyond, upper - lower));
    }
    return rounded_up(detail::proof::above(excess));
  }

  template <class RangeAt>
  static void set_cuts(const run& own, std::size_t k, number& cuts, RangeAt range_at) {
    interval cut = interval::whole();
    for (std::size_t j = 0; j < own.proof->levels(); ++j) {
      const interval range = range_at(j);
      if (!(norm(range) < (std::numeric_limits<real>::max)() / 4)) {
        detail::proof::give_up(own.proof->time(),
                               detail::component_label(own.proof->given().names, k) + " overflows");
      }
      // The true cuts are nested, so a bound on one holds for those above it.
      cut = intersect(cut, range);
      cuts.set_ends(j, -rounded_up(-cut.lower()), rounded_up(cut.upper()));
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
