// Questions and events at the time of an edit.

#include "support/test.hpp"

namespace {

const number rate = number::triangular(0.09, 0.1, 0.11);
const auto decay = [](const auto& x, auto& dxdt, const auto&, const auto& k, const auto&) {
  dxdt = -k * x;
};
const auto level = [](double x, double, double, double) { return x; };
const auto add_100 = [](double& x, double, double) { x += 100; };
const auto halve = [](double& x, double, double) { x /= 2; };

using rise = std::function<double(double x, double t, double k, double lag)>;
using change = std::function<void(double& x, double k, double lag)>;

// One type of model for all: a timed event, between two that rise.
auto model_of(
    const number& k, const number& lag, const rise& first, const change& first_edit,
    const std::vector<double>& times, const change& timed_edit,
    const rise& last = [](auto...) { return -1; }, const change& last_edit = add_100) {
  return fz::with_events(fz::generic_system(decay, k, lag), fz::when(first, first_edit),
                         fz::at_times(times, timed_edit), fz::when(last, last_edit));
}
using model = decltype(model_of(rate, rate, {}, {}, {}, {}));

const rise never = [](auto...) { return -1; };
const rise leaves_1 = [](double x, double, double, double) { return 1 - x; };
rise at(double time) {
  return [=](double, double t, double, double) { return t - time; };
}

// The ends of a solution that falls with k.
template <class Exact>
number over(const number& k, Exact exact) {
  return with_ends([&](double alpha) {
    return std::pair(exact(k.cut(alpha).upper()), exact(k.cut(alpha).lower()));
  });
}

// In calls of `steps` steps, each by a fresh stepper. The inputs must be crisp for more than one.
number stepped(const model& system, number x, double start, double dt, int calls,
               std::size_t steps) {
  for (int n = 0; n < calls; ++n) {
    start = ode::integrate_n_steps(fz::extension_stepper<number>(), system, x, start, dt, steps);
  }
  return x;
}

} // namespace

TEST_CASE("a sliver of a step does not leak into a later window") {
  const number expected = over(10 * rate, [](double k) { return std::exp(-2 * k); });
  const auto nothing = [](double&, double, double) {};
  const std::vector<double> times =
      GENERATE(std::vector{0.3, 0.1 * 3}, std::vector{0.3, 0.3 + 1e-13}, std::vector<double>{});
  const rise rises[] = {never, at(0), [](double, double t, double, double lag) { return t - lag; },
                        leaves_1};
  const rise& g = rises[GENERATE(0, 1, 2, 3)];
  const fz::extension_solution run(
      model_of(10 * rate, number::triangular(0, 0.5, 1), g, nothing, times, nothing), number(1), 0,
      5);
  CHECK(distance(run.largest(level, 2, 5).value, expected) < 1e-6);
}

TEST_CASE("the state at the start includes an edit that rises there") {
  const rise rises[] = {at(0.3), at(0.1 * 3), leaves_1};
  const rise& g = rises[GENERATE(0, 1, 2)];
  const fz::extension_solution run(model_of(rate, 0, g, add_100, {}, halve), number(1), 0.3, 5);
  CHECK(distance(run.at(level, 0.3).value, number(101)) < 1e-9);
  CHECK(distance(run.smallest(level, 0.3, 1.3).value,
                 over(rate, [](double k) { return 101 * std::exp(-k); })) < 1e-4);
}

TEST_CASE("events of both kinds at one time go in the order written, after the output") {
  const number k = number::triangular(0.08, 0.1, 0.12);
  const double start = GENERATE(0, -7);
  // Each is 8, but for rounding.
  const double first = GENERATE(8.0, 8 - 2e-15, 8 + 4e-15);
  const double last = GENERATE(8.0, 8 - 2e-15, 8 + 4e-15);
  const bool is_listed = GENERATE(true, false);
  CAPTURE(start, first, last, is_listed);
  const change triple = [](double& x, double, double) { x *= 3; };
  const auto system = [&](const number& own) {
    return is_listed ? model_of(own, 0, at(first), halve, {8}, add_100, at(last), triple)
                     : model_of(own, 0, at(first), halve, {}, halve, at(last), add_100);
  };
  const auto before = [&](double own) { return 100 * std::exp(-own * (8 - start)); };
  const auto after = [&](double own) {
    return (is_listed ? 3 : 1) * (before(own) / 2 + 100) * std::exp(-4 * own);
  };

  const fz::extension_solution run(system(k), number(100), start, 12);
  CHECK(distance(run.at(level, 12).value, over(k, after)) < 1e-4);
  CHECK(distance(run.at(level, 8).value, over(k, before)) < 1e-4);
  const auto steps = static_cast<std::size_t>(10 * (8 - start));
  CHECK(distance(stepped(system(k), 100, start, 0.1, 1, steps), over(k, before)) < 1e-4);
  CHECK(distance(stepped(system(k), 100, start, 0.1, 1, steps + 40), over(k, after)) < 1e-4);
  CHECK(distance(stepped(system(0.1), 100, start, 0.1, static_cast<int>(steps) + 40, 1),
                 number(after(0.1))) < 1e-4);
}

TEST_CASE(
    "a g that jumps where two calls meet rises once, and one need not be defined before the "
    "start") {
  const rise jump = [](double, double t, double, double) { return t >= 0.3 ? 1 : -1; };
  CHECK(stepped(model_of(0, 0, jump, add_100, {}, halve), 0, -0.7, 0.1, 20, 1) == number(100));
  const rise root = [](double, double t, double, double) { return 1 + std::sqrt(t - 2); };
  CHECK(stepped(model_of(0, 0, root, add_100, {2}, halve), 1, 2, 0.1, 1, 3) == number(0.5));
}

TEST_CASE("repeated doses may come late by a fuzzy lag from zero") {
  const double period = GENERATE(24.0, 0.7, 86'400);
  const int form = GENERATE(0, 1, 2);
  CAPTURE(period, form);
  const rise g = [=](double, double t, double, double lag) {
    return form == 0   ? std::fmod(t, period) - lag
           : form == 1 ? std::fmod(t - lag, period)
                       : std::remainder(t - lag, period);
  };
  const number lag = number::triangular(0, 0.02, 0.08) * period;
  const double k = 1 / period;
  const model system = model_of(k, lag, g, add_100, {}, halve);
  // After four doses.
  const auto expected = [&](double t) {
    return over(-lag, [&](double early) {
      double sum = 0;
      for (int n = 0; n < 4; ++n) {
        sum += 100 * std::exp(-k * (t + early - n * period));
      }
      return sum;
    });
  };
  const fz::extension_solution run(system, number(0), 0, 3.7 * period);
  CHECK(distance(run.at(level, 3.7 * period).value, expected(3.7 * period)) < 1e-4);
  CHECK(distance(stepped(system, 0, 0, period / 4, 1, 16), expected(4 * period)) < 1e-4);
}

TEST_CASE("a float state leaves crisp parameters their digits") {
  using single = fz::fuzzy_number<float, 2>;
  const auto end_of = [](const auto& system) {
    single x = single::triangular(0, 1, 2);
    fz::extension_stepper<single>().do_step(system, x, 1.7e9, 100.0);
    return x.lower(0);
  };
  const auto ramp = [](float, float& dxdt, double t, const auto& since) {
    dxdt = static_cast<float>(t - since);
  };
  CHECK_THAT(end_of(fz::with_parameters(ramp, 1.7e9 + 60)), near(-1000, 0.1));
  CHECK_THAT(end_of(fz::with_parameters(ramp, 1'700'000'060)), near(-1000, 0.1));
}
