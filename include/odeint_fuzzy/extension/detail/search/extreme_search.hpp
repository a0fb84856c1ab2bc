#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <iterator>
#include <optional>
#include <vector>

#include <odeint_fuzzy/extension/detail/search/exploring.hpp>
#include <odeint_fuzzy/extension/detail/search/following.hpp>
#include <odeint_fuzzy/extension/detail/search/jumps.hpp>
#include <odeint_fuzzy/number/detail/compiled_part.hpp>

namespace odeint_fuzzy::detail {

// What one output's search hands on to the next.
struct search_memory {
  std::vector<std::optional<track>> tracks;
  account challenges{tuning::challenges}, restarts{tuning::restarts}, ridges{tuning::ridges};
  account jumps{tuning::jumps};
  std::size_t draws = 0;
  bool has_jumps = false;
};

// Finds every end of a landscape, wave by wave. An end follows what is known, and then explores as
// far as the accounts allow.
template <class T>
class extreme_search {
public:
  extreme_search(landscape<T>& land, const survey<T>& samples, const search_settings& settings,
                 search_memory& memory)
      : ground_(land, samples, settings),
        pool_(ground_),
        order_(land),
        samples_(samples.samples()),
        settings_(settings),
        memory_(memory),
        interpolated_(land.ends(), {HUGE_VAL, HUGE_VAL}),
        shown_(land.ends()) {
    memory.tracks.resize(land.ends());
  }

  // Tells report(share) how far it has come. Returns, for each column, how far an end may lie from
  // the true one.
  std::vector<T> run(const std::function<void(double)>& report) {
    std::vector<std::size_t> done;
    for (const std::vector<std::size_t>& wave : order_) {
      follow(wave);
      explore(wave);
      done.insert(done.end(), wave.begin(), wave.end());
      report(0.9 * static_cast<double>(done.size()) / static_cast<double>(shown_.size()));
    }
    spread_news(done);
    memory_.has_jumps =
        memory_.has_jumps || (settings_.explores && settings_.may_jump && finds_jumps(done));
    if (memory_.has_jumps && settings_.jump_density > 0) {
      follow_jumps();
      spread_news(done);
    }
    std::vector<T> errors(ground_.land().count());
    for (const std::size_t e : done) {
      const std::size_t column = ground_.id(e).column;
      errors[column] =
          (std::max)(errors[column], ground_.land().width(column) *
                                         static_cast<T>(settings_.tolerance / 2 + doubt_of(e)));
      memory_.tracks[e] = track_of(pool_, e, memory_.tracks[e]);
    }
    return errors;
  }

private:
  using end_list = std::vector<std::size_t>;

  void follow(const end_list& wave) {
    for (const std::size_t e : wave) {
      const end_id end = ground_.id(e);
      if (is_reached_from_outside(end)) {
        pool_.propose({e, {ground_.place_of(end, ground_.land().witness(end))}, nullptr, 0, true});
        continue;
      }
      const auto between = [&](across way) {
        return order_.rank(end, way) > 0 &&
               propose_between(pool_, order_, e, way, interpolated_, memory_.challenges);
      };
      if (!between(across::outputs) || !order_.is_close(end)) {
        between(across::levels);
      }
      if (memory_.tracks[e]) {
        propose_track(pool_, e, *memory_.tracks[e], memory_.challenges);
      }
      propose_corner(pool_, e);
    }
    allow(memory_.challenges, wave,
          ground_.axes() <= tuning::cheap_axes ? tuning::cheap_generosity : 1);
    allow(memory_.restarts, wave, 1);
    allow(memory_.ridges, wave, 1);
    pool_.run();
    take_up_witnesses(wave);
  }

  // A wider cut's extreme lies within this one, which can have none better.
  bool is_reached_from_outside(const end_id& end) {
    const auto outer =
        order_.beside(end, across::levels, order_.stride(end, across::levels), false);
    const spot* const best = outer ? pool_.best(ground_.index(*outer)) : nullptr;
    return best != nullptr &&
           ground_.least_depth(end) <= ground_.least_depth(*outer) + ground_.scales(end).resolution;
  }

