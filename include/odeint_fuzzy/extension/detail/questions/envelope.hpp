#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <limits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/questions/named_inputs.hpp>
#include <odeint_fuzzy/extension/detail/questions/peak_watch.hpp>
#include <odeint_fuzzy/extension/detail/search/extreme_search.hpp>
#include <odeint_fuzzy/extension/detail/trajectories/component_scale.hpp>
#include <odeint_fuzzy/extension/detail/trajectories/propagator.hpp>
#include <odeint_fuzzy/extension/options.hpp>
#include <odeint_fuzzy/state/detail/inputs.hpp>

namespace odeint_fuzzy::detail {

// What a search has found: a number for each column, and the point that attains each end.
template <class Number>
struct findings {
  using real = typename Number::value_type;

  std::vector<Number> numbers;
  std::vector<real> points, errors;
};

// A run by the extension principle: its inputs, its log, and the trajectories that it carries.
// A `mover` is a propagator on its space() and log().
template <class Number, class Time>
class envelope {
  using real = typename Number::value_type;

public:
  // settings_for(axes) gives those of the search.
  template <class SettingsFor>
  envelope(const std::vector<Number>& inputs, std::size_t components, name_list names,
           const extension_options& options, SettingsFor settings_for)
      : model_(common_grid_of_inputs(inputs)),
        names_(std::move(names)),
        space_(inputs, components, model_.levels()),
        options_(options),
        settings_(settings_for(space_.axes())),
        trajectories_(space_, components + 1),
        twins_(space_, components),
        peaks_(components),
        had_width_(components) {
    note_sizes(inputs);
  }

  const input_space<real>& space() const { return space_; }
  const run_log<real, Time>& log() const { return log_; }
  double accuracy() const { return settings_.accuracy; }
  std::size_t trajectories() const { return trajectories_.size(); }

  // The centre, the lines of the survey, and a few samples.
  void require_budget(const Time& t) const {
    const std::size_t needed = space_.axes() == 0 ? 1 : 6 * space_.axes() + 12;
    if (has_low_budget() && options_.max_trajectories < needed) {
      refuse(t, space_.axes(), " fuzzy inputs need at least ", needed,
             " trajectories, and extension_options::max_trajectories is ",
             options_.max_trajectories, ". Raise it, or make some inputs crisp");
    }
  }

  // Takes the trajectories along one more leg, and finds the cuts of the components there. If it
  // throws, the run is as it was.
  template <class Mover>
  findings<Number> advance(Mover mover, leg<real, Time> next) {
    const Time end = next.end();
    const auto length = static_cast<double>(absolute<Time>(end - next.start()));
    search_settings settings = settings_;
    // With close outputs, the known basins last for a while.
    settings.explores = next.edit() || 64 * (unexplored_ + length) >= elapsed_ + length;
    for (const double peak : peaks_) {
      settings.floors.push_back(Mover::floor_share * accuracy() * peak +
                                static_cast<double>(4 * least_resolved<real>()));
    }
    settings.had_width = had_width_;
    findings<Number> found;
    extend(mover, std::move(next), [&] {
      found = search(trajectories_, survey_, memory_, {0, space_.components()}, settings,
                     [&] { mover.catch_up(trajectories_); });
      require_accuracy(found, end);
      if (settings.explores) {
        measure_step_errors(mover, found);
      }
      for (std::size_t k = 0; k < found.errors.size(); ++k) {
        const real size = magnitude(found.numbers[k]);
        found.errors[k] += 2 * step_errors_[k].at(size) + static_cast<real>(accuracy()) * size +
                           static_cast<real>(settings.floors[k]);
      }
    });
    note_sizes(found.numbers);
    elapsed_ += length;
    unexplored_ = settings.explores ? 0 : unexplored_ + length;
    return found;
  }

  // The same for an edit whose result is known.
  template <class Mover>
  void edit(Mover mover, leg<real, Time> next) {
    extend(mover, std::move(next), [] {});
  }

