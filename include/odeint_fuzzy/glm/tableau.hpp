#pragma once

#include <algorithm>
#include <boost/rational.hpp>
#include <cstddef>
#include <cstdint>
#include <ostream>
#include <sstream>
#include <string>
#include <type_traits>
#include <vector>

namespace odeint_fuzzy {

using rational = boost::rational<std::int64_t>;

/// A general linear method, in the notation of Burrage and Butcher:
///
///     Y     = A hF + U y_in,    F_i = f(t + c_i h, Y_i)
///     y_out = B hF + V y_in
///
/// Entries are exact rationals, written `{55, 24}`; give `Number` as `long double` for others.
template <std::size_t Stages, std::size_t Values, class Number = rational>
struct tableau {
  static_assert(Stages > 0 && Values > 0, "a tableau needs at least one stage and one value");

  using number_type = Number;
  static constexpr std::size_t stages = Stages;
  static constexpr std::size_t values = Values;

  Number c[Stages];
  Number A[Stages][Stages];
  Number U[Stages][Values];
  Number B[Values][Stages];
  Number V[Values][Values];
};

/// What one entry of a method's input vector approximates. Offsets are in steps from the current t.
struct input {
  unsigned derivative;
  rational offset;

  /// y(t + offset h)
  static constexpr input y(rational offset = 0) { return {0, offset}; }
  /// h y'(t + offset h)
  static constexpr input hf(rational offset = 0) { return {1, offset}; }
  /// h^k y^(k)(t) / k!, an entry of a Nordsieck vector.
  static constexpr input taylor(unsigned k) { return {k, 0}; }
};

namespace detail {

template <class To, class From>
constexpr To convert(const From& x) {
  if constexpr (std::is_same_v<From, rational> && !std::is_same_v<To, rational>) {
    // GCC 12 may store an entry that was left to its default as 0/0.
    return x.numerator() == 0
               ? To(0)
               : To(static_cast<To>(x.numerator()) / static_cast<To>(x.denominator()));
  } else {
    return static_cast<To>(x);
  }
}

// What an input is worth, with h = 1 and t = 0, on the solution y = t^power.
template <class Number>
constexpr Number value_on_power(const input& meaning, std::size_t power) {
  Number value(power < meaning.derivative ? 0 : 1);
  for (std::size_t k = 0; k < power; ++k) {
    value *= k < meaning.derivative
                 ? Number(static_cast<int>(power - k)) / Number(static_cast<int>(k + 1))
                 : convert<Number>(meaning.offset);
  }
  return value;
}

// Rows: the stages, then the outputs. Columns: the inputs, then the stage derivatives.
template <class Tableau>
constexpr auto& entry(Tableau& m, std::size_t row, std::size_t column) {
  constexpr std::size_t S = Tableau::stages;
  constexpr std::size_t R = Tableau::values;
  if (row < S) {
    return column < R ? m.U[row][column] : m.A[row][column - R];
  }
  return column < R ? m.V[row - S][column] : m.B[row - S][column - R];
}

template <class Number>
std::string entry_text(const Number& x, std::streamsize precision) {
  std::ostringstream text;
  text.precision(precision);
  if constexpr (std::is_same_v<Number, rational>) {
    if (x.denominator() <= 1) {
      return std::to_string(x.numerator());
    }
  }
  text << x;
  return text.str();
}

} // namespace detail

/// Prints the block form [A | U] over [B | V].
template <std::size_t S, std::size_t R, class Number>
std::ostream& operator<<(std::ostream& out, const tableau<S, R, Number>& method) {
  std::vector<std::string> lines(S + R);
  std::string rule;
  for (std::size_t place = 0; place < S + R; ++place) {
    const std::size_t column = (place + R) % (S + R);
    std::vector<std::string> cells;
    std::size_t width = 0;
    for (std::size_t row = 0; row < S + R; ++row) {
      cells.push_back(detail::entry_text(detail::entry(method, row, column), out.precision()));
      width = (std::max)(width, cells.back().size());
    }
    const std::string separator = place == 0 ? "" : place == S ? " | " : "  ";
    for (std::size_t row = 0; row < S + R; ++row) {
      lines[row] += separator + std::string(width - cells[row].size(), ' ') + cells[row];
    }
    rule += (place == S ? "-+-" : std::string(separator.size(), '-')) + std::string(width, '-');
  }
  lines.insert(lines.begin() + S, rule);
  for (const std::string& line : lines) {
    out << line << '\n';
  }
  return out;
}

} // namespace odeint_fuzzy