  // On a fine grid about ten levels explore for the others.
  end_list explorers_among(const end_list& ends) const {
    end_list chosen;
    std::copy_if(ends.begin(), ends.end(), std::back_inserter(chosen), [&](std::size_t e) {
      const end_id end = ground_.id(e);
      return settings_.explores && !ground_.is_flat(end) && !order_.is_close(end) &&
             order_.stride(end, across::levels) >= ground_.space().level_stride();
    });
    return chosen;
  }
  end_list supports_among(const end_list& ends) const {
    end_list chosen;
    std::copy_if(ends.begin(), ends.end(), std::back_inserter(chosen),
                 [&](std::size_t e) { return ground_.id(e).level == 0; });
    return chosen;
  }

  void allow(account& payer, const end_list& wave, double generosity) const {
    const end_list explorers = explorers_among(wave);
    const std::size_t supports = supports_among(explorers).size();
    payer.allow(supports, explorers.size() - supports, settings_.density * settings_.density,
                generosity);
  }

  void explore(const end_list& wave) {
    const end_list explorers = explorers_among(wave);
    for (const std::size_t e : explorers) {
      if (!memory_.challenges.is_spent()) {
        propose_samples(pool_, e, samples_, memory_.challenges);
      }
    }
    pool_.run();
    scan(ground_.axes() == 2  ? explorers
         : ground_.axes() > 2 ? supports_among(explorers)
                              : end_list());
    restart(explorers);
    for (const std::size_t e : wave) {
      propose_ridge(pool_, e, memory_.ridges);
    }
    pool_.run();
    take_up_witnesses(wave);
  }

  // Again for those whose leader has changed.
  void scan(end_list ends) {
    while (!ends.empty()) {
      const std::vector<double> before = depths_of(ends);
      propose_dips(pool_, ends, memory_.challenges);
      pool_.run();
      end_list changed;
      for (std::size_t n = 0; n < ends.size(); ++n) {
        if (pool_.best(ends[n])->depth <
            before[n] - 4 * ground_.scales(ground_.id(ends[n])).resolution) {
          changed.push_back(ends[n]);
        }
      }
      ends.swap(changed);
    }
  }

  // Iterated local search.
  void restart(end_list ends) {
    ends.erase(std::remove_if(ends.begin(), ends.end(),
                              [&](std::size_t e) { return !may_be_rugged(pool_, e); }),
               ends.end());
    const std::size_t at_once = ends.size() > 2 ? 1 : 2;
    for (std::size_t tried = 0;
         !ends.empty() && tried < 2 * ground_.axes() && !memory_.restarts.is_spent();
         tried += at_once) {
      for (std::size_t n = 0; n < at_once * ends.size(); ++n) {
        propose_restart(pool_, ends[n / at_once], memory_.draws, memory_.restarts);
      }
      pool_.run();
    }
  }

  bool finds_jumps(const end_list& ends) const {
    constexpr std::size_t most_walls = 8;
    std::vector<chord> chords;
    for (const std::size_t e : ends) {
      for (const spot& each : pool_.found(e)) {
        if (each.is_at_wall && chords.size() < most_walls) {
          chords.push_back(chord_through(ground_.space(), ground_.id(e).level, each.at));
        }
      }
    }
    return cross_a_jump(ground_, std::move(chords)) || shows_jumps(ground_);
  }

  // Samples as densely as a user would, and goes on from the best samples by evolution.
  void follow_jumps() {
    landscape<T>& land = ground_.land();
    const auto wanted =
        static_cast<double>(land.room()) * settings_.jump_density * settings_.density;
    const std::vector<std::size_t> samples = sample_densely(
        land, (std::min)(static_cast<std::size_t>(wanted), tuning::most_values / land.count()));
    // A search may prune the samples, so all are read first.
    std::vector<std::vector<fractions>> starts(land.ends());
    for (const end_list& wave : order_) {
      for (const std::size_t e : explorers_among(wave)) {
        const end_id end = ground_.id(e);
        starts[e] = best_places(ground_, end, samples,
                                end.level == 0 ? tuning::support_starts : tuning::inner_starts);
      }
    }
    for (const end_list& wave : order_) {
      allow(memory_.jumps, wave, 1);
      for (const std::size_t e : wave) {
        propose_near_jumps(e, std::move(starts[e]));
      }
      pool_.run();
    }
  }

