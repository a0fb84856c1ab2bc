// Every model of the catalogue under every reading that takes it.

#include <map>
#include <set>

#include "readings/catalogue.hpp"
#include "support/coupled_methods.hpp"
#include "support/test.hpp"

namespace {

using catalogue::jump, catalogue::kink, catalogue::runs_out, catalogue::stiff, catalogue::variant;
using coarse = fz::fuzzy_number<double, 5>;
using state = std::vector<coarse>;
using named = catalogue::amounts<coarse>;
using crisp = std::vector<double>;
// The states at t = 1, 2, 3 and 4, before any dose there, in the catalogue's units.
using answer = std::vector<state>;

struct problem {
  variant model;
  state start;
  catalogue::rates<coarse> parameters;

  template <class System>
  auto dosed(System system) const {
    crisp times = catalogue::facts_of(model.which).events;
    for (double& t : times) {
      t = model.origin + t * model.time_unit;
    }
    return fz::with_events(system,
                           fz::at_times(times, [unit = model.units[0]](auto& x, const auto& p) {
                             variant::component(x, 0) += unit * p.dose;
                           }));
  }
  auto generic() const { return dosed(fz::generic_system(model, parameters)); }
  auto plain() const { return dosed(fz::with_parameters(model, parameters)); }
  auto inclusion() const { return fz::inclusion_system(generic()); }

  template <class State>
  State scaled_start() const {
    State x{};
    if constexpr (std::is_same_v<decltype(x), state>) {
      x.resize(start.size() + (model.idle != 0 ? 1 : 0));
    }
    for (std::size_t k = 0; k < start.size(); ++k) {
      variant::component(x, k) = start[k] * model.units[k];
    }
    if (model.idle != 0) {
      variant::component(x, start.size()) = model.idle;
    }
    return x;
  }

  template <class State>
  state unscaled(const State& x) const {
    state plain;
    for (std::size_t k = 0; k < start.size(); ++k) {
      plain.push_back(variant::component(x, k) / model.units[k]);
    }
    return plain;
  }

  // `steps` of the driver lie between two outputs.
  template <class Stepper, class System>
  answer solve(Stepper stepper, const System& system, std::size_t steps = 1) const {
    auto x = scaled_start<typename Stepper::state_type>();
    steps *= model.outputs / 4;
    answer seen;
    for (int n = 0; n < 4; ++n) {
      ode::integrate_n_steps(std::ref(stepper), system, x, model.origin + n * model.time_unit,
                             model.time_unit / static_cast<double>(steps), steps);
      seen.push_back(unscaled(x));
    }
    return seen;
  }

  template <class System>
  answer observe(const System& system) const {
    answer seen;
    std::size_t n = 0;
    const double dt = 4 * model.time_unit / static_cast<double>(model.outputs);
    fz::extension_solution(system, scaled_start<state>(), model.origin,
                           model.origin + 4 * model.time_unit)
        .observe([](const auto& x, double, const auto&) { return x; }, dt,
                 [&](const state& x, double) {
                   if (n++ % (model.outputs / 4) == 0 && n > 1) {
                     seen.push_back(unscaled(x));
                   }
                 });
    return seen;
  }

