#pragma once

#include <array>
#include <boost/numeric/odeint/integrate/integrate_n_steps.hpp>
#include <cmath>
#include <cstddef>
#include <functional>
#include <limits>
#include <ostream>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/adapter/fuzzy_operations.hpp>
#include <odeint_fuzzy/system/detail/time_rule.hpp>
#include <odeint_fuzzy/text/detail/digits.hpp>
#include <odeint_fuzzy/text/detail/output.hpp>
#include <odeint_fuzzy/text/detail/table.hpp>

namespace odeint_fuzzy {

/// A starter that takes its values from a known solution, `exact(t)`.
template <class Solution>
class exact_starter {
public:
  explicit exact_starter(Solution exact) : exact_(std::move(exact)) {}

  template <class System, class State, class Time>
  void do_step(const System& /*system*/, State& x, const Time& t, const Time& dt) const {
    x = exact_(t + dt);
  }

private:
  Solution exact_;
};

struct convergence_row {
  double h;
  double error; ///< The largest error of any end at the final time.
  double order; ///< From this row and the one before; NaN in the first.
};

struct convergence_table {
  std::vector<convergence_row> rows;

  /// Throws std::ios_base::failure if the output fails.
  void write(std::ostream& out, table_format format) const {
    detail::write_all(out, text(format), "the table's stream");
  }
  friend std::ostream& operator<<(std::ostream& out, const convergence_table& table) {
    return out << table.text(table_format::text);
  }

private:
  std::string text(table_format format) const {
    std::array<detail::table_column, 3> columns{
        {{"h", "$h$", true, 10}, {"error", "error", true, 14}, {"order", "order"}}};
    for (const convergence_row& row : rows) {
      columns[0].cells.push_back(detail::digits_of(row.h, 6));
      columns[1].cells.push_back(detail::digits_of(row.error, 6, std::scientific));
      columns[2].cells.push_back(
          std::isnan(row.order) ? "" : detail::digits_of(row.order, 4, std::fixed));
    }
    return detail::table_text(columns, format);
  }
};

enum class starting_values : unsigned char { own, exact };

namespace detail {

template <class Stepper, class = void>
inline constexpr bool takes_a_starter = false;
template <class Stepper>
inline constexpr bool
    takes_a_starter<Stepper, std::void_t<typename Stepper::initializing_stepper_type>> = true;

template <class State>
double largest_error(const State& x, const State& exact) {
  State error = exact;
  visit_components(
      [](auto& u, const auto& v) { fuzzy_operations::scale_sum2<int, int>(1, -1)(u, u, v); }, error,
      x);
  return static_cast<double>(largest_end(error));
}

} // namespace detail

/// Runs a copy of any stepper from exact(start) to `end` with each step size, which must divide the
/// interval. `starting_values::exact` is for multistep methods.
template <class Stepper, class System, class Solution, class Time>
convergence_table convergence_study(
    const Stepper& stepper, System system, Solution exact, Time start, Time end,
    const std::vector<typename detail::type_tag<Time>::type>& step_sizes,
    starting_values from = starting_values::own) {
  using state = typename Stepper::state_type;
  convergence_table table;
  for (const Time& h : step_sizes) {
    const auto ratio = static_cast<double>((end - start) / h);
    const auto rule = detail::time_rule<Time>(start, h).allowing_for(detail::epsilon<double>());
    if (!(ratio >= 0.5 && rule.coincide(end, start + static_cast<Time>(std::round(ratio)) * h))) {
      detail::fail("the step ", h, " does not divide the interval from ", start, " to ", end);
    }
    auto count = static_cast<std::size_t>(std::round(ratio));
    Stepper copy = stepper;
    state x = exact(start);
    Time t = start;
    if (from == starting_values::exact) {
      if constexpr (detail::takes_a_starter<Stepper>) {
        if (count < Stepper::steps) {
          detail::fail("the step ", h, " leaves no step to the method after its starting values");
        }
        copy.initialize(exact_starter(std::ref(exact)), system, x, t, h);
        count -= Stepper::steps - 1;
      } else {
        detail::fail(
            "starting_values::exact needs a multistep stepper with initialize(starter, ...)");
      }
    }
    boost::numeric::odeint::integrate_n_steps(std::ref(copy), system, x, t, h, count);
    convergence_row row{static_cast<double>(h), detail::largest_error<state>(x, exact(end)),
                        std::numeric_limits<double>::quiet_NaN()};
    if (!table.rows.empty()) {
      const convergence_row& last = table.rows.back();
      row.order = std::log(last.error / row.error) / std::log(last.h / row.h);
    }
    table.rows.push_back(row);
  }
  return table;
}

} // namespace odeint_fuzzy
