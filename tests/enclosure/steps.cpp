// Single steps of the proof, so long and so wide that each term of their bounds is needed.

#include <odeint_fuzzy/enclosure/enclosure_stepper.hpp>

#include "support/test.hpp"

namespace {

namespace proof = fz::detail::proof;
using proof::interval;
using piece = proof::piece<>;
using terms = std::vector<proof::term>;

// f(inputs, t) gives the derivatives. The last `parameters` of the inputs are steady.
template <class Function>
proof::tape tape_of(std::size_t components, std::size_t parameters, Function f) {
  proof::tape system;
  terms inputs;
  while (inputs.size() < components + parameters) {
    inputs.push_back(
        proof::term::variable(system, proof::operation::input, inputs.size() >= components));
  }
  for (const proof::term& each :
       f(inputs, proof::term::variable(system, proof::operation::time, false))) {
    system.derivatives.push_back(each.node_on(system));
  }
  return system;
}

proof::term sine(const proof::term& x) {
  return proof::term::apply(proof::primitive::sin, x);
}

// A parameter with a width that is no axis is a disturbance.
piece piece_of(const std::vector<interval>& box, std::size_t components,
               const std::vector<std::size_t>& axes = {}, double start = 0) {
  piece set;
  set.box = box;
  set.basis = std::make_shared<const proof::monomials<>>(axes.size(), 6);
  set.disturbance_error = axes.empty() && box.size() > components ? 0.2 : 0;
  set.begin(axes, components, start);
  set.past.horizon = 100;
  return set;
}

// The longest of h, h / 2, ... that is taken.
double step(piece& set, const proof::tape& system, double h, proof::sweep<piece>* swept = nullptr) {
  while (!proof::validated_step<piece>().attempt(set, system, set.time + h, swept)) {
    h /= 2;
  }
  return h;
}

proof::logged_leg leg_to(double end, const proof::tape& system, bool is_edit = false) {
  return {std::make_shared<const std::vector<proof::tape>>(1, system), end, true, is_edit, 1};
}

} // namespace

TEST_CASE("a disturbance's bound holds what it does through the system within the step") {
  piece set = piece_of({0, 0, {-1, 1}}, 2);
  const double h = step(set,
                        tape_of(2, 1,
                                [](const terms& x, auto) {
                                  return terms{x[1], x[2]};
                                }),
                        1);
  CHECK(set.hull()[1].upper() >= h);
  CHECK(set.hull()[0].upper() >= h * h / 2);
  CHECK(set.hull()[0].upper() < 0.51 * h * h);
}

TEST_CASE("the box of a step holds the disturbed solutions too") {
  // On the undisturbed one, which is at rest, the square has no slope.
  piece set = piece_of({0, {-1, 1}}, 1);
  const double h =
      step(set, tape_of(1, 1, [](const terms& x, auto) { return terms{x[1] + square(x[0])}; }), 1);
  CHECK(set.hull()[0].upper() >= std::tan(h));
}

TEST_CASE("a disturbance may act more strongly than in the middle of its factor's range") {
  piece set = piece_of({0, {-1, 1}}, 1, {}, 1.4);
  const double h =
      step(set, tape_of(1, 1, [](const terms& x, auto t) { return terms{x[1] * sine(t)}; }), 0.3);
  CHECK(set.hull()[0].upper() >= std::cos(1.4) - std::cos(1.4 + h));
}

TEST_CASE("the residual of a kink is carried, in a step and in an edit") {
  const proof::tape system = tape_of(2, 0, [](const terms& x, auto) {
    return terms{0.0, abs(x[0])};
  });
  piece set = piece_of({{-1, 1}, 0}, 2, {0});
  const double h = step(set, system, 1);
  CHECK(subset(interval(0, h), set.hull()[1]));
  CHECK(width(set.hull()[1]) < 1.02 * h);

  set = piece_of({{-1, 1}, 0}, 2, {0});
  CHECK(proof::take_edit(set, system) == 2);
  CHECK(subset(interval(0, 1), set.hull()[1]));
}

TEST_CASE("an edit takes any value of a disturbance") {
  piece set = piece_of({0, {1, 3}}, 1);
  proof::take_edit(set, tape_of(1, 1, [](const terms& x, auto) { return terms{x[0] + x[1]}; }));
  CHECK(subset(interval(1, 3), set.hull()[0]));
}

