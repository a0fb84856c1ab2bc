#pragma once

#include <algorithm>
#include <boost/numeric/odeint/algebra/range_algebra.hpp>
#include <cmath>
#include <cstddef>
#include <initializer_list>
#include <memory>
#include <type_traits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/questions/results.hpp>
#include <odeint_fuzzy/extension/detail/questions/span.hpp>
#include <odeint_fuzzy/extension/detail/questions/whole_run.hpp>
#include <odeint_fuzzy/extension/detail/trajectories/integrator.hpp>
#include <odeint_fuzzy/extension/detail/trajectories/propagator.hpp>
#include <odeint_fuzzy/stepper/detail/run/stepper_base.hpp>

namespace odeint_fuzzy {

/// Questions on the solution by Zadeh's extension principle, from `start` at `from` until `to`. It
/// does no work until it is asked, and searches only for what is asked. Each end of an answer is
/// the value of a trajectory, so the cuts are inner estimates.
///
/// A quantity is called as `g(crisp_x, t, p...)`. `Workers` share the trajectories: odeint's
/// openmp_range_algebra, or with external/mpi.hpp a communicator, on all of whose ranks each member
/// must then be called.
template <class System, class State, class Workers = boost::numeric::odeint::range_algebra>
class extension_solution {
  static_assert(detail::is_fuzzy_state<State>,
                "extension_solution starts from a fuzzy state; it is the system that is crisp");
  using number = detail::component_t<State>;
  using real = detail::real_t<State>;

public:
  using time_type = detail::default_value_t<State>;
  using answer_type = extension_answer<number>;

  extension_solution(System system, const State& start, const time_type& from, const time_type& to,
                     const extension_options& options = {}, Workers workers = {})
      : span_(from, to, detail::unit_of_events(system)),
        system_(std::make_shared<System>(std::move(system))),
        start_(std::make_shared<const State>(start)) {
    detail::require_options(options);
    detail::require_finite(start, from);
    extension_options own = options;
    own.show_progress = own.show_progress && detail::team<Workers>::shows_progress(workers);
    const auto& model = detail::bare(*system_);
    run_ = std::make_shared<const run_type>(
        with_run_time_levels(detail::inputs_of(detail::listed_components(start),
                                               detail::uncertain_parameters<number>(model))),
        detail::count_components(start), detail::names_of(start),
        detail::named_parameters<real>::template of<number>(model), own,
        launcher(std::move(workers)));
  }

  /// g at t: before an edit at that time, but after those at the start.
  template <class Quantity>
  answer_type at(Quantity g, const time_type& t) const {
    return answer_to(span_.template values_at<real>({span_.confined(t)}, 1, on_rows(std::move(g))));
  }

  /// The extremes of g in a window, and the first time of the largest. Both sides of an edit count
  /// inside the window, and at its two ends the inner one.
  template <class Quantity>
  answer_type largest(Quantity g, const time_type& from, const time_type& to) const {
    return tally<peak>(on_rows(std::move(g)), from, to,
                       [](const peak& own) { return own.best.value; });
  }
  template <class Quantity>
  answer_type smallest(Quantity g, const time_type& from, const time_type& to) const {
    return tally<peak>(on_rows(std::move(g), -1), from, to,
                       [](const peak& own) { return real(0 - own.best.value); });
  }
  template <class Quantity>
  answer_type time_of_largest(Quantity g, const time_type& from, const time_type& to) const {
    using std::sqrt;
    // A peak is level, so values tell only half the digits of its time.
    const real blur = 16 * sqrt(detail::epsilon<real>());
    answer_type found = tally<peak>(
        on_rows(std::move(g)), from, to,
        [](const peak& own) { return static_cast<real>(own.best.t); },
        static_cast<double>(blur * detail::absolute<time_type>(to - from)));
    found.error_estimate += blur * detail::magnitude(number(found.value - static_cast<real>(from)));
    return found;
  }
  /// g may jump, as in the time spent above a limit.
  template <class Quantity>
  answer_type integral(Quantity g, const time_type& from, const time_type& to) const {
    using sum = detail::integral_tally<real, time_type>;
    return tally<sum>(on_rows(std::move(g)), from, to, [](const sum& own) { return own.sum; });
  }

  /// The same over the whole span.
  template <class Quantity>
  answer_type largest(Quantity g) const {
    return largest(std::move(g), span_.from(), span_.to());
  }
  template <class Quantity>
  answer_type smallest(Quantity g) const {
    return smallest(std::move(g), span_.from(), span_.to());
  }
  template <class Quantity>
  answer_type time_of_largest(Quantity g) const {
    return time_of_largest(std::move(g), span_.from(), span_.to());
  }
  template <class Quantity>
  answer_type integral(Quantity g) const {
    return integral(std::move(g), span_.from(), span_.to());
  }

  /// The first time with g >= 0 or, if g is a comparison, at which it holds. It is `to` for a
  /// trajectory that never gets there.
  template <class Quantity>
  answer_type time_to(Quantity g) const {
    using arrival = detail::arrival_tally<real, time_type>;
    return tally<arrival>(on_rows(std::move(g), 1, real(is_comparison<Quantity> ? -0.5 : 0)),
                          span_.from(), span_.to(), [never = span_.to()](const arrival& own) {
                            return static_cast<real>(own.is_done() ? own.at : never);
                          });
  }

