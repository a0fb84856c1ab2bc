#pragma once

#include <algorithm>
#include <boost/numeric/odeint/stepper/stepper_categories.hpp>
#include <cstddef>
#include <memory>
#include <optional>
#include <tuple>
#include <type_traits>
#include <utility>

#include <odeint_fuzzy/extension/detail/trajectories/dopri_flow.hpp>
#include <odeint_fuzzy/extension/detail/trajectories/event_watch.hpp>
#include <odeint_fuzzy/extension/detail/trajectories/named_flows.hpp>
#include <odeint_fuzzy/system/with_events.hpp>

namespace odeint_fuzzy::detail {

template <class Stepper, class Tag, class = void>
inline constexpr bool has_category = false;
template <class Stepper, class Tag>
inline constexpr bool has_category<Stepper, Tag, std::void_t<typename Stepper::stepper_category>> =
    std::is_base_of_v<Tag, typename Stepper::stepper_category>;

template <class First, class Shapes>
using with_first =
    decltype(std::tuple_cat(std::declval<std::tuple<First>>(), std::declval<Shapes>()));

// How the trajectories of a State are integrated: by the Stepper that the user named, or by
// default. A System here is one without its events.
template <class State, class Stepper, class Time>
class integrator {
  using real = real_t<State>;
  static constexpr bool is_named = !std::is_void_v<Stepper>;

  static constexpr bool is_controlled =
      has_category<Stepper, boost::numeric::odeint::controlled_stepper_tag>;
  static_assert(!has_category<Stepper, boost::numeric::odeint::dense_output_stepper_tag>,
                "extension_stepper takes a one-step or a controlled stepper, and no dense one");

  // A named stepper's own state comes first, unless that would hide members or matrix algebra.
  static auto list_crisp_shapes() {
    if constexpr (is_named) {
      using own = typename Stepper::state_type;
      using shapes = shapes_t<State, component_t<own>>;
      using alike = std::tuple_element_t<0, shapes>;
      constexpr bool hides = (is_vector<own> || is_array<own>)&&(
          has_names<State>() || lists_members<State> || has_rows<State>);
      return type_tag<std::conditional_t<hides, with_first<alike, with_first<own, shapes>>,
                                         with_first<own, shapes>>>{};
    } else {
      return type_tag<shapes_t<State, real>>{};
    }
  }
  using crisp_shapes = typename decltype(list_crisp_shapes())::type;
  using crisp_value = component_t<std::tuple_element_t<0, crisp_shapes>>;

  template <class System, class Value, class Shapes>
  static auto find_system_shape() {
    using found =
        first_fitting_t<takes<System, function_t<System>, Value, real, Time>::template as_system,
                        Shapes>;
    static_assert(
        !std::is_void_v<found> || !is_generic<System>,
        "a generic system must be a template: declare x, dxdt and its fuzzy parameters auto");
    static_assert(!std::is_void_v<found> || is_generic<System>,
                  "extension_stepper takes a crisp system, on std::array<T, N> or std::vector<T>; "
                  "for another crisp state, name a stepper on it as the second template argument");
    return type_tag<found>{};
  }

  // For a function beside the system: a plain system's own shape first.
  template <class System>
  static auto list_shapes_beside() {
    if constexpr (is_generic<System>) {
      return type_tag<crisp_shapes>{};
    } else {
      return type_tag<with_first<
          typename decltype(find_system_shape<System, crisp_value, crisp_shapes>())::type,
          crisp_shapes>>{};
    }
  }

  template <class System, template <class> class Fits>
  using shape_beside = first_fitting_t<Fits, typename decltype(list_shapes_beside<System>())::type>;

public:
  using named_type = std::conditional_t<is_named, Stepper, std::nullptr_t>;
  using record_type = model_record<real, Time>;
  template <class System>
  using shared_parameters = std::shared_ptr<const parameters_t<System>>;

  std::optional<named_type> given;

  // A trajectory with a history of its own costs many times more.
  static constexpr double sample_density = is_controlled ? 0.25 : 1;

  // Relative, of a trajectory, for ends of this tolerance. With few axes there is time for more.
  static double accuracy(double tolerance, std::size_t axes) {
    return (std::max)((std::min)(tolerance, 1e-3) / (is_controlled || axes > 2 ? 100 : 1000),
                      16 * static_cast<double>(epsilon<real>()));
  }