  // With an absolute tolerance in each component's own unit.
  template <template <class...> class Stepper>
  Stepper<state> adaptive(const crisp& sizes, fz::differentiability under = case_i) const {
    Stepper<state> stepper(
        1, 1e-9, Stepper<state>{under, under == case_i ? fz::on_breakdown::raise : keep_going});
    crisp errors(sizes.size() + (model.idle != 0 ? 1 : 0), 1);
    for (std::size_t k = 0; k < sizes.size(); ++k) {
      errors[k] = 1e-10 * sizes[k] * model.units[k];
    }
    stepper.set_abs_errors(errors);
    return stepper;
  }
};

template <class Inner = void>
using extension = fz::extension_stepper<state, Inner>;
using gauss = fz::glm_stepper<coupled_methods::gauss4, state>;
using radau = fz::glm_stepper<fz::radau_iia3_method, state>;

// Readings of one kind have one answer. The last three hold that of the first.
enum class kind { extension, hukuhara, generalized, enclosure, disturbed, inclusion };

struct reading {
  const char* name;
  kind of;
  unsigned refuses;
  // Relative to the size of a component.
  double accuracy;
  std::function<answer(const problem&, const crisp& sizes)> solve;
};

// clang-format off
#define BY(...) [](const problem& p, [[maybe_unused]] const crisp& sizes) { return p.solve(__VA_ARGS__); }
const reading readings[] = {
  {"extension", kind::extension, 0, 1e-6, BY(extension<>(), p.generic())},
  {"extension of a plain system", kind::extension, 0, 1e-6, BY(extension<>(), p.plain())},
  {"extension_solution", kind::extension, 0, 1e-6, [](const problem& p, const crisp&) { return p.observe(p.generic()); }},
  {"stiff extension", kind::extension, 0, 2e-6, BY(extension<fz::adaptive_bdf_glm<crisp>>(), p.generic())},
  {"extension by Adams", kind::extension, stiff, 2e-6, BY(extension<fz::adaptive_adams_glm<crisp>>(), p.plain())},
  {"extension by fixed steps", kind::extension, jump | runs_out | stiff, 1e-3, BY(extension<ode::runge_kutta4<crisp>>(), p.plain(), 10)},
  {"extension on a struct", kind::extension, 0, 1e-6, BY(fz::extension_stepper<named>(), p.generic())},
  {"enclosure on a struct", kind::enclosure, runs_out, 2e-3, BY(fz::enclosure_stepper<named>(), p.generic())},
  {"enclosure", kind::enclosure, runs_out, 2e-3, BY(fz::enclosure_stepper<state>(), p.generic())},
  {"disturbed enclosure", kind::disturbed, runs_out, 2e-2, BY(fz::enclosure_stepper<state>(), p.inclusion())},
  {"inclusion", kind::inclusion, 0, 1e-6, BY(p.adaptive<fz::adaptive_adams_glm>(sizes), p.inclusion())},
  {"stiff inclusion", kind::inclusion, 0, 2e-6, BY(p.adaptive<fz::adaptive_bdf_glm>(sizes), p.inclusion())},
  {"inclusion by fixed steps", kind::inclusion, jump | runs_out | stiff, 1e-4, BY(fz::adams_glm<4, state>(), p.inclusion(), 128)},
  {"(i)", kind::hukuhara, runs_out | stiff, 1e-6, BY(p.adaptive<fz::adaptive_adams_glm>(sizes), p.plain())},
  {"stiff (i)", kind::hukuhara, runs_out | stiff, 2e-6, BY(p.adaptive<fz::adaptive_bdf_glm>(sizes), p.plain())},
  {"(i) by fixed steps", kind::hukuhara, jump | runs_out | stiff, 1e-4, BY(fz::adams_glm<4, state>(), p.generic(), 128)},
  {"(i) by Gauss", kind::hukuhara, jump | runs_out | stiff, 1e-4, BY(gauss(), p.plain(), 128)},
  {"(i) by Radau", kind::hukuhara, jump | runs_out | stiff, 1e-4, BY(radau(), p.plain(), 128)},
  {"(i) on a struct", kind::hukuhara, jump | runs_out | stiff, 1e-4, BY(fz::adams_glm<4, named>(), p.generic(), 128)},
  {"(ii)", kind::generalized, 0, 1e-6, BY(p.adaptive<fz::adaptive_adams_glm>(sizes, case_ii), p.plain())},
  {"stiff (ii)", kind::generalized, 0, 2e-6, BY(p.adaptive<fz::adaptive_bdf_glm>(sizes, case_ii), p.plain())},
  {"(ii) by fixed steps", kind::generalized, jump | runs_out | stiff, 1e-4, BY(fz::adams_glm<4, state>{case_ii, keep_going}, p.generic(), 128)},
  {"(ii) by Gauss", kind::generalized, jump | runs_out | stiff, 1e-4, BY(gauss{case_ii, keep_going}, p.plain(), 128)},
  {"(ii) by Radau", kind::generalized, jump | runs_out, 1e-4, BY(radau{case_ii, keep_going}, p.plain(), 128)},
};
#undef BY
// clang-format on

// The solution from the inputs' cores, by odeint alone.
std::vector<crisp> cores_of(std::size_t which) {
  catalogue::facts about = catalogue::facts_of(which);
  about.parameters.resize(3);
  const catalogue::rates<double> p{about.parameters[0], about.parameters[1], about.parameters[2]};
  const auto f = [&, model = variant{which}](crisp x, crisp& dxdt, double t) {
    x[0] = (about.traits & runs_out) != 0 ? std::max(x[0], 0.0) : x[0];
    dxdt.assign(x.size(), 0);
    model(x, dxdt, t, p);
  };
  std::set<double> stops(about.events.begin(), about.events.end());
  stops.insert({1, 2, 3, 4});
  std::vector<crisp> seen;
  crisp x = about.start;
  double t = 0;
  for (const double stop : stops) {
    ode::integrate_adaptive(
        ode::make_controlled(1e-12, 1e-12, 0.002, ode::runge_kutta_dopri5<crisp>()), f, x,
        std::exchange(t, stop), stop, 0.002);
    if (t > 0 && t == std::floor(t)) {
      seen.push_back(x);
    }
    x[0] += p.dose * static_cast<double>(std::count(about.events.begin(), about.events.end(), t));
  }
  return seen;
}

// The largest fault(a, b) over the outputs and components, in units of each one's size.
template <class Fault>
double worst(const answer& a, const answer& b, const crisp& sizes, Fault fault) {
  double largest = 0;
  for (std::size_t n = 0; n < a.size(); ++n) {
    for (std::size_t k = 0; k < sizes.size(); ++k) {
      largest = std::max(largest, fault(a[n][k], b[n][k]) / (sizes[k] + width(abs(b[n][k]))));
    }
  }
  return largest;
}

double difference(const coarse& u, const coarse& v) {
  return distance(u, v);
}

double core_difference(const coarse& u, const coarse& v) {
  return std::max(distance(u.lower(4), v.lower(4)), distance(u.upper(4), v.upper(4)));
}

double escape(const coarse& inner, const coarse& outer) {
  double most = 0;
  for (std::size_t j = 0; j < inner.levels(); ++j) {
    most = std::max({most, outer.lower(j) - inner.lower(j), inner.upper(j) - outer.upper(j)});
  }
  return most;
}

std::map<std::string, variant> variants_of(std::size_t which, std::mt19937& random) {
  std::uniform_real_distribution<double> exponent(8, 20);
  std::map<std::string, variant> all;
  const auto add = [&](const char* name) -> variant& {
    return all.emplace(name, variant{which}).first->second;
  };
  variant& rescaled = add("other units");
  rescaled.units = {std::pow(10, exponent(random)), std::pow(10, -exponent(random)), 1e3};
  rescaled.time_unit = 3600;
  add("a shift in time").origin = std::round(100 * exponent(random));
  add("an idle component").idle = std::pow(10, 2 * exponent(random));
  add("finer outputs").outputs = 12;
  return all;
}

} // namespace

