#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/questions/named_inputs.hpp>
#include <odeint_fuzzy/extension/detail/questions/screening.hpp>
#include <odeint_fuzzy/extension/detail/search/extreme_search.hpp>
#include <odeint_fuzzy/extension/options.hpp>
#include <odeint_fuzzy/observer/progress_bar.hpp>
#include <odeint_fuzzy/state/detail/inputs.hpp>

namespace odeint_fuzzy::detail {

inline void require_options(const extension_options& options) {
  if (!(options.tolerance > 0 && options.error_limit > 0)) {
    fail("the tolerance and the error limit must be positive, not ", options.tolerance, " and ",
         options.error_limit);
  }
}

// What a search has found: a number for each column, and the point that attains each end.
template <class Number>
struct findings {
  using real = typename Number::value_type;

  std::vector<Number> numbers;
  std::vector<real> points, errors;
  // That of the points.
  std::shared_ptr<const input_space<real>> space;

  const real* point_of(const end_id& end) const {
    return points.data() + end.index(numbers.size()) * space->axes();
  }
};

// The inputs of a run, and searches over them: what extension_stepper and extension_solution share.
// It speaks to the user in their names.
template <class Number>
class inquiry {
  using real = typename Number::value_type;

public:
  using shared_space = std::shared_ptr<const input_space<real>>;

  // The inputs are the components at the start, and then the uncertain parameters.
  inquiry(const std::vector<Number>& inputs, std::size_t components, name_list names,
          const named_parameters<real>& parameters, const extension_options& options)
      : model_(common_grid_of_inputs(inputs)),
        space_(std::make_shared<const input_space<real>>(inputs, components, model_.levels())),
        input_names_(std::make_shared<const name_list>(input_names(components, names, parameters))),
        names_(std::move(names)),
        options_(options) {}

  // The same, with some inputs fixed.
  inquiry on(shared_space narrow) const {
    inquiry other = *this;
    other.space_ = std::move(narrow);
    return other;
  }

  const input_space<real>& space() const { return *space_; }
  const name_list& names_of_inputs() const { return *input_names_; }
  const extension_options& options() const { return options_; }
  screening<real> screening_for(const columns& sought) const {
    return {space_, sought, options_.tolerance};
  }

  // The centre, the lines of the survey, and a few samples.
  void require_budget(double t) const {
    const std::size_t needed = space_->axes() == 0 ? 1 : 6 * space_->axes() + 12;
    if (has_low_budget() && options_.max_trajectories < needed) {
      refuse(t, space_->axes(), " fuzzy inputs need at least ", needed,
             " trajectories, and extension_options::max_trajectories is ",
             options_.max_trajectories, ". Raise it, or make some inputs crisp");
    }
  }

  // catch_up() takes the trajectories that have yet to start to where their values are.
  landscape<real> landscape_of(ensemble<real>& all, const columns& sought,
                               std::function<void()> catch_up) const {
    require_size(sought.count);
    const std::size_t given = options_.max_trajectories;
    typename landscape<real>::limits budget{
        given, 10 * given * space_->levels() * (sought.count / sought.quantities)};
    if (!has_low_budget()) {
      budget = {(std::max)(given, 8 * space_->levels() + 4 * space_->axes()),
                (std::numeric_limits<std::size_t>::max)()};
    }
    return {*space_, all, sought, budget, std::move(catch_up)};
  }

  findings<Number> search(landscape<real>& land, survey<real>& samples, search_memory& known,
                          const search_settings& settings) const {
    std::optional<progress_bar> bar;
    findings<Number> found{std::vector<Number>(land.count(), model_), {}, {}, space_};
    found.errors = search_extremes(land, samples, settings, known, [&](double share) {
      if (settings.shows_progress &&
          std::chrono::steady_clock::now() - settings.began > std::chrono::seconds(1)) {
        (bar ? *bar : bar.emplace(0.0, 1.0))(0, share);
      }
    });
    if (bar) {
      (*bar)(0, 1.0);
    }
    found.points.reserve(land.ends() * space_->axes());
    for (std::size_t e = 0; e < land.ends(); ++e) {
      const end_id end = end_id::at(e, land.count());
      const real* const point = land.trajectories().point(land.witness(end));
      found.points.insert(found.points.end(), point, point + space_->axes());
      if (end.is_upper) {
        found.numbers[end.column].set_ends(end.level, land.extreme({end.column, end.level, false}),
                                           land.extreme(end));
      }
    }
    land.prune(land.room());
    return found;
  }

