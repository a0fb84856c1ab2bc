#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace odeint_fuzzy::detail {

// A group, and a rank within it.
using sort_key = std::pair<std::uint64_t, double>;

// A stable sort by key_of(item). Only the keys and their places go through std::sort, so a program
// compiles that once, and each item moves once. A rank of NaN comes last.
template <class Item, class KeyOf>
void sort_by(std::vector<Item>& items, KeyOf key_of) {
  std::vector<std::pair<sort_key, std::size_t>> order(items.size());
  for (std::size_t k = 0; k < items.size(); ++k) {
    const auto [group, rank] = key_of(items[k]);
    order[k] = {{group, std::isnan(rank) ? HUGE_VAL : rank}, k};
  }
  if (std::is_sorted(order.begin(), order.end())) {
    return;
  }
  std::sort(order.begin(), order.end());
  std::vector<Item> sorted;
  sorted.reserve(items.size());
  for (const auto& each : order) {
    sorted.push_back(std::move(items[each.second]));
  }
  items.swap(sorted);
}

} // namespace odeint_fuzzy::detail
