#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

#include <odeint_fuzzy/number/measures.hpp>
#include <odeint_fuzzy/observer/detail/band_series.hpp>
#include <odeint_fuzzy/observer/detail/components.hpp>
#include <odeint_fuzzy/observer/plot_options.hpp>
#include <odeint_fuzzy/state/detail/validity.hpp>

namespace odeint_fuzzy::detail {

constexpr std::size_t max_panels = 24, max_overlays = 3;

struct plot_panel {
  std::size_t component;
  std::string name;
  // The membership function, as (alpha, lower, upper) from the support up.
  std::vector<std::array<plot_real, 3>> cuts;
};

// What a plot keeps of one run.
class plot_run {
  using real = plot_real;

public:
  std::string label;
  std::size_t components = 0;
  std::vector<plot_panel> panels;
  // Over the time or, on a logarithmic axis, its logarithm.
  band_series series;
  real membership_time = 0;
  std::vector<switch_event> switches;
  bool has_crossed_ends = false;

  template <class State, class Time>
  void observe(const plot_options& options, const State& x, const Time& time) {
    const auto t = static_cast<real>(time);
    require_finite(x, time);
    if (!std::isfinite(t)) {
      fail("a plot needs finite times, not ", t);
    }
    if (options.log_time && t <= 0) {
      return;
    }
    admit(options, x, t);
    const auto wanted = static_cast<real>(options.membership_time.value_or(0));
    const bool is_nearest = !options.membership_time || series.slices().empty() ||
                            std::abs(t - wanted) < std::abs(membership_time - wanted);
    std::vector<bands> cuts(panels.size());
    const auto take = [&](std::size_t component, const auto& u) {
      for (std::size_t k = 0; k < panels.size(); ++k) {
        if (panels[k].component == component) {
          cuts[k] = bands_of(u);
          if constexpr (is_fuzzy_state<State>) {
            has_crossed_ends = has_crossed_ends || !is_fuzzy_number(u, magnitude(u) / 1024 / 1024);
          }
          if (is_nearest) {
            keep_membership(u, panels[k]);
          }
        }
      }
    };
    visit_indexed(0, take, x);
    membership_time = is_nearest ? t : membership_time;
    if (options.phase_plane) {
      series.add_or_skip(t, cuts);
    } else {
      series.add(options.log_time ? std::log10(t) : t, cuts);
    }
  }

private:
  template <class State>
  void admit(const plot_options& options, const State& x, real t) {
    const std::size_t count = count_components(x);
    if (series.slices().empty()) {
      choose_panels(options, names_of(x, options.names), count);
      first_time_ = last_time_ = t;
    } else if (count != components) {
      fail("the plot began with ", components, " components, and now has ", count);
    }
    // One run may begin a rounding error before the end of the last.
    if (const real span = last_time_ - first_time_; span != 0 && (t - last_time_) / span < -1e-6L) {
      fail("a plot shows time running one way, but t = ", t, " follows t = ", last_time_,
           ". Give a second run the plot's overlay(label)");
    }
    last_time_ = t;
  }

  void choose_panels(const plot_options& options, const name_list& names, std::size_t count) {
    require_names(names, count);
    const std::vector<std::size_t> chosen = chosen_components(options.components, count);
    if (options.phase_plane ? chosen.size() != 2 : chosen.size() > max_panels) {
      fail(options.phase_plane ? "a phase plane takes " : "a plot has room for ",
           options.phase_plane ? 2 : max_panels, " components, not ", chosen.size(),
           ": choose some with plot_options::components");
    }
    for (const std::size_t component : chosen) {
      panels.push_back({component, component_name(names, component, count), {}});
    }
    components = count;
  }

  template <class Component>
  static extent cut_of(const Component& u, std::size_t step, std::size_t steps) {
    if constexpr (is_number<Component>) {
      using end = typename Component::value_type;
      const auto cut = u.cut(static_cast<end>(step) / static_cast<end>(steps));
      return {static_cast<real>(cut.lower()), static_cast<real>(cut.upper())};
    } else {
      return {static_cast<real>(u), static_cast<real>(u)};
    }
  }

  template <class Component>
  static bands bands_of(const Component& u) {
    bands result;
    for (std::size_t band = 0; band < band_count; ++band) {
      result[band] = cut_of(u, band, band_count - 1);
    }
    return result;
  }

  // The number's own levels, or 101 even ones if it has more.
  template <class Component>
  static void keep_membership(const Component& u, plot_panel& panel) {
    std::size_t steps = 1;
    panel.cuts.clear();
    if constexpr (is_number<Component>) {
      steps = 100;
      if (u.levels() <= steps) {
        for_each_cut(u, u, [&](const auto& alpha, const auto& a, const auto& b) {
          panel.cuts.push_back({static_cast<real>(alpha), static_cast<real>((std::min)(a, b)),
                                static_cast<real>((std::max)(a, b))});
        });
        return;
      }
    }
    for (std::size_t step = 0; step <= steps; ++step) {
      const extent cut = cut_of(u, step, steps);
      panel.cuts.push_back({static_cast<real>(step) / static_cast<real>(steps), cut.low, cut.high});
    }
  }

  real first_time_ = 0, last_time_ = 0;
};

} // namespace odeint_fuzzy::detail