TEST_CASE("a polynomial Jacobian holds the true one, and keeps a quotient tight") {
  const proof::tape system =
      tape_of(1, 0, [](const terms& y, auto) { return terms{y[0] / (0.5 + y[0])}; });
  const double spread = GENERATE(0.0, 0.1);
  const double quartic = GENERATE(0.0, 0.1);
  piece set = piece_of({{1.8, 2.2}}, 1, {0});
  std::vector<proof::taylor_model> bent = set.polynomials();
  bent[0].coefficients[4] = quartic;
  bent[0].norms = {2, 0.2, 0, 0, quartic};
  set.move_to(0, bent, set.remainder().image({1.0}, {spread}));
  // Of Euler's step of 1.
  const auto slope_on = [&](const piece& own) {
    proof::step_jacobian<piece> jacobian;
    jacobian.expand(own, system, own.hull(), 1, 1);
    return jacobian.at(1.0)[0] - 1.0;
  };
  const interval rough = slope_on(set);
  set.jacobian_basis = std::make_shared<const proof::monomials<>>(1, 2);
  const interval found = slope_on(set);
  for (const double y : {1.8 + quartic - spread, 2.2 + quartic + spread}) {
    CHECK(in(0.5 / (0.5 + y) / (0.5 + y), found));
  }
  CHECK(width(found) < (spread + quartic > 0 ? 1 : 0.2) * width(rough));
}

TEST_CASE("a sweep holds a peak between its times, the remainder, and a disturbance's part") {
  const auto swept_by = [](piece set, const proof::tape& system, double h) {
    proof::sweep<piece> swept({}, {set.box}, std::vector<double>(set.components(), 1e-3), 1e-3);
    REQUIRE(step(set, system, h, &swept) == h);
    return swept.range(0, 0);
  };
  const proof::tape throw_up =
      tape_of(1, 0, [](const terms&, auto t) { return terms{0.7 - 2.0 * t}; });
  piece set = piece_of({0}, 1);
  CHECK(swept_by(set, throw_up, 1).upper() >= 0.35 * 0.35);
  CHECK(swept_by(set, throw_up, 1).upper() < 0.13);

  set.move_to(0, set.polynomials(), set.remainder().image({1.0}, {1}));
  const proof::tape growth = tape_of(1, 0, [](const terms& y, auto) { return y; });
  CHECK(swept_by(set, growth, 0.125).upper() >= std::exp(0.125));

  const proof::tape drift = tape_of(1, 1, [](const terms& x, auto) { return terms{x[1]}; });
  CHECK(swept_by(piece_of({0, {-1, 1}}, 1), drift, 1).upper() >= 1);
}

TEST_CASE("a bracket's faces outrun the solutions, also as the other components move") {
  proof::bracket<> box({0, {1, 2}}, 0, 0.1, 1e9);
  REQUIRE(box.take(leg_to(1, tape_of(2, 0, [](const terms& x, auto) {
                            return terms{x[1], x[1]};
                          }))));
  const double e = std::exp(1.0);
  CHECK(subset(interval(e - 1, 2 * e - 2), box.box[0]));
  CHECK(subset(interval(e, 2 * e), box.box[1]));
  CHECK(box.box[1].upper() < 2.2 * e);

  proof::bracket<> forced({0}, 0, 0.1, 1e9);
  REQUIRE(forced.take(leg_to(1, tape_of(1, 0, [](const terms&, auto t) { return terms{t}; }))));
  CHECK(in(0.5, forced.box[0]));
}

TEST_CASE("monotonicity needs signs that agree, in the rates and in the edits") {
  using verdict = proof::monotonicity<>::verdict;
  const auto verdict_on = [](auto f, bool is_edit = false) {
    proof::monotonicity<> order(3);
    order.examine(
        leg_to(1, tape_of(2, 1, [&](const terms& x, auto) { return f(x[0], x[1], x[2]); }),
               is_edit),
        0, {{1, 2}, {-1, 1}, {1, 2}});
    return order.so_far;
  };
  CHECK(verdict_on([](auto x, auto y, auto k) {
          return terms{k - y, -x - square(y)};
        }) == verdict::proved);
  CHECK(verdict_on([](auto x, auto y, auto) { return terms{y, -x}; }) == verdict::refuted);
  CHECK(verdict_on([](auto x, auto, auto k) { return terms{-k * x, k * x}; }) == verdict::refuted);
  CHECK(verdict_on([](auto, auto y, auto) { return terms{square(y), 0.0}; }) == verdict::refuted);
  CHECK(verdict_on(
            [](auto x, auto y, auto k) {
              return terms{x + k, y};
            },
            true) == verdict::proved);
  CHECK(verdict_on([](auto x, auto y, auto) { return terms{x, -y}; }, true) == verdict::refuted);
}
