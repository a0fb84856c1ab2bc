#pragma once

#include <algorithm>
#include <any>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/search/sampling.hpp>

namespace odeint_fuzzy::detail {

// Why a trajectory is kept, the weakest reason first.
enum class need : unsigned char { none, used, witness, always };

struct event_memory {
  // When it last came, and how long after the time before.
  double time = -HUGE_VAL, gap = HUGE_VAL;
  // The slope of g then, until the next step has shown whether the edit has halted its rise.
  double approach = 0;
  // If so, g rests at this rounding above zero, and may rise from there.
  double rest = 0;
  bool has_halted = false;
};

// How a trajectory goes on.
struct course {
  // 0 if it is not known.
  double next_step = 0;
  // Its row or its system has changed, so a stepper's history no longer holds.
  bool is_fresh = true;
  bool is_stopped = false;
  // An error below this may be the rounding of its largest component.
  double noise_bound = 0;
  // The rounding noise of each component. Empty if none matters.
  std::vector<double> noise;
  std::size_t noise_age = 0;
  std::vector<event_memory> events;
  // The longest time in which one has come again, and the last such time over that.
  double longest_gap = 0, fineness = 1;
  // Empty, unless each has a stepper of its own.
  std::any stepper;
};

// Some of the values that are measured along a trajectory.
struct column_span {
  std::size_t first = 0, last = 0;

  std::size_t size() const { return last - first; }
  bool holds(const column_span& other) const { return first <= other.first && other.last <= last; }
};

// A cache of crisp trajectories, looked up by their point in the input space. Any of them can be
// dropped, and made again from the log of the run. Each has a row of `width` values, and then those
// of its span, out of `measured` in all.
template <class T>
class ensemble {
public:
  ensemble(const input_space<T>& space, std::size_t width, std::size_t measured = 0)
      : ensemble(space.axes(), width, measured) {}

  ensemble empty_like() const { return ensemble(axes_, width_, measured_); }

  std::size_t size() const { return entries_.size(); }
  // Those before this one stand at the end of the run; the others have yet to start.
  std::size_t started() const { return started_; }
  void mark_started() { started_ = size(); }

  // Gives their rows to those that have yet to start.
  void allot_rows() {
    offsets_.resize(started_ + 1);
    for (std::size_t k = started_; k < size(); ++k) {
      offsets_.push_back(offsets_.back() + width_ + span(k).size());
    }
    rows_.resize(offsets_.back());
  }
  std::size_t values() const { return rows_.size(); }

  std::size_t axes() const { return axes_; }
  const T* point(std::size_t k) const { return points_.data() + k * axes_; }
  T* row(std::size_t k) { return rows_.data() + offsets_[k]; }
  const T* row(std::size_t k) const { return rows_.data() + offsets_[k]; }
  const column_span& span(std::size_t k) const { return entries_[k].span; }
  course& course_of(std::size_t k) { return entries_[k].onward; }
  // The highest level whose box holds it.
  std::size_t level(std::size_t k) const { return entries_[k].level; }

  void keep(std::size_t k, need why) { entries_[k].why = (std::max)(entries_[k].why, why); }

  // The index of the trajectory from this point, which is added if it is new. One that has
  // measured too little is made again, and then measures all.
  std::size_t find(const input_space<T>& space, const T* wanted, need why = need::used,
                   column_span span = {}) {
    if (2 * size() >= table_.size()) {
      index(4 * size());
    }
    const std::uint64_t hash = hash_of(wanted);
    std::size_t& found = bucket(hash, [&](std::size_t k) { return has(k, hash, wanted); });
    if (found == vacant || (found < started_ && !entries_[found].span.holds(span))) {
      span = found == vacant ? span : column_span{0, measured_};
      entries_.push_back({hash, space.level_of(wanted), why, span, {}});
      points_.insert(points_.end(), wanted, wanted + axes_);
      found = size() - 1;
    }
    column_span& own = entries_[found].span;
    own = {(std::min)(own.first, span.first), (std::max)(own.last, span.last)};
    keep(found, why);
    return found;
  }

  // For an ensemble that is run once, in its order, and never searched.
  void append(const T* point, const column_span& span) {
    entries_.push_back({0, 0, need::used, span, {}});
    points_.insert(points_.end(), point, point + axes_);
  }

