#pragma once

#include <array>
#include <boost/iterator/counting_iterator.hpp>
#include <boost/iterator/transform_iterator.hpp>
#include <cstddef>
#include <initializer_list>
#include <stdexcept>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/state/detail/comparison.hpp>
#include <odeint_fuzzy/state/detail/names.hpp>

// What a user's function is given in place of a fuzzy state or parameter: the same shape, with a
// Value for each number. A Value is a plain real or a stand_in.
namespace odeint_fuzzy::detail {

// void if S cannot be made of Values. external/eigen.hpp adds to it.
template <class S, class Value, class = void>
struct rebind : type_tag<void> {};
template <class S, class Value>
using rebind_t = typename rebind<S, Value>::type;
template <class S>
inline constexpr bool can_rebind = !std::is_void_v<rebind_t<S, double>>;

template <class T, std::size_t L, class Value>
struct rebind<fuzzy_number<T, L>, Value> : type_tag<Value> {};
template <class Part, std::size_t N, class Value>
struct rebind<std::array<Part, N>, Value, std::enable_if_t<can_rebind<Part>>>
    : type_tag<std::array<rebind_t<Part, Value>, N>> {};
template <class Part, class Allocator, class Value>
struct rebind<std::vector<Part, Allocator>, Value, std::enable_if_t<can_rebind<Part>>>
    : type_tag<std::vector<rebind_t<Part, Value>>> {};
template <template <class...> class Struct, class... Parts, class Value>
struct rebind<Struct<Parts...>, Value,
              std::enable_if_t<lists_members<Struct<Parts...>> && (can_rebind<Parts> || ...)>>
    : type_tag<Struct<std::conditional_t<can_rebind<Parts>, rebind_t<Parts, Value>, Parts>...>> {};

template <class S>
inline constexpr bool is_array = false;
template <class Part, std::size_t N>
inline constexpr bool is_array<std::array<Part, N>> = true;
template <class S>
inline constexpr bool is_vector = false;
template <class Part, class Allocator>
inline constexpr bool is_vector<std::vector<Part, Allocator>> = true;

// How many Values a shape holds, or 0 if only an object can tell.
template <class Shape, class Value>
constexpr std::size_t fixed_count() {
  if constexpr (std::is_same_v<Shape, Value>) {
    return 1;
  } else if constexpr (is_array<Shape>) {
    return std::tuple_size_v<Shape> * fixed_count<typename Shape::value_type, Value>();
  } else if constexpr (lists_members<Shape>) {
    return std::apply(
        [](auto... member) -> std::size_t {
          return ((fixed_count<member_t<Shape, decltype(member)>, Value>() > 0) && ...)
                     ? (fixed_count<member_t<Shape, decltype(member)>, Value>() + ...)
                     : 0;
        },
        Shape::fuzzy_members);
  } else {
    return 0;
  }
}

// One that is worth writing out value by value, as it then stays in the registers.
template <class Shape, class Value>
inline constexpr bool is_short = fixed_count<Shape, Value>() > 0 && fixed_count<Shape, Value>() <=
                                                                        16;

template <class Value, class Shape, class Visitor>
ODEINT_FUZZY_INLINE void visit_values(Shape& x, std::size_t& k, Visitor& visit) {
  using plain = std::remove_const_t<Shape>;
  if constexpr (std::is_same_v<plain, Value>) {
    visit(k++, x);
  } else if constexpr (lists_members<plain>) {
    for_each_member<plain>([&](auto member)
                               ODEINT_FUZZY_KERNEL { visit_values<Value>(x.*member, k, visit); });
  } else {
    auto at = first_of(x);
    for (std::size_t left = length_of(x); left > 0; --left, ++at) {
      visit_values<Value>(*at, k, visit);
    }
  }
}

// Calls visit(k, value) on each in turn.
template <class Value, class Shape, class Visitor>
ODEINT_FUZZY_INLINE void for_each_value(Shape& x, Visitor visit) {
  std::size_t k = 0;
  visit_values<Value>(x, k, visit);
}

// Of a Value, or an array or vector of them.
template <class Value, class Flat>
ODEINT_FUZZY_INLINE auto* values_of(Flat& x) {
  if constexpr (std::is_same_v<std::remove_const_t<Flat>, Value>) {
    return &x;
  } else {
    return x.data();
  }
}

template <class Value, class Shape>
ODEINT_FUZZY_INLINE std::size_t count_values(const Shape& x) {
  std::size_t count = 0;
  for_each_value<Value>(x, [&](std::size_t, const Value&) { ++count; });
  return count;
}

template <class Value, class Shape>
ODEINT_FUZZY_INLINE void require_components(const Shape& x, std::size_t components) {
  if (const std::size_t count = count_values<Value>(x); ODEINT_FUZZY_RARELY(count != components)) {
    fail("the crisp state has ", count, " components, and the fuzzy one ", components);
  }
}

template <class Flat, class Value>
Flat sized_state(std::size_t components) {
  Flat x{};
  if constexpr (can_resize<Flat>) {
    x.resize(static_cast<decltype(x.size())>(components));
  }
  require_components<Value>(x, components);
  return x;
}

// Gives `to` the size of `from`, and value_of(u) in the place of each number u. It has from's own
// shape, or holds as many Values in a row.
template <class Value, class Shape, class Whole, class ValueOf>
ODEINT_FUZZY_INLINE void assign_values(Shape& to, const Whole& from, ValueOf&& value_of) {
  using own = rebind_t<Whole, Value>;
  constexpr bool is_alike = std::is_base_of_v<own, Shape>;
  if constexpr (std::is_same_v<Shape, Value>) {
    to = value_of(from);
  } else if constexpr (is_alike && lists_members<Whole>) {
    for_each_index<member_count<Whole>>([&](auto n) ODEINT_FUZZY_KERNEL {
      constexpr auto target = std::get<decltype(n)::value>(own::fuzzy_members);
      constexpr auto source = std::get<decltype(n)::value>(Whole::fuzzy_members);
      assign_values<Value>(to.*target, from.*source, value_of);
    });
  } else if constexpr (is_alike && is_short<Shape, Value>) {
    for_each_index<std::tuple_size_v<Shape>>(
        [&](std::size_t n) ODEINT_FUZZY_KERNEL { assign_values<Value>(to[n], from[n], value_of); });
  } else if constexpr (is_alike && (is_array<Whole> || is_vector<Whole>)) {
    if constexpr (is_vector<Whole>) {
      to.resize(from.size());
    }
    for (std::size_t n = 0; n < from.size(); ++n) {
      assign_values<Value>(to[n], from[n], value_of);
    }
  } else {
    if constexpr (is_alike && has_rows<Whole>) {
      to.resize(from.rows(), from.cols());
    } else if constexpr (can_resize<Shape>) {
      to.resize(static_cast<decltype(to.size())>(count_components(from)));
    }
    require_components<Value>(to, count_components(from));
    std::vector<const component_t<Whole>*> numbers;
    visit_components([&](const auto& u) { numbers.push_back(&u); }, from);
    for_each_value<Value>(to, [&](std::size_t k, Value& value) { value = value_of(*numbers[k]); });
  }
}

// A model may read any state by the numbers of its components, also a struct or a matrix.
template <class Shape, class Value>
struct indexed : Shape {
  using Shape::operator=;
  indexed() = default;
  indexed(const Shape& shape) : Shape(shape) {}

