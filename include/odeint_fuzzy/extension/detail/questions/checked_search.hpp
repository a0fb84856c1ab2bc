#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/questions/inquiry.hpp>
#include <odeint_fuzzy/number/detail/compiled_part.hpp>

// The search behind one question on a whole run. It begins with every guess that saves time: a
// loose tolerance, decays that are dropped, a quantity that is read at the steps' ends alone, and
// inputs that are idle. Each guess is checked. One that fails is given up, and the search repeated.
namespace odeint_fuzzy::detail {

template <class T>
class checked_search {
  using number = fuzzy_number<T>;

public:
  // Takes the new trajectories of an ensemble on that space to their values, which are all that
  // their rows hold. Returns their largest noise_bound.
  using runner = std::function<double(const input_space<T>&, ensemble<T>&, const flow_settings&)>;

  // What it has come to use, and what it has found.
  flow_settings flow;
  search_settings settings;
  findings<number> found;
  // Those of the axes of `found`, for a question of one value.
  std::vector<trend> trends;
  bool has_jumps = false;

  // `end` is the last time that the question looks at.
  checked_search(inquiry<number> inputs, const columns& sought, double end, bool has_window,
                 runner run);

  // The witnesses of every `stride`-th level are checked.
  void search(double density, std::size_t stride);

  // Another search of the same question on fewer axes, with the steps that have proved right.
  void search_again(const typename inquiry<number>::shared_space& space, const survey<T>& samples,
                    const search_memory& known);

  // At points of the space that was searched.
  std::vector<T> values_at(const std::vector<std::vector<T>>& points,
                           const flow_settings& by) const;

private:
  // The trajectories of the question with one flow, and their check.
  struct trial {
    ensemble<T> all, references;
    landscape<T> land;
    step_check<T> check;

    explicit trial(const checked_search& own)
        : all(own.over_.space(), 0, own.sought_.count),
          references(all.empty_like()),
          land(own.over_.landscape_of(all, own.sought_,
                                      [&] { own.run_(own.over_.space(), all, own.flow); })),
          check(
              land, references,
              [&](ensemble<T>& some, const flow_settings& other) {
                return own.run_(own.over_.space(), some, other);
              },
              own.flow, own.over_.options()) {}
  };

  static std::string label(std::size_t /*column*/) { return "the quantity"; }
  flow_settings finely_sampled() const {
    return {flow.tolerance, flow.quick_decays, flow.refinements};
  }

  void repeat_until(const std::function<bool()>& holds);
  // If one of these three fails, it has made the flow more careful.
  bool pilots_pass();
  bool step_ends_suffice(landscape<T>& land, std::size_t samples);
  bool search_holds(survey<T> samples, search_memory known, std::size_t stride);
  double tolerance_for_widths(landscape<T>& land) const;

