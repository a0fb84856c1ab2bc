#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <ostream>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/observer/detail/components.hpp>
#include <odeint_fuzzy/state/detail/inputs.hpp>
#include <odeint_fuzzy/system/detail/time_rule.hpp>
#include <odeint_fuzzy/text/detail/digits.hpp>
#include <odeint_fuzzy/text/detail/output.hpp>
#include <odeint_fuzzy/text/detail/table.hpp>

namespace odeint_fuzzy {

namespace detail {
struct no_exact_solution {};
} // namespace detail

/// An empty list means all.
struct table_options {
  /// Each must be observed, to rounding.
  std::vector<double> times = {};
  /// Each must be a stored level, but for a triangular_number.
  std::vector<double> alphas = {};
  /// One for each component of the state, or none.
  std::vector<std::string> names = {};
  std::vector<std::size_t> components = {};
  /// The significant digits of ends and errors.
  int digits = 7;
};

/// An observer that collects the table of a paper: for each time, component and level the two ends,
/// as they are stored. Given `exact(t)`, which returns a state, it adds the exact ends and the
/// errors. Copies share one table.
template <class Exact = detail::no_exact_solution>
class cut_table {
  static constexpr bool has_exact = !std::is_same_v<Exact, detail::no_exact_solution>;
  using real = long double;

public:
  explicit cut_table(table_options options = {}, Exact exact = {})
      : shared_(std::make_shared<shared>(shared{std::move(options), std::move(exact), {}})) {
    const table_options& own = shared_->options;
    if (own.digits < 1 || own.digits > 21) {
      detail::fail("a table has 1 to 21 digits, not ", own.digits);
    }
    shared_->blocks.resize(own.times.size());
  }
  explicit cut_table(detail::no_options /*none*/) : cut_table() {}

  template <class State, class Time>
  void operator()(const State& x, const Time& time) const {
    const std::vector<double>& times = shared_->options.times;
    const auto t = static_cast<real>(time);
    const real spacing = t - std::exchange(shared_->last_time, t).value_or(t);
    shared_->largest_time = (std::max)(shared_->largest_time, std::abs(t));
    // A table outlives its runs, and its chosen times are doubles.
    shared_->rule = {
        shared_->largest_time, spacing,
        std::is_same_v<Time, float> ? detail::epsilon<float>() : detail::epsilon<double>()};
    if (times.empty()) {
      return shared_->blocks.push_back(block_of(x, time));
    }
    for (std::size_t n = 0; n < times.size(); ++n) {
      block& own = shared_->blocks[n];
      if (std::abs(t - times[n]) <=
          (own.is_observed ? std::abs(own.t - times[n]) : shared_->rule.drift(t))) {
        own = block_of(x, time);
      }
    }
  }

  /// Throws std::invalid_argument if a chosen time was not observed, and std::ios_base::failure if
  /// the output fails.
  void write(std::ostream& out, table_format format) const {
    detail::write_all(out, text(format), "the table's stream");
  }
  friend std::ostream& operator<<(std::ostream& out, const cut_table& table) {
    return out << table.text(table_format::text);
  }

private:
  using ends = std::array<real, 2>;
  struct row {
    std::string name;
    real alpha;
    ends found, exact;
  };
  struct block {
    // The time, and how far rounding may have moved it.
    real t = 0, rounding = 0;
    std::vector<row> rows;
    bool is_observed = false, needs_names = false;
  };

  template <class State, class Time>
  block block_of(const State& x, [[maybe_unused]] const Time& t) const {
    const table_options& options = shared_->options;
    const std::size_t count = detail::count_components(x);
    const std::vector<std::string> names = detail::names_of(x, options.names);
    detail::require_names(names, count);
    const auto found = detail::listed_components(x);
    auto exact = found;
    if constexpr (has_exact) {
      static_assert(std::is_invocable_r_v<State, Exact&, const Time&>,
                    "a table's exact solution is called as exact(t), and returns a state");
      exact = detail::listed_components<State>(shared_->exact(t));
      if (exact.size() != count) {
        detail::fail("the exact solution has ", exact.size(), " components, and the state ", count);
      }
    }
    block made{
        static_cast<real>(t), shared_->rule.rounding(0) / 2, {}, true, count > 1 || !names.empty()};
    for (const std::size_t k : detail::chosen_components(options.components, count)) {
      std::vector<real> alphas(options.alphas.begin(), options.alphas.end());
      if (alphas.empty()) {
        detail::for_each_cut(
            found[k], *detail::grid_model(x),
            [&](const auto& alpha, const auto&...) { alphas.push_back(static_cast<real>(alpha)); });
      }
      for (const real alpha : alphas) {
        made.rows.push_back({detail::component_name(names, k, count), alpha,
                             ends_at(found[k], alpha), ends_at(exact[k], alpha)});
      }
    }
    return made;
  }

