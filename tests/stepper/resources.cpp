#include <cstdlib>
#include <new>
#include <thread>

#include "support/problems.hpp"

namespace {

std::size_t allocations = 0;
std::size_t bytes_held = 0;

// Each block is preceded by its size.
constexpr std::size_t header = 64;

void* allocate(std::size_t size) {
  auto* const block =
      static_cast<std::size_t*>(std::aligned_alloc(header, (size / header + 2) * header));
  if (block == nullptr) {
    throw std::bad_alloc();
  }
  ++allocations;
  bytes_held += * block = size;
  return block + header / sizeof(std::size_t);
}

[[gnu::noinline]] void release(void* memory) {
  if (memory != nullptr) {
    auto* const block = static_cast<std::size_t*>(memory) - header / sizeof(std::size_t);
    bytes_held -= *block;
    std::free(block);
  }
}

template <class State>
void drain(const State& x, State& dxdt, double t) {
  for (std::size_t k = 0; k < x.size(); ++k) {
    dxdt[k] = std::exp(-t) - 0.5 * x[k] - sqrt(square(x[k])) / (2 + t);
  }
}

} // namespace

void* operator new(std::size_t size) {
  return allocate(size);
}
void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  return allocate(size);
}
void* operator new(std::size_t size, std::align_val_t /*alignment*/) {
  return allocate(size);
}
void operator delete(void* memory) noexcept {
  release(memory);
}
void operator delete(void* memory, std::size_t /*size*/) noexcept {
  release(memory);
}
void operator delete(void* memory, std::align_val_t /*alignment*/) noexcept {
  release(memory);
}
void operator delete(void* memory, std::size_t /*size*/, std::align_val_t /*alignment*/) noexcept {
  release(memory);
}

TEMPLATE_TEST_CASE("after start-up a step allocates nothing, whatever its length", "", number,
                   run_time_number) {
  using state = std::vector<TestType>;
  const auto which = GENERATE(case_i, case_ii);
  fz::adams_glm<4, state> stepper{which};
  state x(300, TestType::triangular(1, 2, 3));
  double t = ode::integrate_n_steps(std::ref(stepper), drain<state>, x, 0.0, 0.001, 10);
  const std::size_t before = allocations;
  for (const double h : {0.001, 0.0007, 0.002}) {
    t = ode::integrate_n_steps(std::ref(stepper), drain<state>, x, t, h, 20);
    t = ode::integrate_n_steps(std::ref(stepper), drain<state>, x, t, 1e-12, 1);
  }
  CHECK(allocations - before == 0);
}

TEST_CASE("the pool keeps at most 32 MiB of numbers that are gone, grids included") {
  const auto [levels, count] = GENERATE(std::pair<std::size_t, std::size_t>(200'001, 127),
                                        std::pair<std::size_t, std::size_t>(20'001, 127),
                                        std::pair<std::size_t, std::size_t>(1'001, 3000),
                                        std::pair<std::size_t, std::size_t>(2'000'001, 1));
  // On a new thread the pool starts empty.
  const std::size_t before = bytes_held;
  std::size_t kept = 0;
  std::thread([&, levels = levels, count = count] {
    {
      const std::vector<run_time_number> numbers(
          count, run_time_number::triangular(1, 2, 3, fz::alpha_grid(levels)));
    }
    kept = bytes_held - before;
  }).join();
  CHECK(kept <= std::size_t{32} << 20U);
  CHECK(bytes_held == before);
}

TEST_CASE("a system's temporaries allocate nothing after its first call, on fine grids too") {
  const fz::alpha_grid grid(GENERATE(1'001U, 10'001U, 100'001U));
  const std::vector x(2, run_time_number::triangular(1, 2, 3, grid));
  auto dxdt = x;
  drain(x, dxdt, 0.0);
  const std::size_t before = allocations;
  drain(x, dxdt, 0.1);
  drain(x, dxdt, 0.2);
  CHECK(allocations - before == 0);
}

TEST_CASE("nor does it on a generic system") {
  using state = std::vector<run_time_number>;
  const auto k = run_time_number::triangular(1, 2, 3);
  const fz::generic_system f(
      [](const auto& x, auto& dxdt, double, const auto& rates) { dxdt[0] = -rates[0] * exp(x[0]); },
      std::vector{k});
  fz::adams_glm<4, state> stepper;
  state x{k};
  const double t = ode::integrate_n_steps(std::ref(stepper), std::cref(f), x, 0.0, 1e-6, 5);
  const std::size_t before = allocations;
  for (int n = 0; n < 500; ++n) {
    stepper.do_step(f, x, t + n * 1e-6, 1e-6);
  }
  ode::integrate_n_steps(std::ref(stepper), std::cref(f), x, t + 5e-4, 1e-6, 500);
  CHECK(allocations - before == 0);
}

TEST_CASE("after start-up the stepper holds at most k + 3 states") {
  using state = std::vector<number>;
  state x(1000, number::triangular(1, 2, 3));
  const auto states_held = [&](auto stepper) {
    const std::size_t before = bytes_held;
    ode::integrate_adaptive(std::ref(stepper), drain<state>, x, 0.0, 0.1, 0.001);
    return static_cast<double>(bytes_held - before) / (1000 * sizeof(number));
  };
  // The tenth of a state is for the real that it keeps for each component.
  CHECK(states_held(fz::adams_glm<4, state>()) < 4 + 1.1);
  CHECK(states_held(fz::adams_pece_glm<6, state>()) < 6 + 3.1);
  CHECK(states_held(fz::adaptive_adams_glm<state>{case_ii}) < 12 + 3.1);
}

TEST_CASE("the extension stepper's memory does not grow with even steps") {
  fz::extension_stepper<number> stepper;
  number y = number::triangular(1, 2, 3);
  std::size_t early = 0;
  std::size_t late = 0;
  const auto note = [&](const number&, double t) { (t < 1 ? early : late) = bytes_held; };
  ode::integrate_const(
      std::ref(stepper), [](double x, double& dxdt, double) { dxdt = -x; }, y, 0.1, 5.0, 0.001,
      note);
  CHECK(late == early);
}

TEST_CASE("many levels run, and a state that cannot be served is refused before any step") {
  using state = std::vector<run_time_number>;
  const auto p = decay_problem<run_time_number>(case_ii);
  auto y = run_time_number::triangular(1, 2, 3, fz::alpha_grid(10'001));
  const auto expected = std::exp(-1) * y;
  ode::integrate_n_steps(fz::adams_glm<4, run_time_number>{case_ii}, p.system, y, 0.0, 0.01, 100);
  CHECK(distance(y, expected) < 1e-8);

  // Each crisp component would take on the 10,001 levels: 160 GB a copy.
  state x(1'000'000);
  x[0] = y;
  fz::adams_glm<8, state> stepper;
  CHECK_THAT(
      error_of<std::length_error>([&] { stepper.do_step(drain<state>, x, 0.0, 0.1); }).what(),
      mentions("fewer levels"));
}
