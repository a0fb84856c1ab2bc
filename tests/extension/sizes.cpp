// Models with many inputs or many components, and the guesses that make questions on them quick.

#include <algorithm>
#include <numeric>

#include "support/test.hpp"

namespace {

using reals = std::vector<double>;
using numbers = std::vector<number>;
using function_of_all = std::function<double(const reals& x, double t, const reals& p)>;

struct draws {
  std::mt19937_64 random;

  explicit draws(int seed) : random(static_cast<unsigned>(seed)) {}
  double between(double low, double high) {
    return low + (high - low) * static_cast<double>(random() >> 11U) * 0x1p-53;
  }
  std::vector<std::size_t> order_of(std::size_t count) {
    std::vector<std::size_t> order(count);
    std::iota(order.begin(), order.end(), std::size_t{0});
    for (std::size_t n = count; n > 1; --n) {
      std::swap(order[n - 1], order[random() % n]);
    }
    return order;
  }
};

// x_i' = sum of coefficient p[parameter] x[source], where a missing source stands for 1.
struct linear_network {
  static constexpr std::size_t none = ~std::size_t{0};
  struct term {
    std::size_t target, source, parameter;
    double coefficient, from_time = -HUGE_VAL;
  };
  std::vector<term> terms;

  template <class X, class P>
  void operator()(const X& x, X& dxdt, double t, const P& p) const {
    for (const term& each : terms) {
      const auto rate = (t > each.from_time ? each.coefficient : 0) * p[each.parameter];
      dxdt[each.target] += each.source == none ? rate : rate * x[each.source];
    }
  }
};

auto solution_of(const linear_network& network, const numbers& p, const numbers& start,
                 double end) {
  return fz::extension_solution(fz::generic_system(network, p), start, 0, end);
}

number within(double low, double high) {
  return number::triangular(low, (low + high) / 2, high);
}

// f takes the alpha of a level to the two ends of its cut.
template <class Ends>
void check_cuts(const number& found, Ends f, double share = 1e-5) {
  const number exact = with_ends(f);
  CHECK(distance(found, exact) <= share * width(exact));
}

double share_of(const fz::influence_list& list, const std::string& name) {
  const auto found = std::find_if(list.begin(), list.end(),
                                  [&](const fz::influence& each) { return each.name == name; });
  REQUIRE(found != list.end());
  return found->share;
}

} // namespace

TEST_CASE("a short pulse of a quantity is found with many inputs, also where few of them have it") {
  const int seed = GENERATE(range(0, 8));
  draws draw(seed);
  const double unit = std::pow(10, draw.between(-6, 6));
  const double centre = draw.between(0.2, 0.8);
  const double half = draw.between(0.6, 1.5) / 512;
  const double gate = seed % 2 == 0 ? -1 : draw.between(0.5, 0.9);
  const bool is_box = seed % 4 < 2;
  CAPTURE(seed, unit, centre, half, gate);
  const numbers p{within(0.5, 1), within(2, 3), within(centre - 0.1, centre + 0.1), within(0, 1)};
  const auto run = solution_of({{{0, 0, 0, -1 / unit}}}, p, {1}, unit);
  const function_of_all g = [=](const reals& x, double t, const reals& own) {
    const double away = std::abs(t / unit - own[2]) / half;
    return x[0] + (away < 1 && own[3] > gate ? own[1] * (is_box ? 1 : 1 - away) : 0);
  };
  const double first = centre - 0.1 - (is_box ? half : 0);
  CHECK_THAT(run.largest(g).value.upper(0), near(std::exp(-0.5 * first) + 3, 1e-4));
  const number area = run.integral(g).value / unit;
  const double height = is_box ? 2 * half : half;
  CHECK_THAT(area.upper(0), near(2 * (1 - std::exp(-0.5)) + 3 * height, 1e-5));
  CHECK_THAT(area.lower(0), near(1 - std::exp(-1.0) + (gate < 0 ? 2 * height : 0), 1e-5));
  const function_of_all above = [=](const reals& x, double t, const reals& own) {
    return g(x, t, own) - 1.2;
  };
  CHECK_THAT(run.time_to(above).value.lower(0) / unit, near(centre - 0.1 - half / 2, half / 1.9));
}