  // Between two levels the ends would have an error that is not the method's.
  template <class Component>
  static ends ends_at(const Component& u, real alpha) {
    if (!(alpha >= 0 && alpha <= 1)) {
      detail::fail("alpha must be in [0, 1], not ", alpha);
    }
    if constexpr (detail::is_number<Component>) {
      using end = typename Component::value_type;
      const auto at = [&](std::size_t j) {
        return ends{static_cast<real>(u.lower(j)), static_cast<real>(u.upper(j))};
      };
      if constexpr (std::is_same_v<Component, triangular_number<end>>) {
        return {detail::interpolate(at(0)[0], at(1)[0], alpha),
                detail::interpolate(at(0)[1], at(1)[1], alpha)};
      }
      const real slack = (std::max<real>)(1e-12L, detail::epsilon<end>());
      for (std::size_t j = 0; j < u.levels(); ++j) {
        if (!detail::access::storage(u).has_grid() ||
            std::abs(static_cast<real>(u.alpha(j)) - alpha) <= slack) {
          return at(j);
        }
      }
      detail::fail("the table asks for alpha = ", alpha, ", which is none of the ", u.levels(),
                   " levels");
    } else {
      return {static_cast<real>(u), static_cast<real>(u)};
    }
  }

  static real without_rounding(const block& own) {
    if (own.t == 0 || !std::isfinite(own.t)) {
      return own.t;
    }
    const real unit = std::pow(10.0L, std::ceil(std::log10(own.rounding)));
    return std::abs(own.t) < unit / 2 ? 0 : std::round(own.t / unit) * unit;
  }

  std::string text(table_format format) const {
    std::vector<detail::table_column> columns{
        {"t", "$t$"}, {"component", "component", false}, {"alpha", "$\\alpha$"}};
    for (const char* heading :
         {"lower", "upper", "exact lower", "exact upper", "lower error", "upper error"}) {
      columns.push_back({heading, heading});
    }
    bool needs_names = false;
    for (std::size_t n = 0; n < shared_->blocks.size(); ++n) {
      const block& own = shared_->blocks[n];
      if (!own.is_observed) {
        detail::fail("the table asks for t = ", shared_->options.times[n],
                     ", which was not observed: make it an output time, as integrate_times does");
      }
      needs_names = needs_names || own.needs_names;
      const real t =
          shared_->options.times.empty() ? without_rounding(own) : shared_->options.times[n];
      for (const auto& [name, alpha, found, exact] : own.rows) {
        auto column = columns.begin();
        for (std::string cell : {detail::digits_of(t, 15), name, detail::digits_of(alpha, 6)}) {
          (column++)->cells.push_back(std::move(cell));
        }
        for (const real value : {found[0], found[1], exact[0], exact[1],
                                 std::abs(found[0] - exact[0]), std::abs(found[1] - exact[1])}) {
          (column++)->cells.push_back(detail::digits_of(
              value == 0 ? 0 : value, shared_->options.digits - 1, std::scientific));
        }
      }
    }
    columns.resize(has_exact ? 9 : 5);
    if (!needs_names) {
      columns.erase(columns.begin() + 1);
    }
    return detail::table_text(columns, format);
  }

  struct shared {
    table_options options;
    Exact exact;
    std::vector<block> blocks;
    real largest_time = 0;
    detail::time_rule<real> rule = {};
    std::optional<real> last_time = {};
  };
  std::shared_ptr<shared> shared_;
};

} // namespace odeint_fuzzy
