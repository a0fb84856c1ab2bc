#pragma once

#include <cmath>
#include <cstddef>
#include <cstdlib>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace odeint_fuzzy::detail {

// The length of the character at the front of `text`, or 0 if it is not UTF-8 or XML forbids it.
inline std::size_t xml_character_length(std::string_view text) {
  const auto byte = [&](std::size_t i) -> unsigned {
    return i < text.size() ? static_cast<unsigned char>(text[i]) : 0;
  };
  if (byte(0) < 0x80) {
    return byte(0) >= 0x20 || byte(0) == '\t' || byte(0) == '\n' || byte(0) == '\r' ? 1 : 0;
  }
  const std::size_t length = byte(0) >= 0xF0 ? 4 : byte(0) >= 0xE0 ? 3 : 2;
  unsigned code = byte(0) & (0xFFU >> length);
  for (std::size_t i = 1; i < length; ++i) {
    if ((byte(i) & 0xC0U) != 0x80) {
      return 0;
    }
    code = code << 6U | (byte(i) & 0x3FU);
  }
  const unsigned least = length == 2 ? 0x80 : length == 3 ? 0x800 : 0x10000;
  const bool is_forbidden = (code >= 0xD800 && code <= 0xDFFF) || code == 0xFFFE || code == 0xFFFF;
  return byte(0) >= 0xC0 && code >= least && code <= 0x10FFFF && !is_forbidden ? length : 0;
}

// What XML cannot hold becomes U+FFFD.
inline std::string xml_text(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const std::size_t length = xml_character_length(text);
    const char c = text.front();
    result += length == 0 ? "\xEF\xBF\xBD"
              : c == '&'  ? "&amp;"
              : c == '<'  ? "&lt;"
              : c == '>'  ? "&gt;"
                          : text.substr(0, length);
    text.remove_prefix(length == 0 ? 1 : length);
  }
  return result;
}

// Collects SVG elements. `style` is a run of attributes, never a user's text.
class svg_canvas {
public:
  using points = std::vector<std::pair<double, double>>;

  void add(const std::string& markup) { body_ += markup + '\n'; }

  void text(double x, double y, const std::string& words, const std::string& style = "") {
    add("<text" + attribute("x", x) + attribute("y", y) + ' ' + style + '>' + xml_text(words) +
        "</text>");
  }

  void line(double x1, double y1, double x2, double y2, const std::string& style) {
    add("<line" + attribute("x1", x1) + attribute("y1", y1) + attribute("x2", x2) +
        attribute("y2", y2) + ' ' + style + "/>");
  }

  void rectangle(double x, double y, double width, double height, const std::string& style) {
    add("<rect" + attribute("x", x) + attribute("y", y) + attribute("width", width) +
        attribute("height", height) + ' ' + style + "/>");
  }

  void polygon(const points& corners, const std::string& style) {
    std::string list;
    for (const auto& [x, y] : corners) {
      list += (list.empty() ? "" : " ") + pixels(x) + ',' + pixels(y);
    }
    add("<polygon " + style + " points='" + list + "'/>");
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
  static std::string attribute(const char* name, double value) {
    return std::string(" ") + name + "='" + pixels(value) + '\'';
  }

  std::string body_;
};

} // namespace odeint_fuzzy::detail
