#pragma once

#include <cstddef>

// The constants of the search. None can make an end unattained: they trade time against the chance
// of missing an extreme. Distances are shares of a cut, and gains are shares of a width.
namespace odeint_fuzzy::detail::tuning {

// With more inputs, samples no longer cover the corners of a box. Those that act linearly then stay
// at one end, and random restarts join in.
constexpr std::size_t few_axes = 8;

// What is worth spending with one input, with two, and with more.
struct for_axes {
  // Trajectories that are kept throughout. They find basins that no slope leads to.
  double samples;
  // Places further apart may lie in different basins.
  double apart;
  // A start that lies further behind the leader gets no descent.
  double margin;
  // A descent ends this far within the tolerance, which in few dimensions is almost free.
  double aim;
};
constexpr for_axes with_axes(std::size_t axes) {
  return axes <= 1   ? for_axes{256, 0.01, 0.01, 0.01}
         : axes == 2 ? for_axes{640, 0.08, 0.05, 0.01}
                     : for_axes{1536, 0.2, 0.15, 0.25};
}

// The values that the trajectories of a search may hold before some are dropped.
constexpr std::size_t most_values = std::size_t{1} << 22U;

// The survey's lines go through this many places. More of them tell a trend from chance.
constexpr std::size_t survey_bases = 8;
// So many outputs are searched with no neighbour to start from.
constexpr std::size_t first_outputs = 16;
// Many outputs also learn from each other, and so need only this share of the samples.
constexpr double samples_for_many_outputs = 0.5;
// So many explore. Those between follow their neighbours, and heed the samples.
constexpr std::size_t exploring_outputs = 64;
// Halving the distance to its neighbours brings an interpolated end this much nearer, at least.
constexpr double interpolation_gain = 8;
// A smaller gain does not show that the leader was in the wrong basin.
constexpr double distinct_gain = 1e-3;

// A leader that is further ahead of all other basins says nothing of those not found.
constexpr double largest_doubt = 5e-3;

// What a kind of exploring may spend, in trajectories.
struct allowance {
  // In a first search, for each end of a support, and for each inner end.
  double at_first, for_support, for_inner;
  // A gain of this size pays for its own search, and one of 100 times that for ten more.
  double fair_gain;
};
constexpr allowance challenges{2000, 30, 2, 1e-3};
constexpr allowance restarts{4000, 4, 0, 1e-2};
constexpr allowance ridges{2000, 10, 0, 1e-3};
constexpr allowance jumps{30'000, 300, 30, 1e-3};
// With no more inputs, a descent costs little, and challenges get a multiple of their allowance.
constexpr std::size_t cheap_axes = 6;
constexpr double cheap_generosity = 3;
// A search that ends in a new basin, though no better one, gets back this share of its cost.
constexpr double reward_for_news = 0.75;
// No gain pays for more searches than this.
constexpr double largest_reward = 12;

// While fewer local searches are under way, an end may have several at once.
constexpr std::size_t searches_to_fill_lanes = 8;

// A smaller jump is searched as if it were none.
constexpr double least_jump = 2e-4;
// Where there are jumps: how many samples an end of a support starts from, and an inner one; and
// how far they may lie behind the leader.
constexpr std::size_t support_starts = 8, inner_starts = 4;
constexpr double jump_margin = 0.05;
// What such a search may miss. In three dimensions and more, a region between jumps can be too
// small for any sample: under dose rules, that has cost up to 2.4% of the width.
constexpr double jump_doubt(std::size_t axes) {
  return axes <= 1 ? 0 : axes == 2 ? 1e-3 : 3e-2;
}

// About what a finite difference should change by bending. More is inexact, and less is noise.
constexpr double rise_of_a_difference = 3e-4;
// After a longer step, nothing that was measured before it is taken on trust.
constexpr double local_step = 0.05;
// A descent that needs more trials crawls along a crooked valley, and reports its doubt.
constexpr unsigned most_trials = 60;
// A simplex search that has gained nothing in so many rounds for each axis is on no ridge. One that
// goes on gaining is cut short.
constexpr std::size_t ridge_patience = 30, most_ridge_rounds = 600;
// Cross terms are measured for this many of the most curved axes, until that proves too few.
constexpr std::size_t measured_rows = 2;
// With more free axes a model has no cross terms.
constexpr std::size_t most_coupled_axes = 24;

} // namespace odeint_fuzzy::detail::tuning
