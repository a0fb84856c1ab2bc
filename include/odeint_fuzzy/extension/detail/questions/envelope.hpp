#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/questions/inquiry.hpp>
#include <odeint_fuzzy/extension/detail/questions/watches.hpp>
#include <odeint_fuzzy/extension/detail/trajectories/component_scale.hpp>
#include <odeint_fuzzy/extension/detail/trajectories/propagator.hpp>

namespace odeint_fuzzy::detail {

// A stepper's run by the extension principle: its inputs, its log, and the trajectories that it
// carries. A `mover` is a propagator on its log().
template <class Number, class Time>
class envelope {
  using real = typename Number::value_type;
  using peak_watch = tally_watch<real, Time, peak_tally<real, Time>>;
  // Takes the new trajectories of an ensemble on that space to their values.
  using catcher = std::function<void(const input_space<real>&, ensemble<real>&)>;

public:
  // `start` are the components. With `limits`, steps that fail their check are refined.
  envelope(inquiry<Number> inputs, const std::vector<Number>& start, search_settings settings,
           std::optional<extension_options> limits)
      : inquiry_(std::move(inputs)),
        settings_(std::move(settings)),
        limits_(limits),
        flow_{settings_.accuracy},
        screen_(inquiry_.screening_for({0, start.size(), start.size()})),
        trajectories_(space(), start.size() + 1),
        references_(space(), start.size()),
        peaks_(start.size()),
        noise_(start.size()),
        had_width_(start.size()),
        step_errors_(start.size()) {
    note_sizes(start);
  }

  const inquiry<Number>& inputs() const { return inquiry_; }
  const run_log<real, Time>& log() const { return log_; }
  std::size_t trajectories() const { return trajectories_.size(); }

  // Takes the trajectories along one more leg, and finds the cuts of the components there. If it
  // throws, the run is as it was.
  template <class Mover>
  findings<Number> advance(Mover mover, leg<real, Time> next) {
    const auto length = static_cast<double>(absolute<Time>(next.end() - next.start()));
    // With close outputs, the known basins last for a while.
    const bool explores = next.edit() || 64 * (unexplored_ + length) >= elapsed_ + length;
    const typename step_check<real>::runner run = [&](ensemble<real>& all,
                                                      const flow_settings& flow) {
      mover.catch_up(space(), all, flow);
      double bound = 0;
      for (std::size_t k = 0; k < all.size(); ++k) {
        bound = (std::max)(bound, all.course_of(k).noise_bound);
      }
      return bound;
    };
    const auto search = [&](const inquiry<Number>& over) {
      follow_screening();
      std::optional<findings<Number>> cuts;
      while (!(cuts = checked_cuts(over, run, explores, Mover::has_floors))) {
        flow_ = flow_.refined();
        forget_trajectories();
      }
      return std::move(*cuts);
    };
    const auto catch_up = [&](const input_space<real>& over, ensemble<real>& all) {
      mover.catch_up(over, all, flow_);
    };
    findings<Number> found;
    extend(mover, std::move(next), [&] { found = screened(screen_, explores, catch_up, search); });
    note_sizes(found.numbers);
    elapsed_ += length;
    unexplored_ = explores ? 0 : unexplored_ + length;
    return found;
  }

  // The same for an edit whose result is known.
  template <class Mover>
  void edit(Mover mover, leg<real, Time> next) {
    extend(mover, std::move(next), [] {});
  }

  // The range of a quantity at t, the end of the run.
  template <class Mover>
  findings<Number> range_of(Mover mover, row_quantity<real, Time> quantity, const Time& t) const {
    const std::size_t column = space().components();
    const auto derive_from = [&](const input_space<real>& over, ensemble<real>& all,
                                 std::size_t first) {
      for (std::size_t k = first; k < all.size(); ++k) {
        quantity.bind(over, {all, k, 1});
        all.row(k)[column] = quantity(0, all.row(k), t);
      }
    };
    ensemble<real> known = trajectories_;
    derive_from(space(), known, 0);
    return search_once(std::move(known), survey_, {column, 1, 1},
                       [&](const input_space<real>& over, ensemble<real>& all) {
                         const std::size_t first = all.started();
                         mover.catch_up(over, all, flow_);
                         derive_from(over, all, first);
                       });
  }

