#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include <odeint_fuzzy/enclosure/detail/node_ranges.hpp>
#include <odeint_fuzzy/enclosure/detail/term.hpp>
#include <odeint_fuzzy/number/detail/message.hpp>
#include <odeint_fuzzy/system/detail/stand_in.hpp>

namespace odeint_fuzzy::detail::proof {

// A tape that is being written for a span of time. It answers the system's comparisons between
// functions of t for the time just after the start, and ends the span where an answer may change.
//
// Rounding can leave an answer open for an instant. The span is then that instant, and the system
// is written once for each guess.
class timed_tape : public tape {
public:
  timed_tape(double from, double to)
      : from_(from),
        to_(to),
        resolution_(2 * roundoff * std::abs(from) + 1e-15 * std::abs(to - from) + tiny),
        instant_(1024 * resolution_ + 1e-6 * std::abs(to - from)) {}

  double end() const { return to_; }
  // Whether that is a time which the system names. It has only so many of those.
  bool ends_at_mark() const { return ends_at_mark_; }

  // The sign of x - y. Throws unproved.
  int order(const term& x, const term& y) {
    if (is_time(x) && is_exact(y)) {
      return side_of(y.constant().lower());
    }
    if (is_exact(x) && is_time(y)) {
      return -side_of(x.constant().lower());
    }
    question asked{x.node_on(*this), y.node_on(*this), {}};
    if (asked.a == asked.b) {
      return 0;
    }
    asked.nodes = nodes_behind(*this, {asked.a, asked.b});
    require_time_alone(asked);
    ranges_.set_inputs(*this, {});
    if (const int sign = settle(asked); sign != 0) {
      return sign;
    }
    return guess(asked);
  }

  // Empties the tape for the next combination of guesses. False if there is none.
  bool begin_again() {
    nodes.clear();
    derivatives.clear();
    open_.clear();
    while (!guesses_.empty() && guesses_.back() == 1) {
      guesses_.pop_back();
    }
    return !guesses_.empty() && ++guesses_.back() <= 1;
  }

private:
  struct question {
    std::size_t a, b;
    // On which those depend.
    std::vector<std::size_t> nodes;
  };

  bool is_time(const term& x) {
    return x.written_on() != nullptr && nodes[x.node_on(*this)].does == operation::time;
  }
  static bool is_exact(const term& x) {
    return x.written_on() == nullptr && singleton(x.constant());
  }

  int side_of(double mark) {
    if ((std::min)(from_, to_) < mark && mark < (std::max)(from_, to_)) {
      to_ = mark;
      ends_at_mark_ = true;
    }
    return (from_ == mark ? to_ : from_) < mark ? -1 : 1;
  }

  // Whether two nodes are one formula in t, with the same constants.
  bool are_alike(std::size_t i, std::size_t j) const {
    const node& x = nodes[i];
    const node& y = nodes[j];
    if (x.does != y.does || x.does == operation::input || !equal(x.factor, y.factor) ||
        x.function != y.function) {
      return false;
    }
    const bool is_unary = x.does == operation::scale || x.does == operation::function;
    const bool has_test = x.does == operation::maximum;
    return i == j || x.does == operation::constant ||
           (are_alike(x.a, y.a) && (is_unary || are_alike(x.b, y.b)) &&
            (!has_test || are_alike(x.test, y.test)));
  }

  void require_time_alone(const question& asked) const {
    const auto is_input = [&](std::size_t i) { return nodes[i].does == operation::input; };
    const auto reads_input = [&](std::size_t i) {
      const node& own = nodes[i];
      const bool is_leaf = own.does == operation::time || own.does == operation::constant;
      const bool is_unary = own.does == operation::scale || own.does == operation::function;
      return !is_leaf && (is_input(own.a) || (!is_unary && is_input(own.b)));
    };
    if (is_input(asked.a) || is_input(asked.b) ||
        std::any_of(asked.nodes.begin(), asked.nodes.end(), reads_input)) {
      fail(
          "a generic system cannot compare x or a fuzzy parameter, as it runs on many values at "
          "once: use min, max or abs");
    }
  }

  // 0 if it is not proved for all that time.
  int sign_between(const question& asked, double first, double last) {
    try {
      ranges_.evaluate(*this, asked.nodes, interval::hull(first, last));
      const interval a = ranges_[asked.a];
      const interval b = ranges_[asked.b];
      return a.upper() < b.lower() ? -1 : b.upper() < a.lower() ? 1 : 0;
    } catch (const unproved&) {
      return 0;
    }
  }

  void end_at(double t) {
    ends_at_mark_ = ends_at_mark_ && t == to_;
    to_ = t;
  }

  double beyond(double t, double length) const {
    return length < std::abs(to_ - t) ? t + std::copysign(length, to_ - t) : to_;
  }

  // Ends the span where the sign is no longer proved. 0 if that is at once.
  int settle(const question& asked) {
    int sign = 0;
    double reached = from_;
    double length = std::abs(to_ - from_);
    for (int tries = 0; tries < 256 && reached != to_; ++tries) {
      const double next = beyond(reached, length);
      if (const int own = sign_between(asked, reached, next); own != 0) {
        sign = own;
        reached = next;
        length *= 2;
      } else if ((length /= 4) < resolution_) {
        break;
      }
    }
    if (sign != 0) {
      end_at(reached);
    }
    return sign;
  }

  int guess(const question& asked) {
    for (std::size_t n = 0; n < open_.size(); ++n) {
      if (are_alike(open_[n].a, asked.a) && are_alike(open_[n].b, asked.b)) {
        return guesses_[n];
      }
    }
    double length = 4 * resolution_;
    while (beyond(from_, length) != to_ &&
           sign_between(asked, beyond(from_, length), beyond(from_, length)) == 0) {
      length *= 2;
    }
    end_at(beyond(from_, length));
    if (std::abs(to_ - from_) > instant_ || open_.size() == most_open) {
      ranges_.evaluate(*this, asked.nodes, from_);
      throw unproved{"a test on t stays open, as its two sides may be equal",
                     ranges_[asked.a] - ranges_[asked.b]};
    }
    open_.push_back(asked);
    guesses_.resize((std::max)(guesses_.size(), open_.size()), -1);
    return guesses_[open_.size() - 1];
  }

  // Each triples the work.
  static constexpr std::size_t most_open = 6;

  double from_, to_, resolution_, instant_;
  bool ends_at_mark_ = true;
  node_ranges<> ranges_;
  std::vector<question> open_;
  // For each open question: -1, 0 or 1.
  std::vector<int> guesses_;
};

// Every term of a user's system is on a timed_tape, or is a constant.
inline int order(const term& x, const term& y) {
  if (tape* const on = x.written_on() != nullptr ? x.written_on() : y.written_on()) {
    return static_cast<timed_tape*>(on)->order(x, y);
  }
  const interval& a = x.constant();
  const interval& b = y.constant();
  if (overlap(a, b) && !singleton(hull(a, b))) {
    throw unproved{"a test stays open, as its two sides may be equal", a - b};
  }
  return a.upper() < b.lower() ? -1 : b.upper() < a.lower() ? 1 : 0;
}

} // namespace odeint_fuzzy::detail::proof

template <>
inline constexpr bool odeint_fuzzy::detail::has_order<odeint_fuzzy::detail::proof::term> = true;
