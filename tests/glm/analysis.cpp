#include <complex>

#include "support/test.hpp"

TEST_CASE("the 4-step method has the paper's tableau") {
  CHECK(text_of(fz::adams_bashforth_method<4>::coefficients) ==
        "0 | 1  55/24  -59/24  37/24  -3/8\n"
        "--+------------------------------\n"
        "0 | 1  55/24  -59/24  37/24  -3/8\n"
        "1 | 0      0       0      0     0\n"
        "0 | 0      1       0      0     0\n"
        "0 | 0      0       1      0     0\n"
        "0 | 0      0       0      1     0\n");
}

TEST_CASE("Adams coefficients are the published ones") {
  const std::array<int, 5> bashforth{1901, -2774, 2616, -1274, 251};
  for (std::size_t j = 0; j < 5; ++j) {
    CHECK(fz::adams_bashforth_method<5>::coefficients.V[0][j + 1] ==
          fz::rational(bashforth[j], 720));
  }
  constexpr auto moulton = fz::adams_moulton_method<3>::coefficients;
  CHECK(moulton.A[0][0] == fz::rational(9, 24));
  CHECK(moulton.U[0][1] == fz::rational(19, 24));
  CHECK(moulton.U[0][2] == fz::rational(-5, 24));
  CHECK(moulton.U[0][3] == fz::rational(1, 24));
}

TEST_CASE("the minimal polynomial of the paper's V is w^k (w - 1)") {
  CHECK(text_of(minimal_polynomial(fz::adams_bashforth_method<4>::coefficients)) == "w^5 - w^4");
  CHECK(text_of(minimal_polynomial(fz::adams_bashforth_method<5>::coefficients)) == "w^6 - w^5");
  constexpr fz::tableau<1, 2> identity{{0}, {{0}}, {{1, 0}}, {{1}, {0}}, {{1, 0}, {0, 1}}};
  CHECK(text_of(minimal_polynomial(identity)) == "w - 1");
  CHECK(is_zero_stable(identity));
}

TEST_CASE("stability intervals") {
  CHECK_THAT(stability_interval(fz::adams_bashforth_method<1>::coefficients), near(2, 1e-9));
  CHECK_THAT(stability_interval(fz::adams_bashforth_method<2>::coefficients), near(1, 1e-9));
  CHECK_THAT(stability_interval(fz::adams_bashforth_method<3>::coefficients), near(6.0 / 11, 1e-9));
  CHECK_THAT(stability_interval(fz::adams_bashforth_method<4>::coefficients), near(0.3, 1e-9));
  CHECK_THAT(stability_interval(fz::adams_moulton_method<2>::coefficients), near(6, 1e-9));
  CHECK_THAT(stability_interval(fz::runge_kutta4_method::coefficients), near(2.7852935634, 1e-9));
  CHECK(std::isinf(stability_interval(fz::bdf3_method::coefficients)));
}

TEST_CASE("the stability matrix of the Runge-Kutta method is its Taylor polynomial") {
  const std::complex<double> z(-0.5, 1.25);
  const auto expected = 1.0 + z + z * z / 2.0 + z * z * z / 6.0 + z * z * z * z / 24.0;
  CHECK(std::abs(stability_matrix(fz::runge_kutta4_method::coefficients, z)[0][0] - expected) <
        1e-15);
}

TEST_CASE("the Adams tableaux are consistent and zero-stable") {
  const auto is_sound = [](const auto& method) {
    return is_preconsistent(method) && is_consistent(method) && is_zero_stable(method);
  };
  CHECK(is_sound(fz::adams_bashforth_method<4>::coefficients));
  CHECK(is_sound(fz::adams_bashforth_method<8>::coefficients));
  CHECK(is_sound(fz::adams_moulton_method<8>::coefficients));
  CHECK(is_sound(fz::adams_pece_method<8>::coefficients));
}

TEST_CASE("unsound methods are found out") {
  // Dahlquist's explicit two-step method of order 3, with a root at -5.
  constexpr fz::tableau<1, 3> unstable{
      {0}, {{0}}, {{1, 0, 0}}, {{4}, {0}, {1}}, {{-4, 5, 2}, {1, 0, 0}, {0, 0, 0}}};
  CHECK(is_consistent(unstable));
  CHECK_FALSE(is_zero_stable(unstable));

  constexpr fz::tableau<1, 2> jordan_block{{0}, {{0}}, {{1, 0}}, {{1}, {0}}, {{1, 1}, {0, 1}}};
  CHECK(text_of(minimal_polynomial(jordan_block)) == "w^2 - 2 w + 1");
  CHECK_FALSE(is_zero_stable(jordan_block));

  constexpr fz::tableau<1, 2> leapfrog{{0}, {{0}}, {{1, 0}}, {{2}, {0}}, {{0, 1}, {1, 0}}};
  CHECK(is_zero_stable(leapfrog));
  CHECK(stability_interval(leapfrog) == 0);

  constexpr fz::tableau<1, 1> too_fast{{0}, {{0}}, {{1}}, {{2}}, {{1}}};
  CHECK(is_preconsistent(too_fast));
  CHECK_FALSE(is_consistent(too_fast));
  CHECK_FALSE(is_preconsistent(fz::tableau<1, 1>{{0}, {{0}}, {{1}}, {{1}}, {{{1, 2}}}}));
}
