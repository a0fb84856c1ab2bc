// Answers that jump with their inputs, whose extremes lie on the jumps.

#include "support/jump_models.hpp"
#include "support/test.hpp"

#ifndef JUMP_MODELS
#define JUMP_MODELS 4
#endif
#ifndef JUMP_SAMPLES
#define JUMP_SAMPLES 2000
#endif

// An independent integrator attains each figure. The margins are 1e-3 of the widths.
TEST_CASE("the ends under a dose rule, two resets and on a thin strip are reached") {
  const fz::extension_options options{GENERATE(1e-6, 1e-4)};
  CAPTURE(options.tolerance);
  CHECK_THAT(jump_models::dose_rule_upper_end(options), near(7.7578, 6e-3));
  CHECK_THAT(jump_models::two_resets_upper_end(options), near(1.26976, 6e-4));
  CHECK_THAT(jump_models::thin_strip_lower_end(options), near(0.00474996, 1e-5));
}

TEST_CASE("no sample of a model with thresholds, resets or dose rules lies beyond the cuts") {
  const unsigned seed = GENERATE(range(0U, unsigned{JUMP_MODELS}));
  CAPTURE(seed);
  const jump_models::model model = jump_models::random_model(seed);
  const auto u = model.answer(jump_models::model::fuzzy(model.peak, model.spread)).value;
  const double margin = 1e-3 * (u.upper(0) - u.lower(0));
  for (const std::size_t level : {0U, 1U}) {
    const auto [lower, upper] = model.sampled(JUMP_SAMPLES, u.alpha(level));
    CHECK(u.lower(level) <= lower + margin);
    CHECK(u.upper(level) >= upper - margin);
  }
}