  // A generic system gets lanes, if only one: on plain reals its unqualified calls would find no
  // function.
  template <class System>
  auto flow(System& system, const input_space<real>& space, const State& like,
            const flow_settings& settings) const {
    using value =
        std::conditional_t<is_generic<System>,
                           stand_in<std::conditional_t<is_named, one_lane<real>, all_lanes<real>>>,
                           crisp_value>;
    using shape = typename decltype(find_system_shape<
                                    System, value,
                                    std::conditional_t<is_generic<System>, shapes_t<State, value>,
                                                       crisp_shapes>>())::type;
    using field = vector_field<System, shape, value, real, Time>;
    if constexpr (is_named) {
      using named = std::conditional_t<is_controlled, controlled_flow<field, Stepper, real, Time>,
                                       one_step_flow<field, Stepper, real, Time>>;
      return named(field(system, space, like), settings, given,
                   zeros_like<typename Stepper::state_type, crisp_value>(like));
    } else {
      return dopri_flow<field, flat_t<shape, value>, value, real, Time>(field(system, space, like),
                                                                        settings);
    }
  }

  template <class System, class Quantity>
  static auto call_for_quantity(shared_parameters<System> parameters, const State& like) {
    using shape =
        shape_beside<System, takes<System, Quantity, real, real, Time>::template as_quantity>;
    static_assert(!std::is_void_v<shape>, "a quantity is called as g(crisp_x, t, parameters...)");
    return row_call<System, shape, real>(std::move(parameters), like);
  }

  // Its value is factor g + offset, and must be finite.
  template <class System, class Quantity>
  static row_quantity<real, Time> on_rows(Quantity g, shared_parameters<System> parameters,
                                          const State& like, real factor = 1, real offset = 0) {
    return {call_for_quantity<System, Quantity>(std::move(parameters), like),
            [=](auto& call, std::size_t lane, const real* row, const Time& t, real* value) mutable {
              *value =
                  factor * call.finite(static_cast<real>(call.call(g, lane, row, t)), t) + offset;
            }};
  }

  // `edit` is a same_edit or a tabled_edit.
  template <class System, class Edit>
  static row_edit<real> edit_on_rows(Edit edit, shared_parameters<System> parameters,
                                     const State& like) {
    using shape =
        shape_beside<System,
                     takes<System, decltype(edit.at(0)), real, real, Time>::template as_edit>;
    static_assert(!std::is_void_v<shape>,
                  "an edit is called as edit(crisp_x, [value,] parameters...)");
    return
        [edit, call = row_call<System, shape, real>(std::move(parameters), like)](
            const input_space<real>& space, real* row, const real* point,
            std::size_t table_row) mutable { call.change(edit.at(table_row), space, row, point); };
  }

  // These three take a system as the driver hands it over.
  template <class Whole>
  static shared_parameters<bare_t<Whole>> copy_of_parameters(Whole& system) {
    return std::make_shared<const parameters_t<bare_t<Whole>>>(parameters_of(bare(system)));
  }

  template <class Whole>
  static const timetable* times_of([[maybe_unused]] Whole& system) {
    if constexpr (is_eventful<Whole>) {
      return &system_access::events(unwrap(system))->times;
    } else {
      return nullptr;
    }
  }

  template <class Whole>
  static std::shared_ptr<const record_type> record_of(Whole& system,
                                                      [[maybe_unused]] const State& like) {
    using plain = bare_t<Whole>;
    const auto parameters = copy_of_parameters(system);
    record_type record{parameters, {}, {}};
    if constexpr (is_eventful<Whole>) {
      const auto& events = system_access::events(unwrap(system));
      record.times = {events, &events->times};
      events->for_each([&](const auto& event) {
        using kind = std::decay_t<decltype(event)>;
        row_event<real, Time>& made = record.events.emplace_back();
        made.stops = std::is_same_v<decltype(event.edit), stop>;
        if constexpr (has_edit<kind>) {
          made.edit = edit_on_rows<plain>(event.edit, parameters, like);
        }
        if constexpr (is_crossing<kind>) {
          made.g = on_rows<plain>(event.g, parameters, like);
          record.find_rises = &event_watch<real, Time>::find_rises;
        }
      });
    }
    return std::make_shared<const record_type>(std::move(record));
  }
};

} // namespace odeint_fuzzy::detail