  /// Calls observer(cuts, t) at each of `times`: a range, or the spacing of outputs from the start
  /// on. If g returns an array, a vector or a struct, `cuts` is one of fuzzy numbers.
  template <class Quantity, class Times = std::initializer_list<time_type>, class Observer>
  void observe(Quantity g, const Times& times, Observer&& observer) const {
    const detail::time_span<time_type> span = span_.for_outputs(times);
    const std::vector<time_type> outputs = span.outputs(times);
    auto call = integrator::template call_for_quantity<plain, Quantity>(
        integrator::copy_of_parameters(*system_), *start_);
    const detail::input_space<real>& inputs = run_->inputs().space();
    const std::vector<real> centre = inputs.centre();
    call.bind(0, inputs, centre.data());
    const auto example =
        detail::plain_result(call.call(g, 0, inputs.start_of(centre.data()).data(), span_.from()));
    using shape = detail::fuzzified_t<std::remove_const_t<decltype(example)>, number>;
    static_assert(!std::is_void_v<shape>,
                  "an observed quantity returns a real, or an array, a vector or an "
                  "ODEINT_FUZZY_STRUCT of reals");
    shape cuts{};
    detail::size_like<number>(cuts, example);
    const std::size_t count = detail::count_components(cuts);
    const auto write = [g, count](auto& own_call, std::size_t lane, const real* row,
                                  const time_type& t, real* values) mutable {
      std::size_t k = 0;
      auto put = [&](const real& value) {
        values[(std::min)(k++, count - 1)] = own_call.finite(value, t);
      };
      detail::for_each_real<number>(detail::plain_result(own_call.call(g, lane, row, t)), put);
      if (k != count) {
        detail::fail("the quantity has ", k, " values at t = ", t, ", and had ", count);
      }
    };
    span.for_each_block(outputs, count, [&](const std::vector<time_type>& block) {
      const std::vector<any_number> found =
          run_->cuts(span.template values_at<real>(block, count, {call, write}));
      auto next = found.begin();
      for (const time_type& t : block) {
        detail::visit_components([&](number& u) { u = detail::with_levels_of<number>(*next++); },
                                 cuts);
        detail::unwrap(observer)(std::as_const(cuts), t);
      }
    });
  }

private:
  using plain = detail::bare_t<System>;
  using integrator = detail::integrator<State, void, time_type>;
  using any_number = fuzzy_number<real>;
  using run_type = detail::whole_run<real, time_type>;
  using peak = detail::peak_tally<real, time_type>;

  template <class Quantity>
  using call_for = decltype(integrator::template call_for_quantity<plain, Quantity>(
      nullptr, std::declval<const State&>()));
  template <class Quantity>
  static constexpr bool is_comparison =
      std::is_same_v<bool, decltype(std::declval<call_for<Quantity>&>().call(
                               std::declval<Quantity&>(), 0, nullptr, time_type()))>;

  static std::vector<any_number> with_run_time_levels(const std::vector<number>& numbers) {
    std::vector<any_number> all(numbers.size());
    for (std::size_t k = 0; k < all.size(); ++k) {
      all[k] = detail::with_levels_of<any_number>(numbers[k]);
    }
    return all;
  }

  answer_type answer_to(const detail::question<real, time_type>& asked) const {
    extension_answer<any_number> found = run_type::answer(run_, asked);
    const auto value = detail::with_levels_of<number>(found.value);
    return {value, std::move(found)};
  }

  template <class Quantity>
  detail::row_quantity<real, time_type> on_rows(Quantity g, const real& factor = 1,
                                                const real& offset = 0) const {
    return integrator::template on_rows<plain>(
        std::move(g), integrator::copy_of_parameters(*system_), *start_, factor, offset);
  }

  template <class Tally, class Result>
  answer_type tally(detail::row_quantity<real, time_type> g, const time_type& from,
                    const time_type& to, Result result, double noise = 0) const {
    return answer_to(span_.template tally_of<Tally>(std::move(g), from, to, result, noise));
  }

  // An answer may outlive this object, so it shares what it needs.
  typename run_type::launcher launcher(Workers workers) const {
    return [system = system_, like = start_, span = span_, workers,
            record = integrator::record_of(*system_, *start_)](
               const detail::input_space<real>& space, detail::ensemble<real>& all,
               detail::flow_settings settings, const time_type& step,
               const typename run_type::visitor& visit) {
      detail::leg<real, time_type> whole({span.from(), span.to(), step}, span.rule());
      whole.model = record;
      if (record->has_crossings() && settings.quick_decays == detail::decays::dropped) {
        settings.quick_decays = detail::decays::vanishing;
      }
      detail::run_log<real, time_type> log;
      log.push(std::move(whole));
      const auto make_flow = [&](const detail::input_space<real>& over,
                                 const detail::flow_settings& own) {
        return integrator().flow(detail::bare(*system), over, *like, own);
      };
      detail::propagator(log, workers, make_flow)
          .start_new(space, all, settings, [&](auto& traveller, const auto& group) {
            visit(group, [&](auto& watch) { traveller.follow(group, log.legs().front(), &watch); });
          });
    };
  }

  detail::time_span<time_type> span_;
  std::shared_ptr<System> system_;
  std::shared_ptr<const State> start_;
  std::shared_ptr<const run_type> run_;
};

} // namespace odeint_fuzzy
