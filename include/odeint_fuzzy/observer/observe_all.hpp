#pragma once

#include <boost/core/ref.hpp>
#include <tuple>
#include <utility>

namespace odeint_fuzzy {

/// One observer that calls several in order. It holds copies, as odeint's drivers do: wrap in
/// std::ref or boost::ref one that keeps its results inside itself.
template <class... Observers>
class observe_all {
public:
  explicit observe_all(Observers... observers) : observers_(std::move(observers)...) {}

  template <class State, class Time>
  void operator()(State&& x, const Time& t) {
    std::apply([&](auto&... each) { (static_cast<void>(boost::unwrap_ref(each)(x, t)), ...); },
               observers_);
  }

private:
  std::tuple<Observers...> observers_;
};

} // namespace odeint_fuzzy
