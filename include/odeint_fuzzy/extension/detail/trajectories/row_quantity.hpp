#pragma once

#include <cstddef>
#include <memory>
#include <utility>

#include <odeint_fuzzy/extension/detail/trajectories/ensemble.hpp>

namespace odeint_fuzzy::detail {

// A user's quantity g(x, t, p...), with the types of g and of the model erased. It is called many
// times on each trajectory, so the parameters p are prepared once, by `bind`. Each thread needs its
// own copy.
template <class T, class Time>
class row_quantity {
public:
  row_quantity() = default;
  // `call` is a row_call, and write(call, lane, row, t, values) gives the values of g.
  template <class Call, class Write>
  row_quantity(Call call, Write write)
      : own_(new typed<Call, Write>(std::move(call), std::move(write))) {}

  row_quantity(const row_quantity& other) : own_(other ? other.own_->clone() : nullptr) {}
  row_quantity(row_quantity&&) noexcept = default;
  row_quantity& operator=(row_quantity other) noexcept {
    own_.swap(other.own_);
    return *this;
  }
  ~row_quantity() = default;

  explicit operator bool() const { return own_ != nullptr; }

  // The calls that follow are on this cohort's trajectories.
  void bind(const input_space<T>& space, const cohort<T>& group) { own_->bind(space, group); }

  void write(std::size_t lane, const T* row, const Time& t, T* values) {
    own_->write(lane, row, t, values);
  }
  // For a quantity of one value.
  T operator()(std::size_t lane, const T* row, const Time& t) {
    T value;
    write(lane, row, t, &value);
    return value;
  }

private:
  struct erased {
    virtual ~erased() = default;
    virtual erased* clone() const = 0;
    virtual void bind(const input_space<T>& space, const cohort<T>& group) = 0;
    virtual void write(std::size_t lane, const T* row, const Time& t, T* values) = 0;
  };

  template <class Call, class Write>
  struct typed final : erased {
    Call call;
    Write write_values;

    typed(Call given_call, Write given_write)
        : call(std::move(given_call)), write_values(std::move(given_write)) {}

    erased* clone() const override { return new typed(*this); }
    void bind(const input_space<T>& space, const cohort<T>& group) override {
      for (std::size_t lane = 0; lane < group.count; ++lane) {
        call.bind(lane, space, group.point(lane));
      }
    }
    void write(std::size_t lane, const T* row, const Time& t, T* values) override {
      write_values(call, lane, row, t, values);
    }
  };

  std::unique_ptr<erased> own_;
};

} // namespace odeint_fuzzy::detail
