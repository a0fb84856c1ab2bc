// Random linear compartment networks, against the matrix exponential.

#include "support/test.hpp"

#ifndef NETWORKS
#define NETWORKS 36
#endif

namespace {

using cuts = fz::fuzzy_number<double, 3>;
using factors = std::array<double, 3>;
using matrix = std::vector<std::vector<long double>>;

matrix product(const matrix& a, const matrix& b) {
  matrix c(a.size(), std::vector<long double>(a.size()));
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t k = 0; k < a.size(); ++k) {
      for (std::size_t j = 0; j < a.size(); ++j) {
        c[i][j] += a[i][k] * b[k][j];
      }
    }
  }
  return c;
}

// By scaling and squaring. With its diagonal shifted, `a` has no negative entry, so nothing cancels
// and the small entries keep their digits.
matrix exponential(matrix a, long double time) {
  long double shift = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    shift = std::max(shift, -a[i][i]);
  }
  const int squarings = std::max(std::ilogb(shift * time) + 1, 0);
  const long double h = std::ldexp(time, -squarings);
  matrix term(a.size(), std::vector<long double>(a.size()));
  for (std::size_t i = 0; i < a.size(); ++i) {
    a[i][i] += shift;
    term[i][i] = std::exp(-shift * h);
  }
  matrix sum = term;
  for (int n = 1; n < 32; ++n) {
    term = product(term, a);
    for (std::size_t i = 0; i < a.size(); ++i) {
      for (std::size_t j = 0; j < a.size(); ++j) {
        sum[i][j] += term[i][j] *= h / n;
      }
    }
  }
  for (int n = 0; n < squarings; ++n) {
    sum = product(sum, sum);
  }
  return sum;
}

struct network {
  // It leaves the network if `to` is `from`. Its rate is scaled by one of the fuzzy factors.
  struct transfer {
    std::size_t from, to, factor;
    double rate;
  };

  static constexpr double period = 1.5;
  static constexpr int periods = 3;

  std::vector<transfer> transfers;
  // A component is its compartment's mass times its unit.
  std::vector<double> units, masses;
  // Into the first compartment, at the start of each period.
  double dose;
  std::size_t asked;

  explicit network(unsigned seed) : dose(seed % 2) {
    std::mt19937_64 random(seed);
    const auto decades = [&](double first) {
      return std::pow(10, std::uniform_real_distribution<>(first, first + 10)(random));
    };
    const std::size_t size = 2 + random() % 11;
    for (std::size_t k = 0; k < size; ++k) {
      units.push_back(decades(-5));
      masses.push_back(k == 0 || random() % 2 == 0 ? 1 : 0);
      transfers.push_back({k, std::min(k + 1, size - 1), random() % 3, decades(-3)});
      if (random() % 2 == 0) {
        transfers.push_back({k, random() % size, random() % 3, decades(-3)});
      }
    }
    asked = random() % size;
  }

  template <class X, class P>
  void operator()(const X& x, X& dxdt, double /*t*/, const P& p) const {
    std::fill(dxdt.begin(), dxdt.end(), 0.0);
    for (const transfer& each : transfers) {
      const auto flow = each.rate * p[each.factor] * x[each.from];
      dxdt[each.from] -= flow;
      if (each.to != each.from) {
        dxdt[each.to] += flow * (units[each.to] / units[each.from]);
      }
    }
  }

  auto system() const {
    const cuts factor = cuts::triangular(0.8, 1, 1.3);
    const auto give = [amount = dose * units[0]](auto& x, const auto&) { x[0] += amount; };
    const std::vector<double> times{0, period, 2 * period};
    return fz::with_events(fz::generic_system(*this, std::array{factor, factor, factor}),
                           fz::at_times(dose > 0 ? times : std::vector<double>(), give));
  }

  std::vector<cuts> start() const {
    std::vector<cuts> x;
    for (std::size_t k = 0; k < units.size(); ++k) {
      x.emplace_back(masses[k] * units[k]);
    }
    return x;
  }

  template <class Factors>
  double exact(const Factors& p) const {
    matrix rates(units.size(), std::vector<long double>(units.size()));
    for (const transfer& each : transfers) {
      const long double rate = static_cast<long double>(each.rate) * p[each.factor];
      rates[each.from][each.from] -= rate;
      rates[each.to][each.from] += each.to == each.from ? 0 : rate;
    }
    const matrix step = exponential(rates, period);
    matrix x(units.size(), std::vector<long double>(units.size()));
    for (std::size_t k = 0; k < units.size(); ++k) {
      x[k][0] = masses[k];
    }
    for (int n = 0; n < periods; ++n) {
      x[0][0] += dose;
      x = product(step, x);
    }
    return static_cast<double>(x[asked][0]) * units[asked];
  }

  void check(const cuts& u, const fz::cut_witness<double>& witness) const {
    // A cut can be narrower than rounding, and a decay can underflow.
    const double margin = 1e-4 * (u.upper(0) - u.lower(0)) + 1e-9 * u.upper(0) + 1e-240;
    CHECK_THAT(u.lower(0), near(exact(witness.lower.parameters), margin));
    CHECK_THAT(u.upper(0), near(exact(witness.upper.parameters), margin));
    for (unsigned corner = 0; corner < 8; ++corner) {
      const auto end = [&](unsigned bit) { return (corner & bit) == 0 ? 0.8 : 1.3; };
      CHECK_THAT(exact(factors{end(1), end(2), end(4)}),
                 near((u.lower(0) + u.upper(0)) / 2, (u.upper(0) - u.lower(0)) / 2 + margin));
    }
  }
};

} // namespace

TEST_CASE("networks whose rates and units span ten decades agree with the matrix exponential") {
  const unsigned seed = GENERATE(range(0U, unsigned{NETWORKS}));
  CAPTURE(seed);
  const network model(seed);
  const double end = network::periods * network::period;
  if (seed % 3 > 0) {
    const auto g = [k = model.asked](const auto& x, double, const auto&) { return x[k]; };
    const auto found = fz::extension_solution(model.system(), model.start(), 0, end).at(g, end);
    model.check(found.value, found.witness());
  } else {
    fz::extension_stepper<std::vector<cuts>> stepper;
    std::vector<cuts> x = model.start();
    ode::integrate_n_steps(std::ref(stepper), model.system(), x, 0.0, end / 2, 2);
    model.check(x[model.asked], stepper.witness(model.asked));
  }
}
