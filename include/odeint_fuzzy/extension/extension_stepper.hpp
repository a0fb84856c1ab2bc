#pragma once

#include <algorithm>
#include <any>
#include <boost/numeric/odeint/algebra/range_algebra.hpp>
#include <boost/numeric/odeint/stepper/generation/make_controlled.hpp>
#include <boost/numeric/odeint/stepper/generation/make_dense_output.hpp>
#include <boost/numeric/odeint/stepper/stepper_categories.hpp>
#include <cstddef>
#include <limits>
#include <memory>
#include <optional>
#include <stdexcept>
#include <type_traits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/crisp_edit.hpp>
#include <odeint_fuzzy/extension/detail/envelope.hpp>
#include <odeint_fuzzy/extension/detail/integrator.hpp>
#include <odeint_fuzzy/extension/detail/peak_finder.hpp>
#include <odeint_fuzzy/stepper/detail/run/stepper_base.hpp>

namespace odeint_fuzzy {

/// The solution by Zadeh's extension principle: each cut is the range of the crisp solutions that
/// start in the inputs' cuts. It takes a crisp system, one `with_parameters` or a `generic_system`,
/// and a fuzzy state. Each end is the value of a trajectory, so the cuts are inner estimates.
///
/// By default dt is the spacing of outputs, and trajectories take error-controlled steps within it.
/// `Stepper` names another method on a crisp state: a controlled one, or a one-step one, which
/// takes the driver's steps. With odeint's openmp_range_algebra as `Algebra`, several threads call
/// the system at once. If a member throws, x and the run are as they were.
template <class State, class Stepper = void, class Algebra = boost::numeric::odeint::range_algebra>
class extension_stepper : public detail::own_stepper {
  static_assert(detail::is_fuzzy_state<State>,
                "extension_stepper takes the fuzzy state type; it is the system that is crisp");
  using number = detail::component_t<State>;
  using real = detail::real_t<State>;
  using integrator = detail::integrator<State, Stepper, detail::default_value_t<State>>;

public:
  using state_type = State;
  using deriv_type = State;
  using value_type = detail::default_value_t<State>;
  using time_type = value_type;
  using algebra_type = Algebra;
  using stepper_category = boost::numeric::odeint::stepper_tag;

  extension_stepper() = default;
  explicit extension_stepper(const extension_options& options) : options_(options) {
    if (!(options.tolerance > 0 && options.error_limit > 0)) {
      detail::fail("the tolerance and the error limit must be positive, not ", options.tolerance,
                   " and ", options.error_limit);
    }
  }
  /// Trajectories take copies of `stepper`, with its tolerances, band and other settings.
  extension_stepper(const extension_options& options, typename integrator::named_type stepper)
      : extension_stepper(options) {
    integrator_.given.emplace(std::move(stepper));
  }

  /// Goes on with its trajectories if x and t are what the last step left, but for crisp amounts
  /// added or crisp values set. Crisp parameters may change too. Otherwise it starts afresh, with
  /// x's components as independent.
  template <class System, class StateInOut, class GivenTime>
  void do_step(System system, StateInOut&& x, const GivenTime& given, const time_type& dt) {
    const auto t = static_cast<time_type>(given);
    detail::require_step(t, dt);
    const auto rounding = detail::time_epsilon<time_type, GivenTime>();
    run_.template inherit<System>(detail::heirs::parent, std::addressof(x), t, dt, rounding);
    detail::as_state<State>(x, [&](State& own_x) {
      resume(detail::unwrap(system), own_x, t, dt, rounding);
      advance(detail::unwrap(system), own_x, {t, dt});
      run_.clock.set(t + dt, dt);
    });
  }

  template <class System, class GivenTime>
  void do_step(System system, const State& in, const GivenTime& t, State& out,
               const time_type& dt) {
    out = in;
    do_step(std::move(system), out, t, dt);
  }

  /// Calls `edit(crisp_x, p...)` on every trajectory at t, and sets x to the new cuts. It begins a
  /// run if none stands at t. A copy of `edit` is kept, for trajectories that join later.
  template <class System, class Edit>
  void apply(System system, State& x, const time_type& t, Edit edit) {
    auto& model = detail::unwrap(system);
    using plain = std::remove_reference_t<decltype(model)>;
    using crisp =
        typename integrator::template crisp_for<plain, beside<plain, Edit>::template edits>;
    static_assert(!std::is_void_v<crisp>, "an edit is called as edit(crisp_x, parameters...)");
    const auto instant = (std::numeric_limits<time_type>::min)();
    detail::require_step(t, instant);
    run_.disinherit();
    resume(model, x, t, instant, detail::epsilon<time_type>());
    const auto change = [call = call_on<crisp>(model), edit](const auto& space, real* row,
                                                             const real* point) {
      // Threads share this closure.
      auto own_call = call;
      auto own_edit = edit;
      own_call.change(own_edit, space, row, point);
    };
    advance(model, x, {t, change});
  }

