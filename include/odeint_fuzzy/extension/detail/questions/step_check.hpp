#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <iterator>
#include <optional>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/search/landscape.hpp>
#include <odeint_fuzzy/extension/detail/trajectories/component_scale.hpp>
#include <odeint_fuzzy/extension/detail/trajectories/flow.hpp>
#include <odeint_fuzzy/extension/options.hpp>
#include <odeint_fuzzy/number/detail/compiled_part.hpp>
#include <odeint_fuzzy/number/detail/sorting.hpp>

// Checks the steps behind a landscape. A few of its trajectories get a reference run, which has
// more digits and makes no guess: some pilots before a search, and the witnesses after it. The
// difference is the error of the steps. The verdict says what to do if that is too large.
namespace odeint_fuzzy::detail {

// The value in one column of the trajectory from this point.
template <class T>
struct probe {
  const T* point;
  std::size_t column;
  T value;
};

template <class T>
struct check_verdict {
  // For each column: the largest difference; and, from pilots, how wide noise alone can make it.
  std::vector<T> errors;
  std::vector<double> noise;
  // The trajectories must be run again as their references were.
  bool needs_refinement = false;
  // A column that is far off, and that no refinement is left to mend.
  std::optional<std::size_t> unsettled;
};

template <class T>
class step_check {
public:
  // Takes the new trajectories of an ensemble to their values. Returns their largest noise_bound.
  using runner = std::function<double(ensemble<T>&, const flow_settings&)>;

  static constexpr std::size_t pilots = 8;

  // `land` was run with `flow`, and `references` are, or will be, with flow.refined(). Without
  // `limits` the steps are the user's choice, and are only measured.
  step_check(landscape<T>& land, ensemble<T>& references, runner run, const flow_settings& flow,
             std::optional<extension_options> limits)
      : land_(land), references_(references), run_(std::move(run)), flow_(flow), limits_(limits) {}

  // The first samples of the support.
  static std::vector<std::size_t> run_pilots(landscape<T>& land) {
    sample_sequence sequence(land.space().axes());
    std::vector<std::size_t> trajectories;
    for (std::size_t n = 0; n < pilots; ++n) {
      trajectories.push_back(land.sample(0, sequence[n], need::used));
    }
    land.evaluate();
    return trajectories;
  }

  check_verdict<T> on_pilots();
  check_verdict<T> on(const std::vector<probe<T>>& probes) {
    return judge(probes, values_in(references_, probes, flow_.refined()));
  }

private:
  // The errors of many steps add up to about this multiple of their tolerance.
  static constexpr double accumulation = 32;
  static constexpr int most_refinements = 3;
  static constexpr std::size_t neighbours = 32;

  // A probe whose reference differs from it by more than is allowed.
  struct suspect : probe<T> {
    T error;
  };

  std::vector<T> values_in(ensemble<T>& all, const std::vector<probe<T>>& probes,
                           const flow_settings& flow) {
    std::vector<std::size_t> trajectories;
    trajectories.reserve(probes.size());
    for (const probe<T>& each : probes) {
      trajectories.push_back(
          all.find(land_.space(), each.point, need::used, land_.sought().output_of(each.column)));
    }
    noise_bound_ = (std::max)(noise_bound_, run_(all, flow));
    std::vector<T> values;
    for (std::size_t n = 0; n < probes.size(); ++n) {
      values.push_back(land_.sought().value_in(all, trajectories[n], probes[n].column));
    }
    return values;
  }

  std::vector<T> values_by(const std::vector<probe<T>>& probes, const flow_settings& flow) {
    ensemble<T> all = references_.empty_like();
    return values_in(all, probes, flow);
  }

  T allowed_in(std::size_t column) const {
    const double share = (std::min)(accumulation * limits_->tolerance, error_limit());
    return static_cast<T>(share) * land_.width(column) +
           static_cast<T>(accumulation * flow_.accuracy<T>()) * land_.magnitude(column) +
           static_cast<T>(accumulation) * least_error<T>(land_.space().components());
  }

  // A lower limit is one on the search, and not on the steps.
  double error_limit() const {
    return (std::max)(
        {limits_->error_limit, extension_options().error_limit, 4 * limits_->tolerance});
  }

  check_verdict<T> judge(const std::vector<probe<T>>& probes, const std::vector<T>& references);
  void look_into(const std::vector<suspect>& suspects, check_verdict<T>& verdict);
  void look_around(const std::vector<suspect>& suspects, check_verdict<T>& verdict);
  void place_neighbour(const T* centre, std::size_t n, T* point) const;

