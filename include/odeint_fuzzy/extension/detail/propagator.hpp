#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <utility>

#include <odeint_fuzzy/extension/detail/flow.hpp>
#include <odeint_fuzzy/extension/detail/tasks.hpp>

namespace odeint_fuzzy::detail {

// Takes the trajectories of an ensemble along the legs of a run. make_flow(is_twin) gives a thread
// its flow. The cohorts do not depend on the threads, and so neither do the results.
template <class T, class Time, class Algebra, class MakeFlow>
class propagator {
  using flow_type = decltype(std::declval<MakeFlow&>()(false));
  using leg_type = leg<T, Time>;

public:
  static constexpr bool takes_the_drivers_steps = flow_type::takes_the_drivers_steps;
  static constexpr double floor_share = flow_type::floor_share;

  propagator(const input_space<T>& space, const run_log<T, Time>& log, Algebra algebra,
             MakeFlow make_flow)
      : space_(space), log_(log), algebra_(algebra), make_flow_(std::move(make_flow)) {}

  // Takes those that have started along the last leg. True if it was smooth for all.
  bool carry(ensemble<T>& all, bool are_twins = false) {
    std::atomic<bool> is_smooth{all.started() > 0};
    for_each_cohort(all, 0, all.started(), are_twins, [&](flow_type& flow, const cohort<T>& group) {
      if (!follow(flow, group, log_.legs().back(), 0, {}) && is_smooth) {
        is_smooth = false;
      }
    });
    return is_smooth;
  }

  // Takes the others along all the legs.
  void catch_up(ensemble<T>& all, bool are_twins = false) {
    start_new(all, are_twins, [&](flow_type& flow, const cohort<T>& group) {
      for (const leg_type& each : log_.legs()) {
        follow(flow, group, each, 0, {});
      }
    });
  }

  // Calls run(flow, cohort) on those that have not started, with their rows at the start.
  template <class Run>
  void start_new(ensemble<T>& all, bool are_twins, Run run) {
    for_each_cohort(all, all.started(), all.size(), are_twins,
                    [&](flow_type& flow, const cohort<T>& group) {
                      for (std::size_t k = group.first; k < group.first + group.count; ++k) {
                        for (std::size_t i = 0; i < space_.components(); ++i) {
                          all.row(k)[i] = space_.input(i, all.point(k));
                        }
                      }
                      run(flow, group);
                    });
    all.mark_started();
  }

  // A `longest` step of 0 is no further limit.
  bool follow(flow_type& flow, const cohort<T>& group, const leg_type& part, const Time& longest,
              const step_watch<Time>& watch) const {
    flow.bind(group, part.parameters);
    for (std::size_t k = group.first; k < group.first + group.count; ++k) {
      if (part.edit()) {
        edit(group.all, k, part);
      }
      if (part.edit() || part.changes_parameters) {
        group.all.next_step(k) = 0;
      }
    }
    if (part.edit()) {
      return false;
    }
    if constexpr (takes_the_drivers_steps) {
      part.for_each_output([&](const stretch<Time>& way) { flow.cross(group, way, watch); });
      return false;
    } else {
      stretch<Time> way = part.whole();
      way.step = longest > 0 ? (std::min)(absolute(way.step), longest) : way.step;
      return flow.cross(group, way, watch);
    }
  }

private:
  void edit(ensemble<T>& all, std::size_t k, const leg_type& part) const {
    T* const row = all.row(k);
    part.edit()(space_, row, all.point(k));
    const T* const bad = std::find_if_not(row, row + space_.components(), is_finite<T>);
    if (bad != row + space_.components()) {
      throw lost_trajectory{all.level(k), static_cast<std::size_t>(bad - row),
                            static_cast<double>(*bad), static_cast<double>(part.start())};
    }
  }

  template <class Run>
  void for_each_cohort(ensemble<T>& all, std::size_t begin, std::size_t end, bool are_twins,
                       Run run) {
    constexpr std::size_t lanes = flow_type::lanes;
    share_out(algebra_, (end - begin + lanes - 1) / lanes, [&](std::size_t from, std::size_t to) {
      flow_type flow = make_flow_(are_twins);
      for (std::size_t first = begin + from * lanes; first < begin + to * lanes; first += lanes) {
        run(flow, cohort<T>{all, first, (std::min)(lanes, end - first)});
      }
    });
  }

  const input_space<T>& space_;
  const run_log<T, Time>& log_;
  Algebra algebra_;
  MakeFlow make_flow_;
};

} // namespace odeint_fuzzy::detail