  // Keeps the most needed ones, up to `room`, in their order. They must earn their place again.
  void prune(std::size_t room) {
    std::size_t quota[4] = {};
    for (const entry& each : entries_) {
      ++quota[static_cast<std::size_t>(each.why)];
    }
    quota[0] = 0;
    room -= (std::min)(room, quota[3]);
    quota[2] = (std::min)(quota[2], room);
    quota[1] = (std::min)(quota[1], room - quota[2]);
    std::size_t kept = 0;
    for (std::size_t k = 0; k < size(); ++k) {
      need& why = entries_[k].why;
      if (std::size_t& left = quota[static_cast<std::size_t>(why)]; left > 0) {
        --left;
        why = why == need::always ? why : need::none;
        move(k, kept++);
      }
    }
    if (kept < size()) {
      truncate(kept);
    }
  }

  void clear() { truncate(0); }

private:
  static constexpr std::size_t vacant = ~std::size_t{0};
  struct entry {
    std::uint64_t hash;
    std::size_t level;
    need why;
    column_span span;
    course onward;
  };

  ensemble(std::size_t axes, std::size_t width, std::size_t measured)
      : axes_(axes), width_(width), measured_(measured) {}

  std::uint64_t hash_of(const T* at) const {
    std::uint64_t hash = 0;
    for (std::size_t i = 0; i < axes_; ++i) {
      const auto coordinate = static_cast<double>(at[i]);
      std::uint64_t bits = 0;
      std::memcpy(&bits, &coordinate, sizeof bits);
      hash += scramble(bits + i);
    }
    return hash;
  }

  bool has(std::size_t k, std::uint64_t hash, const T* at) const {
    return entries_[k].hash == hash && std::equal(at, at + axes_, point(k));
  }

  // Open addressing, with linear probing.
  template <class Matches>
  std::size_t& bucket(std::uint64_t hash, Matches matches) {
    for (auto place = static_cast<std::size_t>(hash);; ++place) {
      std::size_t& held = table_[place & (table_.size() - 1)];
      if (held == vacant || matches(held)) {
        return held;
      }
    }
  }

  void index(std::size_t least_buckets) {
    std::size_t buckets = 64;
    while (buckets < least_buckets) {
      buckets *= 2;
    }
    table_.assign(buckets, vacant);
    for (std::size_t k = 0; k < size(); ++k) {
      bucket(entries_[k].hash,
             [&](std::size_t other) { return has(other, entries_[k].hash, point(k)); }) = k;
    }
  }

  void move(std::size_t from, std::size_t to) {
    if (from != to) {
      entries_[to] = std::move(entries_[from]);
      std::copy_n(point(from), axes_, points_.data() + to * axes_);
      std::copy_n(row(from), width_ + span(to).size(), row(to));
      offsets_[to + 1] = offsets_[to] + width_ + span(to).size();
    }
  }

  void truncate(std::size_t count) {
    entries_.resize(count);
    points_.resize(count * axes_);
    offsets_.resize(count + 1);
    rows_.resize(offsets_.back());
    started_ = count;
    index(table_.size());
  }

  std::size_t axes_, width_, measured_, started_ = 0;
  std::vector<entry> entries_;
  std::vector<T> points_, rows_;
  std::vector<std::size_t> offsets_{0}, table_;
};

// Neighbours in an ensemble that take their steps together.
template <class T>
struct cohort {
  ensemble<T>& all;
  std::size_t first, count;

  // Spare lanes repeat the last one.
  std::size_t member(std::size_t lane) const { return first + (std::min)(lane, count - 1); }
  T* row(std::size_t lane) const { return all.row(member(lane)); }
  const T* point(std::size_t lane) const { return all.point(member(lane)); }
  std::vector<T> copy_of_point(std::size_t lane) const {
    return {point(lane), point(lane) + all.axes()};
  }
  const column_span& span(std::size_t lane) const { return all.span(member(lane)); }
  course& course_of(std::size_t lane) const { return all.course_of(member(lane)); }
};

// Thrown by a flow, and turned into a non_finite_error by what knows the alpha grid.
template <class T>
struct lost_trajectory {
  std::vector<T> point;
  std::size_t component;
  double value, time;
  bool is_by_edit = false;
};

} // namespace odeint_fuzzy::detail
