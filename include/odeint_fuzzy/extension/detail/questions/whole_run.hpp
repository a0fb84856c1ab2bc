#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/questions/inquiry.hpp>
#include <odeint_fuzzy/extension/detail/questions/watches.hpp>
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
    // What the search came to use.
    flow_settings flow;
    search_settings settings;
  };

  // A row has the components, its noise_bound, and then the measured values.
  std::size_t head() const { return inquiry_.space().components() + 1; }
  columns sought_by(const question_type& asked) const {
    return {head(), asked.outputs * asked.quantities, asked.quantities, true};
  }

  flow_settings first_flow() const {
    return {(std::min)(options_.tolerance, 1e-3) / (inquiry_.space().axes() > 2 ? 3 : 300),
            decays::dropped};
  }

  // Returns the largest noise_bound. That goes through the rows, as ranks share nothing else.
  double catch_up(const inquiry<number>& over, ensemble<T>& all, const question_type& asked,
                  const flow_settings& flow) const {
    const std::size_t first = all.started();
    launch_(over.space(), all, flow, asked.step, [&](const cohort<T>& group, const auto& journey) {
      asked.measure(over.space(), group, journey, head(), flow.accuracy<T>());
      for (std::size_t lane = 0; lane < group.count; ++lane) {
        group.row(lane)[head() - 1] = static_cast<T>(group.course_of(lane).noise_bound);
      }
    });
    double bound = 0;
    for (std::size_t k = first; k < all.size(); ++k) {
      bound = (std::max)(bound, static_cast<double>(all.row(k)[head() - 1]));
    }
    return bound;
  }

  // Guesses, checks, and falls back on more careful steps. The check takes the witnesses of every
  // `stride`-th level.
  outcome search(const inquiry<number>& over, const question_type& asked,
                 const search_memory& known, flow_settings flow, double density,
                 std::size_t stride) const {
    const auto t = static_cast<double>(asked.end);
    over.require_budget(t);
    outcome result{{}, flow, {options_.tolerance, 0, density, options_.show_progress}};
    return over.naming_errors(t, [&] {
      for (;;) {
        try {
          if (pilots_pass(over, asked, result) &&
              search_holds(over, asked, known, stride, result)) {
            return result;
          }
        } catch (const std::domain_error&) {
          // A quantity may need a decay that was let go, as a logarithm does.
          if (std::exchange(result.flow.quick_decays, decays::followed) == decays::followed) {
            throw;
          }
        }
      }
    });
  }

  // The trajectories of one question with one flow, and their check.
  struct trial {
    ensemble<T> all, references;
    landscape<T> land;
    step_check<T> check;

    trial(const whole_run& run, const inquiry<number>& over, const question_type& asked,
          const flow_settings& flow)
        : all(over.space(), run.head(), asked.outputs * asked.quantities),
          references(all.empty_like()),
          land(over.landscape_of(all, run.sought_by(asked),
                                 [&, flow] { run.catch_up(over, all, asked, flow); })),
          check(
              land, references,
              [&](ensemble<T>& some, const flow_settings& other) {
                return run.catch_up(over, some, asked, other);
              },
              flow, run.options_) {}
  };

  static std::string label(std::size_t /*column*/) { return "the quantity"; }

  // If not, it has made the flow more careful.
  bool pilots_pass(const inquiry<number>& over, const question_type& asked, outcome& result) const {
    flow_settings& flow = result.flow;
    trial pilots(*this, over, asked, flow);
    step_check<T>::run_pilots(pilots.land);
    if (const double needed = tolerance_for_widths(pilots.land); 2 * needed < flow.tolerance) {
      flow.tolerance = needed;
      return false;
    }
    check_verdict<T> verdict = pilots.check.on_pilots();
    if (!over.accepts(verdict, static_cast<double>(asked.end), label)) {
      flow = flow.quick_decays == decays::dropped ? flow_settings{flow.tolerance} : flow.refined();
      return false;
    }
    result.settings.accuracy = flow.accuracy<T>();
    result.settings.floors = std::move(verdict.noise);
    return true;
  }

  // The same.
  bool search_holds(const inquiry<number>& over, const question_type& asked, search_memory known,
                    std::size_t stride, outcome& result) const {
    const auto t = static_cast<double>(asked.end);
    trial own(*this, over, asked, result.flow);
    survey<T> samples;
    findings<number>& found = result.found;
    check_verdict<T> verdict;
    const auto passes = [&](const search_settings& settings) {
      found = over.search(own.land, samples, known, settings);
      verdict = own.check.on(over.witnesses(found, stride));
      return over.accepts(verdict, t, label);
    };
    // Faulty steps look like jumps, which are dear to follow. So the steps are checked before.
    search_settings smooth = result.settings;
    smooth.jump_density = 0;
    if (!passes(smooth) || (known.has_jumps && !passes(result.settings))) {
      result.flow = result.flow.refined();
      return false;
    }
    over.require_accuracy(found, t, label);
    for (std::size_t k = 0; k < found.errors.size(); ++k) {
      found.errors[k] +=
          2 * verdict.errors[k] + result.settings.noise_of(k, magnitude(found.numbers[k]));
    }
    return true;
  }

  // A narrow cut needs more digits, unless it is too narrow for any to tell from rounding.
  double tolerance_for_widths(landscape<T>& land) const {
    const double finest = options_.tolerance * 1e-5;
    double needed = 1;
    for (std::size_t quantity = 0; quantity < land.quantities(); ++quantity) {
      T width = 0;
      T size = 0;
      for (std::size_t column = quantity; column < land.count(); column += land.quantities()) {
        width = (std::max)(width, land.width(column));
        size = (std::max)(size, land.magnitude(column));
      }
      if (width > static_cast<T>(finest) * size) {
        needed = (std::min)(needed, options_.tolerance * static_cast<double>(width / size));
      }
    }
    return (std::max)(needed, finest);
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
    const number& all = whole.found.numbers[0];
    const T full = all.upper(0) - all.lower(0);
    const T noise = whole.settings.noise_of(0, magnitude(all));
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
      const number left =
          full > noise ? search(pinched, asked, known, whole.flow, 0.25, 1).found.numbers[0] : all;
      const T gone = full - (left.upper(0) - left.lower(0));
      list.push_back(
          {inquiry_.names_of_inputs()[k], gone > noise ? static_cast<double>(gone / full) : 0});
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
  const double density =
      asked.outputs > tuning::first_outputs ? tuning::samples_for_many_outputs : 1;
  return search(inquiry_, asked, {}, first_flow(), density, inquiry_.space().levels())
      .found.numbers;
}

template <class T, class Time>
extension_answer<fuzzy_number<T>> whole_run<T, Time>::answer(
    const std::shared_ptr<const whole_run>& self, const question_type& asked) {
  const inquiry<number>& own = self->inquiry_;
  const outcome result =
      self->search(own, asked, {}, self->first_flow(), 1, own.space().level_stride());
  return {result.found.numbers[0], result.found.errors[0],
          [self, result](std::ptrdiff_t level) { return self->witness(result, level); },
          [self, asked, result] { return self->pinch(asked, result); }};
}

ODEINT_FUZZY_INSTANCE(class whole_run<double, double>)

} // namespace odeint_fuzzy::detail
