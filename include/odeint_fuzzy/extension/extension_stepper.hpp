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

#include <odeint_fuzzy/extension/detail/questions/envelope.hpp>
#include <odeint_fuzzy/extension/detail/trajectories/integrator.hpp>
#include <odeint_fuzzy/state/detail/crisp_edit.hpp>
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
  static_assert(detail::team<Algebra>::shares_memory,
                "extension_stepper cannot carry its trajectories on several ranks: give the "
                "communicator to extension_solution");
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
    detail::require_options(options);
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
    run_.template inherit<System>(detail::heirs::parent, std::addressof(x), t, dt);
    detail::as_state<State>(x, [&](State& own_x) {
      detail::run_clock<time_type> clock = run_.clock;
      auto cursor = clock.resume_events(t, dt, detail::time_epsilon<time_type, GivenTime>(),
                                        detail::unit_of_events(system));
      resume(system, own_x, t, dt);
      advance(system, own_x, record_for(system), {t, dt, cursor});
      cursor.arrive(t + dt);
      clock.set(t + dt, dt);
      clock.leave_events(cursor);
      run_.clock = clock;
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
    using plain = detail::bare_t<System>;
    const auto instant = (std::numeric_limits<time_type>::min)();
    detail::require_step(t, instant);
    run_.disinherit();
    resume(system, x, t, instant);
    advance(
        system, x, record_for(system),
        {t, integrator::template edit_on_rows<plain>(detail::same_edit<Edit>{std::move(edit)},
                                                     integrator::copy_of_parameters(system), x)});
  }

  /// The fuzzy number `g(crisp_x, t, p...)` at the end of the last step.
  template <class System, class Quantity>
  number range_of(System system, Quantity g) const {
    return measure(system, g).numbers.front();
  }

  /// The largest value of `g(crisp_x, t, p...)` in the run so far, also between outputs.
  template <class System, class Quantity>
  fuzzy_peak<number> peak_of(System system, Quantity g) const {
    using plain = detail::bare_t<System>;
    using shared = typename integrator::template shared_parameters<plain>;
    const envelope_type& envelope = run_of(system);
    const auto found = envelope.peak_of(mover_for(system), [&](const record_type& model) {
      const auto* const recorded = std::any_cast<shared>(&model.parameters);
      return integrator::template on_rows<plain>(
          g, recorded != nullptr ? *recorded : integrator::copy_of_parameters(system), *run_.like);
    });
    return {found.numbers[0], found.numbers[1],
            envelope.inputs().witness(found, 0, 0, run_.parameters)};
  }

  /// The inputs that attain the ends of a component's cut in the last result.
  cut_witness<real> witness(std::size_t component, std::size_t level = 0) const {
    return current_run().inputs().witness(run_.last, component, level, run_.parameters);
  }
  /// The same for the ends of `range_of(system, g)`.
  template <class System, class Quantity>
  cut_witness<real> witness_of(System system, Quantity g, std::size_t level = 0) const {
    return current_run().inputs().witness(measure(system, g), 0, level, run_.parameters);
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
  friend detail::run_clock<time_type>& clock_of(extension_stepper& stepper) {
    return stepper.run_.clock;
  }

  using envelope_type = detail::envelope<number, time_type>;
  using record_type = typename integrator::record_type;
  using shared_record = std::shared_ptr<const record_type>;
  template <class System>
  using parameters_of = detail::parameters_t<detail::bare_t<System>>;

  template <class System>
  auto mover_for(System& system) const {
    const auto make_flow = [&](const detail::input_space<real>& space,
                               const detail::flow_settings& settings) {
      return integrator_.flow(detail::bare(system), space, *run_.like, settings);
    };
    return detail::propagator(run_.envelope->log(), algebra_, make_flow);
  }

  template <class System, class Quantity>
  detail::findings<number> measure(System& system, Quantity& g) const {
    const envelope_type& envelope = run_of(system);
    return envelope.range_of(mover_for(system),
                             integrator::template on_rows<detail::bare_t<System>>(
                                 g, integrator::copy_of_parameters(system), *run_.like),
                             run_.clock.now());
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
  const envelope_type& run_of(System& system) const {
    const envelope_type& envelope = current_run();
    if (!has_same_values(system) || !can_replay(system)) {
      detail::fail("the system has other parameters than those of the run");
    }
    return envelope;
  }

  template <class System>
  bool has_same_values(System& system) const {
    return detail::uncertain_parameters<number>(detail::bare(system)) == run_.uncertain &&
           detail::crisp_parameters<number>(detail::bare(system)) == run_.parameters.values;
  }

  // Whether this system can be given the parameters of every leg so far.
  template <class System>
  bool can_replay(System& system) const {
    return run_.record->template parameters_as<parameters_of<System>>() != nullptr ||
           (!run_.has_changed && has_same_values(system));
  }

  // That of the last leg, if the system has the same parameters and events.
  template <class System>
  shared_record record_for(System& system) const {
    const auto* const recorded = run_.record->template parameters_as<parameters_of<System>>();
    const bool is_same =
        (recorded == nullptr ||
         detail::are_equal(*recorded, detail::parameters_of(detail::bare(system)))) &&
        run_.record->times.get() == integrator::times_of(system);
    return is_same ? run_.record : integrator::record_of(system, *run_.like);
  }

  // Makes the run stand for x at t.
  template <class System>
  void resume(System& system, const State& x, const time_type& t, const time_type& dt) {
    const std::vector<number> uncertain =
        detail::uncertain_parameters<number>(detail::bare(system));
    std::vector<number> components = detail::listed_components(x);
    if (run_.clock.continues_at(t) && uncertain == run_.uncertain && can_replay(system)) {
      if (components == run_.last.numbers) {
        return;
      }
      if (const auto edit = detail::crisp_edit<real>::between(run_.last.numbers, components)) {
        detail::leg<real, time_type> change(
            t, [edit](const auto&, real* row, const real*, std::size_t) { edit->apply_to(row); });
        change.model = run_.record;
        run_.envelope->edit(mover_for(system), std::move(change));
        run_.last.numbers = std::move(components);
        return;
      }
    }
    detail::require_finite(x, t);
    run next;
    next.last.numbers = components;
    next.last.errors.resize(components.size());
    next.parameters = detail::named_parameters<real>::template of<number>(detail::bare(system));
    detail::inquiry<number> inquiry(detail::inputs_of(components, uncertain), components.size(),
                                    detail::names_of(x), next.parameters, options_);
    inquiry.require_budget(static_cast<double>(t));
    const double accuracy = integrator::accuracy(options_.tolerance, inquiry.space().axes());
    next.envelope.emplace(
        std::move(inquiry), next.last.numbers,
        detail::search_settings{options_.tolerance, accuracy, integrator::sample_density,
                                options_.show_progress},
        std::is_void_v<Stepper> ? std::optional(options_) : std::nullopt);
    next.like = std::make_shared<const State>(x);
    next.uncertain = uncertain;
    next.record = integrator::record_of(system, x);
    next.clock = run_.clock;
    next.clock.set(t, dt);
    static_cast<run&>(run_) = std::move(next);
  }

  template <class System>
  void advance(System& system, State& x, shared_record record, detail::leg<real, time_type> next) {
    next.model = record;
    run_.last = run_.envelope->advance(mover_for(system), std::move(next));
    if (record != run_.record) {
      run_.has_changed = run_.has_changed || !has_same_values(system);
      run_.parameters = detail::named_parameters<real>::template of<number>(detail::bare(system));
      run_.record = std::move(record);
    }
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
    // The state at its start, for its shape.
    std::shared_ptr<const State> like;
    // The parameters that are among its inputs, and all those of the last leg.
    std::vector<number> uncertain;
    detail::named_parameters<real> parameters;
    shared_record record;
    // They have differed from one leg to another.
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
