// Writes the files that read_samples.py checks into the current folder, with a progress bar.

#include <array>
#include <clocale>
#include <cmath>
#include <cstdio>
#include <locale>
#include <odeint_fuzzy/number/arithmetic.hpp>
#include <odeint_fuzzy/observer/csv_writer.hpp>
#include <odeint_fuzzy/observer/observe_all.hpp>
#include <odeint_fuzzy/observer/progress_bar.hpp>
#include <odeint_fuzzy/observer/svg.hpp>
#include <string>
#include <vector>

namespace {

namespace fz = odeint_fuzzy;
using number = fz::fuzzy_number<double, 3>;

struct decimal_comma : std::numpunct<char> {
  char do_decimal_point() const override { return ','; }
  char do_thousands_sep() const override { return '.'; }
  std::string do_grouping() const override { return "\3"; }
};

template <class StateAt>
void write_run(const std::string& name, int count, StateAt state_at,
               const std::vector<std::string>& names = {}) {
  const fz::svg_plot plot(names.empty() ? name : names.front(), names);
  fz::observe_all both(plot, fz::csv_writer(name + ".csv", names));
  for (int n = 0; n < count; ++n) {
    both(state_at(n), 1000.1 * n);
  }
  plot.save(name + ".svg");
}

// One spike up and one down among a million small states, with a switch at every tenth.
void write_long_run() {
  fz::plot_options options;
  options.membership_time = 777'777.2;
  const fz::svg_plot plot(options);
  const fz::progress_bar progress(0, 1e6);
  const number small = number::triangular(-1, 0, 1);
  std::vector<number> x(6, small);
  for (int n = 0; n <= 1'000'000; ++n) {
    x[0] = n == 777'777   ? number::triangular(-1, 0, 100)
           : n == 123'457 ? number::triangular(-50, 0, 1)
                          : small;
    plot(x, n);
    progress(x, n);
    if (n % 10 == 0) {
      plot({static_cast<double>(n), 1, fz::differentiability::i, fz::differentiability::ii,
            fz::switch_cause::rule});
    }
  }
  plot.save("long.svg");
}

// Each kind of plot, with a wider overlay, on a run of `count` states.
template <class StateAt>
void write_kinds(const std::string& name, int count, StateAt state_at,
                 const std::vector<std::string>& names = {}) {
  for (const std::string kind : {"overlay", "log", "phase", "log_phase"}) {
    fz::plot_options options{names.empty() ? name : names.front(), names};
    options.log_values = kind == "log" || kind == "log_phase";
    options.log_time = kind == "log";
    options.phase_plane = kind == "phase" || kind == "log_phase";
    const fz::svg_plot plot(options);
    const fz::svg_plot over = plot.overlay(options.title);
    for (int n = 0; n < count; ++n) {
      auto x = state_at(n);
      plot(x, n);
      x[0] = x[0] * number::triangular(0.5, 1, 2);
      over(x, n);
    }
    plot.save((name + '_').append(kind).append(".svg"));
  }
}

} // namespace

int main(int argc, char** argv) try {
  std::setlocale(LC_ALL, "");
  std::locale::global(std::locale(std::locale::classic(), new decimal_comma));
  if (argc > 1) {
    write_run(argv[1], 2, [](int) { return 1.0; });
    return 0;
  }
  const std::vector<std::string> hostile{"</text><script>&\"'", "=1+1",    " @SUM(A1)", "-2,\n3",
                                         "Größe α 😀",           "\x01\xff"};
  write_run(
      "hostile", 3,
      [&](int n) {
        return std::vector<number>(hostile.size(), number::triangular(-1.0 / 3, 0.1, 1234.5 + n));
      },
      hostile);
  std::string title;
  for (int n = 0; n < 12; ++n) {
    title += "plasma level " + std::to_string(n) + ' ';
  }
  write_run("wordy", 2, [](int n) { return number(n); }, {title});
  write_run("empty", 0, [](int) { return number(); });
  write_run("single", 1, [](int) { return number(); });
  write_run("crisp", 50, [](int n) { return std::array{n / 7.0, 2.0}; });
  write_run("extreme", 5, [](int n) {
    return std::array{number::triangular(1e-300, 2e-300, (3 + n) * 1e-300),
                      number::triangular(-1e300, 0, n * 1e300),
                      number::triangular(-1.7e308, 0, 1.7e308),
                      number::triangular(1, 1 + 1e-11, 1 + 2e-11)};
  });
  write_kinds("hostile", 5,
              [](int n) {
                return std::array{number::triangular(1, 2, 3) * std::pow(10, -n),
                                  number::triangular(4, 5, 7) + n};
              },
              {hostile[0], hostile[5]});
  write_kinds("signs", 5, [](int n) {
    return std::array{number::triangular(-1, 0, 3) + n, number(-n)};
  });
  write_kinds("extreme", 3, [](int n) {
    return std::array{number::triangular(1e-300, 1, 1e300),
                      number::triangular(1, 1, 1 + n * 1e-11)};
  });
  write_kinds("empty", 0, [](int) { return std::array<number, 2>(); });
  write_kinds("circle", 7000, [](int n) {
    return std::array<number, 2>{2 + std::cos(n), 2 + std::sin(n)};
  });
  write_run("crossed", 2, [](int n) {
    number u;
    u.set_ends(0, n, -n);
    return u;
  });
  write_long_run();
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