TEST_CASE("peaks, integrals and times of a smooth quantity with many inputs, at any pace") {
  const int seed = GENERATE(range(0, 6));
  draws draw(seed);
  const double end = std::pow(10, draw.between(-3, 3)) * (seed % 3 == 2 ? -1 : 1);
  const double pace = std::pow(10, draw.between(0.7, 2.8));
  const double size = std::pow(10, draw.between(-9, 9));
  CAPTURE(seed, end, pace, size);
  // A damped wave: k = p[0], and its height is p[1] p[2].
  const numbers p{within(20, 25), within(1, 2), within(3, 4)};
  const auto run = solution_of({{{0, 0, 0, -1 / end}}}, p, {size}, end);
  const function_of_all g = [=](const reals& x, double t, const reals& own) {
    return own[1] * own[2] * x[0] * std::sin(pace * t / end);
  };
  const auto ends_of = [&](auto f) {
    return [=](double alpha) {
      const double in = alpha / 2;
      return std::pair(size * (1 + in) * (3 + in) * f(25 - 5 * in),
                       size * (2 - in) * (4 - in) * f(20 + 5 * in));
    };
  };
  const auto peak_time = [=](double k) { return std::atan(pace / k) / pace; };
  check_cuts(run.largest(g).value, ends_of([=](double k) {
               return std::exp(-k * peak_time(k)) * std::sin(pace * peak_time(k));
             }));
  check_cuts(run.integral(g).value / end, ends_of([=](double k) {
               return (pace - std::exp(-k) * (k * std::sin(pace) + pace * std::cos(pace))) /
                      (k * k + pace * pace);
             }));
  check_cuts(
      run.time_of_largest(g).value / end,
      [=](double alpha) {
        return std::pair(peak_time(25 - 2.5 * alpha), peak_time(20 + 2.5 * alpha));
      },
      1e-3);
}

TEST_CASE("of many inputs, all that matter are found, however little and however late") {
  const int seed = GENERATE(range(0, 6));
  draws draw(seed);
  const auto count = static_cast<std::size_t>(draw.between(130, seed == 0 ? 200 : 1500));
  const std::vector<std::size_t> order = draw.order_of(count);
  CAPTURE(seed, count);
  // With seed 0, each of the others adds a little.
  linear_network feeds;
  for (std::size_t n = 0; n < (seed == 0 ? count : 12); ++n) {
    const double size = n < 12 ? std::pow(10, draw.between(-3, 0)) : 2e-6;
    feeds.terms.push_back(
        {0, linear_network::none, order[n], n % 3 == 0 ? -size : size, n % 4 == 1 ? 2 : -HUGE_VAL});
  }
  const auto reach = [&](double t) {
    double sum = 0;
    for (const auto& each : feeds.terms) {
      sum += std::abs(each.coefficient) * std::max(t - std::max(each.from_time, 0.0), 0.0);
    }
    return sum;
  };
  const auto ends_at = [&](double t) {
    return
        [own = reach(t)](double alpha) { return std::pair(own * (alpha - 1), own * (1 - alpha)); };
  };
  const numbers p(count, within(-1, 1));
  const function_of_all g = [](const reals& x, double, const reals&) { return x[0]; };
  const auto answer = solution_of(feeds, p, {0}, 4).at(g, 4);
  check_cuts(answer.value, ends_at(4));
  const auto witness = answer.witness().upper;
  CHECK(witness.parameters[order[0]] == -1);
  CHECK(std::count(witness.is_fuzzy.begin(), witness.is_fuzzy.end(), false) == 1);
  if (seed > 0) {
    const fz::influence_list shares = answer.influences();
    CHECK(shares.size() == count);
    CHECK_THAT(share_of(shares, "p[" + std::to_string(order[2]) + ']'),
               near(4 * feeds.terms[2].coefficient / reach(4), 1e-5));
  }

  fz::extension_stepper<numbers> stepper;
  numbers x{0};
  const auto system = fz::generic_system(feeds, p);
  ode::integrate_n_steps(std::ref(stepper), system, x, 0.0, 1.0, 4,
                         [&](const numbers& y, double t) { check_cuts(y[0], ends_at(t)); });
  const function_of_all with_another =
      [k = order.back()](const reals& y, double, const reals& own) { return y[0] + own[k]; };
  CHECK_THAT(stepper.range_of(system, with_another).upper(0), near(reach(4) + 1, 1e-4));
  CHECK(stepper.witness(0).upper.parameters[order[1]] == 1);
}

TEST_CASE("an input that matters only together with others, or only at an extreme, is found") {
  draws draw(GENERATE(range(0, 4)));
  const std::vector<std::size_t> at = draw.order_of(400);
  const function_of_all g = [at](const reals&, double, const reals& p) {
    double sum = 0;
    for (std::size_t n = 0; n < 20; ++n) {
      sum += p[at[n]];
    }
    return sum + p[at[20]] * p[at[21]] + std::max(sum - 19, 0.0) * std::max(p[at[22]] - 0.5, 0.0);
  };
  const number found = solution_of({}, numbers(400, within(-1, 1)), {0}, 1).at(g, 1).value;
  CHECK_THAT(found.lower(0), near(-21, 1e-4));
  CHECK_THAT(found.upper(0), near(21.5, 1e-4));
}

TEST_CASE("fuzzy starts that do not matter are idle too") {
  linear_network decays;
  for (std::size_t i = 0; i < 200; ++i) {
    decays.terms.push_back({i, i, 0, -1});
  }
  const function_of_all g = [](const reals& x, double, const reals&) { return x[7] - x[150]; };
  check_cuts(solution_of(decays, {1}, numbers(200, within(1, 3)), 1).at(g, 1).value,
             [](double alpha) {
               return std::pair(2 * (alpha - 1) / std::exp(1), 2 * (1 - alpha) / std::exp(1));
             });
}

