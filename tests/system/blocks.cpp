// Large states of a generic system, which take their steps in blocks of levels.

#include <algorithm>

#include "support/test.hpp"

namespace {

using race = fz::detail::race;

// A ring of cells. It notes the times of its calls, and fails in a way that the test chooses.
struct ring {
  std::shared_ptr<std::vector<double>> calls = std::make_shared<std::vector<double>>();
  double growth = 0, drain = 0, throws_after = HUGE_VAL;

  template <class X, class K>
  void operator()(const X& x, X& dxdt, double t, const K& k) const {
    calls->push_back(t);
    if (t > throws_after) {
      throw std::runtime_error("too late");
    }
    for (std::size_t i = 0; i + 1 < x.size(); ++i) {
      dxdt[i] += k * (x[(i + 1) % (x.size() - 1)] - x[i]) + std::sin(t) + growth * x[i] * x[i];
    }
    dxdt[0] += sqrt(k - drain * t);
  }

  bool has_gone_back() const {
    return std::adjacent_find(calls->begin(), calls->end(),
                              [](double a, double b) { return b < a - 0.03; }) != calls->end();
  }
};

template <class State>
struct outcome {
  std::vector<State> seen;
  std::string error;
  std::size_t steps = 0;

  bool operator==(const outcome& other) const {
    return seen == other.seen && error == other.error && steps == other.steps;
  }
};

// The observer edits the state once. The last state seen is the one that the run has left.
template <std::size_t Steps, class Number>
auto run(race::way way, const ring& model, std::vector<Number> x, const Number& k,
         const std::vector<double>& outputs) {
  race::pinned = way;
  outcome<std::vector<Number>> found;
  fz::adams_glm<Steps, std::vector<Number>> stepper;
  const fz::generic_system system(model, k);
  try {
    found.steps = ode::integrate_times(std::ref(stepper), system, x, outputs, 0.005,
                                       [&](std::vector<Number>& y, double) {
                                         y[3] += found.seen.size() == 2 ? 0.5 : 0;
                                         found.seen.push_back(y);
                                       });
    ode::integrate_n_steps(std::ref(stepper), system, x, outputs.back(), 0.005, 150);
  } catch (const std::exception& error) {
    found.error = error.what();
  }
  found.seen.push_back(x);
  race::pinned = race::way::fastest;
  return found;
}

template <std::size_t Steps, class Number>
void check_blocks(unsigned seed, const Number& k) {
  std::mt19937 random(seed);
  const auto draw = [&](double low, double high) {
    return std::uniform_real_distribution<>(low, high)(random);
  };
  std::vector<Number> start(32 + random() % 20);
  for (Number& u : start) {
    u = seed % 2 == 0 ? Number(draw(-1, 1)) : draw(-1, 1) * k;
  }
  start.back() = k;
  std::vector<double> outputs{0};
  for (int n = 0; n < 3; ++n) {
    outputs.push_back(outputs.back() + (seed % 3 == 0 ? 0.4 : draw(0.2, 0.5)));
  }
  ring single;
  single.growth = seed % 8 == 5 ? 1.2 : 0;
  single.drain = seed % 8 == 6 ? draw(0.7, 1.5) : 0;
  single.throws_after = seed % 8 == 7 ? draw(0.5, 1.2) : HUGE_VAL;
  ring blocked = single;
  blocked.calls = ring().calls;
  CAPTURE(seed, Steps);
  const auto expected = run<Steps>(race::way::whole, single, start, k, outputs);
  CHECK(expected.error.empty() == (seed % 8 < 5));
  CHECK(run<Steps>(race::way::slices, blocked, start, k, outputs) == expected);
  CHECK(blocked.has_gone_back());
  CHECK_FALSE(single.has_gone_back());
}

} // namespace

TEST_CASE("blocks of levels give the bits of single steps, and their errors") {
  const unsigned seed = GENERATE(range(0U, 8U));
  check_blocks<4>(seed, number::triangular(0.9, 1, 1.2));
  check_blocks<2>(seed, run_time_number::triangular(0.9, 1, 1.2, fz::alpha_grid(5 + 3 * seed)));
}
