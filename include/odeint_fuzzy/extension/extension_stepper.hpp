#pragma once

#include <algorithm>
#include <boost/numeric/odeint/algebra/range_algebra.hpp>
#include <boost/numeric/odeint/stepper/stepper_categories.hpp>
#include <cstddef>
#include <memory>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/crisp_flow.hpp>
#include <odeint_fuzzy/extension/detail/envelope.hpp>
#include <odeint_fuzzy/stepper/detail/run/stepper_base.hpp>

namespace odeint_fuzzy {

/// Errors here are relative to the width of each component's support.
struct extension_options {
  /// Trajectories are added until the estimated error is below this.
  double tolerance = 1e-6;
  /// If no more can be added and the estimate is above this, the step throws budget_error.
  double error_limit = 1e-3;
  std::size_t max_trajectories = 10'000;
};

/// The solution by Zadeh's extension principle: each cut is the range of the crisp solutions that
/// start in the inputs' cuts. It takes a crisp system, or one `with_parameters`, and a fuzzy state.
/// The cuts are nested estimates, and no guaranteed enclosure.
///
/// `Stepper` is a one-step method on the crisp state; by default the classical Runge-Kutta method.
/// With odeint's openmp_range_algebra as `Algebra`, several threads call the system at once.
/// If a step throws, x is as it was.
template <class State, class Stepper = void, class Algebra = boost::numeric::odeint::range_algebra>
class extension_stepper : public detail::own_stepper {
  static_assert(detail::is_fuzzy_state<State>,
                "extension_stepper takes the fuzzy state type; it is the system that is crisp");
  using number = detail::component_t<State>;
  using real = detail::real_t<State>;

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

  /// Goes on with its trajectories if x and t are what the last step left, or if crisp amounts were
  /// added to x. Otherwise it starts afresh, and takes x's components as independent inputs.
  template <class System, class StateInOut, class GivenTime>
  void do_step(System system, StateInOut&& x, const GivenTime& given, const time_type& dt) {
    const auto t = static_cast<time_type>(given);
    detail::require_step(t, dt);
    const auto rounding = detail::time_epsilon<time_type, GivenTime>();
    run_.template inherit<System>(detail::heirs::parent, std::addressof(x), t, dt, rounding);
    detail::as_state<State>(x, [&](State& state) { step(system, state, t, dt, rounding); });
  }

  template <class System, class GivenTime>
  void do_step(System system, const State& in, const GivenTime& t, State& out,
               const time_type& dt) {
    out = in;
    do_step(std::move(system), out, t, dt);
  }

  /// How far an end of the last step's result may lie from the true range of the crisp stepper's
  /// solutions. An estimate, which leaves out that stepper's own error.
  real error_estimate(std::size_t component) const { return run_.errors.at(component); }
  /// The largest over all components.
  real error_estimate() const {
    return run_.errors.empty() ? real(0)
                               : *std::max_element(run_.errors.begin(), run_.errors.end());
  }

  std::size_t trajectories() const {
    return run_.envelope ? run_.envelope->trajectories().size() : 0;
  }
  const extension_options& options() const { return options_; }

  /// Needed only when the system changes.
  void reset() { run_ = {}; }

private:
  using envelope_type = detail::envelope<number, time_type>;

  template <class System>
  void step(System& system, State& x, const time_type& t, const time_type& dt,
            const time_type& rounding) {
    using plain = std::remove_reference_t<decltype(detail::unwrap(system))>;
    using method =
        typename decltype(detail::crisp_stepper_for<Stepper, State, plain, time_type>())::type;
    auto parameters = detail::crisp_system<std::remove_const_t<plain>>::template parameters<number>(
        detail::unwrap(system));
    if (!run_.clock.continues_at(t, dt, rounding) || parameters != run_.parameters || !follows(x)) {
      begin(x, std::move(parameters), t, dt);
    }
    auto make_flow = [&] {
      return [this,
              flow = detail::crisp_flow<method, plain>(detail::unwrap(system), run_.last.size())](
                 real* row, const time_type& from, const time_type& h, std::size_t k) mutable {
        flow(row, from, h);
        require_finite(row, k, from + h);
      };
    };
    const double error = run_.envelope->try_step(algebra_, make_flow, t, dt, options_.tolerance,
                                                 options_.max_trajectories);
    if (!(error <= (std::max)(options_.error_limit, options_.tolerance))) {
      look_for_blow_up(make_flow(), t + dt, dt);
      refuse(
          t + dt, "with ", trajectories(), " trajectories the envelope's estimated error is ",
          error, " of its width at t = ", t + dt, ", above the limit ", options_.error_limit,
          ". The solution depends too sharply on its inputs. Stop earlier, narrow the inputs, or "
          "raise max_trajectories or error_limit");
    }
    run_.envelope->find_cuts(algebra_, run_.last);
    run_.envelope->trajectories().accept(t, dt);
    detail::visit_indexed(
        0,
        [&](std::size_t k, number& u) {
          u = run_.last[k];
          run_.errors[k] = run_.envelope->error(k);
        },
        x);
    run_.clock.set(t + dt, dt);
  }