  indexed& operator=(std::initializer_list<Value> values) {
    require_components<Value>(*this, values.size());
    for_each_value<Value>(*this, [&](std::size_t k, Value& own) { own = values.begin()[k]; });
    return *this;
  }

  template <class Index>
  Value& operator[](Index k) {
    return value_at<Value>(static_cast<Shape&>(*this), static_cast<std::size_t>(k));
  }
  template <class Index>
  const Value& operator[](Index k) const {
    return value_at<const Value>(static_cast<const Shape&>(*this), static_cast<std::size_t>(k));
  }
  Value& at(std::size_t k) { return (*this)[k]; }
  const Value& at(std::size_t k) const { return (*this)[k]; }
  Value& front() { return (*this)[0]; }
  const Value& front() const { return (*this)[0]; }
  Value& back() { return (*this)[size() - 1]; }
  const Value& back() const { return (*this)[size() - 1]; }

  auto size() const {
    if constexpr (has_rows<Shape>) {
      return Shape::size();
    } else {
      return count_values<Value>(static_cast<const Shape&>(*this));
    }
  }
  auto begin() { return iterator_at<Value>(*this, 0); }
  auto end() { return iterator_at<Value>(*this, static_cast<std::size_t>(size())); }
  auto begin() const { return iterator_at<const Value>(*this, 0); }
  auto end() const { return iterator_at<const Value>(*this, static_cast<std::size_t>(size())); }

private:
  template <class Own, class Self>
  static Own& value_at(Self& self, std::size_t k) {
    if constexpr (has_rows<Shape>) {
      return self.data()[k];
    } else {
      Own* found = nullptr;
      for_each_value<Value>(self, [&](std::size_t n, Own& own) { found = n == k ? &own : found; });
      if (found == nullptr) {
        fail<std::out_of_range>("the state has no component ", k);
      }
      return *found;
    }
  }

