#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdio>
#include <functional>
#include <ostream>
#include <stdexcept>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include <odeint_fuzzy/number/detail/message.hpp>
#include <odeint_fuzzy/text/detail/table.hpp>

namespace odeint_fuzzy {

/// The crisp inputs of one trajectory: the components at the start of the run, and the parameters
/// in their order, with containers written out.
template <class T>
struct crisp_inputs {
  std::vector<T> start, parameters;
  /// Of both in turn: a struct's members, or else as in `x[0]` and `p[3]`.
  std::vector<std::string> names = {};
  /// Likewise: whether the input was given with a width.
  std::vector<bool> is_fuzzy = {};

  const T& operator[](const std::string& name) const {
    const auto found = std::find(names.begin(), names.end(), name);
    if (found == names.end() || std::find(found + 1, names.end(), name) != names.end()) {
      detail::fail<std::out_of_range>(found == names.end() ? "no" : "more than one",
                                      " input is called ", name, " among ", *this);
    }
    return value(static_cast<std::size_t>(found - names.begin()));
  }

  /// Prints `gut = 0, clearance = 2.5`. If over 32 were given crisp, it only counts those.
  friend std::ostream& operator<<(std::ostream& out, const crisp_inputs& inputs) {
    const auto crisp = std::count(inputs.is_fuzzy.begin(), inputs.is_fuzzy.end(), false);
    const bool is_brief = crisp > 32;
    const char* separator = "";
    for (std::size_t k = 0; k < inputs.names.size(); ++k) {
      if (!is_brief || inputs.is_fuzzy.at(k)) {
        out << std::exchange(separator, ", ") << inputs.names[k] << " = " << inputs.value(k);
      }
    }
    return is_brief ? out << separator << crisp << " crisp inputs" : out;
  }

  /// For `const auto& [start, parameters] = inputs`.
  template <std::size_t N>
  const std::vector<T>& get() const& {
    return N == 0 ? start : parameters;
  }
  template <std::size_t N>
  std::vector<T>& get() & {
    return N == 0 ? start : parameters;
  }
  template <std::size_t N>
  std::vector<T>&& get() && {
    return std::move(N == 0 ? start : parameters);
  }

private:
  const T& value(std::size_t k) const {
    return k < start.size() ? start[k] : parameters.at(k - start.size());
  }
};

/// The inputs that attain the two ends of a cut.
template <class T>
struct cut_witness {
  crisp_inputs<T> lower, upper;

  friend std::ostream& operator<<(std::ostream& out, const cut_witness& ends) {
    return out << "lower: " << ends.lower << "\nupper: " << ends.upper << '\n';
  }
};

/// The largest value of a quantity along each trajectory, and the time at which it comes.
template <class Number>
struct fuzzy_peak {
  Number value, time;
  /// Of the support of `value`.
  cut_witness<typename Number::value_type> witness;
};

/// The part of a support's width that goes when this input alone is fixed at the middle of its
/// core.
struct influence {
  std::string name;
  double share;
};

/// Of the fuzzy inputs, the largest share first. It prints as a table.
struct influence_list : std::vector<influence> {
  friend std::ostream& operator<<(std::ostream& out, const influence_list& list) {
    std::vector<detail::table_column> columns{{"input", "", false}, {"share", ""}};
    for (const influence& each : list) {
      char percent[16];
      std::snprintf(percent, sizeof percent, "%3.0f%%", 100 * each.share);
      columns[0].cells.push_back(each.name);
      columns[1].cells.emplace_back(percent);
    }
    return out << detail::table_text(columns, table_format::text);
  }
};

/// What extension_solution says to a question.
template <class Number>
class extension_answer {
  using real = typename Number::value_type;

public:
  Number value;
  /// How far an end may lie from the true one: an estimate of the errors of the search and the
  /// steps.
  real error_estimate;

  extension_answer(Number found, real error,
                   std::function<cut_witness<real>(std::ptrdiff_t)> witness_at,
                   std::function<influence_list()> pinch)
      : value(std::move(found)),
        error_estimate(std::move(error)),
        witness_at_(std::move(witness_at)),
        pinch_(std::move(pinch)) {}

  template <class Index = std::size_t>
  cut_witness<real> witness(Index index = 0) const {
    static_assert(!std::is_floating_point_v<Index>,
                  "a witness is asked for by the index of a level, and not by its alpha");
    return witness_at_(static_cast<std::ptrdiff_t>(index));
  }

  /// Each call searches the support once more for each fuzzy input that bears on its ends.
  influence_list influences() const { return pinch_(); }

private:
  template <class>
  friend class extension_answer;
  template <class, class, class>
  friend class extension_solution;

  // The same answer in another type of number.
  template <class Other>
  extension_answer(Number found, extension_answer<Other> other)
      : extension_answer(std::move(found), other.error_estimate, std::move(other.witness_at_),
                         std::move(other.pinch_)) {}

  std::function<cut_witness<real>(std::ptrdiff_t)> witness_at_;
  std::function<influence_list()> pinch_;
};

} // namespace odeint_fuzzy

template <class T>
struct std::tuple_size<odeint_fuzzy::crisp_inputs<T>> : std::integral_constant<std::size_t, 2> {};
template <std::size_t N, class T>
struct std::tuple_element<N, odeint_fuzzy::crisp_inputs<T>> {
  using type = std::vector<T>;
};
