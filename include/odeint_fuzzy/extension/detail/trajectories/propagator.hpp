#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <utility>

#include <odeint_fuzzy/extension/detail/trajectories/tasks.hpp>
#include <odeint_fuzzy/extension/detail/trajectories/traveller.hpp>

namespace odeint_fuzzy::detail {

// Takes the trajectories of an ensemble along the legs of a run. make_flow(space, settings) gives a
// thread its flow. The cohorts do not depend on the threads, and so neither do the results.
template <class T, class Time, class Algebra, class MakeFlow>
class propagator {
  using flow_type =
      decltype(std::declval<MakeFlow&>()(std::declval<const input_space<T>&>(), flow_settings{}));
  using traveller_type = traveller<T, Time, flow_type>;
  using leg_type = leg<T, Time>;

public:
  static constexpr bool takes_the_drivers_steps = flow_type::takes_the_drivers_steps;
  static constexpr bool has_floors = flow_type::has_floors;

  propagator(const run_log<T, Time>& log, Algebra algebra, MakeFlow make_flow)
      : log_(log), algebra_(algebra), make_flow_(std::move(make_flow)) {}

  // Takes those that have started along the last leg. True if it was smooth for all.
  bool carry(const input_space<T>& space, ensemble<T>& all, const flow_settings& flow) {
    std::atomic<bool> is_smooth{all.started() > 0};
    for_each_cohort(space, all, 0, all.started(), flow,
                    [&](traveller_type& own, const cohort<T>& group) {
                      if (!own.follow(group, log_.legs().back()) && is_smooth) {
                        is_smooth = false;
                      }
                    });
    return is_smooth;
  }

  // Takes the others along all the legs.
  void catch_up(const input_space<T>& space, ensemble<T>& all, const flow_settings& flow) {
    start_new(space, all, flow, [&](traveller_type& own, const cohort<T>& group) {
      for (const leg_type& each : log_.legs()) {
        own.follow(group, each);
      }
    });
  }

  // Calls run(traveller, cohort) on those that have not started, with their rows at the start.
  template <class Run>
  void start_new(const input_space<T>& space, ensemble<T>& all, const flow_settings& flow,
                 Run run) {
    all.allot_rows();
    for_each_cohort(space, all, all.started(), all.size(), flow,
                    [&](traveller_type& own, const cohort<T>& group) {
                      for (std::size_t k = group.first; k < group.first + group.count; ++k) {
                        for (std::size_t i = 0; i < space.components(); ++i) {
                          all.row(k)[i] = space.input(i, all.point(k));
                        }
                      }
                      run(own, group);
                    });
    all.mark_started();
  }

private:
  template <class Run>
  void for_each_cohort(const input_space<T>& space, ensemble<T>& all, std::size_t begin,
                       std::size_t end, const flow_settings& flow, Run run) {
    constexpr std::size_t lanes = flow_type::lanes;
    const auto work = [&](std::size_t from, std::size_t to) {
      traveller_type own(space, make_flow_(space, flow));
      for (std::size_t first = begin + from * lanes; first < begin + to * lanes; first += lanes) {
        run(own, cohort<T>{all, first, (std::min)(lanes, end - first)});
      }
    };
    team<Algebra>::share(algebra_, (end - begin + lanes - 1) / lanes, work, [&](std::size_t task) {
      return std::pair(all.row(begin + task * lanes),
                       all.row((std::min)(begin + (task + 1) * lanes, end)));
    });
  }

  const run_log<T, Time>& log_;
  Algebra algebra_;
  MakeFlow make_flow_;
};

} // namespace odeint_fuzzy::detail
