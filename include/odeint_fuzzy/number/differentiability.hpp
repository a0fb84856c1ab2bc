#pragma once

#include <algorithm>
#include <cstddef>
#include <initializer_list>
#include <ostream>
#include <utility>
#include <vector>

#include <odeint_fuzzy/number/detail/message.hpp>

namespace odeint_fuzzy {

/// The two cases of strongly generalized differentiability. Under (i), lower' = f.lower and
/// upper' = f.upper; (ii) exchanges the two right-hand sides.
enum class differentiability : unsigned char { i, ii };

inline std::ostream& operator<<(std::ostream& out, differentiability which) {
  return out << (which == differentiability::i ? "(i)" : "(ii)");
}

/// One case for the whole state, or a list with one for each component.
class case_list {
public:
  case_list(differentiability all = differentiability::i) : all_(all) {}
  case_list(std::initializer_list<differentiability> each)
      : case_list(std::vector<differentiability>(each)) {}
  case_list(std::vector<differentiability> each) : each_(std::move(each)), is_list_(true) {}

  differentiability operator[](std::size_t component) const {
    if (is_list_ && component >= each_.size()) {
      detail::fail<std::out_of_range>("there is no component ", component, " in a list of ",
                                      each_.size(), " cases");
    }
    return is_list_ ? each_[component] : all_;
  }

  bool is_list() const { return is_list_; }

  bool contains(differentiability which) const {
    return is_list_ ? std::find(each_.begin(), each_.end(), which) != each_.end() : all_ == which;
  }

  /// Throws std::invalid_argument if this is a list of another length.
  void require_components(std::size_t count) const {
    if (is_list_ && each_.size() != count) {
      detail::fail("the list of cases has ", each_.size(), " entries, but the state has ", count,
                   " components");
    }
  }

private:
  std::vector<differentiability> each_;
  differentiability all_ = differentiability::i;
  bool is_list_ = false;
};

/// What a stepper does when the solution stops being a fuzzy number.
enum class on_breakdown : unsigned char {
  raise,       ///< Throw breakdown_error.
  switch_over, ///< Change the case of the component concerned, at the time of the breakdown.
  keep_going   ///< Go on with the endpoint equations, as the paper's tables do.
};

enum class switch_cause : unsigned char { breakdown, rule };

/// A change of one component's case during a step.
struct switch_event {
  double time;
  std::size_t component;
  differentiability from, to;
  switch_cause cause;
};

namespace detail {

// The case under which widths can shrink when time runs in the direction of dt.
template <class Time>
differentiability shrinking_case(const Time& dt) {
  return dt > 0 ? differentiability::ii : differentiability::i;
}

inline differentiability other_case(differentiability which) {
  return which == differentiability::i ? differentiability::ii : differentiability::i;
}

} // namespace detail
} // namespace odeint_fuzzy
