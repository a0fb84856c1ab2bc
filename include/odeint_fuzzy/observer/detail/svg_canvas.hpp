#pragma once

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <initializer_list>
#include <string>
#include <utility>
#include <vector>

#include <odeint_fuzzy/text/detail/escapes.hpp>

namespace odeint_fuzzy::detail {

// Collects SVG elements. `style` is a run of attributes, never a user's text.
class svg_canvas {
public:
  using points = std::vector<std::pair<double, double>>;

  void add(const std::string& markup) { body_ += markup + '\n'; }

  void text(double x, double y, const std::string& words, const std::string& style = "") {
    open("text", {{"x", x}, {"y", y}}, style);
    body_.append(">").append(xml_text(words)).append("</text>\n");
  }

  // In smaller type, if it would be wider than `room`.
  void fitted_text(double x, double y, const std::string& words, double room,
                   const std::string& style) {
    const double excess = width_of(words, 12) / room;
    text(x, y, words, excess > 1 ? style + attribute("font-size", 12 / excess) : style);
  }

  // About the most that common fonts take, in bold.
  static double width_of(const std::string& words, double font_size) {
    double ems = 0;
    escaped(words, [&](const std::string& c) {
      ems += is_among(c, " .,:;'!|()[]fijlrtI")             ? 0.45
             : c.size() > 2 || is_among(c, "mwMW@%")        ? 1.1
             : c.size() > 1 || (c[0] >= 'A' && c[0] <= 'Z') ? 0.85
                                                            : 0.72;
      return std::string();
    });
    return ems * font_size;
  }

  // Broken at spaces, or within a word that is too long by itself.
  static std::vector<std::string> lines_of(const std::string& words, double font_size,
                                           double room) {
    std::vector<std::string> lines(1);
    escaped(words, [&](const std::string& c) {
      if (c != " " && width_of(lines.back() + c, font_size) > room) {
        const std::size_t space = lines.back().rfind(' ');
        std::string rest = space == std::string::npos ? "" : lines.back().substr(space + 1);
        lines.back().resize((std::min)(space, lines.back().size()));
        lines.push_back(std::move(rest));
      }
      lines.back() += c;
      return std::string();
    });
    return lines;
  }

  void line(double x1, double y1, double x2, double y2, const std::string& style) {
    open("line", {{"x1", x1}, {"y1", y1}, {"x2", x2}, {"y2", y2}}, style);
    body_ += "/>\n";
  }

  void rectangle(double x, double y, double width, double height, const std::string& style) {
    open("rect", {{"x", x}, {"y", y}, {"width", width}, {"height", height}}, style);
    body_ += "/>\n";
  }

  void polygon(const points& corners, const std::string& style) {
    outline("<polygon ", corners, style);
  }

  void polyline(const points& corners, const std::string& style) {
    outline("<polyline fill='none' ", corners, style);
  }

  std::string document(double width, double height, const std::string& title) const {
    return "<?xml version='1.0' encoding='UTF-8'?>\n<svg xmlns='http://www.w3.org/2000/svg'" +
           attribute("width", width) + attribute("height", height) + " viewBox='0 0 " +
           pixels(width) + ' ' + pixels(height) +
           "' font-family='sans-serif' font-size='12' stroke-linejoin='round'>\n<title>" +
           xml_text(title) + "</title>\n<rect width='100%' height='100%' fill='white'/>\n" + body_ +
           "</svg>\n";
  }

  // To a tenth, and through integers, which no locale touches.
  static std::string pixels(double x) {
    const long tenths = std::labs(std::lround(10 * x));
    return (x < 0 ? "-" : "") + std::to_string(tenths / 10) +
           (tenths % 10 == 0 ? "" : '.' + std::to_string(tenths % 10));
  }

private:
  // A tag up to its closing bracket.
  void open(const char* tag, std::initializer_list<std::pair<const char*, double>> lengths,
            const std::string& style) {
    body_.append("<").append(tag);
    for (const auto& [name, value] : lengths) {
      body_ += attribute(name, value);
    }
    body_.append(" ").append(style);
  }

  void outline(const char* opening, const points& corners, const std::string& style) {
    body_.append(opening).append(style).append(" points='");
    const char* separator = "";
    for (const auto& [x, y] : corners) {
      body_.append(std::exchange(separator, " ")).append(pixels(x)).append(",").append(pixels(y));
    }
    body_ += "'/>\n";
  }

  static std::string attribute(const char* name, double value) {
    return std::string(" ") + name + "='" + pixels(value) + '\'';
  }

  std::string body_;
};

} // namespace odeint_fuzzy::detail
