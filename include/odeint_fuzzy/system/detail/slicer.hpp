#pragma once

#include <any>
#include <array>
#include <cstddef>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/system/detail/arguments.hpp>
#include <odeint_fuzzy/system/detail/slice.hpp>

namespace odeint_fuzzy::detail {

template <class S>
constexpr bool is_struct_of_numbers() {
  if constexpr (names_members<S>) {
    return is_number<member_t<S, decltype(std::get<0>(S::fuzzy_members))>>;
  } else {
    return false;
  }
}

template <class S>
inline constexpr bool is_flat_state = is_number<S> || is_struct_of_numbers<S>();
template <class Number, std::size_t N>
inline constexpr bool is_flat_state<std::array<Number, N>> = is_number<Number>&& N > 0;
template <class Number, class Allocator>
inline constexpr bool is_flat_state<std::vector<Number, Allocator>> = is_number<Number>;

template <class State>
ODEINT_FUZZY_INLINE auto& component(State& x, [[maybe_unused]] std::size_t k) {
  if constexpr (is_number<std::remove_const_t<State>> || is_stand_in<std::remove_const_t<State>>) {
    return x;
  } else if constexpr (names_members<std::remove_const_t<State>>) {
    constexpr auto members =
        std::apply([](auto... each) { return std::array{each...}; }, State::fuzzy_members);
    return x.*members[k];
  } else {
    return x[k];
  }
}

// Runs a generic system on one slice of a state after another.
template <class State>
class slicer {
  using real = real_t<State>;
  using number = component_t<State>;

public:
  using shape = std::conditional_t<is_flat_state<State>, rebind_t<State, slice<real>>, char>;
  // Its components are few, and the compiler knows them all.
  static constexpr bool is_written_out =
      is_flat_state<State> && (is_short<shape, slice<real>> || names_members<State>);
  static constexpr std::size_t width = slice_ends<real>;

  // Numbers that fill no more than a slice are in the registers as they are.
  template <class System>
  static constexpr bool can_pay =
      is_generic<System>&& is_flat_state<State>&& ends_in_a_line<real> == width &&
      (has_run_time_levels<number> || sizeof(number) > line_bytes);

  // Has the compiler check the system's promise, also where no slice will run.
  template <class System, class Time>
  static void check_promise() {
    if constexpr (is_generic<System> && is_flat_state<State>) {
      static_cast<void>(&slicer::evaluate_none<System, Time>);
    }
  }

  static auto ends_of(const State& x) { return access::storage(component(x, 0)).size(); }

  // Whether x's components and the fuzzy parameters all have one grid, and a block for it.
  template <class System>
  static bool serves(const System& system, const State& x) {
    if constexpr (has_run_time_levels<number>) {
      bool alike = count_components(x) > 0 && access::storage(component(x, 0)).has_grid();
      const auto compare = [&](const auto& whole, bool may_be_crisp) {
        if constexpr (is_fuzzy_state<std::decay_t<decltype(whole)>>) {
          visit_components(
              [&](const number& u) {
                alike = alike && access::storage(u).holds_a_block() &&
                        (same_shape(u, component(x, 0)) ||
                         (may_be_crisp && !access::storage(u).has_grid()));
              },
              whole);
        }
      };
      compare(x, false);
      std::apply([&](const auto&... each) { (compare(each, true), ...); }, parameters_of(system));
      return alike;
    } else {
      return count_components(x) > 0;
    }
  }

  // Makes the room that a run on x needs, so that its steps allocate nothing.
  template <class System>
  void reserve(const System& system, const State& x) {
    if constexpr (!is_written_out) {
      states_.resize(2);
      assign_values<slice<real>>(states_[0], x, [](const number&) { return slice<real>(); });
      states_[1] = states_[0];
    }
    using passed = arguments<System, slice<real>>;
    if constexpr (!passed::is_small) {
      held<passed>().assign(parameters_of(system), [](const number&) { return slice<real>(); });
    }
  }

