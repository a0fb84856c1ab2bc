#pragma once

#include "test.hpp"

// Runs a model from 0 to 1 under each reading. The core of look_at(x) must come out as expected.
template <class Model, class State, class LookAt>
void check_every_reading(const Model& model, const State& start, LookAt look_at, double expected) {
  const auto check = [&](const char* reading, auto stepper, const auto& system, std::size_t steps) {
    CAPTURE(reading);
    State x = start;
    ode::integrate_n_steps(stepper, system, x, 0.0, 1 / static_cast<double>(steps), steps);
    const number found = look_at(x);
    CHECK_THAT(found.lower(10), near(expected, 1e-4 * std::abs(expected)));
    CHECK_THAT(found.upper(10), near(expected, 1e-4 * std::abs(expected)));
    CHECK(width(found) > 0.01 * std::abs(expected));
  };
  check("(i)", fz::adams_glm<3, State>(), model, 512);
  check("inclusion", fz::adaptive_adams_glm<State>(1e-9, 1e-9), fz::inclusion_system(model), 1);
  check("extension", fz::extension_stepper<State>(), model, 1);
  check("stiff extension",
        fz::extension_stepper<State, fz::adaptive_bdf_glm<std::vector<double>>>(), model, 1);
  check("enclosure", fz::enclosure_stepper<State>({1e-5}), model, 1);
}
