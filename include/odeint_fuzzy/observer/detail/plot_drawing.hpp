#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <set>
#include <string>
#include <vector>

#include <odeint_fuzzy/number/differentiability.hpp>
#include <odeint_fuzzy/observer/detail/plot_axis.hpp>
#include <odeint_fuzzy/observer/detail/svg_canvas.hpp>

namespace odeint_fuzzy::detail {

struct plot_panel {
  std::size_t component;
  std::string name;
  // The membership function, as (alpha, lower, upper) from the support up.
  std::vector<std::array<plot_real, 3>> cuts;
};

struct plot_data {
  std::vector<plot_panel> panels;
  band_series series;
  plot_real membership_time = 0;
  std::vector<switch_event> switches;
};

// Lays out a row for each panel: its bands over time, and its membership function on the right.
class plot_drawing {
public:
  plot_drawing(const plot_data& data, const std::string& title, const std::string& time_label)
      : data_(data) {
    for (std::size_t k = 0; k < data.panels.size(); ++k) {
      left_ = (std::max)(left_, 16 + plot_axis::widest(value_axis(k).ticks(y_ticks)));
    }
    canvas_.text(left_, 26, title, "font-size='16' font-weight='bold'");
    for (std::size_t k = 0; k < data.panels.size(); ++k) {
      canvas_.add("<g class='panel'>");
      draw_bands(k, time_label);
      draw_membership(k, time_label);
      canvas_.add("</g>");
    }
    if (data.panels.empty()) {
      canvas_.text(left_, top_of(0), "No states were observed.");
    }
    draw_legend();
    document_ = canvas_.document(
        width, top_of(data.panels.size()) + (data.panels.empty() ? 30 : -20), title);
  }

  const std::string& document() const { return document_; }

private:
  static constexpr double width = 920, right = 660, inner_height = 190;
  static constexpr int y_ticks = 7;
  static constexpr double membership_left = 720, membership_right = 890;
  static constexpr std::array<const char*, band_count> colours{"#d5e5f4", "#aecde9", "#7fb0da",
                                                               "#5090c7", "#2a6cad", "#0b3a70"};
  static constexpr const char* switch_style =
      "stroke='#c8401a' stroke-dasharray='5 3' stroke-width='1.3'";

  static double top_of(std::size_t k) { return 84 + (inner_height + 72) * static_cast<double>(k); }
  static std::string paint(std::size_t band) {
    return std::string("fill='") + colours[band] + "' stroke='" + colours[band] + '\'';
  }

  plot_axis value_axis(std::size_t k) const {
    extent values;
    for (const auto& slice : data_.series.slices()) {
      for (const extent& band : slice.panels[k]) {
        values.include(band);
      }
    }
    return {values, top_of(k) + inner_height, top_of(k), 0.05L};
  }

  void draw_frame(const plot_axis& x, const plot_axis& y, const std::string& x_label) {
    for (const auto& tick : x.ticks_that_fit()) {
      canvas_.line(tick.pixel, y.from() + 4, tick.pixel, y.to(), "stroke='#e4e4e4'");
      const double on_the_page = (std::min)(tick.pixel, width - plot_axis::widest({tick}) / 2);
      canvas_.text(on_the_page, y.from() + 17, tick.label, "class='x-tick' text-anchor='middle'");
    }
    for (const auto& tick : y.ticks(y_ticks)) {
      canvas_.line(x.from() - 4, tick.pixel, x.to(), tick.pixel, "stroke='#e4e4e4'");
      canvas_.text(x.from() - 7, tick.pixel, tick.label, "class='y-tick' dy='4' text-anchor='end'");
    }
    canvas_.rectangle(x.from(), y.to(), x.to() - x.from(), inner_height,
                      "fill='none' stroke='#777'");
    canvas_.text((x.from() + x.to()) / 2, y.from() + 34, x_label, "text-anchor='middle'");
  }

  void draw_bands(std::size_t k, const std::string& time_label) {
    const auto& slices = data_.series.slices();
    extent times;
    times.include(slices.front().first_time);
    times.include(slices.back().last_time);
    const plot_axis x(times, left_, right, 0);
    const plot_axis y = value_axis(k);
    canvas_.text(left_, y.to() - 8, data_.panels[k].name, "class='name' font-weight='bold'");
    draw_frame(x, y, time_label);
    for (std::size_t band = 0; band < band_count; ++band) {
      svg_canvas::points outline(2 * slices.size());
      for (std::size_t n = 0; n < slices.size(); ++n) {
        const double at = x(n == 0 ? slices[n].first_time : slices[n].last_time);
        outline[n] = {at, y(slices[n].panels[k][band].low)};
        outline[outline.size() - 1 - n] = {at, y(slices[n].panels[k][band].high)};
      }
      canvas_.polygon(outline,
                      "class='band' " + paint(band) +
                          (band + 1 < band_count ? " stroke-width='0.4'" : " stroke-width='1.5'"));
    }
    // One mark a pixel, in one path, however many switches there were.
    std::set<long> columns;
    for (const switch_event& event : data_.switches) {
      const auto t = static_cast<plot_real>(event.time);
      if (event.component == data_.panels[k].component && t >= times.low && t <= times.high) {
        columns.insert(std::lround(x(t)));
      }
    }
    std::string path;
    for (const long column : columns) {
      path += 'M' + std::to_string(column) + ' ' + svg_canvas::pixels(y.to()) + 'v' +
              svg_canvas::pixels(inner_height);
    }
    if (!path.empty()) {
      canvas_.add(std::string("<path class='switches' ") + switch_style + " d='" + path + "'/>");
    }
  }

  void draw_membership(std::size_t k, const std::string& time_label) {
    const auto& cuts = data_.panels[k].cuts;
    extent values;
    for (const auto& cut : cuts) {
      values.include({cut[1], cut[2]});
    }
    const plot_axis x(values, membership_left, membership_right, 0.08L);
    const plot_axis y({0, 1}, top_of(k) + inner_height, top_of(k), 0.05L);
    canvas_.text(membership_right, y.to() - 8,
                 "membership at " + time_label + " = " + label_text(data_.membership_time, 6),
                 "text-anchor='end'");
    draw_frame(x, y, data_.panels[k].name);
    svg_canvas::points outline(2 * cuts.size());
    for (std::size_t j = 0; j < cuts.size(); ++j) {
      outline[j] = {x(cuts[j][1]), y(cuts[j][0])};
      outline[outline.size() - 1 - j] = {x(cuts[j][2]), y(cuts[j][0])};
    }
    canvas_.polygon(outline, std::string("class='membership' fill='") + colours[1] + "' stroke='" +
                                 colours.back() + "' stroke-width='1.5'");
  }

  void draw_legend() {
    canvas_.text(left_, 52, "\xCE\xB1-cuts");
    double x = left_ + 52;
    for (std::size_t band = 0; band < band_count; ++band, x += 52) {
      canvas_.rectangle(x, 42, 16, 12, paint(band));
      canvas_.text(x + 21, 52, label_text(static_cast<plot_real>(band) / (band_count - 1), 2));
    }
    if (!data_.switches.empty()) {
      canvas_.line(x + 10, 48, x + 34, 48, switch_style);
      canvas_.text(x + 40, 52, "switch of case");
    }
  }

  const plot_data& data_;
  svg_canvas canvas_;
  double left_ = 50;
  std::string document_;
};

} // namespace odeint_fuzzy::detail