  // On the inputs that are searched.
  inquiry<number> over_;
  columns sought_;
  double end_;
  runner run_;
};

// With one or two inputs there is time for more digits, and for all the samples of a window.
template <class T>
checked_search<T>::checked_search(inquiry<number> inputs, const columns& sought, double end,
                                  bool has_window, runner run)
    : flow{(std::min)(inputs.options().tolerance, 1e-3) / (inputs.space().axes() > 2 ? 3 : 300),
           decays::dropped, 0, has_window && inputs.space().axes() > 2},
      settings{inputs.options().tolerance, 0, 1, inputs.options().show_progress},
      over_(std::move(inputs)),
      sought_(sought),
      end_(end),
      run_(std::move(run)) {}

template <class T>
void checked_search<T>::search(double density, std::size_t stride) {
  over_.require_budget(end_);
  settings.density = density;
  const inquiry<number> whole = over_;
  screening<T> screen = whole.screening_for(sought_);
  const auto run = [&](ensemble<T>& all) {
    whole.naming_errors(end_, [&] { run_(whole.space(), all, finely_sampled()); });
  };
  repeat_until([&] {
    screen.sample_pairs().clear();
    screen.wake_on_samples(run);
    over_ = whole.on(screen.active());
    return pilots_pass() && search_holds({}, {}, stride) &&
           !screen.wakes_at(over_.witnesses(found, stride), run);
  });
}

template <class T>
void checked_search<T>::search_again(const typename inquiry<number>::shared_space& space,
                                     const survey<T>& samples, const search_memory& known) {
  over_ = over_.on(space);
  repeat_until([&] { return search_holds(samples, known, 1); });
}

template <class T>
std::vector<T> checked_search<T>::values_at(const std::vector<std::vector<T>>& points,
                                            const flow_settings& by) const {
  ensemble<T> all(over_.space(), 0, 1);
  for (const std::vector<T>& point : points) {
    all.append(point.data(), {0, 1});
  }
  over_.naming_errors(end_, [&] { run_(over_.space(), all, by); });
  return {all.row(0), all.row(all.size())};
}

template <class T>
void checked_search<T>::repeat_until(const std::function<bool()>& holds) {
  for (;;) {
    try {
      if (over_.naming_errors(end_, holds)) {
        return;
      }
    } catch (const std::domain_error&) {
      // A quantity may need a decay that was let go, as a logarithm does.
      if (std::exchange(flow.quick_decays, decays::followed) == decays::followed) {
        throw;
      }
    }
  }
}

template <class T>
bool checked_search<T>::pilots_pass() {
  trial pilots(*this);
  step_check<T>::run_pilots(pilots.land);
  if (const double needed = tolerance_for_widths(pilots.land); 2 * needed < flow.tolerance) {
    flow.tolerance = needed;
    return false;
  }
  if (!step_ends_suffice(pilots.land, step_check<T>::pilots)) {
    return false;
  }
  check_verdict<T> verdict = pilots.check.on_pilots();
  if (over_.accepts(verdict, end_, label)) {
    settings.floors = std::move(verdict.noise);
    return true;
  }
  if (flow.quick_decays == decays::dropped) {
    flow.quick_decays = decays::vanishing;
  } else {
    flow = flow.refined();
  }
  return false;
}

// Some of the first trajectories are sampled finely too. They go in whole cohorts, so that their
// steps are the same both times.
template <class T>
bool checked_search<T>::step_ends_suffice(landscape<T>& land, std::size_t samples) {
  constexpr std::size_t in_a_row = 16, one_in = 32;
  std::vector<std::vector<T>> points;
  std::vector<T> guessed;
  for (std::size_t k = 0; k < samples && flow.trusts_step_ends; ++k) {
    if (k < 2 * in_a_row || k / in_a_row % one_in == one_in - 1) {
      const T* const point = land.trajectories().point(k);
      points.emplace_back(point, point + land.space().axes());
      guessed.push_back(land.value(k, 0));
    }
  }
  if (points.empty()) {
    return true;
  }
  const T allowed = static_cast<T>(settings.tolerance) * land.width(0) +
                    static_cast<T>(flow.accuracy<T>()) * land.magnitude(0);
  const std::vector<T> sampled = values_at(points, finely_sampled());
  return flow.trusts_step_ends =
             std::equal(guessed.begin(), guessed.end(), sampled.begin(),
                        [&](const T& a, const T& b) { return absolute<T>(a - b) <= allowed; });
}

template <class T>
bool checked_search<T>::search_holds(survey<T> samples, search_memory known, std::size_t stride) {
  trial own(*this);
  settings.accuracy = flow.accuracy<T>();
  samples.plant(own.land, settings.density);
  if (!step_ends_suffice(own.land, samples.samples())) {
    return false;
  }
  check_verdict<T> verdict;
  const auto passes = [&](const search_settings& how) {
    found = over_.search(own.land, samples, known, how);
    verdict = own.check.on(over_.witnesses(found, stride));
    if (!over_.accepts(verdict, end_, label)) {
      flow = flow.refined();
      return false;
    }
    // A short pulse that the steps' ends hit only now and then looks like a jump.
    return !(known.has_jumps && std::exchange(flow.trusts_step_ends, false));
  };
  // So do faulty steps, and jumps are dear to follow. So the steps are checked before.
  search_settings smooth = settings;
  smooth.jump_density = 0;
  if (!passes(smooth) || (known.has_jumps && !passes(settings))) {
    return false;
  }
  over_.require_accuracy(found, end_, label);
  for (std::size_t k = 0; k < found.errors.size(); ++k) {
    found.errors[k] += 2 * verdict.errors[k] + settings.noise_of(k, magnitude(found.numbers[k]));
  }
  has_jumps = known.has_jumps;
  if (sought_.count == 1) {
    trends = samples.trends(own.land, {4 * settings.noise_of(0, magnitude(found.numbers[0]))});
  }
  return true;
}

// A narrow cut needs more digits, unless it is too narrow for any to tell from rounding.
template <class T>
double checked_search<T>::tolerance_for_widths(landscape<T>& land) const {
  const double finest = settings.tolerance * 1e-5;
  double needed = 1;
  for (std::size_t quantity = 0; quantity < land.quantities(); ++quantity) {
    T width = 0;
    T size = 0;
    for (std::size_t column = quantity; column < land.count(); column += land.quantities()) {
      width = (std::max)(width, land.width(column));
      size = (std::max)(size, land.magnitude(column));
    }
    if (width > static_cast<T>(finest) * size) {
      needed = (std::min)(needed, settings.tolerance * static_cast<double>(width / size));
    }
  }
  return (std::max)(needed, finest);
}

ODEINT_FUZZY_INSTANCE(class checked_search<double>)

} // namespace odeint_fuzzy::detail