  // The range of quantity(row, point) at the end of the run.
  template <class Mover, class Quantity>
  findings<Number> range_of(Mover mover, Quantity quantity) const {
    ensemble<real> all = trajectories_;
    const std::size_t column = space_.components();
    const auto derive_from = [&](std::size_t first) {
      for (std::size_t k = first; k < all.size(); ++k) {
        all.row(k)[column] = quantity(all.row(k), all.point(k));
      }
    };
    derive_from(0);
    return search_once(all, survey_, {column, 1}, settings_, [&] {
      const std::size_t first = all.started();
      mover.catch_up(all);
      derive_from(first);
    });
  }

  // The ranges of a quantity's largest value so far, and of its time.
  template <class Mover>
  findings<Number> peak_of(Mover mover,
                           const typename peak_watch<real, Time>::quantity_for& quantity) const {
    Time length = 0;
    for (const auto& each : log_.legs()) {
      length += absolute<Time>(each.end() - each.start());
    }
    const std::size_t column = space_.components();
    const auto run = [&](auto& traveller, const cohort<real>& group) {
      peak_watch<real, Time> watch(space_, group, quantity, accuracy());
      for (const auto& each : log_.legs()) {
        watch.spacing = (std::min<Time>)(absolute(each.spacing()), length / 256);
        traveller.follow(group, each, &watch);
      }
      for (std::size_t lane = 0; lane < group.count; ++lane) {
        const auto [t, value] = watch.finish(lane, log_.legs().back().end());
        group.row(lane)[column] = value;
        group.row(lane)[column + 1] = static_cast<real>(t);
      }
    };
    ensemble<real> all(space_, column + 2);
    return search_once(all, {}, {column, 2}, settings_, [&] { mover.start_new(all, false, run); });
  }

  cut_witness<real> witness(const findings<Number>& found, std::size_t column, std::size_t level,
                            const named_parameters<Number>& parameters) const {
    if (column >= found.numbers.size() || level >= space_.levels()) {
      fail<std::out_of_range>("a result of ", found.numbers.size(), " components and ",
                              space_.levels(), " levels has no component ", column, " at level ",
                              level);
    }
    return {inputs_at(space_, point_of(found, {column, level, false}), names_, parameters),
            inputs_at(space_, point_of(found, {column, level, true}), names_, parameters)};
  }

private:
  void note_sizes(const std::vector<Number>& numbers) {
    for (std::size_t k = 0; k < peaks_.size(); ++k) {
      const auto size = static_cast<double>(magnitude(numbers[k]));
      peaks_[k] = (std::max)(peaks_[k], size);
      had_width_[k] = had_width_[k] || static_cast<double>(width(numbers[k])) > accuracy() * size;
    }
  }

  template <class... Parts>
  [[noreturn]] static void refuse(const Time& t, const Parts&... parts) {
    throw budget_error(message(parts...), static_cast<double>(t));
  }

  bool has_low_budget() const {
    return options_.max_trajectories < extension_options().max_trajectories;
  }

  typename landscape<real>::limits budget() const {
    const std::size_t given = options_.max_trajectories;
    if (has_low_budget()) {
      return {given, 10 * given * space_.levels()};
    }
    return {(std::max)(given, 8 * space_.levels() + 4 * space_.axes()),
            (std::numeric_limits<std::size_t>::max)()};
  }

  const real* point_of(const findings<Number>& found, const end_id& end) const {
    return found.points.data() + end.index(found.numbers.size()) * space_.axes();
  }

  // After a failure the trajectories stand anywhere, but the log can make them again.
  template <class Mover, class Then>
  void extend(Mover& mover, leg<real, Time> next, Then then) {
    const Time end = next.end();
    log_.push(std::move(next));
    try {
      naming_errors(end, [&] {
        const bool is_smooth = mover.carry(trajectories_);
        mover.carry(twins_, true);
        then();
        log_.settle(is_smooth, Mover::takes_the_drivers_steps);
      });
    } catch (...) {
      log_.pop();
      trajectories_.clear();
      twins_.clear();
      throw;
    }
  }

  template <class Work>
  auto naming_errors(const Time& t, Work work) const {
    try {
      return work();
    } catch (const lost_trajectory& lost) {
      fault at = fault_at(model_, lost.component, lost.level);
      at.lower = at.upper = lost.value;
      throw lost.is_by_edit ? non_finite_edit(at, lost.time, names_)
                            : non_finite_at(at, lost.time, names_);
    } catch (const out_of_trajectories& out) {
      refuse(t, "the search at t = ", t, " needs over ", out.started,
             " trajectories, which is more than a max_trajectories of ", options_.max_trajectories,
             " allows. Raise it, or the tolerance");
    }
  }

