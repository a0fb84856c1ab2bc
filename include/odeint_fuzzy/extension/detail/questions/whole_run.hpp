#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <memory>
#include <stdexcept>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/questions/inquiry.hpp>
#include <odeint_fuzzy/extension/detail/questions/watches.hpp>
#include <odeint_fuzzy/extension/detail/trajectories/component_scale.hpp>
#include <odeint_fuzzy/number/detail/compiled_part.hpp>
#include <odeint_fuzzy/number/detail/sorting.hpp>

namespace odeint_fuzzy::detail {

// What is to be measured along each trajectory of a run whose whole span is known.
template <class T, class Time>
struct question {
  // Takes a cohort along the run, until this watch has ended.
  using journey = std::function<void(step_watch<T, Time>&)>;

  std::size_t outputs, quantities;
  // How far it looks, and the longest step.
  Time end, step;
  // Writes the values of each row's span, from place `first` on.
  std::function<void(const input_space<T>&, const cohort<T>&, const journey&, std::size_t first,
                     double accuracy)>
      measure;
};

// Answers questions on a run. It knows the system only by `launch`, which calls visit(cohort,
// journey) on the trajectories that have yet to start, with their rows at the start. Its
// numbers have run-time levels, so that it is the same for all.
template <class T, class Time>
class whole_run {
  using number = fuzzy_number<T>;
  using question_type = question<T, Time>;

public:
  using visitor = std::function<void(const cohort<T>&, const typename question_type::journey&)>;
  using launcher = std::function<void(const input_space<T>&, ensemble<T>&, const flow_settings&,
                                      const Time& step, const visitor&)>;

  whole_run(std::vector<number> inputs, std::size_t components, name_list names,
            named_parameters<T> parameters, const extension_options& options, launcher launch);

  const inquiry<number>& inputs() const { return inquiry_; }

  std::vector<number> cuts(const question_type& asked) const;

  // The question has one value.
  static extension_answer<number> answer(const std::shared_ptr<const whole_run>& self,
                                         const question_type& asked);

private:
  struct outcome {
    findings<number> found;
    double accuracy;
  };

  // A row has the components, whether its errors have a floor, and then the measured values.
  std::size_t head() const { return inquiry_.space().components() + 1; }
  columns sought_by(const question_type& asked) const {
    return {head(), asked.outputs * asked.quantities, asked.quantities, true};
  }

  static double feasible(double accuracy) {
    return (std::max)(accuracy, 16 * static_cast<double>(epsilon<T>()));
  }
  search_settings first_settings() const {
    const double accuracy =
        (std::min)(options_.tolerance, 1e-3) / (inquiry_.space().axes() > 2 ? 3 : 300);
    return {options_.tolerance, feasible(accuracy), 1, options_.show_progress};
  }

  void catch_up(const inquiry<number>& over, ensemble<T>& all, const question_type& asked,
                const flow_settings& flow) const {
    launch_(over.space(), all, flow, asked.step, [&](const cohort<T>& group, const auto& journey) {
      asked.measure(over.space(), group, journey, head(), flow.tolerance * flow.sharpening());
      for (std::size_t lane = 0; lane < group.count; ++lane) {
        group.row(lane)[head() - 1] = group.course_of(lane).was_stiff ? 1 : 0;
      }
    });
  }

  outcome search(const inquiry<number>& over, const question_type& asked, search_memory known,
                 search_settings settings) const {
    const auto t = static_cast<double>(asked.end);
    over.require_budget(t);
    return over.naming_errors(t, [&] {
      const bool drops_decays = run_pilots(over, asked, settings.accuracy);
      ensemble<T> all(over.space(), head(), asked.outputs * asked.quantities);
      landscape<T> land = over.landscape_of(all, sought_by(asked), [&] {
        catch_up(over, all, asked, {settings.accuracy, false, drops_decays});
      });
      survey<T> samples;
      samples.plant(land, settings.density);
      settings.floors = floors_of(
          land, settings.accuracy * (drops_decays ? 10 * dropped_decay.share : floor_share));
      outcome result{over.search(land, samples, known, settings), settings.accuracy};
      over.require_accuracy(result.found, t, [](std::size_t) { return "the quantity"; });
      return result;
    });
  }

  // A few samples tell what the trajectories must resolve. A narrow cut needs more digits, and
  // lowers `accuracy`. True if the values stay the same where decays are not followed to underflow.
  bool run_pilots(const inquiry<number>& over, const question_type& asked, double& accuracy) const {
    const std::size_t count = asked.outputs * asked.quantities;
    std::vector<ensemble<T>> both(2, ensemble<T>(over.space(), head(), count));
    for (const bool drops : {false, true}) {
      ensemble<T>& all = both[drops];
      landscape<T> land = over.landscape_of(all, sought_by(asked), [&] {
        catch_up(over, all, asked, {accuracy, false, drops});
      });
      sample_sequence sequence(over.space().axes());
      for (std::size_t n = 0; n < 8; ++n) {
        land.sample(0, sequence[n], need::used);
      }
      land.evaluate();
      accuracy = feasible(
          (std::min)(accuracy, options_.tolerance * (std::max)(least_relative_width(land), 1e-5)));
    }
    const auto agree = [](const T& a, const T& b) {
      return absolute<T>(a - b) <= absolute(a) / 100;
    };
    for (std::size_t k = 0; k < both[0].size(); ++k) {
      if (!std::equal(both[0].row(k) + head(), both[0].row(k) + head() + count,
                      both[1].row(k) + head(), agree)) {
        return false;
      }
    }
    return true;
  }

