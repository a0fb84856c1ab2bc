// Each statement in a block must be refused, with the words that CMakeLists.txt lists for it. With
// no block chosen the file compiles.

#include <array>
#include <boost/numeric/odeint/stepper/runge_kutta4.hpp>
#include <odeint_fuzzy/odeint_fuzzy.hpp>
#include <tuple>
#include <utility>
#include <valarray>

#if defined(ON_EIGEN)
#include <Eigen/Core>
#endif

#if defined(ON_RANKS)
#include <odeint_fuzzy/external/mpi.hpp>
#endif

namespace ode = boost::numeric::odeint;
namespace fz = odeint_fuzzy;
using number = fz::fuzzy_number<double, 11>;

template <int Weight, int Older>
struct two_step_method {
  static constexpr unsigned order = 1;
  static constexpr std::array inputs{fz::input::y(), fz::input::y(-1)};
  static constexpr fz::tableau<1, 2> coefficients{
      {0}, {{0}}, {{1, 0}}, {{Weight}, {0}}, {{1 - Older, Older}, {1, 0}}};
};

struct half_listed {
  number x, y;
  static constexpr std::tuple fuzzy_members{&half_listed::x};
};

struct no_template {
  number k;
  static constexpr std::tuple fuzzy_members{&no_template::k};
};

struct half_crisp {
  number x;
  double y;
  static constexpr std::tuple fuzzy_members{&half_crisp::x, &half_crisp::y};
};

template <class State>
void still(const State& /*x*/, State& /*dxdt*/, double /*t*/) {}

void misuse(number& y) {
#if defined(ALL_AT_ONCE)
  fz::fuzzy_number<int, 11> integer_ends;
  fz::fuzzy_number<double, 1> one_level;
  fz::adams_glm<9, number> nine_steps;
  fz::adams_glm<4, number, double, number, double, ode::vector_space_algebra,
                ode::default_operations>
      interval_operations;
  fz::adams_glm<4, number>().do_step(fz::endpoint_system(still<number>, fz::differentiability::ii),
                                     y, 0.0, 0.1);
  fz::adams_glm<4, number>().do_step(still<double>, y, 0.0, 0.1);
  fz::extension_stepper<number>().do_step(still<number>, y, 0.0, 0.1);
  ode::make_dense_output(1e-6, 1e-6, fz::extension_stepper<number>());
  fz::adams_glm<4, number>().do_step(
      fz::generic_system([k = y](const auto& x, auto& dxdt, double) { dxdt = k * x; }), y, 0.0,
      0.1);
  fz::adams_glm<4, number>().do_step(
      fz::generic_system([](const auto& x, auto& dxdt, double) { dxdt = x == 1 ? x : -x; }), y, 0.0,
      0.1);
  fz::adams_glm<4, number>().do_step(fz::generic_system(still<number>), y, 0.0, 0.1);
  y = y < 1 ? y : -y;
  fz::extension_answer<number>(y, 0, {}, {}).witness(0.5);
  fz::enclosure_stepper<number>().do_step(still<number>, y, 0.0, 0.1);
  fz::enclosure_stepper<number>().do_step(
      fz::generic_system([](const auto& x, auto& dxdt, double t) { dxdt = t * x; }), y, 0.0, 0.1);
  ode::runge_kutta4<number>().do_step(fz::with_events(still<number>, fz::at_times({1})), y, 0.0,
                                      0.1);
  fz::adams_glm<4, number>().do_step(
      fz::with_events(still<number>, fz::stop_when([](double u, double) { return u; })), y, 0.0,
      0.1);
  fz::adams_glm<4, number>().do_step(
      fz::with_events(still<number>, fz::at_times({1}, [](double&) {})), y, 0.0, 0.1);
  fz::extension_stepper<number>().do_step(
      fz::generic_system([](const auto&, auto&, double, const auto&) {}, no_template()), y, 0.0,
      0.1);
  fz::adaptive_bdf_glm<number>().set_jacobian([](const number&, auto&, double) {});
  fz::glm_stepper<two_step_method<2, 0>, number> inconsistent;
  fz::glm_stepper<two_step_method<3, 2>, number> zero_unstable;
  std::pair<number, number> x;
  ode::runge_kutta4<decltype(x), double, decltype(x), double, ode::vector_space_algebra>().do_step(
      still<decltype(x)>, x, 0.0, 0.1);
  ode::runge_kutta4<half_listed> member_left_out;
  fz::fuzzy_algebra::norm_inf(half_crisp());
  ode::runge_kutta4<std::valarray<number> > valarray;
#elif defined(ON_RANKS)
  fz::adaptive_bdf_glm<ode::mpi_state<std::vector<number> > > stepper;
  fz::extension_stepper<number, void, boost::mpi::communicator> carried;
#elif defined(ON_EIGEN)
  Eigen::Matrix2d by_columns;
  Eigen::Matrix<double, 2, 2, Eigen::RowMajor> by_rows;
  fz::fuzzy_algebra::for_each2(by_columns, by_rows, fz::fuzzy_operations::scale_sum1<double>(1.0));
  ode::runge_kutta4<Eigen::Matrix<number, Eigen::Dynamic, 1> > stepper;
#else
  ode::runge_kutta4<number>().do_step(still<number>, y, 0.0, 0.1);
  fz::glm_stepper<two_step_method<2, 1>, number>().do_step(still<number>, y, 0.0, 0.1);
#endif
}
