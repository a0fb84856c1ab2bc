#pragma once

#include <array>
#include <boost/preprocessor/seq/enum.hpp>
#include <boost/preprocessor/seq/for_each.hpp>
#include <boost/preprocessor/seq/transform.hpp>
#include <boost/preprocessor/stringize.hpp>
#include <boost/preprocessor/variadic/to_seq.hpp>
#include <tuple>

#include <odeint_fuzzy/state/detail/members.hpp>

/// Declares the aggregate `template <class T> struct name`, with 1 to 64 members of type T. It is a
/// state or a parameter under every reading, and its members' names show in results and errors.
#define ODEINT_FUZZY_STRUCT(name, ...) \
  ODEINT_FUZZY_STRUCT_OF(name, BOOST_PP_VARIADIC_TO_SEQ(__VA_ARGS__))

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names
// The type has a long name, as T may well be a member.
#define ODEINT_FUZZY_STRUCT_OF(name, members)                                            \
  template <class OdeintFuzzyValue>                                                      \
  struct name {                                                                          \
    BOOST_PP_SEQ_FOR_EACH(ODEINT_FUZZY_MEMBER, , members)                                \
    static constexpr auto fuzzy_members = std::make_tuple(                               \
        BOOST_PP_SEQ_ENUM(BOOST_PP_SEQ_TRANSFORM(ODEINT_FUZZY_POINTER, name, members))); \
    static constexpr std::array fuzzy_names{                                             \
        BOOST_PP_SEQ_ENUM(BOOST_PP_SEQ_TRANSFORM(ODEINT_FUZZY_NAME, , members))};        \
    bool operator==(const name& odeint_fuzzy_other) const {                              \
      return ::odeint_fuzzy::detail::have_equal_members(*this, odeint_fuzzy_other);      \
    }                                                                                    \
    bool operator!=(const name& odeint_fuzzy_other) const {                              \
      return !(*this == odeint_fuzzy_other);                                             \
    }                                                                                    \
  }
#define ODEINT_FUZZY_MEMBER(depth, unused, member) OdeintFuzzyValue member{};
#define ODEINT_FUZZY_POINTER(depth, name, member) &name::member
#define ODEINT_FUZZY_NAME(depth, unused, member) BOOST_PP_STRINGIZE(member)
// NOLINTEND(bugprone-macro-parentheses)
