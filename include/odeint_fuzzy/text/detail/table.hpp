#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

#include <odeint_fuzzy/number/detail/compiled_part.hpp>
#include <odeint_fuzzy/text/detail/escapes.hpp>
#include <odeint_fuzzy/text/table_format.hpp>

namespace odeint_fuzzy::detail {

struct table_column {
  std::string heading, latex_heading;
  // Otherwise its cells are a user's names.
  bool holds_numbers = true;
  std::size_t least_width = 0;
  std::vector<std::string> cells = {};
};

// 1.5e-03 as $1.5\times10^{-3}$.
inline std::string latex_number(const std::string& digits) {
  if (digits.empty() || digits == "NaN") {
    return digits;
  }
  if (digits.back() == 'f') {
    return digits[0] == '-' ? "$-\\infty$" : "$\\infty$";
  }
  const std::size_t e = digits.find('e');
  const int exponent = e == std::string::npos ? 0 : std::stoi(digits.substr(e + 1));
  return '$' + digits.substr(0, e) +
         (exponent == 0 ? "" : "\\times10^{" + std::to_string(exponent) + '}') + '$';
}

// The heading and the cells, escaped, and padded to one width.
template <class Column>
std::vector<std::string> typeset(const Column& column, table_format format) {
  const bool is_latex = format == table_format::latex;
  const bool has_signs = std::any_of(column.cells.begin(), column.cells.end(),
                                     [](const std::string& cell) { return cell[0] == '-'; });
  std::vector<std::string> lines{is_latex ? column.latex_heading : column.heading};
  for (const std::string& cell : column.cells) {
    if (column.holds_numbers) {
      lines.push_back(is_latex                      ? latex_number(cell)
                      : has_signs && cell[0] != '-' ? ' ' + cell
                                                    : cell);
    } else {
      lines.push_back(is_latex                       ? latex_text(cell)
                      : format == table_format::text ? one_line(cell)
                                                     : markdown_text(cell));
    }
  }
  const auto characters = [](const std::string& line) {
    return escaped(line, [](const std::string&) { return std::string(1, ' '); }).size();
  };
  std::size_t width = column.least_width;
  for (const std::string& line : lines) {
    width = (std::max)(width, characters(line));
  }
  for (std::string& line : lines) {
    line.append(width - characters(line), ' ');
  }
  return lines;
}

template <class Columns>
std::string table_text(const Columns& columns, table_format format) {
  struct style {
    const char *start, *between, *end;
  };
  const style marks = format == table_format::text       ? style{"", "  ", "\n"}
                      : format == table_format::markdown ? style{"| ", " | ", " |\n"}
                                                         : style{"", " & ", " \\\\\n"};
  std::vector<std::string> rows(columns.front().cells.size() + 1, marks.start);
  std::string alignment;
  std::string rule = "|";
  for (const table_column& column : columns) {
    const std::vector<std::string> lines = typeset(column, format);
    for (std::size_t n = 0; n < rows.size(); ++n) {
      rows[n] += (alignment.empty() ? "" : marks.between) + lines[n];
    }
    alignment += column.holds_numbers ? 'r' : 'l';
    rule += column.holds_numbers ? " ---: |" : " :--- |";
  }
  std::string text;
  for (std::string& row : rows) {
    if (format == table_format::text) {
      row.erase(row.find_last_not_of(' ') + 1);
    }
    text += row + marks.end;
    if (&row == &rows.front() && format != table_format::text) {
      text += format == table_format::latex ? "\\hline\n" : rule + '\n';
    }
  }
  return format == table_format::latex
             ? "\\begin{tabular}{" + alignment + "}\n\\hline\n" + text + "\\hline\n\\end{tabular}\n"
             : text;
}

ODEINT_FUZZY_INSTANCE(std::string table_text(const std::vector<table_column>&, table_format))

} // namespace odeint_fuzzy::detail