  // label_of(column) names it.
  template <class LabelOf>
  void require_accuracy(const findings<Number>& found, double t, LabelOf label_of) const {
    const double limit = (std::max)(options_.error_limit, options_.tolerance);
    for (std::size_t k = 0; k < found.numbers.size(); ++k) {
      const real size = width(found.numbers[k]);
      if (options_.error_limit < extension_options().error_limit &&
          found.errors[k] > static_cast<real>(limit) * size) {
        refuse(t, "at t = ", t, " the search for ", label_of(k), " ended with an error of ",
               found.errors[k] / size, " of its width, above extension_options::error_limit, ",
               limit, ". The solution depends too sharply on its inputs: raise that limit");
      }
    }
  }
  void require_accuracy(const findings<Number>& found, double t) const {
    require_accuracy(found, t, [&](std::size_t k) { return component_label(names_, k); });
  }

  // The ends of every so many levels.
  std::vector<probe<real>> witnesses(const findings<Number>& found, std::size_t stride) const {
    std::vector<probe<real>> probes;
    for (std::size_t column = 0; column < found.numbers.size(); ++column) {
      const Number& u = found.numbers[column];
      for (std::size_t j = 0; j < space_->levels(); j += stride) {
        probes.push_back({found.point_of({column, j, false}), column, u.lower(j)});
        probes.push_back({found.point_of({column, j, true}), column, u.upper(j)});
      }
    }
    return probes;
  }

  // True if the steps have passed their check, and false if they need refinement.
  template <class LabelOf>
  bool accepts(const check_verdict<real>& verdict, double t, LabelOf label_of) const {
    if (verdict.unsettled) {
      throw step_error(
          message(label_of(*verdict.unsettled), " does not settle by t = ", t, ": it changes by ",
                  verdict.errors[*verdict.unsettled],
                  " when the finest steps are made finer. The solution is chaotic, or the question "
                  "turns on its last digits. Raise extension_options::error_limit to accept that"),
          t);
    }
    return !verdict.needs_refinement;
  }
  bool accepts(const check_verdict<real>& verdict, double t) const {
    return accepts(verdict, t, [&](std::size_t k) { return component_label(names_, k); });
  }

  cut_witness<real> witness(const findings<Number>& found, std::size_t column, std::size_t level,
                            const named_parameters<real>& parameters) const {
    if (column >= found.numbers.size() || level >= space_->levels()) {
      fail<std::out_of_range>("a result of ", found.numbers.size(), " components and ",
                              space_->levels(), " levels has no component ", column, " at level ",
                              level);
    }
    return {inputs_at(*found.space, found.point_of({column, level, false}), names_, parameters),
            inputs_at(*found.space, found.point_of({column, level, true}), names_, parameters)};
  }

  // Turns what the trajectories and the search throw into errors for the user.
  template <class Work>
  auto naming_errors(double t, Work work) const {
    try {
      return work();
    } catch (const lost_trajectory<real>& lost) {
      fault at = fault_at(model_, lost.component, space_->level_of(lost.point.data()));
      at.lower = at.upper = lost.value;
      const non_finite_error error = lost.is_by_edit ? non_finite_edit(at, lost.time, names_)
                                                     : non_finite_at(at, lost.time, names_);
      throw non_finite_error(error.what() + origin_of(lost.point.data()), lost.time, at.component,
                             at.level, at.alpha);
    } catch (const out_of_trajectories& out) {
      refuse(t, "the search at t = ", t, " needs over ", out.started,
             " trajectories, which is more than a max_trajectories of ", options_.max_trajectories,
             " allows. Raise it, or the tolerance");
    }
  }

private:
  template <class... Parts>
  [[noreturn]] static void refuse(double t, const Parts&... parts) {
    throw budget_error(message(parts...), t);
  }

  // The memory of a search grows with the square of its axes, and with its ends times its axes.
  void require_size(std::size_t values) const {
    constexpr std::size_t most_axes = 20'000, most_coordinates = 250'000'000;
    const std::size_t axes = space_->axes();
    const std::size_t ends = 2 * space_->levels() * values;
    if (axes > most_axes) {
      fail<std::length_error>("about ", axes,
                              " fuzzy inputs bear on this question, and the limit is ", most_axes,
                              ". Make some of them crisp");
    }
    if (ends * axes > most_coordinates) {
      fail<std::length_error>(
          "this search has ", ends, " ends of cuts and ", axes,
          " fuzzy inputs, and the limit of their product is ", most_coordinates,
          ". Ask extension_solution for fewer quantities, or take fewer levels");
    }
  }

  bool has_low_budget() const {
    return options_.max_trajectories < extension_options().max_trajectories;
  }

  std::string origin_of(const real* point) const {
    std::string text;
    for (std::size_t k = 0; k < input_names_->size(); ++k) {
      if (space_->is_axis(k)) {
        text += phrase(text.empty() ? ". The trajectory has " : ", ", names_of_inputs()[k], " = ",
                       space_->input(k, point));
      }
    }
    return text;
  }

  // A number on the inputs' grid.
  Number model_;
  shared_space space_;
  std::shared_ptr<const name_list> input_names_;
  name_list names_;
  extension_options options_;
};

} // namespace odeint_fuzzy::detail
