#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <limits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/search/tuning.hpp>
#include <odeint_fuzzy/extension/detail/trajectories/ensemble.hpp>

namespace odeint_fuzzy::detail {

// Which values of a row are sought. They are `quantities` at each of several outputs in turn, and
// `are_measured` along the trajectories; or else they are all there at the end of the run.
struct columns {
  std::size_t first, count, quantities;
  bool are_measured = false;

  // What a trajectory must measure for this column.
  column_span output_of(std::size_t column) const {
    const std::size_t own = column / quantities * quantities;
    return are_measured ? column_span{own, own + quantities} : column_span{};
  }
  template <class T>
  const T& value_in(const ensemble<T>& all, std::size_t trajectory, std::size_t column) const {
    return all.row(trajectory)[first + column - all.span(trajectory).first];
  }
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

// Values as functions of the inputs. Whoever asks for a trajectory, it counts for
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
  const columns& sought() const { return sought_; }
  std::size_t count() const { return sought_.count; }
  std::size_t quantities() const { return sought_.quantities; }
  std::size_t outputs() const { return count() / quantities(); }
  std::size_t ends() const { return records_.size(); }
  std::size_t started() const { return started_; }
  std::size_t room() const { return budget_.room; }

  // The values of these two are there after the next evaluate(). A sample has all.
  std::size_t sample(std::size_t level, const fractions& at, need why) {
    return find(level, at, why, {0, count()});
  }
  std::size_t request(const end_id& end, const fractions& at) {
    // Each call of g has its cost, so of many outputs a trajectory serves its own alone.
    const column_span own = sought_.output_of(end.column);
    return find(end.level, at, need::used,
                {outputs() > tuning::exploring_outputs ? own.first : 0, own.last});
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
    return sought_.value_in(all_, trajectory, column);
  }

  // The trajectory that attains this end, of those so far.
  std::size_t witness(const end_id& end) {
    spread_outwards();
    return records_[end.index(count())].trajectory;
  }
  T extreme(const end_id& end) {
    spread_outwards();
    const T& own = records_[end.index(count())].value;
    return end.is_upper ? T(-own) : own;
  }
  T width(std::size_t column, std::size_t level = 0) {
    return extreme({column, level, true}) - extreme({column, level, false});
  }
  T magnitude(std::size_t column) {
    return (std::max)(absolute(extreme({column, 0, true})), absolute(extreme({column, 0, false})));
  }

  // Calls ask(k, request) and later tell(k, next) for each k below `tasks`. request(end, place)
  // asks for a trajectory, and next() gives those in order. The batches are of bounded size.
  template <class Ask, class Tell>
  void in_batches(std::size_t tasks, Ask ask, Tell tell) {
    constexpr std::size_t batch = 4096;
    for (std::size_t first = 0, last = 0; first < tasks; first = last) {
      asked_.clear();
      for (; last < tasks && asked_.size() < batch; ++last) {
        ask(last,
            [&](const end_id& end, const fractions& at) { asked_.push_back(request(end, at)); });
      }
      evaluate();
      auto answer = asked_.begin();
      for (std::size_t k = first; k < last; ++k) {
        tell(k, [&] { return *answer++; });
      }
      if (all_.size() > budget_.room + ends() + 8 * batch || all_.values() > most_values_) {
        prune(budget_.room + ends());
        most_values_ = (std::max)(most_values_, 2 * all_.values());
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

  std::size_t find(std::size_t level, const fractions& at, need why, const column_span& span) {
    for (std::size_t i = 0; i < at.size(); ++i) {
      point_[i] = space_.coordinate(level, i, at[i]);
    }
    return all_.find(space_, point_.data(), why, sought_.are_measured ? span : column_span{});
  }

  void record_new() {
    for (; recorded_ < all_.size(); ++recorded_) {
      const column_span span =
          sought_.are_measured ? all_.span(recorded_) : column_span{0, count()};
      record* own = &records_[end_id{span.first, all_.level(recorded_), false}.index(count())];
      const T* const values = &value(recorded_, span.first);
      for (std::size_t column = 0; column < span.size(); ++column, own += 2) {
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
  // Long rows must not fill the memory before their number calls for a pruning.
  std::size_t most_values_ = tuning::most_values;
  bool is_spread_ = false;
};

} // namespace odeint_fuzzy::detail
