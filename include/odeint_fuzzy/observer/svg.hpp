#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <ostream>
#include <string>
#include <utility>
#include <vector>

#include <odeint_fuzzy/observer/detail/components.hpp>
#include <odeint_fuzzy/observer/detail/output.hpp>
#include <odeint_fuzzy/observer/detail/plot_drawing.hpp>
#include <odeint_fuzzy/state/detail/validity.hpp>

namespace odeint_fuzzy {

struct plot_options {
  std::string title;
  /// One for each component of the state, or none.
  std::vector<std::string> names;
  std::string time_label = "t";
  /// The components to draw, at most 24; by default all.
  std::vector<std::size_t> components;
  /// The membership functions are those of the observation nearest to this; by default the last.
  std::optional<double> membership_time;
};

/// An observer that draws one run as a self-contained SVG: for each component the alpha-cuts over
/// time, and the membership function at one time. As a stepper's `on_switch` listener it marks the
/// switches. Its memory and its file stay bounded, and keep the extremes. Copies share one plot.
class svg_plot {
public:
  static constexpr std::size_t max_panels = 24;

  svg_plot() = default;
  explicit svg_plot(plot_options options) { shared_->options = std::move(options); }
  explicit svg_plot(std::string title, std::vector<std::string> names = {}) {
    shared_->options.title = std::move(title);
    shared_->options.names = std::move(names);
  }

  template <class State, class Time>
  void operator()(const State& x, const Time& time) const {
    const auto t = static_cast<real>(time);
    detail::require_finite(x, time);
    admit(detail::count_components(x), t);
    detail::plot_data& data = shared_->data;
    const auto wanted = static_cast<real>(shared_->options.membership_time.value_or(0));
    const bool is_nearest = !shared_->options.membership_time || data.series.slices().empty() ||
                            std::abs(t - wanted) < std::abs(data.membership_time - wanted);
    std::vector<detail::bands> cuts(data.panels.size());
    const auto take = [&](std::size_t component, const auto& u) {
      for (std::size_t k = 0; k < data.panels.size(); ++k) {
        if (data.panels[k].component == component) {
          cuts[k] = bands_of(u);
          if (is_nearest) {
            keep_membership(u, data.panels[k]);
          }
        }
      }
    };
    detail::visit_indexed(0, take, x);
    data.membership_time = is_nearest ? t : data.membership_time;
    data.series.add(t, cuts);
  }

  void operator()(const switch_event& event) const { shared_->data.switches.push_back(event); }

  /// Both throw std::ios_base::failure if the output fails.
  void write(std::ostream& out) const { detail::write_all(out, document(), "the SVG stream"); }
  void save(const std::string& path) const {
    detail::write_all(*detail::open_file(path), document(), path);
  }

private:
  using real = detail::plot_real;

  std::string document() const {
    return detail::plot_drawing(shared_->data, shared_->options.title, shared_->options.time_label)
        .document();
  }

  void admit(std::size_t components, real t) const {
    const auto& slices = shared_->data.series.slices();
    if (!std::isfinite(t)) {
      detail::fail("a plot needs finite times, not ", t);
    }
    if (slices.empty()) {
      choose_panels(components);
    } else if (components != shared_->components) {
      detail::fail("the plot began with ", shared_->components, " components, and now has ",
                   components);
    } else {
      // One run may begin a rounding error before the end of the last.
      const real last = slices.back().last_time;
      const real span = last - slices.front().first_time;
      if (span != 0 && (t - last) / span < -1e-6L) {
        detail::fail("a plot shows time running one way, but t = ", t, " follows t = ", last);
      }
    }
  }

  void choose_panels(std::size_t components) const {
    const plot_options& options = shared_->options;
    detail::require_names(options.names, components);
    const std::size_t count = options.components.empty() ? components : options.components.size();
    if (count > max_panels) {
      detail::fail("a plot has room for ", max_panels, " components, not ", count,
                   ": choose some with plot_options::components");
    }
    std::vector<detail::plot_panel> panels;
    for (std::size_t k = 0; k < count; ++k) {
      const std::size_t component = options.components.empty() ? k : options.components[k];
      if (component >= components) {
        detail::fail("there is no component ", component, " among ", components, " to plot");
      }
      const std::string name = !options.names.empty() ? options.names[component]
                               : components == 1      ? "x"
                                                      : "x[" + std::to_string(component) + "]";
      panels.push_back({component, name, {}});
    }
    shared_->data.panels = std::move(panels);
    shared_->components = components;
  }

  template <class Component>
  static detail::extent cut_of(const Component& u, std::size_t step, std::size_t steps) {
    if constexpr (detail::is_number<Component>) {
      using end = typename Component::value_type;
      const auto cut = u.cut(static_cast<end>(step) / static_cast<end>(steps));
      return {static_cast<real>(cut.lower()), static_cast<real>(cut.upper())};
    } else {
      return {static_cast<real>(u), static_cast<real>(u)};
    }
  }

  template <class Component>
  static detail::bands bands_of(const Component& u) {
    detail::bands result;
    for (std::size_t band = 0; band < detail::band_count; ++band) {
      result[band] = cut_of(u, band, detail::band_count - 1);
    }
    return result;
  }

  // The number's own levels, or 101 even ones if it has more.
  template <class Component>
  static void keep_membership(const Component& u, detail::plot_panel& panel) {
    std::size_t steps = 1;
    panel.cuts.clear();
    if constexpr (detail::is_number<Component>) {
      steps = 100;
      if (u.levels() <= steps) {
        detail::for_each_cut(u, u, [&](const auto& alpha, const auto& a, const auto& b) {
          panel.cuts.push_back({static_cast<real>(alpha), static_cast<real>((std::min)(a, b)),
                                static_cast<real>((std::max)(a, b))});
        });
        return;
      }
    }
    for (std::size_t step = 0; step <= steps; ++step) {
      const detail::extent cut = cut_of(u, step, steps);
      panel.cuts.push_back({static_cast<real>(step) / static_cast<real>(steps), cut.low, cut.high});
    }
  }

  struct shared {
    plot_options options;
    detail::plot_data data;
    std::size_t components = 0;
  };
  std::shared_ptr<shared> shared_ = std::make_shared<shared>();
};

} // namespace odeint_fuzzy