  // The ranges of a quantity's largest value so far, and of its time.
  template <class Mover>
  findings<Number> peak_of(Mover mover, const typename peak_watch::quantity_for& quantity) const {
    Time length = 0;
    for (const auto& each : log_.legs()) {
      length += absolute<Time>(each.end() - each.start());
    }
    const std::size_t column = space().components();
    const auto run = [&](const input_space<real>& over, auto& traveller,
                         const cohort<real>& group) {
      peak_watch watch(over, group, quantity, {0, static_cast<real>(accuracy())});
      for (const auto& each : log_.legs()) {
        watch.settings.spacing = (std::min<Time>)(absolute(each.spacing()), length / 256);
        traveller.follow(group, each, &watch);
      }
      for (std::size_t lane = 0; lane < group.count; ++lane) {
        // The rows at the end of the run may have come by an edit.
        const Time end = log_.legs().back().end();
        peak_tally<real, Time>& peak = watch.tally(lane);
        peak.include({end, watch.value_at_end(lane, end)}, watch.settings.tolerance);
        group.row(lane)[column] = peak.best.value;
        group.row(lane)[column + 1] = static_cast<real>(peak.best.t);
      }
    };
    return search_once({space(), column + 2}, {}, {column, 2, 2},
                       [&](const input_space<real>& over, ensemble<real>& all) {
                         mover.start_new(over, all, flow_, [&](auto& traveller, const auto& group) {
                           run(over, traveller, group);
                         });
                       });
  }

private:
  // Of the inputs that are searched.
  const input_space<real>& space() const { return *screen_.active(); }
  double now() const { return static_cast<double>(log_.legs().back().end()); }
  double accuracy() const { return flow_.accuracy<real>(); }
  columns components() const { return {0, peaks_.size(), peaks_.size()}; }

  search_settings settings_now() const {
    search_settings settings = settings_;
    settings.accuracy = accuracy();
    settings.began = std::chrono::steady_clock::now();
    return settings;
  }

  void note_sizes(const std::vector<Number>& numbers) {
    for (std::size_t k = 0; k < peaks_.size(); ++k) {
      const auto size = static_cast<double>(magnitude(numbers[k]));
      peaks_[k] = (std::max)(peaks_[k], size);
      had_width_[k] = had_width_[k] || static_cast<double>(width(numbers[k])) > accuracy() * size;
    }
  }

  // At the end of the log. Empty if the steps need refinement, which only a search that explores
  // looks into.
  std::optional<findings<Number>> checked_cuts(const inquiry<Number>& over,
                                               const typename step_check<real>::runner& run,
                                               bool explores, bool has_floors) {
    const double t = now();
    search_settings settings = settings_now();
    settings.explores = explores;
    settings.had_width = had_width_;
    // They must fit among those that are carried.
    settings.jump_density = 0.5;
    landscape<real> land =
        over.landscape_of(trajectories_, components(), [&] { run(trajectories_, flow_); });
    survey_.plant(land, settings.density);
    step_check<real> check(land, references_, run, flow_, limits_);
    if (explores) {
      const check_verdict<real> verdict = check.on_pilots();
      if (!inquiry_.accepts(verdict, t)) {
        return std::nullopt;
      }
      noise_ = verdict.noise;
    }
    for (std::size_t k = 0; k < peaks_.size(); ++k) {
      settings.floors.push_back(noise_[k] +
                                (has_floors ? floor_share * accuracy() * peaks_[k] : 0));
    }
    findings<Number> found = over.search(land, survey_, memory_, settings);
    if (explores) {
      const check_verdict<real> verdict =
          check.on(inquiry_.witnesses(found, space().level_stride()));
      references_.prune(references_.size());
      if (!inquiry_.accepts(verdict, t)) {
        return std::nullopt;
      }
      for (std::size_t k = 0; k < peaks_.size(); ++k) {
        step_errors_[k] = {verdict.errors[k], magnitude(found.numbers[k])};
      }
    }
    inquiry_.require_accuracy(found, t);
    for (std::size_t k = 0; k < peaks_.size(); ++k) {
      const real size = magnitude(found.numbers[k]);
      found.errors[k] += 2 * step_errors_[k].at(size) + settings.noise_of(k, size);
    }
    return found;
  }

