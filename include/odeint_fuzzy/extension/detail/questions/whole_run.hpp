#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <memory>
#include <stdexcept>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/questions/pinching.hpp>
#include <odeint_fuzzy/extension/detail/questions/question.hpp>
#include <odeint_fuzzy/number/detail/compiled_part.hpp>

namespace odeint_fuzzy::detail {

// Answers the questions of an extension_solution. The types of the model are hidden behind
// `launch`, and its numbers have run-time levels, so one instance of this class serves all models.
template <class T, class Time>
class whole_run {
  using number = fuzzy_number<T>;
  using question_type = question<T, Time>;

public:
  using visitor = std::function<void(const cohort<T>&, const typename question_type::journey&)>;
  // Calls the visitor on each cohort that has yet to start, with its rows at the start.
  using launcher = std::function<void(const input_space<T>&, ensemble<T>&, const flow_settings&,
                                      const Time& step, const visitor&)>;

  whole_run(const std::vector<number>& inputs, std::size_t components, name_list names,
            named_parameters<T> parameters, const extension_options& options, launcher launch);

  const inquiry<number>& inputs() const { return inquiry_; }

  std::vector<number> cuts(const question_type& asked) const;

  // The question has one value.
  static extension_answer<number> answer(const std::shared_ptr<const whole_run>& self,
                                         const question_type& asked);

private:
  checked_search<T> search_for(const question_type& asked) const {
    return {inquiry_,
            {0, asked.outputs * asked.quantities, asked.quantities, true},
            static_cast<double>(asked.end),
            asked.has_window,
            [this, asked](const input_space<T>& space, ensemble<T>& all,
                          const flow_settings& flow) { return catch_up(space, all, asked, flow); }};
  }

  // The states are needed only on the way, so they are kept for one batch at a time. Its rows have
  // the components, the noise_bound, and the measured values, as ranks share nothing but rows.
  double catch_up(const input_space<T>& space, ensemble<T>& all, const question_type& asked,
                  const flow_settings& flow) const {
    const std::size_t head = space.components() + 1;
    const std::size_t at_once = 256 * (1 + tuning::most_values / 256 / head);
    const visitor measure = [&](const cohort<T>& group, const auto& journey) {
      asked.measure(space, group, journey, head, flow);
      for (std::size_t lane = 0; lane < group.count; ++lane) {
        group.row(lane)[head - 1] = static_cast<T>(group.course_of(lane).noise_bound);
      }
    };
    double bound = 0;
    all.allot_rows();
    for (std::size_t first = all.started(); first < all.size(); first += at_once) {
      ensemble<T> batch(space, head, asked.outputs * asked.quantities);
      for (std::size_t k = first; k < (std::min)(first + at_once, all.size()); ++k) {
        batch.append(all.point(k), all.span(k));
      }
      launch_(space, batch, flow, asked.step, measure);
      for (std::size_t k = 0; k < batch.size(); ++k) {
        bound = (std::max)(bound, static_cast<double>(batch.row(k)[head - 1]));
        std::copy_n(batch.row(k) + head, batch.span(k).size(), all.row(first + k));
      }
    }
    all.mark_started();
    return bound;
  }

  cut_witness<T> witness(const findings<number>& found, std::ptrdiff_t level) const {
    const std::size_t levels = inquiry_.space().levels();
    if (static_cast<std::size_t>(level) >= levels) {
      fail<std::out_of_range>("an answer of ", levels, " levels has no level ", level);
    }
    return inquiry_.witness(found, 0, static_cast<std::size_t>(level), parameters_);
  }

  named_parameters<T> parameters_;
  inquiry<number> inquiry_;
  launcher launch_;
};

template <class T, class Time>
whole_run<T, Time>::whole_run(const std::vector<number>& inputs, std::size_t components,
                              name_list names, named_parameters<T> parameters,
                              const extension_options& options, launcher launch)
    : parameters_(std::move(parameters)),
      inquiry_(inputs, components, std::move(names), parameters_, options),
      launch_(std::move(launch)) {}

template <class T, class Time>
std::vector<fuzzy_number<T>> whole_run<T, Time>::cuts(const question_type& asked) const {
  checked_search<T> own = search_for(asked);
  own.search(asked.outputs > tuning::first_outputs ? tuning::samples_for_many_outputs : 1,
             inquiry_.space().levels());
  return std::move(own.found.numbers);
}

template <class T, class Time>
extension_answer<fuzzy_number<T>> whole_run<T, Time>::answer(
    const std::shared_ptr<const whole_run>& self, const question_type& asked) {
  const auto own = std::make_shared<checked_search<T>>(self->search_for(asked));
  own->search(1, self->inquiry_.space().level_stride());
  return {own->found.numbers[0], own->found.errors[0],
          [self, own](std::ptrdiff_t level) { return self->witness(own->found, level); },
          [self, own] { return influences_on(*own, self->inquiry_.names_of_inputs()); }};
}

ODEINT_FUZZY_INSTANCE(class whole_run<double, double>)

} // namespace odeint_fuzzy::detail
