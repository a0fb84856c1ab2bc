#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <string>
#include <vector>

#include <odeint_fuzzy/observer/detail/plot_axis.hpp>
#include <odeint_fuzzy/observer/detail/plot_run.hpp>
#include <odeint_fuzzy/observer/detail/svg_canvas.hpp>

namespace odeint_fuzzy::detail {

// What every kind of plot has: its runs, colours, frames, title and legend.
class plot_page {
public:
  plot_page(const plot_options& options, const std::vector<plot_run>& runs)
      : options_(options), runs_(runs), lead_(&runs.front()) {
    for (const plot_run& run : runs) {
      lead_ = lead_->series.slices().empty() ? &run : lead_;
      if (!run.series.slices().empty() && run.components != lead_->components) {
        fail("the plot has ", lead_->components, " components, and its overlay ", run.label,
             " has ", run.components);
      }
    }
  }

protected:
  static constexpr int y_ticks = 7;
  static constexpr std::array<const char*, band_count> colours{"#d5e5f4", "#aecde9", "#7fb0da",
                                                               "#5090c7", "#2a6cad", "#0b3a70"};
  static constexpr const char* switch_style =
      "stroke='#c8401a' stroke-dasharray='5 3' stroke-width='1.3'";

  static std::string paint(std::size_t band) {
    return std::string("fill='") + colours[band] + "' stroke='" + colours[band] + '\'';
  }
  // For the overlays, which count from 1. They differ in grey too.
  static std::string outline(std::size_t overlay) {
    constexpr std::array<const char*, max_overlays> strokes{
        "stroke='#d96b00'", "stroke='#1b7f3b' stroke-dasharray='6 2'",
        "stroke='#8e2f9e' stroke-dasharray='2 2'"};
    return strokes[overlay - 1];
  }

  const plot_run& lead() const { return *lead_; }
  const std::vector<plot_panel>& panels() const { return lead_->panels; }

  // Of a panel, in all runs.
  plot_values values_of(std::size_t k) const {
    plot_values values;
    for (const plot_run& run : runs_) {
      for (const auto& slice : run.series.slices()) {
        for (const extent& band : slice.panels[k]) {
          values.include(band);
        }
      }
    }
    return values;
  }

  void draw_frame(const plot_axis& x, const plot_axis& y, const std::string& x_label) {
    for (const auto& tick : x.ticks_that_fit()) {
      canvas_.line(tick.pixel, y.from() + 4, tick.pixel, y.to(), "stroke='#e4e4e4'");
      const double on_the_page = (std::min)(tick.pixel, width_ - plot_axis::widest({tick}) / 2);
      canvas_.text(on_the_page, y.from() + 17, tick.label, "class='x-tick' text-anchor='middle'");
    }
    for (const auto& tick : y.ticks(y_ticks)) {
      canvas_.line(x.from() - 4, tick.pixel, x.to(), tick.pixel, "stroke='#e4e4e4'");
      canvas_.text(x.from() - 7, tick.pixel, tick.label, "class='y-tick' dy='4' text-anchor='end'");
    }
    canvas_.rectangle(x.from(), y.to(), x.to() - x.from(), y.from() - y.to(),
                      "fill='none' stroke='#777'");
    const double middle = (x.from() + x.to()) / 2;
    canvas_.fitted_text(middle, y.from() + 34, x_label,
                        (std::min)(x.to() - x.from() + 60, 2 * (width_ - middle)),
                        "text-anchor='middle'");
  }

  // Draws the title and the legend, and sets top_ below them.
  void draw_heading(bool marks_switches) {
    double y = 6;
    for (const std::string& line : svg_canvas::lines_of(options_.title, 16, width_ - left_ - 10)) {
      canvas_.text(left_, y += 20, line, "font-size='16' font-weight='bold'");
    }
    y += 26;
    top_ = y + 32;
    canvas_.text(left_, y, "\xCE\xB1-cuts");
    double x = left_ + 52;
    for (std::size_t band = 0; band < band_count; ++band, x += 52) {
      canvas_.rectangle(x, y - 10, 16, 12, paint(band));
      canvas_.text(x + 21, y, label_text(static_cast<plot_real>(band) / (band_count - 1), 2));
    }
    if (marks_switches) {
      canvas_.line(x + 10, y - 4, x + 34, y - 4, switch_style);
      canvas_.text(x + 40, y, "switch of case");
    }
    for (std::size_t n = 1; n < runs_.size(); ++n, top_ += 18) {
      canvas_.line(left_, top_ - 18, left_ + 40, top_ - 18, outline(n) + " stroke-width='1.5'");
      canvas_.fitted_text(left_ + 52, top_ - 14, runs_[n].label, width_ - left_ - 62,
                          "class='overlay-name'");
    }
    bool is_clipped = false;
    for (std::size_t k = 0; k < panels().size(); ++k) {
      is_clipped = is_clipped || (options_.log_values && values_of(k).all.low <= 0);
    }
    const auto note = [&](bool applies, const char* words) {
      if (applies) {
        canvas_.text(left_, top_ - 14, words, "class='note' fill='#555'");
        top_ += 18;
      }
    };
    const auto in_any_run = [&](auto holds) {
      return std::any_of(runs_.begin(), runs_.end(), holds);
    };
    note(is_clipped, "Cuts that reach zero or below end at the edge of the axis.");
    note(in_any_run([](const plot_run& run) { return run.has_crossed_ends; }),
         "Some states are no fuzzy numbers. Crossed ends are drawn as their hull.");
    note(in_any_run([](const plot_run& run) { return run.series.stride() > 1; }),
         "The run is long, and only an even selection of its states is drawn.");
    if (panels().empty()) {
      canvas_.text(left_, top_,
                   options_.log_time ? "No states were observed at a positive time."
                                     : "No states were observed.");
    }
  }

  const plot_options& options_;
  // The first is filled in, and the others are overlays.
  const std::vector<plot_run>& runs_;
  svg_canvas canvas_;
  double width_ = 920, left_ = 50, top_ = 84;

private:
  // The first run that has seen a state.
  const plot_run* lead_;
};

} // namespace odeint_fuzzy::detail