  // After a failure the trajectories stand anywhere, but the log can make them again.
  template <class Mover, class Then>
  void extend(Mover& mover, leg<real, Time> next, Then then) {
    const flow_settings flow = flow_;
    log_.push(std::move(next));
    try {
      bool is_smooth = false;
      inquiry_.on(screen_.active()).naming_errors(now(), [&] {
        is_smooth = mover.carry(space(), trajectories_, flow_);
        mover.carry(space(), references_, flow_.refined());
      });
      inquiry_.naming_errors(now(),
                             [&] { mover.carry(inquiry_.space(), screen_.sample_pairs(), flow_); });
      then();
      log_.settle(is_smooth, Mover::takes_the_drivers_steps);
    } catch (...) {
      log_.pop();
      follow_screening();
      forget_trajectories();
      flow_ = flow;
      throw;
    }
  }

  void forget_trajectories() {
    trajectories_.clear();
    references_.clear();
    screen_.sample_pairs().clear();
  }

  // What is known of the last search is void once more inputs have become active.
  void follow_screening() {
    if (trajectories_.axes() != space().axes()) {
      trajectories_ = {space(), peaks_.size() + 1};
      references_ = {space(), peaks_.size()};
      memory_ = {};
    }
  }

  // Calls search(inquiry) on the inputs that are active, until no other turns out to matter.
  template <class Search>
  findings<Number> screened(screening<real>& screen, bool checks_witnesses, const catcher& catch_up,
                            Search search) const {
    const auto run = [&](ensemble<real>& all) {
      inquiry_.naming_errors(now(), [&] { catch_up(inquiry_.space(), all); });
    };
    for (;;) {
      screen.wake_on_samples(run);
      const inquiry<Number> over = inquiry_.on(screen.active());
      findings<Number> found = over.naming_errors(now(), [&] { return search(over); });
      if (!checks_witnesses ||
          !screen.wakes_at(over.witnesses(found, over.space().level_stride()), run)) {
        return found;
      }
    }
  }

  // `all` and `samples` are what is known already.
  findings<Number> search_once(ensemble<real> all, survey<real> samples, const columns& sought,
                               const catcher& catch_up) const {
    screening<real> screen(screen_, sought);
    return screened(screen, true, catch_up, [&](const inquiry<Number>& over) {
      if (all.axes() != over.space().axes()) {
        all = {over.space(), sought.first + sought.count};
      }
      search_memory none;
      landscape<real> land = over.landscape_of(all, sought, [&] { catch_up(over.space(), all); });
      return over.search(land, samples, none, settings_now());
    });
  }

  // As last measured, beside the size of the component then.
  struct step_error_of {
    real error, size;
    real at(const real& now) const { return size > 0 && now > size ? error * (now / size) : error; }
  };

  inquiry<Number> inquiry_;
  search_settings settings_;
  std::optional<extension_options> limits_;
  flow_settings flow_;
  run_log<real, Time> log_;
  screening<real> screen_;
  ensemble<real> trajectories_, references_;
  // Of each component, at the outputs so far.
  std::vector<double> peaks_;
  // Of each, as last measured.
  std::vector<double> noise_;
  std::vector<bool> had_width_;
  survey<real> survey_;
  search_memory memory_;
  std::vector<step_error_of> step_errors_;
  // The length of the run, and of its part since the search last explored.
  double elapsed_ = 0, unexplored_ = 0;
};

} // namespace odeint_fuzzy::detail
