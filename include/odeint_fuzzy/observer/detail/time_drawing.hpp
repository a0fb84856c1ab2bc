#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <set>
#include <string>

#include <odeint_fuzzy/observer/detail/plot_page.hpp>

namespace odeint_fuzzy::detail {

// Lays out a row for each panel: its bands over time, and its membership function on the right.
class time_drawing : plot_page {
public:
  explicit time_drawing(const plot_page& page) : plot_page(page) {
    for (std::size_t k = 0; k < panels().size(); ++k) {
      left_ = (std::max)(left_, 16 + plot_axis::widest(value_axis(k).ticks(y_ticks)));
    }
    draw_heading(std::any_of(runs_.begin(), runs_.end(),
                             [](const plot_run& run) { return !run.switches.empty(); }));
    for (std::size_t k = 0; k < panels().size(); ++k) {
      canvas_.add("<g class='panel'>");
      draw_bands(k);
      draw_memberships(k);
      canvas_.add("</g>");
    }
  }

  std::string document() const {
    return canvas_.document(width_, top_of(panels().size()) + (panels().empty() ? 30 : -20),
                            options_.title);
  }

private:
  static constexpr double right = 660, inner_height = 190;
  static constexpr double membership_left = 720, membership_right = 890;

  double top_of(std::size_t k) const { return top_ + (inner_height + 72) * static_cast<double>(k); }

  plot_axis value_axis(std::size_t k) const {
    return {values_of(k), options_.log_values, top_of(k) + inner_height, top_of(k), 0.05L};
  }

  plot_real time_at(plot_real place) const {
    return options_.log_time ? std::pow(10.0L, place) : place;
  }

  void draw_bands(std::size_t k) {
    plot_values times;
    for (const plot_run& run : runs_) {
      for (const auto& slice : run.series.slices()) {
        times.include({time_at(slice.first_time), time_at(slice.first_time)});
        times.include({time_at(slice.last_time), time_at(slice.last_time)});
      }
    }
    const plot_axis x(times, options_.log_time, left_, right, 0);
    const plot_axis y = value_axis(k);
    canvas_.fitted_text(left_, y.to() - 8, panels()[k].name, right - left_,
                        "class='name' font-weight='bold'");
    draw_frame(x, y, options_.time_label);

    // Out along the lower ends, and back along the upper ones.
    const auto rim_of = [&](const plot_run& run, std::size_t band) {
      const auto& slices = run.series.slices();
      svg_canvas::points rim(2 * slices.size());
      for (std::size_t n = 0; n < slices.size(); ++n) {
        const double at = x(time_at(n == 0 ? slices[n].first_time : slices[n].last_time));
        rim[n] = {at, y(slices[n].panels[k][band].low)};
        rim[rim.size() - 1 - n] = {at, y(slices[n].panels[k][band].high)};
      }
      return rim;
    };
    for (std::size_t band = 0; band < band_count; ++band) {
      canvas_.polygon(rim_of(runs_.front(), band),
                      "class='band' " + paint(band) +
                          (band + 1 < band_count ? " stroke-width='0.4'" : " stroke-width='1.5'"));
    }
    for (std::size_t n = 1; n < runs_.size(); ++n) {
      const svg_canvas::points rim = rim_of(runs_[n], 0);
      const auto turn = rim.begin() + static_cast<std::ptrdiff_t>(rim.size() / 2);
      canvas_.polyline({rim.begin(), turn}, "class='overlay' stroke-width='1.5' " + outline(n));
      canvas_.polyline({turn, rim.end()}, "class='overlay' stroke-width='1.5' " + outline(n));
    }
    draw_switches(panels()[k].component, times.all, x, y);
  }

  // One mark a pixel, in one path, however many switches there were.
  void draw_switches(std::size_t component, const extent& times, const plot_axis& x,
                     const plot_axis& y) {
    std::set<long> columns;
    for (const plot_run& run : runs_) {
      for (const switch_event& event : run.switches) {
        const auto t = static_cast<plot_real>(event.time);
        if (event.component == component && t >= times.low && t <= times.high) {
          columns.insert(std::lround(x(t)));
        }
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

  void draw_memberships(std::size_t k) {
    // An overlay's is shown only if it is of the same time.
    const auto time_of = [](const plot_run& run) {
      return label_text(run.membership_time, std::abs(run.membership_time) < 1e6L ? 6 : 13);
    };
    const std::string time = time_of(lead());
    const auto is_shown = [&](const plot_run& run) {
      return !run.panels.empty() && time_of(run) == time;
    };
    plot_values values;
    for (const plot_run& run : runs_) {
      for (std::size_t j = 0; is_shown(run) && j < run.panels[k].cuts.size(); ++j) {
        values.include({run.panels[k].cuts[j][1], run.panels[k].cuts[j][2]});
      }
    }
    const plot_axis x(values, options_.log_values, membership_left, membership_right, 0.08L);
    const plot_axis y({{0, 1}, {}}, false, top_of(k) + inner_height, top_of(k), 0.05L);
    canvas_.fitted_text(membership_right, y.to() - 8,
                        "membership at " + options_.time_label + " = " + time,
                        membership_right - right, "text-anchor='end'");
    draw_frame(x, y, panels()[k].name);
    for (std::size_t n = 0; n < runs_.size(); ++n) {
      if (!is_shown(runs_[n])) {
        continue;
      }
      const auto& cuts = runs_[n].panels[k].cuts;
      svg_canvas::points rim(2 * cuts.size());
      for (std::size_t j = 0; j < cuts.size(); ++j) {
        rim[j] = {x(cuts[j][1]), y(cuts[j][0])};
        rim[rim.size() - 1 - j] = {x(cuts[j][2]), y(cuts[j][0])};
      }
      if (n == 0) {
        canvas_.polygon(rim, std::string("class='membership' fill='") + colours[1] + "' stroke='" +
                                 colours.back() + "' stroke-width='1.5'");
      } else {
        canvas_.polyline(rim, "class='overlay-membership' stroke-width='1.5' " + outline(n));
      }
    }
  }
};

} // namespace odeint_fuzzy::detail
