// Counts doses on x' = 0, however the times were rounded and the run was cut into calls.

#include "support/test.hpp"

namespace {

// Outputs on a decimal grid, and doses near them. Dose n is 3^n, so a total tells which have come,
// and how often.
template <class Time>
class dosing_plan {
public:
  static constexpr int steps = 60;
  enum class way : unsigned char { multiplied, summed, literal };

  explicit dosing_plan(unsigned seed) : random_(seed) {
    constexpr bool is_float = std::is_same_v<Time, float>;
    step_ = is_float ? one_of({100, 250, 300, 700}) : one_of({7, 10, 100, 300, 700, 24'100});
    const long long late = is_float ? 20'000 : 1'000'000'000'000;
    start_ = one_of<long long>({0, 0, -7'000, -draw(steps) * step_, -draw(steps) * step_, late});
    way_ = one_of({way::multiplied, way::summed, way::literal});
    std::vector<std::pair<Time, double>> doses;
    for (int n = 0; n < 8; ++n) {
      const auto zero = static_cast<int>(-start_ / step_ % (steps + 1));
      const int k = n == 0 && start_ <= 0 ? zero : draw(steps + 1);
      const double beside = one_of({0.0, 0.0, 0.0, 0.0, -0.02, 0.02, 0.37});
      if (beside != 0 && (k == 0 || k == steps)) {
        continue;
      }
      const Time t = literal(k);
      const Time rounded = one_of(
          {t, t, multiplied(k), std::nextafter(t, Time(1e30)), std::nextafter(t, Time(-1e30))});
      doses.emplace_back(rounded + static_cast<Time>(beside) * dt(), k + beside);
    }
    std::sort(doses.begin(), doses.end());
    for (const auto& [time, place] : doses) {
      amounts.push_back(std::pow(3, times.size()));
      times.push_back(time);
      places_.push_back(place);
    }
  }

  std::vector<Time> times;
  std::vector<double> amounts;

  int draw(int count) { return static_cast<int>(random_() % static_cast<unsigned>(count)); }
  Time dt() const { return static_cast<Time>(step_ / 1000.0L); }

  // The time of output k, as this plan's user works it out.
  Time time(int k) const {
    if (way_ != way::summed) {
      return way_ == way::literal ? literal(k) : multiplied(k);
    }
    Time t = literal(0);
    for (int n = 0; n < k; ++n) {
      t += dt();
    }
    return t;
  }

  // Before the doses at t, or after them.
  double total(long double t, bool is_after = false) const {
    const long double place = (1000 * t - start_) / step_ + (is_after ? 0.005L : -0.005L);
    double sum = 0;
    for (std::size_t n = 0; n < places_.size(); ++n) {
      sum += places_[n] < place ? amounts[n] : 0;
    }
    return sum;
  }

private:
  template <class Value>
  Value one_of(std::initializer_list<Value> values) {
    return values.begin()[draw(static_cast<int>(values.size()))];
  }
  Time literal(int k) const { return static_cast<Time>((start_ + k * step_) / 1000.0L); }
  Time multiplied(int k) const { return literal(0) + static_cast<Time>(k) * dt(); }

  std::mt19937 random_;
  // In thousandths.
  long long start_ = 0, step_ = 0;
  way way_ = way::literal;
  std::vector<double> places_;
};

const auto still = [](const auto&, auto&, const auto&) {};
const auto add = [](auto& x, double amount) { x += static_cast<float>(amount); };

template <class Time>
auto model_of(const dosing_plan<Time>& plan) {
  return fz::with_events(fz::generic_system(still), fz::at_times(plan.times, plan.amounts, add));
}

template <class Number>
void require_total(const Number& x, double total) {
  REQUIRE_THAT(static_cast<double>(x.lower(0)), near(total, 0.25));
  REQUIRE_THAT(static_cast<double>(x.upper(0)), near(total, 0.25));
}

template <class Time, class Stepper>
void count_doses(const Stepper& fresh, unsigned plans) {
  using state = typename Stepper::state_type;
  for (unsigned seed = 0; seed < plans; ++seed) {
    dosing_plan<Time> plan(seed);
    const auto model = model_of(plan);
    const std::function<void(const state&, long double)> check = [&](const state& x,
                                                                     long double t) {
      CAPTURE(t);
      require_total(x, plan.total(t));
    };
    // The end of a stepper's own step may lie a hair after a dose, or between two.
    const std::function<void(const state&, long double)> check_either = [&](const state& x,
                                                                            long double t) {
      CAPTURE(t);
      REQUIRE((x.lower(0) > plan.total(t) - 0.25 && x.upper(0) < plan.total(t, true) + 0.25));
    };
    const bool is_by_value = plan.draw(3) > 0;
    const int longest_call = 1 << plan.draw(7);
    const Time dt = plan.dt();
    Stepper stepper = fresh;
    state x = 0;
    for (int k = 0; k < plan.steps;) {
      const int count = std::min(1 + plan.draw(longest_call), plan.steps - k);
      const int driver = plan.draw(5);
      const Time t = plan.time(k);
      CAPTURE(seed, k, count, driver, dt, is_by_value);
      if (is_by_value) {
        stepper = fresh;
      }
      if (driver == 0) {
        ode::integrate_const(std::ref(stepper), model, x, t, plan.time(k + count) + dt / 2, dt,
                             check);
      } else if (driver == 1) {
        ode::integrate_n_steps(std::ref(stepper), model, x, t, dt, static_cast<std::size_t>(count),
                               check);
      } else if (driver == 2) {
        std::vector<Time> outputs;
        for (int n = 0; n <= count; ++n) {
          outputs.push_back(plan.time(k + n));
        }
        ode::integrate_times(std::ref(stepper), model, x, outputs, dt, check);
      } else if (driver == 3) {
        ode::integrate_adaptive(std::ref(stepper), model, x, t, plan.time(k + count), dt / 2,
                                check_either);
      } else if constexpr (std::is_same_v<typename Stepper::stepper_category, ode::stepper_tag>) {
        for (int n = 0; n < count; ++n) {
          stepper.do_step(model, x, plan.time(k + n), dt);
        }
      } else {
        // A first guess that is far too short must not change whose dose lies at the start.
        ode::integrate_adaptive(std::ref(stepper), model, x, t, plan.time(k + count), Time(1e-12),
                                check_either);
      }
      check(x, plan.time(k += count));
    }
  }
}

template <class Number, class Time>
void ask_for_doses(unsigned plans) {
  const auto total = [](const auto& x, const auto&) { return x; };
  for (unsigned seed = 0; seed < plans; ++seed) {
    CAPTURE(seed);
    dosing_plan<Time> plan(seed);
    const int first = plan.draw(2) * plan.draw(plan.steps / 2);
    const Time start = plan.time(first);
    const fz::extension_solution run(model_of(plan), Number(plan.total(start)), start,
                                     plan.time(plan.steps));
    int outputs = 0;
    run.observe(total, plan.dt(), [&](const Number& x, long double t) {
      require_total(x, plan.total(t, outputs++ == 0));
    });
    REQUIRE(outputs == plan.steps - first + 1);
    for (int n = 0; n < 4; ++n) {
      const int k = first + plan.draw(plan.steps - first);
      const Time from = plan.time(k);
      const Time to = plan.time(k + 1 + plan.draw(plan.steps - k));
      CAPTURE(from, to);
      require_total(run.at(total, from).value, plan.total(from, k == first));
      require_total(run.smallest(total, from, to).value, plan.total(from, true));
      require_total(run.largest(total, from, to).value, plan.total(to));
    }
  }
}

#if !defined(DOSING_PLANS)
#define DOSING_PLANS 60
#endif
constexpr unsigned plans = DOSING_PLANS;

template <class T>
using number_of = fz::fuzzy_number<T, 2>;

} // namespace

TEMPLATE_TEST_CASE("each dose comes once, on its side of every output", "", float, double,
                   long double) {
  using state = number_of<TestType>;
  using own_time = typename fz::adams_glm<2, state>::time_type;
  count_doses<TestType>(fz::adams_glm<2, state>(), plans);
  count_doses<own_time>(fz::adaptive_adams_glm<state>(), plans);
  count_doses<own_time>(ode::make_dense_output(1e-6, 1e-6, fz::adaptive_adams_glm<state>()), plans);
  count_doses<TestType>(fz::extension_stepper<state>(), plans);
  ask_for_doses<state, TestType>(plans / 4);
  if constexpr (!std::is_same_v<TestType, long double>) {
    count_doses<TestType>(fz::enclosure_stepper<state>(), plans / 3);
  }
}

TEST_CASE("so it does under the implicit steppers, and on a named one") {
  using state = number_of<double>;
  count_doses<double>(fz::glm_stepper<fz::bdf3_method, state>(), plans);
  count_doses<double>(fz::adaptive_bdf_glm<state>(), plans);
  count_doses<double>(fz::extension_stepper<state, ode::runge_kutta4<double>>(), plans);
}
