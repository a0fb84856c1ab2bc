// The tables of J. Farzi and A. Moradi, Fuzzy general linear methods, arXiv:1812.03394.

#include "support/problems.hpp"

namespace {

template <std::size_t Steps, class Number = number>
Number from_exact_start(fz::differentiability which, std::size_t steps_a_unit) {
  const auto p = paper_problem<Number>(which);
  const double h = 1 / static_cast<double>(steps_a_unit);
  fz::adams_glm<Steps, Number> stepper{which, keep_going};
  Number y = p.exact(0);
  double t = 0;
  stepper.initialize(fz::exact_starter(p.exact), p.system, y, t, h);
  ode::integrate_n_steps(stepper, p.system, y, t, h, 2 * steps_a_unit - (Steps - 1));
  return y;
}

double error_at(const number& y, fz::differentiability which, std::size_t level) {
  const number exact = paper_problem(which).exact(2);
  return std::max(distance(y.lower(level), exact.lower(level)),
                  distance(y.upper(level), exact.upper(level)));
}

auto to_digits(double printed, int digits) {
  const double last_place = std::pow(10, std::floor(std::log10(std::abs(printed))) + 1 - digits);
  return near(printed, std::max(last_place / 2, 1e-15));
}

using column = std::array<double, 10>;

void check_table(const number& y, fz::differentiability which, const column& uppers,
                 const column& errors) {
  for (std::size_t j = 0; j < 10; ++j) {
    CHECK_THAT(y.upper(j), to_digits(uppers[j], 7));
    CHECK_THAT(y.lower(j), to_digits(-uppers[j], 7));
    CHECK_THAT(error_at(y, which, j), to_digits(errors[j], 7));
  }
  CHECK((y.lower(10) == 0 && y.upper(10) == 0));
}

// The errors at alpha = 0 for h = 1/10 to 1/160, recomputed with 40 digits. Every entry of the
// paper's last two tables is one of them times 1 - alpha.
template <std::size_t Steps>
void check_convergence(const std::array<double, 5>& errors) {
  for (const std::size_t level : {2U, 4U, 6U, 8U}) {
    std::array<double, 5> found{};
    for (std::size_t n = 0; n < 5; ++n) {
      found[n] = error_at(from_exact_start<Steps>(case_ii, 10U << n), case_ii, level);
      const double expected = errors[n] * (1 - static_cast<double>(level) / 10);
      CHECK_THAT(found[n], near(expected, std::max(1e-15, 2e-10 * expected)));
    }
    CHECK_THAT(std::log2(found[3] / found[4]), near(Steps, 1e-3));
  }
}

} // namespace

TEST_CASE("the tables of solutions at t = 2 with h = 0.1") {
  check_table(from_exact_start<4>(case_i, 10), case_i,
              {1.101531e1, 9.913783, 8.812251, 7.710720, 6.609188, 5.507657, 4.406126, 3.304594,
               2.203063, 1.101531},
              {6.024101e-4, 5.421691e-4, 4.819281e-4, 4.216871e-4, 3.614461e-4, 3.012050e-4,
               2.409640e-4, 1.807230e-4, 1.204820e-4, 6.024101e-5});
  check_table(from_exact_start<4>(case_ii, 10), case_ii,
              {-1.352883e-1, -1.217595e-1, -1.082306e-1, -9.470180e-2, -8.117297e-2, -6.764414e-2,
               -5.411532e-2, -4.058649e-2, -2.705766e-2, -1.352883e-2},
              {4.699417e-5, 4.229476e-5, 3.759534e-5, 3.289592e-5, 2.819650e-5, 2.349709e-5,
               1.879767e-5, 1.409825e-5, 9.398835e-6, 4.699417e-6});
  check_table(from_exact_start<5>(case_i, 10), case_i,
              {1.101587e1, 9.914285, 8.812698, 7.711110, 6.609523, 5.507936, 4.406349, 3.304762,
               2.203174, 1.101587},
              {4.451187e-5, 4.006069e-5, 3.560950e-5, 3.115831e-5, 2.670712e-5, 2.225594e-5,
               1.780475e-5, 1.335356e-5, 8.902375e-6, 4.451187e-6});
  check_table(from_exact_start<5>(case_ii, 10), case_ii,
              {-1.353406e-1, -1.218065e-1, -1.082724e-1, -9.473839e-2, -8.120433e-2, -6.767028e-2,
               -5.413622e-2, -4.060217e-2, -2.706811e-2, -1.353406e-2},
              {5.270043e-6, 4.743039e-6, 4.216035e-6, 3.689030e-6, 3.162026e-6, 2.635022e-6,
               2.108017e-6, 1.581013e-6, 1.054009e-6, 5.270043e-7});
}

TEST_CASE("the tables of convergence under (ii)") {
  check_convergence<4>(
      {4.699417328e-5, 2.951020453e-6, 1.844826192e-7, 1.152601631e-8, 7.201645988e-10});
  check_convergence<5>(
      {5.270043168e-6, 1.670399702e-7, 5.232133906e-9, 1.635409896e-10, 5.110113551e-12});
}

TEST_CASE("the triangular form gives the same support and core") {
  for (const auto which : {case_i, case_ii}) {
    const number full = from_exact_start<4>(which, 10);
    const triangle three = from_exact_start<4, triangle>(which, 10);
    CHECK_THAT(three.lower(0), near(full.lower(0), 1e-14));
    CHECK_THAT(three.upper(0), near(full.upper(0), 1e-14));
    CHECK(three.lower(1) == full.lower(10));
  }
}

TEST_CASE("a convergence study gives the same errors under (i)") {
  const auto p = paper_problem(case_i);
  const auto table = fz::convergence_study(fz::adams_glm<4, number>{}, p.system, p.exact, 0.0, 2.0,
                                           {0.1, 0.05}, fz::starting_values::exact);
  CHECK(text_of(table) ==
        "h           error           order\n"
        "0.1         6.024101e-04\n"
        "0.05        4.448482e-05    3.7594\n");
  CHECK_THROWS_AS(fz::convergence_study(ode::euler<number>(), p.system, p.exact, 0.0, 2.0, {0.3}),
                  std::invalid_argument);
}
