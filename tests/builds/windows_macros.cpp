// The library under the macros of windows.h. Microsoft's standard library is proof against them and
// others are not, so the standard headers come first.
#if __has_include(<bits/stdc++.h>)
#include <bits/stdc++.h>
#endif
#include <algorithm>
#include <cmath>
#include <sstream>
#include <string>

// odeint's norm of a crisp range calls max(init, abs(*first++)), which the macro evaluates twice.
#include <boost/numeric/odeint/algebra/detail/norm_inf.hpp>

#define min(a, b) (((a) < (b)) ? (a) : (b))
#define max(a, b) (((a) > (b)) ? (a) : (b))
#define near
#define far
#define small char

#include <odeint_fuzzy/observer/svg.hpp>
#include <odeint_fuzzy/odeint_fuzzy.hpp>

#if !defined(min) || !defined(max) || !defined(near) || !defined(far) || !defined(small)
#error "the user's macros must be left as they are"
#endif

namespace fz = odeint_fuzzy;
using number = fz::fuzzy_number<double, 3>;

int main() {
  const number u = number::triangular(1, 2, 3);
  const bool clamps = (fz::min)(u, 2) == number::triangular(1, 2, 2) &&
                      (fz::max)(2, u) == number::triangular(2, 2, 3);
  // ADL needs the bare name.
  const bool is_found = min BOOST_PREVENT_MACRO_SUBSTITUTION(0, u) == number(0) &&
                        max BOOST_PREVENT_MACRO_SUBSTITUTION(u, -u) == u;
  const bool has_range = fz::image([](double x) { return x * (4 - x); }, u).lower(0) == 3 &&
                         fz::lift([](const auto& x) { return square(x); }, u).upper(0) == 9;

  number y = u;
  fz::svg_plot plot;
  boost::numeric::odeint::integrate_n_steps(
      fz::adams_glm<2, number>{fz::differentiability::ii},
      [](const number& x, number& dxdt, double) { dxdt = -x; }, y, 0.0, 0.01, 100, plot);
  std::ostringstream svg;
  plot.write(svg);
  const bool solves = std::abs(y.upper(0) - 3 * std::exp(-1)) < 1e-4 &&
                      svg.str().find("</svg>") != std::string::npos;
  return clamps && is_found && has_range && solves ? 0 : 1;
}