  // Calls use(k, derivative) for each component, on the slice that begins at `offset`.
  template <class System, class Time, class Use>
  ODEINT_FUZZY_INLINE void evaluate(const System& system, const State& x, const Time& t,
                                    std::size_t offset, Use use) {
    if constexpr (is_written_out) {
      shape in;
      shape out;
      call(system, x, in, out, t, offset);
      for_each_index<fixed_count<shape, slice<real>>()>(
          [&](std::size_t k) ODEINT_FUZZY_KERNEL { use(k, component(out, k)); });
    } else {
      states_.resize(2);
      if constexpr (is_vector<shape>) {
        states_[1].resize(x.size());
      }
      call(system, x, states_[0], states_[1], t, offset);
      for_each_value<slice<real>>(states_[1], use);
    }
  }

  // Sets the slices of dxdt from `first` to `last`.
  template <class System, class Time>
  ODEINT_FUZZY_FLATTEN void evaluate_into(const System& system, const State& x, State& dxdt, Time t,
                                          std::size_t first, std::size_t last) {
    for (std::size_t offset = first; offset < last; offset += width) {
      evaluate(system, x, t, offset,
               [&](std::size_t k, const slice<real>& derivative) ODEINT_FUZZY_KERNEL {
                 store(derivative, access::storage(component(dxdt, k)).data() + offset, false);
               });
    }
  }

  template <class Slice>
  ODEINT_FUZZY_INLINE static void store(const Slice& part, real* to, bool exchanged) {
    using pack = pack_of<decltype(part.value)>;
    const auto& storage = access::storage(part.value);
    for_each_offset<pack>(storage.size(), [&](std::size_t i) ODEINT_FUZZY_KERNEL {
      const pack ends = pack::load(storage.data() + i);
      (exchanged ? ends.exchanged() : ends).store(to + i);
    });
  }

  // Room for the slices of the parameters. It is on the heap by way of a vector, as std::any need
  // not align it.
  template <class Passed>
  Passed& held() {
    auto* const found = std::any_cast<std::vector<Passed>>(&parameters_);
    return (found != nullptr ? *found : parameters_.emplace<std::vector<Passed>>(1)).front();
  }

private:
  template <class System, class Time>
  void evaluate_none(const System& system, const State& x, const Time& t) {
    evaluate(system, x, t, 0, [](std::size_t, const slice<real>&) {});
  }

  template <class System, class Time>
  ODEINT_FUZZY_INLINE void call(const System& system, const State& x, shape& in, shape& out,
                                const Time& t, std::size_t offset) {
    using passed = arguments<System, slice<real>>;
    static_assert(
        passed::template accepts<function_t<const System>, const shape&, shape&,
                                 const Time&>::value,
        "a generic system must be a template: declare x, dxdt and its fuzzy parameters auto");
    const auto slice_of = [offset](const number& u)
                              ODEINT_FUZZY_KERNEL { return slice_at(u, offset); };
    const auto call_with = [&](passed& slices) ODEINT_FUZZY_KERNEL {
      assign_values<slice<real>>(in, x, slice_of);
      slices.assign(parameters_of(system), slice_of);
      const auto f = [&](auto&... each)
                         ODEINT_FUZZY_KERNEL { call_in_one_piece(function_of(system), each...); };
      slices.derive(parameters_of(system), f, std::as_const(in), out, t);
    };
    if constexpr (passed::is_small) {
      passed slices;
      call_with(slices);
    } else {
      call_with(held<passed>());
    }
  }

  template <class Function, class... Arguments>
  ODEINT_FUZZY_GATHER static void call_in_one_piece(Function& f, Arguments&... each) {
    f(each...);
  }

  // For states and parameters that are not written out.
  std::vector<shape> states_;
  std::any parameters_;
};

} // namespace odeint_fuzzy::detail
