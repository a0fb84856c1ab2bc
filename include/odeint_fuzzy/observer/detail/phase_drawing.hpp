#pragma once

#include <algorithm>
#include <cstddef>
#include <string>

#include <odeint_fuzzy/observer/detail/plot_page.hpp>

namespace odeint_fuzzy::detail {

// The second component over the first: each observation's cuts as nested boxes, and the core's
// path.
class phase_drawing : plot_page {
public:
  explicit phase_drawing(const plot_page& page) : plot_page(page) {
    width_ = 640;
    if (!panels().empty()) {
      left_ = (std::max)(left_, 16 + plot_axis::widest(y_axis().ticks(y_ticks)));
    }
    draw_heading(false);
    if (!panels().empty()) {
      canvas_.add("<g class='panel'>");
      draw_plane({values_of(0), options_.log_values, left_, width_ - 30, 0.05L}, y_axis());
      canvas_.add("</g>");
    }
  }

  std::string document() const {
    return canvas_.document(width_, top_ + (panels().empty() ? 30 : height + 52), options_.title);
  }

private:
  static constexpr double height = 460;

  plot_axis y_axis() const {
    return {values_of(1), options_.log_values, top_ + height, top_, 0.05L};
  }

  void draw_plane(const plot_axis& x, const plot_axis& y) {
    canvas_.fitted_text(left_, y.to() - 8, panels()[1].name, width_ - left_,
                        "class='name' font-weight='bold'");
    draw_frame(x, y, panels()[0].name);
    const auto draw_boxes = [&](const plot_run& run, std::size_t band, const std::string& style) {
      canvas_.add("<g " + style + '>');
      for (const auto& slice : run.series.slices()) {
        const extent& across = slice.panels[0][band];
        const extent& up = slice.panels[1][band];
        canvas_.polygon({{x(across.low), y(up.low)},
                         {x(across.high), y(up.low)},
                         {x(across.high), y(up.high)},
                         {x(across.low), y(up.high)}},
                        "");
      }
      canvas_.add("</g>");
    };
    // All the supports first, so that no box hides a more plausible one.
    for (std::size_t band = 0; band < band_count; ++band) {
      draw_boxes(runs_.front(), band, "class='boxes' stroke-width='0.4' " + paint(band));
    }
    svg_canvas::points path;
    for (const auto& slice : runs_.front().series.slices()) {
      const auto middle = [&](const plot_axis& axis, std::size_t k) {
        return axis((slice.panels[k].back().low + slice.panels[k].back().high) / 2);
      };
      path.emplace_back(middle(x, 0), middle(y, 1));
    }
    const std::string stroke = std::string("stroke='") + colours.back() + '\'';
    if (runs_.front().series.stride() == 1) {
      canvas_.polyline(path, "class='path' stroke-width='1.5' " + stroke);
    } else {
      // A line between selected states would cut corners.
      std::string dots;
      for (const auto& [across, up] : path) {
        dots += 'M' + svg_canvas::pixels(across) + ' ' + svg_canvas::pixels(up) + "h0.1";
      }
      canvas_.add("<path class='dots' stroke-width='2' stroke-linecap='round' " + stroke + " d='" +
                  dots + "'/>");
    }
    if (!path.empty()) {
      canvas_.add("<circle r='4' fill='white' stroke-width='1.5' " + stroke + " cx='" +
                  svg_canvas::pixels(path[0].first) + "' cy='" +
                  svg_canvas::pixels(path[0].second) + "'/>");
    }
    for (std::size_t n = 1; n < runs_.size(); ++n) {
      draw_boxes(runs_[n], 0, "class='overlay' fill='none' stroke-width='0.8' " + outline(n));
    }
  }
};

} // namespace odeint_fuzzy::detail
