#pragma once

#include <algorithm>
#include <boost/numeric/odeint/stepper/stepper_categories.hpp>
#include <cstddef>
#include <optional>
#include <tuple>
#include <type_traits>
#include <utility>

#include <odeint_fuzzy/extension/detail/dopri_flow.hpp>
#include <odeint_fuzzy/extension/detail/named_flows.hpp>

namespace odeint_fuzzy::detail {

template <class Stepper, class Tag, class = void>
inline constexpr bool has_category = false;
template <class Stepper, class Tag>
inline constexpr bool has_category<Stepper, Tag, std::void_t<typename Stepper::stepper_category>> =
    std::is_base_of_v<Tag, typename Stepper::stepper_category>;

// How the trajectories of a State are integrated: by the Stepper that the user named, or by
// default.
template <class State, class Stepper, class Time>
class integrator {
  using real = real_t<State>;
  static constexpr bool is_named = !std::is_void_v<Stepper>;

  static constexpr bool is_controlled =
      has_category<Stepper, boost::numeric::odeint::controlled_stepper_tag>;
  static_assert(!has_category<Stepper, boost::numeric::odeint::dense_output_stepper_tag>,
                "extension_stepper takes a one-step or a controlled stepper, and no dense one");

  template <class System>
  struct system_on {
    using function = std::remove_reference_t<decltype(function_of(std::declval<System&>()))>;
    template <class Crisp>
    using fits = typename arguments<System, real, real>::template accepts<function, const Crisp&,
                                                                          Crisp&, const Time&>;
  };

  template <class System>
  static auto find_crisp() {
    if constexpr (is_named) {
      return type_tag<typename Stepper::state_type>{};
    } else if constexpr (is_generic<System>) {
      return type_tag<nearest_crisp_t<State, real>>{};
    } else {
      auto found = first_fitting<system_on<System>::template fits>(
          type_tag<typename crisp_states<State, real>::type>{});
      static_assert(
          !std::is_void_v<typename decltype(found)::type>,
          "extension_stepper takes a crisp system, on std::array<T, N> or std::vector<T>; "
          "for another crisp state, name a stepper on it as the second template argument");
      return found;
    }
  }

public:
  using named_type = std::conditional_t<is_named, Stepper, std::nullptr_t>;

  std::optional<named_type> given;

  template <class System, class... Others>
  static auto with_own_first(type_tag<std::tuple<Others...>> /*states*/) {
    return type_tag<std::tuple<typename decltype(find_crisp<System>())::type, Others...>>{};
  }

  // The state of plain reals on which a function beside this system is called, or void.
  template <class System, template <class> class Fits>
  using crisp_for = typename decltype(first_fitting<Fits>(
      with_own_first<System>(type_tag<typename crisp_states<State, real>::type>{})))::type;

  // A trajectory with a history of its own costs many times more.
  static constexpr double sample_density = is_controlled ? 0.25 : 1;

  // Relative, of a trajectory, for ends of this tolerance. With few axes there is time for more.
  static double accuracy(double tolerance, std::size_t axes) {
    return (std::max)((std::min)(tolerance, 1e-3) / (is_controlled || axes > 2 ? 100 : 1000),
                      16 * static_cast<double>(epsilon<real>()));
  }

  // Lanes is what a generic system runs on, if the method is the default.
  template <class Lanes, class System>
  auto flow(System& system, const input_space<real>& space, const flow_settings& settings) const {
    if constexpr (is_named) {
      using field =
          std::conditional_t<is_generic<System>, one_lane_field<System, State>,
                             vector_field<System, component_t<typename Stepper::state_type>, real>>;
      using named = std::conditional_t<is_controlled, controlled_flow<field, Stepper, real, Time>,
                                       one_step_flow<field, Stepper, real, Time>>;
      return named(field(system, space), settings, given);
    } else if constexpr (is_generic<System>) {
      using value = stand_in<Lanes>;
      using field = vector_field<System, value, real>;
      return dopri_flow<field, nearest_crisp_t<State, value>, value, real, Time>(
          field(system, space), settings);
    } else {
      using field = vector_field<System, real, real>;
      using crisp = typename decltype(find_crisp<System>())::type;
      return dopri_flow<field, crisp, real, real, Time>(field(system, space), settings);
    }
  }
};

// A user's function of one trajectory's row, with its own copy of the parameters.
template <class Crisp, class System, class T>
class row_call {
  using value = component_t<Crisp>;

public:
  row_call(const System& system, std::size_t components)
      : arguments_(system), x_(sized_state<Crisp, value>(components)) {}

  void take_up(const parameter_record& parameters) { arguments_.take_up(parameters); }

  // g(x, t, p...), which must be finite.
  template <class Quantity, class Time>
  T measure(Quantity& g, const input_space<T>& space, const T* row, const T* point, const Time& t) {
    prepare(space, row, point);
    const auto result = static_cast<T>(arguments_.pass(g, std::as_const(x_), t));
    if (!is_finite(result)) {
      fail<std::domain_error>("the quantity is ", result, " on a trajectory at t = ", t);
    }
    return result;
  }

  // edit(x, p...)
  template <class Edit>
  void change(Edit& edit, const input_space<T>& space, T* row, const T* point) {
    prepare(space, row, point);
    arguments_.pass(edit, x_);
    require_components<value>(x_, space.components());
    for_each_value<value>(x_, [&](std::size_t k, const value& own) { row[k] = own; });
  }

private:
  void prepare(const input_space<T>& space, const T* row, const T* point) {
    arguments_.bind(space, [&](std::size_t) { return point; });
    for_each_value<value>(x_, [&](std::size_t k, value& own) { own = row[k]; });
  }

  leg_arguments<System, T, T> arguments_;
  Crisp x_;
};

} // namespace odeint_fuzzy::detail
