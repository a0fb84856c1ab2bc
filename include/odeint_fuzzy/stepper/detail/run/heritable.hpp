#pragma once

#include <atomic>
#include <memory>
#include <optional>
#include <utility>

#include <odeint_fuzzy/number/detail/compiler.hpp>

namespace odeint_fuzzy::detail {

// Who may go on with the run of a copy that has died: the stepper that it was copied from, or also
// another copy of that one.
enum class heirs : unsigned char { parent, parent_and_siblings };

// A stepper's Run, which has a `clock`, made to outlive the copies that odeint's drivers make.
//
// Some drivers step a copy, drop it, and go on with the stepper that it was copied from, or with a
// new copy of that. So a copy that dies leaves its run with its parent. A first step takes that run
// up if it goes on from the same time, on the same state object and with the same type of system.
//
// Only a copy that has never been stepped or set up, as a driver's own is, has room for such a run.
// A stepper that the user made is therefore never changed through its copies.
template <class Run>
class heritable : public Run {
public:
  heritable() = default;
  heritable(const heritable& other)
      : Run(other), estate_(std::make_shared<estate>()), parents_estate_(other.estate_) {}
  heritable(heritable&&) noexcept = default;
  heritable& operator=(heritable other) noexcept {
    other.disinherit();
    disinherit();
    Run::operator=(std::move(other));
    return *this;
  }
  ~heritable() {
    if (will_) {
      will_->run.emplace(static_cast<Run&&>(*this));
      parents_estate_->exchange(std::move(will_));
    }
  }

  // To be called before each step.
  template <class System, class Time>
  ODEINT_FUZZY_INLINE void inherit(heirs who, const void* x, const Time& t, const Time& dt) {
    if (ODEINT_FUZZY_RARELY(estate_ != nullptr)) {
      take_up(who, {x, &type_key<System>}, t, dt);
    }
  }

  // From now on this is a stepper in its own right.
  void disinherit() {
    estate_.reset();
    parents_estate_.reset();
    will_.reset();
  }

private:
  template <class>
  static inline char type_key = 0;
  // The addresses of the state and of the system's type_key.
  using subject = std::pair<const void*, const void*>;

  struct legacy {
    subject of;
    std::optional<Run> run;
  };

  // Holds one legacy. Copies of one parent may live on different threads.
  class estate {
  public:
    ~estate() { exchange(nullptr); }
    std::unique_ptr<legacy> exchange(std::unique_ptr<legacy> next) {
      return std::unique_ptr<legacy>(held_.exchange(next.release()));
    }

  private:
    std::atomic<legacy*> held_{nullptr};
  };

  template <class Time>
  ODEINT_FUZZY_OUTLINE void take_up(heirs who, subject of, Time t, Time dt) {
    std::unique_ptr<legacy> left = estate_->exchange(nullptr);
    if (!left && parents_estate_ && who == heirs::parent_and_siblings) {
      left = parents_estate_->exchange(nullptr);
    }
    if (left && left->of == of && left->run->clock.continues_at(t) &&
        !left->run->clock.reverses(dt)) {
      Run::operator=(std::move(*left->run));
    }
    // Made now, as a destructor must not fail.
    if (parents_estate_) {
      will_ = std::make_unique<legacy>(legacy{of, std::nullopt});
    }
    estate_.reset();
  }

  std::shared_ptr<estate> estate_, parents_estate_;
  std::unique_ptr<legacy> will_;
};

} // namespace odeint_fuzzy::detail