  findings<Number> search_once(ensemble<real>& all, survey<real> samples, columns sought,
                               const search_settings& settings,
                               std::function<void()> catch_up) const {
    search_memory none;
    const Time t = log_.legs().back().end();
    return naming_errors(t, [&] { return search(all, samples, none, sought, settings, catch_up); });
  }

  findings<Number> search(ensemble<real>& all, survey<real>& samples, search_memory& known,
                          columns sought, const search_settings& settings,
                          std::function<void()> catch_up) const {
    landscape<real> land(space_, all, sought, budget(), std::move(catch_up));
    findings<Number> found{std::vector<Number>(sought.count, model_), {}, {}};
    found.errors = extreme_search<real>(land, samples, settings).run(known);
    found.points.reserve(land.ends() * space_.axes());
    for (std::size_t e = 0; e < land.ends(); ++e) {
      const end_id end = end_id::at(e, sought.count);
      const real* const point = all.point(land.witness(end));
      found.points.insert(found.points.end(), point, point + space_.axes());
      if (end.is_upper) {
        found.numbers[end.column].set_ends(end.level, land.extreme({end.column, end.level, false}),
                                           land.extreme(end));
      }
    }
    land.prune(land.room());
    return found;
  }

  void require_accuracy(const findings<Number>& found, const Time& t) const {
    const double limit = (std::max)(options_.error_limit, options_.tolerance);
    for (std::size_t k = 0; k < found.numbers.size(); ++k) {
      const real size = width(found.numbers[k]);
      if (options_.error_limit < extension_options().error_limit &&
          found.errors[k] > static_cast<real>(limit) * size) {
        refuse(t, "at t = ", t, " the search for ", component_label(names_, k),
               " ended with an error of ", found.errors[k] / size,
               " of its width, above extension_options::error_limit, ", limit,
               ". The solution depends too sharply on its inputs: raise that limit");
      }
    }
  }

  // Repeats the witnesses more accurately, at up to a dozen levels.
  template <class Mover>
  void measure_step_errors(Mover& mover, const findings<Number>& found) {
    const std::size_t count = found.numbers.size();
    std::vector<std::pair<end_id, std::size_t>> pairs;
    for (std::size_t j = 0; j < space_.levels(); j += space_.level_stride()) {
      for (std::size_t side = 0; side < 2 * count; ++side) {
        const end_id end{side / 2, j, side % 2 == 1};
        pairs.emplace_back(end, twins_.find(space_, point_of(found, end)));
      }
    }
    mover.catch_up(twins_, true);
    std::vector<real> gaps(count);
    for (const auto& [end, twin] : pairs) {
      const Number& u = found.numbers[end.column];
      const real own = end.is_upper ? u.upper(end.level) : u.lower(end.level);
      gaps[end.column] =
          (std::max)(gaps[end.column], absolute<real>(own - twins_.row(twin)[end.column]));
    }
    step_errors_.resize(count);
    for (std::size_t k = 0; k < count; ++k) {
      step_errors_[k] = {gaps[k], magnitude(found.numbers[k])};
    }
    twins_.prune(twins_.size());
  }

  // As last measured, beside the size of the component then.
  struct step_error_of {
    real error, size;
    real at(const real& now) const { return size > 0 && now > size ? error * (now / size) : error; }
  };

  // A number on the inputs' grid.
  Number model_;
  name_list names_;
  input_space<real> space_;
  extension_options options_;
  search_settings settings_;
  run_log<real, Time> log_;
  ensemble<real> trajectories_, twins_;
  // Of each component, at the outputs so far.
  std::vector<double> peaks_;
  std::vector<bool> had_width_;
  survey<real> survey_;
  search_memory memory_;
  std::vector<step_error_of> step_errors_;
  // The length of the run, and of its part since the search last explored.
  double elapsed_ = 0, unexplored_ = 0;
};

} // namespace odeint_fuzzy::detail