TEST_CASE("every reading of every model agrees where it must") {
  const std::size_t which = GENERATE(range<std::size_t>(0, catalogue::count));
  const catalogue::facts about = catalogue::facts_of(which);
  std::mt19937 random(static_cast<unsigned>(19 + which));
  const auto around = [&](double middle) {
    std::uniform_real_distribution<double> share(0.02, 0.1);
    const double left = middle * (1 - share(random));
    return coarse::triangular(left, middle, middle * (1 + share(random)));
  };
  problem given{{which}, {about.start.begin(), about.start.end()}, {}};
  given.start[0] = around(about.start[0]);
  state drawn(3);
  std::transform(about.parameters.begin(), about.parameters.end(), drawn.begin(), around);
  given.parameters = {drawn[0], drawn[1], drawn[2]};

  answer cores;
  crisp sizes = about.start;
  for (const crisp& x : cores_of(which)) {
    cores.emplace_back(x.begin(), x.end());
    std::transform(x.begin(), x.end(), sizes.begin(), sizes.begin(),
                   [](double a, double b) { return std::max(std::abs(a), b); });
  }
  const auto variants = variants_of(which, random);
  std::map<kind, answer> first;
  for (const reading& each : readings) {
    if ((each.refuses & about.traits) != 0) {
      continue;
    }
    CAPTURE(about.name, each.name);
    const answer found = each.solve(given, sizes);
    CHECK(worst(cores, found, sizes, core_difference) < each.accuracy);
    CHECK(worst(found, first.try_emplace(each.of, found).first->second, sizes, difference) <
          each.accuracy);
    if (each.of >= kind::enclosure) {
      CHECK(worst(first[kind::extension], found, sizes, escape) <
            std::min(each.accuracy, each.of < kind::inclusion ? readings[0].accuracy : 1));
    }
    for (const auto& other : variants) {
      CAPTURE(other.first);
      const problem changed{other.second, given.start, given.parameters};
      CHECK(worst(each.solve(changed, sizes), found, sizes, difference) < each.accuracy);
    }
  }
}
