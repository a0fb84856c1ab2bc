#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include <odeint_fuzzy/enclosure/detail/tape.hpp>
#include <odeint_fuzzy/enclosure/options.hpp>
#include <odeint_fuzzy/number/detail/message.hpp>
#include <odeint_fuzzy/number/errors.hpp>
#include <odeint_fuzzy/state/detail/names.hpp>

namespace odeint_fuzzy::detail::proof {

inline std::string phrase_for(const unproved& doubt) {
  return phrase(
      doubt.cause, ": it is only known to lie in [", doubt.argument.lower(), ", ",
      doubt.argument.upper(), "]",
      norm(doubt.argument) < 1e-100 ? ". If it rests at zero, add a tiny constant to it" : "");
}

[[noreturn]] inline void give_up(double t, const std::string& cause) {
  throw enclosure_error(message("no enclosure can be proved beyond t = ", t, ": ", cause), t);
}

// What stays the same through a run.
struct premises {
  // For each level: the cuts of the components at the start, and then of the fuzzy parameters.
  std::vector<std::vector<interval>> boxes;
  std::size_t components;
  double start;
  // The parameters may vary in time.
  bool is_disturbed;
  enclosure_options options;
  name_list names;
};

struct logged_leg {
  std::shared_ptr<const std::vector<tape>> systems;
  double to;
  bool is_forward, is_edit;
  // How many legs it stands for.
  std::size_t outputs;
};

// The legs of a run, from which any part of the proof can be made again. Those of the last step
// stand apart, and earlier ones with the same system are merged.
class leg_log {
public:
  const std::vector<logged_leg>& earlier() const { return earlier_; }
  const std::vector<logged_leg>& last_step() const { return last_step_; }

  // Until visit(leg) returns false.
  template <class Visitor>
  void replay(Visitor visit) const {
    for (const auto* const legs : {&earlier_, &last_step_}) {
      for (const logged_leg& each : *legs) {
        if (!visit(each)) {
          return;
        }
      }
    }
  }

  const logged_leg& append(leg next) {
    const auto& before = last_step_.empty() ? earlier_ : last_step_;
    const bool is_same = !before.empty() && *before.back().systems == next.systems;
    last_step_.push_back({is_same
                              ? before.back().systems
                              : std::make_shared<const std::vector<tape>>(std::move(next.systems)),
                          next.to, next.to > next.from, next.is_edit, 1});
    return last_step_.back();
  }

  // What undo() needs. The earlier legs only grow, and so need not be copied.
  struct mark {
    std::size_t count;
    std::vector<logged_leg> newest, last_step;
  };

  mark begin_step() {
    mark before{earlier_.empty() ? 0 : earlier_.size() - 1, {}, last_step_};
    before.newest.assign(earlier_.begin() + static_cast<std::ptrdiff_t>(before.count),
                         earlier_.end());
    for (logged_leg& each : std::exchange(last_step_, {})) {
      logged_leg* const last = earlier_.empty() ? nullptr : &earlier_.back();
      if (last != nullptr && last->systems == each.systems && each.systems->size() == 1 &&
          !last->is_edit && !each.is_edit && last->is_forward == each.is_forward) {
        last->to = each.to;
        ++last->outputs;
      } else {
        earlier_.push_back(std::move(each));
      }
    }
    return before;
  }

  void undo(mark before) {
    earlier_.resize(before.count);
    earlier_.insert(earlier_.end(), before.newest.begin(), before.newest.end());
    last_step_ = std::move(before.last_step);
  }

private:
  std::vector<logged_leg> earlier_, last_step_;
};

} // namespace odeint_fuzzy::detail::proof
