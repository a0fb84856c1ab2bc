#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <vector>

#include <odeint_fuzzy/extension/detail/questions/checked_search.hpp>
#include <odeint_fuzzy/number/detail/sorting.hpp>

// The influence of each input on an answer, by pinching (Ferson and Tucker, 2006): how much of the
// support's width goes when that input is fixed at the middle of its core. The search that found
// the answer tells which inputs need a search of their own, where that starts, and how far it must
// look.
namespace odeint_fuzzy::detail {

// The support's width without one axis. `moved` are the two witnesses with that axis pinched.
template <class T>
T width_without(std::size_t axis, checked_search<T> search, const std::vector<T>* moved) {
  const input_space<T>& space = *search.found.space;
  std::vector<bool> kept(space.axes(), true);
  kept[axis] = false;
  const auto narrow = std::make_shared<const input_space<T>>(space.with_axes(kept, 1));
  search_memory known;
  for (const std::size_t end : {0U, 1U}) {
    const std::vector<T> start = narrow->point_like(space, moved[end].data());
    known.tracks.emplace_back(track{{narrow->place_of(0, start.data())}, {}, {}});
  }
  // Where many inputs all act one way, their searches share about as many samples as the whole had.
  const bool turns = search.has_jumps || count_turning(search.trends.data(), space.axes()) > 0;
  search.settings.density = turns ? 0.25 : (std::min)(0.25, 2 / static_cast<double>(space.axes()));
  search.settings.may_jump = search.has_jumps;
  search.trends.erase(search.trends.begin() + static_cast<std::ptrdiff_t>(axis));
  search.search_again(narrow, survey<T>(search.trends), known);
  return search.found.numbers[0].upper(0) - search.found.numbers[0].lower(0);
}

// One for each axis that was searched.
template <class T>
std::vector<double> shares_of_axes(const checked_search<T>& whole) {
  const std::vector<T> centre = whole.found.space->centre();
  const fuzzy_number<T>& answer = whole.found.numbers[0];
  const T full = answer.upper(0) - answer.lower(0);
  const T noise = whole.settings.noise_of(0, magnitude(answer));
  std::vector<double> shares(centre.size());
  constexpr std::size_t at_once = 128;
  for (std::size_t first = 0; first < centre.size() && full > noise; first += at_once) {
    std::vector<std::vector<T>> moved;
    for (std::size_t axis = first; axis < (std::min)(first + at_once, centre.size()); ++axis) {
      for (const bool is_upper : {false, true}) {
        const T* const witness = whole.found.point_of({0, 0, is_upper});
        moved.emplace_back(witness, witness + centre.size())[axis] = centre[axis];
      }
    }
    const std::vector<T> values = whole.values_at(moved, whole.flow);
    for (std::size_t n = 0; n < moved.size(); n += 2) {
      // If the moved witnesses still attain both ends, nothing goes.
      if (full - (values[n + 1] - values[n]) > noise) {
        const T gone = full - width_without(first + n / 2, whole, &moved[n]);
        shares[first + n / 2] = gone > noise ? static_cast<double>(gone / full) : 0;
      }
    }
  }
  return shares;
}

// `names` are those of all inputs. An idle one has no share.
template <class T>
influence_list influences_on(const checked_search<T>& whole, const name_list& names) {
  const std::vector<double> shares = shares_of_axes(whole);
  const input_space<T>& space = *whole.found.space;
  influence_list list;
  for (std::size_t k = 0, axis = 0; k < names.size(); ++k) {
    if (space.is_fuzzy(k)) {
      list.push_back({names[k], space.is_axis(k) ? shares[axis++] : 0});
    }
  }
  sort_by(list, [](const influence& each) { return sort_key(0, -each.share); });
  return list;
}

} // namespace odeint_fuzzy::detail
