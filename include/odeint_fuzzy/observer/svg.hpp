#pragma once

#include <cstddef>
#include <memory>
#include <ostream>
#include <string>
#include <utility>
#include <vector>

#include <odeint_fuzzy/observer/detail/plot_document.hpp>
#include <odeint_fuzzy/text/detail/output.hpp>

namespace odeint_fuzzy {

/// An observer that draws one run as a self-contained SVG: for each component the alpha-cuts over
/// time, and the membership function at one time. As a stepper's `on_switch` listener it marks the
/// switches. Its memory and its file stay bounded, and keep the extremes. Copies share one plot.
class svg_plot {
public:
  static constexpr std::size_t max_panels = detail::max_panels;

  svg_plot() = default;
  explicit svg_plot(detail::no_options /*none*/) {}
  explicit svg_plot(plot_options options) { shared_->options = std::move(options); }
  explicit svg_plot(std::string title, std::vector<std::string> names = {}) {
    shared_->options.title = std::move(title);
    shared_->options.names = std::move(names);
  }

  template <class State, class Time>
  void operator()(const State& x, const Time& time) const {
    run().observe(shared_->options, x, time);
  }

  void operator()(const switch_event& event) const { run().switches.push_back(event); }

  /// The observer for another run of the same components, which is drawn over this one in outline:
  /// bounds around an estimate, say. A plot takes up to three.
  svg_plot overlay(std::string label) const {
    if (shared_->runs.size() > detail::max_overlays) {
      detail::fail("a plot takes at most ", detail::max_overlays, " overlays, and so not ", label);
    }
    svg_plot other = *this;
    other.index_ = shared_->runs.size();
    shared_->runs.emplace_back().label = std::move(label);
    return other;
  }

  /// Both throw std::ios_base::failure if the output fails.
  void write(std::ostream& out) const { detail::write_all(out, document(), "the SVG stream"); }
  void save(const std::string& path) const {
    detail::write_all(*detail::open_file(path), document(), path);
  }

private:
  detail::plot_run& run() const { return shared_->runs[index_]; }

  std::string document() const { return detail::plot_document(shared_->options, shared_->runs); }

  struct shared {
    plot_options options;
    std::vector<detail::plot_run> runs{1};
  };
  std::shared_ptr<shared> shared_ = std::make_shared<shared>();
  std::size_t index_ = 0;
};

} // namespace odeint_fuzzy