  landscape<T>& land_;
  ensemble<T>& references_;
  runner run_;
  flow_settings flow_;
  std::optional<extension_options> limits_;
  double noise_bound_ = 0;
};

// Noise is the part of the error that differs from one trajectory to the next. The pilots'
// quartiles measure it, as one of them may lie on a jump.
template <class T>
check_verdict<T> step_check<T>::on_pilots() {
  std::vector<probe<T>> probes;
  for (const std::size_t trajectory : run_pilots(land_)) {
    for (std::size_t column = 0; column < land_.count(); ++column) {
      probes.push_back(
          {land_.trajectories().point(trajectory), column, land_.value(trajectory, column)});
    }
  }
  const std::vector<T> references = values_in(references_, probes, flow_.refined());
  check_verdict<T> verdict = judge(probes, references);
  for (std::size_t column = 0; column < land_.count(); ++column) {
    std::vector<T> errors;
    for (std::size_t n = column; n < probes.size(); n += land_.count()) {
      errors.push_back(probes[n].value - references[n]);
    }
    sort_by(errors, [](const T& error) { return sort_key(0, static_cast<double>(error)); });
    const T noise = 64 * (errors[pilots - 1 - pilots / 4] - errors[pilots / 4]);
    verdict.noise.push_back(noise < land_.width(column) ? 0 : static_cast<double>(noise));
  }
  return verdict;
}

template <class T>
check_verdict<T> step_check<T>::judge(const std::vector<probe<T>>& probes,
                                      const std::vector<T>& references) {
  check_verdict<T> verdict;
  verdict.errors.resize(land_.count());
  std::vector<suspect> suspects;
  for (std::size_t n = 0; n < probes.size(); ++n) {
    const std::size_t column = probes[n].column;
    const T error = absolute<T>(probes[n].value - references[n]);
    if (limits_ && error > allowed_in(column)) {
      suspects.push_back({probes[n], error});
    } else {
      verdict.errors[column] = (std::max)(verdict.errors[column], error);
    }
  }
  if (!suspects.empty()) {
    look_into(suspects, verdict);
  }
  return verdict;
}

// An extreme may lie on a jump, where two runs fall on different sides however good they are. So
// the suspects are tried again a little further in. A third run there tells an error, which
// refinement shrinks, from noise.
template <class T>
void step_check<T>::look_into(const std::vector<suspect>& suspects, check_verdict<T>& verdict) {
  const std::vector<T> centre = land_.space().centre();
  std::vector<T> points(suspects.size() * centre.size());
  std::vector<probe<T>> inner;
  for (const suspect& each : suspects) {
    T* const moved = points.data() + inner.size() * centre.size();
    std::transform(centre.begin(), centre.end(), each.point, moved,
                   [](const T& to, const T& from) { return interpolate(from, to, T(0.003)); });
    inner.push_back({moved, each.column, each.value});
  }
  const std::array<std::vector<T>, 3> runs{values_by(inner, flow_),
                                           values_by(inner, flow_.refined()),
                                           values_by(inner, flow_.refined().refined())};
  std::vector<T> errors(land_.count());
  std::vector<T> refined_errors(land_.count());
  for (std::size_t n = 0; n < suspects.size(); ++n) {
    const std::size_t column = suspects[n].column;
    errors[column] = (std::max)(errors[column], absolute<T>(runs[0][n] - runs[1][n]));
    refined_errors[column] =
        (std::max)(refined_errors[column], absolute<T>(runs[1][n] - runs[2][n]));
  }
  for (std::size_t column = 0; column < land_.count(); ++column) {
    const T& error = errors[column];
    verdict.errors[column] = (std::max)(verdict.errors[column], error);
    const bool shrinks = error > allowed_in(column) && 4 * refined_errors[column] < error;
    const bool is_far_off = error > allowed_in(column) &&
                            static_cast<double>(error) > noise_bound_ &&
                            error > static_cast<T>(error_limit()) *
                                        (land_.width(column) + land_.magnitude(column) / 100);
    if (flow_.refinements < most_refinements) {
      verdict.needs_refinement = verdict.needs_refinement || shrinks || is_far_off;
    } else if (is_far_off) {
      verdict.unsettled = column;
    }
  }
  std::vector<suspect> isolated;
  std::copy_if(suspects.begin(), suspects.end(), std::back_inserter(isolated),
               [&](const suspect& each) { return each.error > 64 * errors[each.column]; });
  look_around(isolated, verdict);
}

// For errors that do not show further in. Beside a jump, some reference run close by agrees with
// the suspect, which is then right. On a cliff, the closest ones differ by as much as it does, and
// finer steps would only move the cliff. Anything else is a fault of that one run.
template <class T>
void step_check<T>::look_around(const std::vector<suspect>& suspects, check_verdict<T>& verdict) {
  const std::size_t axes = land_.space().axes();
  std::vector<T> points(suspects.size() * neighbours * axes);
  std::vector<probe<T>> around;
  for (const suspect& each : suspects) {
    for (std::size_t n = 0; n < neighbours; ++n) {
      T* const point = points.data() + around.size() * axes;
      place_neighbour(each.point, n, point);
      around.push_back({point, each.column, each.value});
    }
  }
  const std::vector<T> references = values_by(around, flow_.refined());
  const T* own = references.data();
  for (const suspect& each : suspects) {
    const bool is_on_jump = std::any_of(own, own + neighbours, [&](const T& value) {
      return 4 * absolute<T>(value - each.value) < each.error;
    });
    const auto [least, most] = std::minmax_element(own + neighbours / 2, own + neighbours);
    if (!is_on_jump) {
      verdict.errors[each.column] = (std::max)(verdict.errors[each.column], each.error);
      verdict.needs_refinement =
          verdict.needs_refinement || (flow_.refinements == 0 && 2 * (*most - *least) < each.error);
    }
    own += neighbours;
  }
}

// They come in opposite pairs, at distances from 1e-3 of the support down to 8e-6.
template <class T>
void step_check<T>::place_neighbour(const T* centre, std::size_t n, T* point) const {
  const input_space<T>& space = land_.space();
  const double reach = std::ldexp(n % 2 == 0 ? 1e-3 : -1e-3, -static_cast<int>(n / 4));
  for (std::size_t i = 0; i < space.axes(); ++i) {
    const double way =
        static_cast<double>(scramble(n / 2 * space.axes() + i + 1) % 2001) / 1000 - 1;
    point[i] =
        space.coordinate(0, i, std::clamp(space.fraction(0, i, centre[i]) + reach * way, 0.0, 1.0));
  }
}

ODEINT_FUZZY_INSTANCE(class step_check<double>)

} // namespace odeint_fuzzy::detail
