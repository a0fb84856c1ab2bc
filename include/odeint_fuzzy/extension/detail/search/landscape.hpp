#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <limits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/trajectories/ensemble.hpp>

namespace odeint_fuzzy::detail {

// Which values of a row are sought: the components, or derived columns.
struct columns {
  std::size_t first, count;
};

// One end of one cut of one of those.
struct end_id {
  std::size_t column, level;
  bool is_upper;

  std::size_t index(std::size_t count) const { return (level * count + column) * 2 + is_upper; }
  static end_id at(std::size_t index, std::size_t count) {
    return {index / 2 % count, index / 2 / count, index % 2 == 1};
  }
};

// Thrown when a search has started more trajectories than it may.
struct out_of_trajectories {
  std::size_t started;
};

// Values as functions of the inputs, at one output. Whoever asks for a trajectory, it counts for
// every end whose box holds it. So each end is attained, and the cuts nest.
template <class T>
class landscape {
public:
  struct limits {
    // Trajectories that are kept, and that may be started.
    std::size_t room, work;
  };

  landscape(const input_space<T>& space, ensemble<T>& all, columns sought, limits budget,
            std::function<void()> catch_up)
      : space_(space),
        all_(all),
        sought_(sought),
        budget_(budget),
        catch_up_(std::move(catch_up)),
        point_(space.axes()),
        records_(2 * space.levels() * sought.count) {}

  const input_space<T>& space() const { return space_; }
  ensemble<T>& trajectories() { return all_; }
  std::size_t count() const { return sought_.count; }
  std::size_t ends() const { return records_.size(); }
  std::size_t started() const { return started_; }
  std::size_t room() const { return budget_.room; }

  // Its values are there after the next evaluate().
  std::size_t request(std::size_t level, const fractions& at, need why = need::used) {
    for (std::size_t i = 0; i < at.size(); ++i) {
      point_[i] = space_.coordinate(level, i, at[i]);
    }
    return all_.find(space_, point_.data(), why);
  }

  void evaluate() {
    started_ += all_.size() - all_.started();
    if (started_ > budget_.work) {
      throw out_of_trajectories{started_};
    }
    if (all_.started() < all_.size()) {
      catch_up_();
    }
    record_new();
  }

  const T& value(std::size_t trajectory, std::size_t column) const {
    return all_.row(trajectory)[sought_.first + column];
  }

  // The trajectory that attains this end, of those so far.
  std::size_t witness(const end_id& end) {
    spread_outwards();
    return records_[end.index(count())].trajectory;
  }
  const T& extreme(const end_id& end) { return value(witness(end), end.column); }
  T width(std::size_t column, std::size_t level = 0) {
    return extreme({column, level, true}) - extreme({column, level, false});
  }
  T magnitude(std::size_t column) {
    return (std::max)(absolute(extreme({column, 0, true})), absolute(extreme({column, 0, false})));
  }

  // Calls ask(k, request) and later tell(k, next) for each k below `tasks`. request(level, place)
  // asks for a trajectory, and next() gives those in order. The batches are of bounded size.
  template <class Ask, class Tell>
  void in_batches(std::size_t tasks, Ask ask, Tell tell) {
    constexpr std::size_t batch = 4096;
    for (std::size_t first = 0, last = 0; first < tasks; first = last) {
      asked_.clear();
      for (; last < tasks && asked_.size() < batch; ++last) {
        ask(last,
            [&](std::size_t level, const fractions& at) { asked_.push_back(request(level, at)); });
      }
      evaluate();
      auto answer = asked_.begin();
      for (std::size_t k = first; k < last; ++k) {
        tell(k, [&] { return *answer++; });
      }
      if (all_.size() > budget_.room + ends() + 8 * batch) {
        prune(budget_.room + ends());
        std::fill(records_.begin(), records_.end(), record{});
        recorded_ = 0;
        record_new();
      }
    }
  }

  // Indices other than those of the permanent samples are void after this.
  void prune(std::size_t room) {
    spread_outwards();
    for (const record& each : records_) {
      all_.keep(each.trajectory, need::witness);
    }
    all_.prune(room);
  }

private:
  struct record {
    // Negated for an upper end.
    T value = std::numeric_limits<T>::infinity();
    std::size_t trajectory = 0;
  };

  void record_new() {
    for (; recorded_ < all_.size(); ++recorded_) {
      record* own = &records_[end_id{0, all_.level(recorded_), false}.index(count())];
      const T* const values = &value(recorded_, 0);
      for (std::size_t column = 0; column < count(); ++column, own += 2) {
        if (values[column] < own[0].value) {
          own[0] = {values[column], recorded_};
        }
        if (-values[column] < own[1].value) {
          own[1] = {-values[column], recorded_};
        }
      }
      is_spread_ = false;
    }
  }

  void spread_outwards() {
    for (std::size_t k = records_.size() - 2 * count(); !is_spread_ && k-- > 0;) {
      if (const record& inner = records_[k + 2 * count()]; inner.value < records_[k].value) {
        records_[k] = inner;
      }
    }
    is_spread_ = true;
  }

  const input_space<T>& space_;
  ensemble<T>& all_;
  columns sought_;
  limits budget_;
  std::function<void()> catch_up_;
  std::vector<T> point_;
  std::vector<record> records_;
  std::vector<std::size_t> asked_;
  std::size_t recorded_ = 0, started_ = 0;
  bool is_spread_ = false;
};

} // namespace odeint_fuzzy::detail