  /// The fuzzy number `g(crisp_x, t, p...)` at the end of the last step.
  template <class System, class Quantity>
  number range_of(System system, Quantity g) const {
    return measure(detail::unwrap(system), g).numbers.front();
  }

  /// The largest value of `g(crisp_x, t, p...)` in the run so far, also between outputs.
  template <class System, class Quantity>
  fuzzy_peak<number> peak_of(System system, Quantity g) const {
    auto& model = detail::unwrap(system);
    const envelope_type& envelope = run_of(model);
    const auto mover = mover_for<detail::one_lane<real>>(model);
    const auto found = envelope.ranges_over_time(mover, [&](auto& flow, const auto& one) {
      const auto quantity = [&, call = measuring<Quantity>(model)](
                                const real* row, const time_type& t,
                                const detail::parameter_record& parameters) mutable {
        call.take_up(parameters);
        return call.measure(g, envelope.space(), row, one.all.point(one.first), t);
      };
      detail::peak_finder<real, time_type, std::decay_t<decltype(flow)>,
                          std::decay_t<decltype(quantity)>>(
          flow, one, envelope.space().components(), quantity, envelope.accuracy())
          .run(mover, envelope.log());
    });
    return {found.numbers[0], found.numbers[1], envelope.witness(found, 0, 0, run_.parameters)};
  }

  /// The inputs that attain the ends of a component's cut in the last result.
  cut_witness<real> witness(std::size_t component, std::size_t level = 0) const {
    return current_run().witness(run_.last, component, level, run_.parameters);
  }
  /// The same for the ends of `range_of(system, g)`.
  template <class System, class Quantity>
  cut_witness<real> witness_of(System system, Quantity g, std::size_t level = 0) const {
    return current_run().witness(measure(detail::unwrap(system), g), 0, level, run_.parameters);
  }

  /// How far an end of the last result may lie from the true one: an estimate of the errors of the
  /// search and of the steps.
  real error_estimate(std::size_t component) const { return run_.last.errors.at(component); }
  /// The largest over all components.
  real error_estimate() const {
    const std::vector<real>& errors = run_.last.errors;
    return errors.empty() ? real(0) : *std::max_element(errors.begin(), errors.end());
  }

  /// How many it carries to the next output.
  std::size_t trajectories() const { return run_.envelope ? run_.envelope->trajectories() : 0; }
  const extension_options& options() const { return options_; }

  /// Needed only when the system changes.
  void reset() { run_ = {}; }

private:
  friend void stand_alone(extension_stepper& stepper) { stepper.run_.disinherit(); }

  using envelope_type = detail::envelope<number, time_type>;

  // The crisp state that a function of a trajectory takes.
  template <class System, class Function>
  struct beside {
    using passed = detail::arguments<System, real, real>;
    template <class Crisp>
    using edits = typename passed::template accepts<Function, Crisp&>;
    template <class Crisp>
    using measures = typename passed::template accepts<Function, const Crisp&, const time_type&>;
  };

  template <class Lanes = detail::all_lanes<real>, class System>
  auto mover_for(System& system) const {
    const envelope_type& envelope = *run_.envelope;
    const auto make_flow = [&](bool is_twin) {
      return integrator_.template flow<Lanes>(system, envelope.space(),
                                              {envelope.accuracy(), is_twin});
    };
    return detail::propagator(envelope.space(), envelope.log(), algebra_, make_flow);
  }

  template <class Crisp, class System>
  detail::row_call<Crisp, System, real> call_on(const System& system) const {
    return {system, run_.envelope->space().components()};
  }

  template <class Quantity, class System>
  auto measuring(System& system) const {
    using crisp =
        typename integrator::template crisp_for<System,
                                                beside<System, Quantity>::template measures>;
    static_assert(!std::is_void_v<crisp>, "a quantity is called as g(crisp_x, t, parameters...)");
    return call_on<crisp>(system);
  }

  template <class System, class Quantity>
  detail::findings<number> measure(System& system, Quantity& g) const {
    const envelope_type& envelope = run_of(system);
    auto call = measuring<Quantity>(system);
    return envelope.range_of(mover_for(system), [&](const real* row, const real* point) {
      return call.measure(g, envelope.space(), row, point, run_.clock.now());
    });
  }

