#include <charconv>

#include "support/test.hpp"

namespace {

using fz::table_format;

template <class Table>
std::string written(const Table& table, table_format format) {
  std::ostringstream text;
  table.write(text, format);
  return text.str();
}

// The cell that a name becomes.
std::string cell_of(const std::string& name, table_format format) {
  const fz::cut_table table({{}, {}, {name}, {}, 1});
  table(5.0, 7.0);
  const std::string text = written(table, format);
  const std::string before = format == table_format::latex      ? "$7$ & "
                             : format == table_format::markdown ? "| 7 | "
                                                                : "\n7  ";
  const std::size_t first = text.find(before) + before.size();
  const std::size_t end = text.find_last_not_of(" &|$", text.find('1', first) - 1);
  return text.substr(first, end + 1 - first);
}

} // namespace

TEST_CASE("a table has the chosen times and levels, with exact ends and errors, in three formats") {
  const auto exact = [](double t) { return number::triangular(-1, 0, 1) + t; };
  const fz::cut_table table({{0.3}, {0, 0.5}, {}, {}, 3}, exact);
  for (int n = 0; n < 5; ++n) {
    table(number::triangular(-1.002, 0, 1.25) + n * 0.1, n * 0.1);
  }
  CHECK(text_of(table) ==
        "t    alpha  lower      upper     exact lower  exact upper  lower error  upper error\n"
        "0.3  0      -7.02e-01  1.55e+00  -7.00e-01    1.30e+00     2.00e-03     2.50e-01\n"
        "0.3  0.5    -2.01e-01  9.25e-01  -2.00e-01    8.00e-01     1.00e-03     1.25e-01\n");

  const fz::cut_table plain({{}, {0.25}, {"x", "y"}, {1}, 2});
  plain(std::array{triangle(), triangle::triangular(-2, 2, 202)}, 1.5);
  CHECK(written(plain, table_format::markdown) ==
        "| t   | component | alpha | lower    | upper   |\n"
        "| ---: | :--- | ---: | ---: | ---: |\n"
        "| 1.5 | y         | 0.25  | -1.0e+00 | 1.5e+02 |\n");
  CHECK(written(plain, table_format::latex) == R"(\begin{tabular}{rlrrr}
\hline
$t$   & component & $\alpha$ & lower  & upper             \\
\hline
$1.5$ & y         & $0.25$   & $-1.0$ & $1.5\times10^{2}$ \\
\hline
\end{tabular}
)");
}

TEST_CASE("a table tells late times apart, and prints times without their rounding") {
  const fz::cut_table chosen({{1.7e9 + 0.005}, {}, {}, {}, 1});
  const fz::cut_table all({{}, {0}});
  for (int n = 0; n < 10; ++n) {
    chosen(1.0 * n, 1.7e9 + n * 0.001);
    all(1.0, -0.3 + n * 0.1);
  }
  CHECK_THAT(text_of(chosen), mentions("\n1700000000.005  1      5e+00"));
  CHECK_THAT(text_of(all), mentions("\n 0    0 "));
}

TEST_CASE("a convergence table prints in the same formats") {
  const fz::convergence_table table{{{0.1, 2e-3, not_a_number}, {1e-5, HUGE_VAL, 4}}};
  CHECK_THAT(written(table, table_format::markdown),
             mentions("| 0.1        | 2.000000e-03   |        |\n"));
  CHECK_THAT(written(table, table_format::latex),
             mentions(R"($1\times10^{-5}$ & $\infty$                & $4.0000$ \\)"));
}

TEST_CASE("names stay text in each format") {
  CHECK(cell_of("a\nb\tc\x1b\xff", table_format::text) == "a b c\uFFFD\uFFFD");
  CHECK(cell_of("a|b\n*c* _d_ `e` [f](g) <h> &amp; \\ $i$ ~j~", table_format::markdown) ==
        R"(a\|b \*c\* \_d\_ \`e\` \[f\](g) \<h\> \&amp; \\ \$i\$ \~j\~)");
  CHECK(cell_of("\\input{a} 5% & #2_$^~\n<|>\" -- βΩé", table_format::latex) ==
        R"(\textbackslash{}input\{a\} 5\% \& \#2\_\$\textasciicircum{}\textasciitilde{} )"
        R"(\textless{}\textbar{}\textgreater{}\texttt{\char34} {-}{-} $\beta$$\Omega$é)");
  CHECK(cell_of("CO₂ s⁻³ −∂Αx", table_format::latex) ==
        R"(CO$_{2}$ s$^{-}$$^{3}$ $-$$\partial$$\mathrm{A}$x)");
}

TEST_CASE("a table refuses what it does not have") {
  const auto refusal = [](const fz::table_options& options) -> std::string {
    return error_of<std::invalid_argument>([&] {
             const fz::cut_table table(options);
             table(number(), 1.0);
             text_of(table);
           })
        .what();
  };
  CHECK_THAT(refusal({{1, 1.05}}), mentions("t = 1.05, which was not observed"));
  CHECK_THAT(refusal({{}, {0.25}}), mentions("alpha = 0.25, which is none of the 11 levels"));
  CHECK_THAT(refusal({{}, {}, {"a", "b"}}), mentions("2 names"));
  CHECK_THAT(refusal({{}, {}, {}, {3}}), mentions("no component 3"));
  CHECK_THAT(refusal({{}, {}, {}, {}, 0}), mentions("digits"));
  const fz::cut_table in_braces({});
  CHECK(text_of(in_braces) == "t  alpha  lower  upper\n");
  CHECK(text_of(fz::cut_table()) == text_of(in_braces));
}

#if defined(__cpp_lib_to_chars)
TEST_CASE("without to_chars, the CSV's digits are the same") {
  std::mt19937_64 random(5);
  std::vector<double> values{0,
                             -0.0,
                             0.1,
                             1e5,
                             1e-4,
                             1e-3,
                             123456789012345680000.0,
                             5e-324,
                             std::numeric_limits<double>::max()};
  while (values.size() < 500) {
    values.push_back(std::ldexp(static_cast<double>(random() >> random() % 64) + 0.1,
                                static_cast<int>(random() % 160) - 100));
  }
  for (const double x : values) {
    std::array<char, 64> digits{};
    std::to_chars(digits.data(), digits.data() + digits.size(), x);
    CHECK(fz::detail::shortest_digits(x) == digits.data());
  }
}
#endif