  template <class... Parts>
  [[noreturn]] static void refuse(const time_type& t, const Parts&... parts) {
    throw budget_error(detail::message(parts...), static_cast<double>(t));
  }

  void begin(const State& x, std::vector<number> parameters, const time_type& t,
             const time_type& dt) {
    static_cast<run&>(run_) = {};
    detail::require_finite(x, t);
    std::vector<number> inputs;
    detail::visit_components([&](const number& u) { inputs.push_back(u); }, x);
    run_.last = inputs;
    run_.errors.assign(run_.last.size(), 0);
    inputs.insert(inputs.end(), parameters.begin(), parameters.end());
    detail::input_space<number> space(std::move(inputs));
    const double needed = envelope_type::least_trajectories(space.dimensions());
    if (needed > (std::min)(static_cast<double>(options_.max_trajectories), 1e9)) {
      refuse(t, space.dimensions(), " fuzzy inputs need at least ", needed,
             " trajectories, and the budget is ", options_.max_trajectories,
             ". Make some inputs crisp, or raise extension_options::max_trajectories");
    }
    run_.envelope.emplace(std::move(space), run_.last.size());
    run_.parameters = std::move(parameters);
    run_.clock.set(t, dt);
  }

  // Whether the trajectories still stand for x. They take a crisp dose with it.
  bool follows(const State& x) {
    bool fits = detail::count_components(x) == run_.last.size();
    std::vector<real> doses;
    const auto compare = [&](std::size_t k, const number& u) {
      if (u == run_.last[k]) {
        return;
      }
      doses.resize(run_.last.size());
      doses[k] = u.lower(0) - run_.last[k].lower(0);
      const real rounding =
          4 * detail::epsilon<real>() * (detail::magnitude(u) + detail::magnitude(run_.last[k]));
      fits = fits && detail::is_finite(rounding) && detail::same_shape(u, run_.last[k]) &&
             hausdorff_distance(u, run_.last[k] + doses[k]) <= rounding;
    };
    if (fits) {
      detail::visit_indexed(0, compare, x);
    }
    if (fits && !doses.empty()) {
      run_.envelope->trajectories().shift(std::move(doses));
      detail::visit_indexed(
          0, [&](std::size_t k, const number& u) { run_.last[k] = u; }, x);
    }
    return fits;
  }

  void require_finite(const real* row, std::size_t trajectory, const time_type& t) const {
    const real* const bad = std::find_if_not(row, row + run_.last.size(), detail::is_finite<real>);
    if (ODEINT_FUZZY_RARELY(bad != row + run_.last.size())) {
      const std::size_t level =
          run_.envelope->inputs().level_of(run_.envelope->trajectories().start(trajectory));
      detail::fault at = detail::fault_at(run_.envelope->inputs().model(),
                                          static_cast<std::size_t>(bad - row), level);
      at.lower = at.upper = static_cast<double>(*bad);
      throw detail::non_finite_at(at, static_cast<double>(t));
    }
  }

  // No polynomial follows a solution up to its pole, so the budget runs out just before it.
  template <class Flow>
  void look_for_blow_up(Flow flow, const time_type& t, const time_type& dt) const {
    const auto& all = run_.envelope->trajectories();
    for (std::size_t k = 0; k < run_.envelope->probes(); ++k) {
      std::vector<real> row(all.next(k), all.next(k) + run_.last.size() + run_.parameters.size());
      for (std::size_t n = 0; n < 16 + all.steps() / 4; ++n) {
        flow(row.data(), t + static_cast<time_type>(n) * dt, dt, k);
      }
    }
  }

  extension_options options_;
  Algebra algebra_;
  struct run {
    detail::run_clock<time_type> clock;
    std::optional<envelope_type> envelope;
    // The components as the last step left them.
    std::vector<number> last, parameters;
    std::vector<real> errors;
  };
  detail::heritable<run> run_;
};

} // namespace odeint_fuzzy
