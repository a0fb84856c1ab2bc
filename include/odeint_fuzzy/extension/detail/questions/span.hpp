#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <type_traits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/questions/question.hpp>
#include <odeint_fuzzy/number/detail/message.hpp>

namespace odeint_fuzzy::detail {

// The span of a run: it checks a user's times, and makes questions of them. It may run backwards.
template <class Time>
class time_span {
public:
  // `listed_unit` is that to which the times of the events were rounded.
  time_span(const Time& from, const Time& to, double listed_unit) : from_(from), to_(to) {
    if (!is_finite(to - from) || from == to) {
      fail("a solution needs two different finite times, not ", from, " and ", to);
    }
    // Times that are written as doubles must serve a finer Time too.
    rule_ = time_rule<Time>::up_to(from, to, to < from ? -1 : 1, true)
                .allowing_for((std::max)(listed_unit, epsilon<double>()));
  }

  // The same, for outputs that are given as these Times: a spacing, or a range.
  template <class Times>
  time_span for_outputs(const Times& given) const {
    time_span own = *this;
    if constexpr (std::is_convertible_v<Times, Time>) {
      own.rule_ = rule_.allowing_for(time_epsilon<Time, Times>());
    } else {
      own.rule_ =
          rule_.allowing_for(time_epsilon<Time, std::decay_t<decltype(*std::begin(given))>>());
    }
    return own;
  }

  const Time& from() const { return from_; }
  const Time& to() const { return to_; }
  const time_rule<Time>& rule() const { return rule_; }

  // One that lies outside by more than rounding is refused.
  Time confined(const Time& t) const {
    const auto [earlier, later] = std::minmax(from_, to_);
    if (!(t >= earlier - rule_.margin(earlier) && t <= later + rule_.margin(later))) {
      fail<std::out_of_range>("t = ", t, " lies outside the solution's span from ", from_, " to ",
                              to_);
    }
    return std::clamp(t, earlier, later);
  }

  // From a spacing, or from a range of times.
  template <class Times>
  std::vector<Time> outputs(const Times& given) const {
    std::vector<Time> times;
    if constexpr (std::is_convertible_v<Times, Time>) {
      using std::floor;
      const auto dt = static_cast<Time>(given);
      const Time steps = (to_ - from_) / dt;
      if (!(steps > 0 && is_finite(steps))) {
        fail("outputs cannot lead from ", from_, " to ", to_, " at a spacing of ", dt);
      }
      if (steps >= Time(most_outputs)) {
        fail("a spacing of ", dt, " from ", from_, " to ", to_, " makes ", steps,
             " outputs, and the limit is ", most_outputs);
      }
      const auto output = [&](std::size_t n) { return Time(from_ + static_cast<Time>(n) * dt); };
      auto last = static_cast<std::size_t>(floor(steps + Time(0.5)));
      if (rule_.is_before(rule_.just_after(to_), output(last))) {
        --last;
      }
      for (std::size_t n = 0; n <= last; ++n) {
        times.push_back(confined(output(n)));
      }
    } else {
      for (const auto& each : given) {
        const Time t = confined(static_cast<Time>(each));
        if (!times.empty() && rule_.is_before(t, times.back()) &&
            !rule_.coincide(times.back(), t)) {
          fail("the times of outputs must follow the run, but ", t, " comes after ", times.back());
        }
        times.push_back(times.empty() ? t : rule_.later(times.back(), t));
      }
    }
    return times;
  }

  // Each is searched by itself, which bounds the memory.
  template <class Visitor>
  static void for_each_block(const std::vector<Time>& times, std::size_t quantities,
                             Visitor visit) {
    if (quantities == 0) {
      fail("the quantity has no values");
    }
    const std::size_t most = (std::max<std::size_t>)(most_columns / quantities, 8);
    const std::size_t blocks = (times.size() + most - 1) / most;
    const auto edge = [&](std::size_t block) {
      return times.begin() + static_cast<std::ptrdiff_t>(times.size() * block / blocks);
    };
    for (std::size_t block = 0; block < blocks; ++block) {
      visit(std::vector<Time>(edge(block), edge(block + 1)));
    }
  }

  // A pulse as long as the spacing of the outputs is met by a stage of some step.
  template <class T>
  question<T, Time> values_at(std::vector<Time> times, std::size_t quantities,
                              row_quantity<T, Time> g) const {
    const std::size_t count = times.size();
    const Time spacing =
        (times.back() - times.front()) / static_cast<Time>((std::max<std::size_t>)(count - 1, 1));
    const Time shortest = (to_ - from_) / finest_steps;
    const Time step =
        absolute(spacing) > 0 && 2 * absolute(spacing) < absolute(usual_step())
            ? (2 * absolute(spacing) > absolute(shortest) ? Time(2 * spacing) : shortest)
            : usual_step();
    const Time end = times.back();
    return {count,
            quantities,
            end,
            step,
            false,
            [=, own = std::move(times), rule = rule_](const input_space<T>& space,
                                                      const cohort<T>& group, const auto& journey,
                                                      std::size_t first, const flow_settings&) {
              output_watch<T, Time> watch(space, group, g, quantities, own, rule, first);
              journey(watch);
            }};
  }

  // result(tally) is the value of a trajectory, which rounding alone may change by `noise`.
  template <class Tally, class T, class Result>
  question<T, Time> tally_of(row_quantity<T, Time> g, const Time& from, const Time& to,
                             Result result, double noise) const {
    const std::pair window(confined(from), confined(to));
    if (!rule_.is_before(window.first, window.second)) {
      fail("the window from ", from, " to ", to, " is empty");
    }
    const Time spacing = absolute<Time>(window.second - window.first) / samples_in_a_window;
    return {1,
            1,
            window.second,
            usual_step(),
            true,
            [=, rule = rule_](const input_space<T>& space, const cohort<T>& group,
                              const auto& journey, std::size_t first, const flow_settings& flow) {
              using watch_type = tally_watch<T, Time, Tally>;
              const typename watch_type::quantity_for source = [&](const model_record<T, Time>&) {
                return g;
              };
              watch_type watch(
                  space, group, source,
                  {spacing, static_cast<T>(flow.accuracy<T>()), flow.trusts_step_ends});
              watch.window = {rule, window.first, window.second};
              journey(watch);
              for (std::size_t lane = 0; lane < group.count; ++lane) {
                group.row(lane)[first] = result(watch.tally(lane));
                double& bound = group.course_of(lane).noise_bound;
                bound = (std::max)(bound, noise);
              }
            }};
  }

private:
  static constexpr int fewest_steps = 64, finest_steps = 4096, samples_in_a_window = 512;
  static constexpr std::size_t most_columns = 1024, most_outputs = 100'000'000;

  Time usual_step() const { return (to_ - from_) / fewest_steps; }

  Time from_, to_;
  time_rule<Time> rule_;
};

} // namespace odeint_fuzzy::detail