// The answer is a sum of waves of one input each, so the width of each is its share.
TEST_CASE("influences on an answer with many extremes") {
  const int seed = GENERATE(range(0, 6));
  draws draw(seed);
  const std::size_t count = 2 + 2 * static_cast<std::size_t>(seed);
  reals heights(count);
  reals paces(count);
  for (std::size_t i = 0; i < count; ++i) {
    heights[i] = i == 1 ? 0 : draw.between(0.2, 1);
    paces[i] = seed == 5 || i > 3 ? draw.between(0.2, 1.5) : draw.between(2, 7);
  }
  const function_of_all g = [=](const reals&, double, const reals& p) {
    double sum = 0;
    for (std::size_t i = 0; i < count; ++i) {
      sum += heights[i] * std::sin(paces[i] * p[i]);
    }
    return sum;
  };
  const fz::influence_list shares =
      solution_of({}, numbers(count, within(-1, 1)), {0}, 1).at(g, 1).influences();
  reals widths(count);
  for (std::size_t i = 0; i < count; ++i) {
    widths[i] = heights[i] * std::sin(std::min(paces[i], pi / 2));
  }
  for (std::size_t i = 0; i < count; ++i) {
    CAPTURE(seed, i);
    CHECK_THAT(share_of(shares, "p[" + std::to_string(i) + ']'),
               near(widths[i] / std::accumulate(widths.begin(), widths.end(), 0.0), 1e-5));
  }
}

// Explicit steps would take hours. The start is a mode of the diffusion, so it keeps its shape.
TEST_CASE("a stiff chain, ring or grid of any size and numbering takes implicit steps") {
  const auto [rows, columns, is_closed] = GENERATE(table<std::size_t, std::size_t, bool>(
      {{1, 65, false}, {1, 701, false}, {1, 602, true}, {9, 11, false}, {3, 40, true}}));
  const bool is_shuffled = GENERATE(false, true);
  // Without it, some cells lie on a node of the wave, and hold nothing but rounding noise.
  const double offset = GENERATE(2, 0);
  CAPTURE(rows, columns, is_closed, is_shuffled, offset);
  std::vector<std::size_t> cell = draws(1).order_of(rows * columns);
  if (!is_shuffled) {
    std::sort(cell.begin(), cell.end());
  }
  const double angle = (is_closed ? 2 : 1) * pi / static_cast<double>(columns);
  const double conduction = 1 / (2 - 2 * std::cos(angle));
  linear_network heat;
  const auto join = [&](std::size_t a, std::size_t b, double rate) {
    for (const auto& [own, other] : {std::pair(cell[a], cell[b]), std::pair(cell[b], cell[a])}) {
      heat.terms.insert(heat.terms.end(), {{own, own, 0, -rate}, {own, other, 0, rate}});
    }
  };
  numbers start(rows * columns);
  for (std::size_t n = 0; n < start.size(); ++n) {
    const std::size_t column = n % columns;
    start[cell[n]] = offset + std::cos(angle * (static_cast<double>(column) + 0.5));
    if (column + 1 < columns || is_closed) {
      join(n, n - column + (column + 1) % columns, conduction);
    }
    if (n >= columns) {
      join(n, n - columns, offset > 0 ? 1e7 : conduction);
    }
  }
  const function_of_all g = [k = cell[0]](const reals& x, double, const reals&) { return x[k]; };
  const number found = solution_of(heat, {1}, start, 2).at(g, 2).value;
  CHECK_THAT(found.upper(0), near(offset + std::cos(angle / 2) * std::exp(-2), 1e-6));
}

// All cells have the same rate, so their contents are Poisson's distribution.
TEST_CASE("a front runs through a long, stiff chain that began empty") {
  const double rate = GENERATE(300.0, 2000.0);
  linear_network chain{{{0, 0, 0, -rate}}};
  for (std::size_t i = 1; i < 300; ++i) {
    chain.terms.insert(chain.terms.end(), {{i, i - 1, 0, rate}, {i, i, 0, -rate}});
  }
  numbers start(300);
  start[0] = 1;
  const auto run = solution_of(chain, {1}, start, 100);
  for (const std::size_t i : {3U, 60U, 250U}) {
    const function_of_all g = [i](const reals& x, double, const reals&) { return x[i]; };
    const auto n = static_cast<double>(i);
    const double exact = std::exp(n * std::log(n) - n - std::lgamma(n + 1));
    CHECK_THAT(run.at(g, n / rate).value.upper(0), near(exact, 1e-5 * exact));
  }
}

TEST_CASE("a size beyond a limit is refused, and the limit is named") {
  const function_of_all first = [](const reals& x, double, const reals&) { return x[0]; };
  CHECK_THROWS_WITH(solution_of({}, {}, {0}, 1).observe(first, 1e-9, [](const number&, double) {}),
                    mentions("1000000000 outputs, and the limit is 100000000"));
  const function_of_all total = [](const reals&, double, const reals& p) {
    return std::accumulate(p.begin(), p.end(), 0.0);
  };
  CHECK_THROWS_WITH(solution_of({}, numbers(20'500, within(0, 1)), {0}, 1).at(total, 1),
                    mentions("20500 fuzzy inputs") && mentions("the limit is 20000"));
}