  // For each quantity, the largest of size(column) at any output.
  template <class Size>
  static std::vector<double> largest_over_outputs(const landscape<T>& land, Size size) {
    std::vector<double> most(land.quantities());
    for (std::size_t column = 0; column < land.count(); ++column) {
      double& own = most[column % most.size()];
      own = (std::max)(own, static_cast<double>(size(column)));
    }
    return most;
  }

  static double least_relative_width(landscape<T>& land) {
    const auto widths =
        largest_over_outputs(land, [&](std::size_t column) { return land.width(column); });
    const auto sizes =
        largest_over_outputs(land, [&](std::size_t column) { return land.magnitude(column); });
    double least = 1;
    for (std::size_t q = 0; q < widths.size(); ++q) {
      least = widths[q] > 0 ? (std::min)(least, widths[q] / sizes[q]) : least;
    }
    return least;
  }

  std::vector<double> floors_of(landscape<T>& land, double share) const {
    bool has_floor = false;
    for (std::size_t k = 0; k < land.trajectories().size(); ++k) {
      has_floor = has_floor || land.trajectories().row(k)[head() - 1] > 0;
    }
    return largest_over_outputs(land, [&](std::size_t column) {
      return static_cast<T>(has_floor ? share : 0) * land.magnitude(column) +
             4 * least_resolved<T>();
    });
  }

  cut_witness<T> witness(const outcome& result, std::ptrdiff_t level) const {
    const std::size_t levels = inquiry_.space().levels();
    if (static_cast<std::size_t>(level) >= levels) {
      fail<std::out_of_range>("an answer of ", levels, " levels has no level ", level);
    }
    return inquiry_.witness(result.found, 0, static_cast<std::size_t>(level), parameters_);
  }

  // Pinching, after Ferson and Tucker. Each search starts from the witnesses.
  influence_list pinch(const question_type& asked, const outcome& whole) const {
    const input_space<T>& space = inquiry_.space();
    search_settings settings = first_settings();
    settings.accuracy = whole.accuracy;
    settings.density = 0.25;
    influence_list list;
    for (std::size_t k = 0, axis = 0; k < inputs_.size(); ++k) {
      if (!space.is_axis(k)) {
        continue;
      }
      search_memory known;
      for (const bool is_upper : {false, true}) {
        fractions at = space.place_of(0, whole.found.point_of({0, 0, is_upper}));
        at.erase(at.begin() + static_cast<std::ptrdiff_t>(axis));
        known.tracks.emplace_back(track{{std::move(at)}, {}, {}});
      }
      ++axis;
      std::vector<number> inputs = inputs_;
      const std::size_t top = inputs[k].levels() - 1;
      const T middle = inputs[k].lower(top) / 2 + inputs[k].upper(top) / 2;
      for (std::size_t j = 0; j <= top; ++j) {
        inputs[k].set_ends(j, middle, middle);
      }
      const inquiry<number> pinched(inputs, space.components(), names_, parameters_, options_, 1);
      const number left = search(pinched, asked, std::move(known), settings).found.numbers[0];
      const number& all = whole.found.numbers[0];
      const T full = all.upper(0) - all.lower(0);
      const double share =
          full > 0 ? 1 - static_cast<double>((left.upper(0) - left.lower(0)) / full) : 0;
      list.push_back({inquiry_.names_of_inputs()[k], (std::max)(share, 0.0)});
    }
    sort_by(list, [](const influence& each) { return sort_key(0, -each.share); });
    return list;
  }

  std::vector<number> inputs_;
  name_list names_;
  named_parameters<T> parameters_;
  extension_options options_;
  inquiry<number> inquiry_;
  launcher launch_;
};

template <class T, class Time>
whole_run<T, Time>::whole_run(std::vector<number> inputs, std::size_t components, name_list names,
                              named_parameters<T> parameters, const extension_options& options,
                              launcher launch)
    : inputs_(std::move(inputs)),
      names_(std::move(names)),
      parameters_(std::move(parameters)),
      options_(options),
      inquiry_(inputs_, components, names_, parameters_, options),
      launch_(std::move(launch)) {}

template <class T, class Time>
std::vector<fuzzy_number<T>> whole_run<T, Time>::cuts(const question_type& asked) const {
  search_settings settings = first_settings();
  settings.density = asked.outputs > tuning::first_outputs ? tuning::samples_for_many_outputs : 1;
  return search(inquiry_, asked, {}, settings).found.numbers;
}

template <class T, class Time>
extension_answer<fuzzy_number<T>> whole_run<T, Time>::answer(
    const std::shared_ptr<const whole_run>& self, const question_type& asked) {
  const inquiry<number>& own = self->inquiry_;
  const outcome result = self->search(own, asked, {}, self->first_settings());
  const number& value = result.found.numbers[0];
  ensemble<T> twins(own.space(), self->head(), 1);
  const std::vector<T> step_errors = own.naming_errors(static_cast<double>(asked.end), [&] {
    return own.step_errors(result.found, twins, self->sought_by(asked), [&] {
      self->catch_up(own, twins, asked, {result.accuracy, true});
    });
  });
  const T error = result.found.errors[0] + 2 * step_errors[0] +
                  static_cast<T>(result.accuracy) * magnitude(value);
  return {value, error,
          [self, result](std::ptrdiff_t level) { return self->witness(result, level); },
          [self, asked, result] { return self->pinch(asked, result); }};
}

ODEINT_FUZZY_INSTANCE(class whole_run<double, double>)

} // namespace odeint_fuzzy::detail