  template <class Own, class Self>
  struct reader {
    Self* self;
    Own& operator()(std::size_t k) const { return (*self)[k]; }
  };
  template <class Own, class Self>
  static auto iterator_at(Self& self, std::size_t k) {
    if constexpr (has_rows<Shape>) {
      return self.data() + k;
    } else {
      return boost::make_transform_iterator(boost::counting_iterator<std::size_t>(k),
                                            reader<Own, Self>{&self});
    }
  }
};

// A struct that is no template cannot hold other values. The compiler shows this name to a model
// that asks for a member.
template <class Value>
struct to_read_members_declare_the_state_with_odeint_fuzzy_struct : std::vector<Value> {
  using std::vector<Value>::vector;
  using std::vector<Value>::operator=;
};

// The shapes that stand for a state, the most alike first.
template <class State, class Value>
auto list_shapes() {
  using flat = std::vector<Value>;
  using own = rebind_t<State, Value>;
  if constexpr (is_number<State>) {
    return type_tag<std::tuple<Value, std::array<Value, 1>, flat>>{};
  } else if constexpr (is_array<State> && !has_names<State>()) {
    using row = std::array<Value, std::tuple_size_v<State>>;
    constexpr bool fits_the_stack = is_crisp<Value> || std::tuple_size_v<State> <= 256;
    return type_tag<std::conditional_t<std::is_same_v<own, row> && fits_the_stack,
                                       std::tuple<row, flat>, std::tuple<flat>>>{};
  } else if constexpr (has_names<State>() && can_rebind<State>) {
    return type_tag<std::tuple<own, flat>>{};
  } else if constexpr (can_rebind<State> && !is_vector<State>) {
    return type_tag<std::tuple<indexed<own, Value>, flat>>{};
  } else if constexpr (lists_members<State>) {
    return type_tag<
        std::tuple<to_read_members_declare_the_state_with_odeint_fuzzy_struct<Value>, flat>>{};
  } else {
    return type_tag<std::tuple<flat>>{};
  }
}

template <class State, class Value>
using shapes_t = typename decltype(list_shapes<State, Value>())::type;

// The first of these shapes for which Fits<Shape>::value holds, or void.
template <template <class> class Fits, class First, class... Others>
auto first_fitting(type_tag<std::tuple<First, Others...>> /*shapes*/) {
  if constexpr (Fits<First>::value) {
    return type_tag<First>{};
  } else if constexpr (sizeof...(Others) == 0) {
    return type_tag<void>{};
  } else {
    return first_fitting<Fits>(type_tag<std::tuple<Others...>>{});
  }
}

template <template <class> class Fits, class Shapes>
using first_fitting_t = typename decltype(first_fitting<Fits>(type_tag<Shapes>{}))::type;

// Zeros, as many as x has components.
template <class Shape, class Value, class State>
Shape zeros_like(const State& x) {
  Shape made{};
  assign_values<Value>(made, x, [](const auto&) { return Value(0); });
  return made;
}

} // namespace odeint_fuzzy::detail