  const envelope_type& current_run() const {
    if (!run_.envelope || run_.envelope->log().legs().empty()) {
      detail::fail<std::logic_error>(
          "this extension_stepper has taken no step. Drivers step a copy: give them "
          "std::ref(stepper)");
    }
    return *run_.envelope;
  }

  template <class System>
  const envelope_type& run_of(const System& system) const {
    const envelope_type& envelope = current_run();
    if (detail::flat_parameters<number>(system) != run_.parameters || !can_replay(system)) {
      detail::fail("the system has other parameters than those of the run");
    }
    return envelope;
  }

  template <class System>
  static detail::parameter_record record_of(const System& system) {
    return std::make_shared<const std::any>(detail::parameters_of(system));
  }

  // Whether this system can be given the parameters of every leg so far.
  template <class System>
  bool can_replay(const System& system) const {
    return std::any_cast<detail::parameters_t<System>>(run_.record.get()) != nullptr ||
           (!run_.has_changed && detail::flat_parameters<number>(system) == run_.parameters);
  }

  // Makes the run stand for x at t.
  template <class System>
  void resume(System& system, const State& x, const time_type& t, const time_type& dt,
              const time_type& rounding) {
    const std::vector<number> uncertain = detail::uncertain_parameters<number>(system);
    std::vector<number> inputs;
    detail::visit_components([&](const number& u) { inputs.push_back(u); }, x);
    if (run_.clock.continues_at(t, dt, rounding) && uncertain == run_.uncertain &&
        can_replay(system)) {
      if (inputs == run_.last.numbers) {
        return;
      }
      if (const auto edit = detail::crisp_edit<real>::between(run_.last.numbers, inputs)) {
        detail::leg<real, time_type> change(t, *edit);
        change.parameters = run_.record;
        run_.envelope->edit(mover_for(system), std::move(change));
        run_.last.numbers = std::move(inputs);
        return;
      }
    }
    detail::require_finite(x, t);
    run next;
    next.last.numbers = inputs;
    next.last.errors.resize(inputs.size());
    inputs.insert(inputs.end(), uncertain.begin(), uncertain.end());
    next.envelope.emplace(inputs, next.last.numbers.size(), options_, [&](std::size_t axes) {
      return detail::search_settings{options_.tolerance,
                                     integrator::accuracy(options_.tolerance, axes),
                                     integrator::sample_density};
    });
    next.envelope->require_budget(t);
    next.uncertain = uncertain;
    next.parameters = detail::flat_parameters<number>(system);
    next.record = record_of(system);
    next.clock.set(t, dt);
    static_cast<run&>(run_) = std::move(next);
  }

  template <class System>
  void advance(System& system, State& x, detail::leg<real, time_type> next) {
    std::vector<number> parameters = detail::flat_parameters<number>(system);
    const detail::parameter_record record =
        parameters == run_.parameters ? run_.record : record_of(system);
    next.parameters = record;
    run_.last = run_.envelope->advance(mover_for(system), std::move(next));
    run_.has_changed = run_.has_changed || record != run_.record;
    run_.parameters = std::move(parameters);
    run_.record = record;
    detail::visit_indexed(
        0, [&](std::size_t k, number& u) { u = run_.last.numbers[k]; }, x);
  }

  extension_options options_;
  integrator integrator_;
  Algebra algebra_;
  struct run {
    detail::run_clock<time_type> clock;
    std::optional<envelope_type> envelope;
    detail::findings<number> last;
    // Those of the last leg, and those among them that are the run's inputs.
    std::vector<number> parameters, uncertain;
    detail::parameter_record record;
    bool has_changed = false;
  };
  detail::heritable<run> run_;
};

} // namespace odeint_fuzzy

template <class... Parameters>
struct boost::numeric::odeint::get_controller<odeint_fuzzy::extension_stepper<Parameters...>> {
  static_assert(odeint_fuzzy::detail::never<Parameters...>,
                "extension_stepper controls its own steps: give it to the driver as it is, with dt "
                "as the spacing of outputs and the tolerance in extension_options");
  using type = odeint_fuzzy::extension_stepper<Parameters...>;
};

template <class... Parameters>
struct boost::numeric::odeint::get_dense_output<odeint_fuzzy::extension_stepper<Parameters...>>
    : get_controller<odeint_fuzzy::extension_stepper<Parameters...>> {};
