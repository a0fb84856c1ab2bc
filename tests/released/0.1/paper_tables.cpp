// The tables of J. Farzi and A. Moradi, Fuzzy general linear methods, arXiv:1812.03394:
// y' = -y + exp(-t) K, y(0) = K = (-1, 0, 1), from exact starting values.

#include <boost/numeric/odeint.hpp>
#include <cstdio>
#include <iostream>
#include <odeint_fuzzy/odeint_fuzzy.hpp>

namespace {

namespace fz = odeint_fuzzy;
using fz::differentiability;
using number = fz::fuzzy_number<double, 11>;

const number k = number::triangular(-1, 0, 1);

void equation(const number& y, number& dydt, double t) {
  dydt = -y + std::exp(-t) * k;
}

// Under (ii) the ends cross at t = 1. The paper goes on with them, and so does this.
auto solution_under(differentiability which) {
  return [which](double t) {
    const double u = which == differentiability::i ? 1.5 * std::exp(t) - 0.5 * std::exp(-t)
                                                   : (1 - t) * std::exp(-t);
    number y;
    for (std::size_t j = 0; j < y.levels(); ++j) {
      y.set_ends(j, u * k.lower(j), u * k.upper(j));
    }
    return y;
  };
}

template <std::size_t Steps>
bool print_tables(differentiability which, double papers_error) {
  const auto exact = solution_under(which);
  fz::adams_glm<Steps, number> stepper{which, fz::on_breakdown::keep_going};
  number y = k;
  double t = 0;
  stepper.initialize(fz::exact_starter(exact), equation, y, t, 0.1);
  boost::numeric::odeint::integrate_n_steps(stepper, equation, y, t, 0.1, 20 - (Steps - 1));

  std::cout << "\nk = " << Steps << " under " << which << ", at t = 2 with h = 0.1\n"
            << "alpha  approximate                     exact                           error\n";
  const number truth = exact(2);
  for (std::size_t j = 0; j < y.levels(); ++j) {
    std::printf("%-5.1f  [%13.6e, %13.6e]  [%13.6e, %13.6e]  %.6e\n", y.alpha(j), y.lower(j),
                y.upper(j), truth.lower(j), truth.upper(j), std::abs(y.upper(j) - truth.upper(j)));
  }
  std::cout << "\nConvergence at alpha = 0; at another alpha the errors are 1 - alpha times these\n"
            << fz::convergence_study(stepper, equation, exact, 0.0, 2.0,
                                     {0.1, 0.05, 0.025, 0.0125, 0.00625},
                                     fz::starting_values::exact);
  return std::abs(hausdorff_distance(y, truth) / papers_error - 1) < 2e-7;
}

} // namespace

int main() {
  std::cout << "The 4-step method, [A | U] over [B | V]:\n"
            << fz::adams_bashforth_method<4>::coefficients;
  const bool agrees = print_tables<4>(differentiability::i, 6.024101e-4) &&
                      print_tables<4>(differentiability::ii, 4.699417e-5) &&
                      print_tables<5>(differentiability::i, 4.451187e-5) &&
                      print_tables<5>(differentiability::ii, 5.270043e-6);
  return agrees ? 0 : 1;
}