  // From these places, the best so far, and the extremes of the neighbours.
  void propose_near_jumps(std::size_t e, std::vector<fractions> places) {
    const end_id end = ground_.id(e);
    places.push_back(ground_.place_of(end, ground_.land().witness(end)));
    for (const across way : {across::levels, across::outputs}) {
      for (const bool is_after : {false, true}) {
        const auto other = order_.beside(end, way, order_.stride(end, way), is_after);
        if (const spot* const best = other ? pool_.best(ground_.index(*other)) : nullptr) {
          places.push_back(carried_over(ground_, *best, *other, end).at);
        }
      }
    }
    for (auto place = places.begin(); place != places.end(); ++place) {
      if (std::find(places.begin(), place, *place) == place) {
        pool_.propose({e, {*place}, &memory_.jumps, tuning::jump_margin, false, nullptr, true});
      }
    }
  }

  std::vector<double> depths_of(const end_list& ends) const {
    std::vector<double> depths;
    for (const std::size_t e : ends) {
      depths.push_back(pool_.best(e)->depth);
    }
    return depths;
  }

  void take_up_witnesses(const end_list& ends) {
    for (const std::size_t e : ends) {
      propose_witness(pool_, e);
    }
    pool_.run();
  }

  // Until no leader has news for its neighbours.
  void spread_news(const end_list& ends) {
    constexpr int most_rounds = 16;
    for (int round = 0; round < most_rounds; ++round) {
      for (const std::size_t e : ends) {
        propose_witness(pool_, e);
        const spot* const best = pool_.best(e);
        // Close outputs have had their neighbours' extremes as starts.
        if (best != nullptr && shown_[e].empty() && order_.is_close(ground_.id(e))) {
          shown_[e] = best->at;
        }
        if (best != nullptr && (shown_[e].empty() || pool_.are_apart(shown_[e], best->at))) {
          shown_[e] = best->at;
          show_to_neighbours(pool_, order_, e, memory_.challenges);
        }
      }
      if (!pool_.run()) {
        return;
      }
    }
  }

  // Where many searches ended at different depths and one alone at the least, the next might go
  // deeper by about the gap between the best two. And two jumps may hide a strip that no sample
  // hit.
  double doubt_of(std::size_t e) const {
    const std::vector<spot>& found = pool_.found(e);
    if (found.empty()) {
      return 0;
    }
    const bool is_open = found.size() > 3 && may_be_rugged(pool_, e) &&
                         found[3].depth - found[1].depth > tuning::distinct_gain;
    return found.front().doubt + (memory_.has_jumps ? tuning::jump_doubt(ground_.axes()) : 0) +
           (is_open ? (std::min)(found[1].depth - found[0].depth, tuning::largest_doubt) : 0);
  }

  relief<T> ground_;
  descent_pool<T> pool_;
  waves order_;
  std::size_t samples_;
  const search_settings& settings_;
  search_memory& memory_;
  std::vector<interpolated_depths> interpolated_;
  // Each leader, when it was last shown to its neighbours.
  std::vector<fractions> shown_;
};

// Samples the landscape, and then searches it.
template <class T>
std::vector<T> search_extremes(landscape<T>& land, survey<T>& samples,
                               const search_settings& settings, search_memory& memory,
                               const std::function<void(double)>& report) {
  samples.plant(land, settings.density);
  samples.deepen(land, settings.density, 1e-3 * settings.accuracy, settings.had_width);
  return extreme_search<T>(land, samples, settings, memory).run(report);
}

ODEINT_FUZZY_INSTANCE(std::vector<double> search_extremes(landscape<double>&, survey<double>&,
                                                          const search_settings&, search_memory&,
                                                          const std::function<void(double)>&))

} // namespace odeint_fuzzy::detail
