#pragma once

#include <algorithm>
#include <cstddef>
#include <stdexcept>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/box_search.hpp>
#include <odeint_fuzzy/number/measures.hpp>
#include <odeint_fuzzy/state/detail/validity.hpp>

namespace odeint_fuzzy::detail {

// The inputs of a run: the components at its start, and then the parameters. Those with a width
// span the space that is searched; the others cost nothing.
template <class Number>
class input_space {
  using real = typename Number::value_type;

public:
  input_space() = default;
  explicit input_space(std::vector<Number> inputs) {
    for (std::size_t k = 0; k < inputs.size(); ++k) {
      Number& u = inputs[k];
      if (!is_fuzzy_number(u)) {
        throw std::invalid_argument(message("input ", k,
                                            " of the extension principle (components count first, "
                                            "then parameters) is no fuzzy number: ",
                                            u));
      }
      close_gaps(u);
      model_ = transform([](const auto& x, const auto&) { return x; }, model_, u);
      crisp_row_.push_back(u.lower(0));
      if (u.lower(0) < u.upper(0)) {
        places_.push_back(k);
      }
    }
    boxes_.resize(model_.levels());
    for (std::size_t j = 0; j < boxes_.size(); ++j) {
      for (const std::size_t k : places_) {
        boxes_[j].low.push_back(inputs[k].lower(j));
        boxes_[j].high.push_back(inputs[k].upper(j));
      }
    }
  }

  std::size_t dimensions() const { return places_.size(); }
  // A number on the inputs' grid.
  const Number& model() const { return model_; }
  const std::vector<box<real>>& boxes() const { return boxes_; }

  // Each starts in the core, so that the core of triangular inputs is one trajectory exactly.
  std::vector<leja_axis<real>> axes() const {
    std::vector<leja_axis<real>> result;
    for (std::size_t i = 0; i < dimensions(); ++i) {
      const real middle = interpolate(boxes_.back().low[i], boxes_.back().high[i], real(0.5));
      result.emplace_back(boxes_.front().low[i], middle, boxes_.front().high[i]);
    }
    return result;
  }

  std::vector<real> row_at(const std::vector<real>& point) const {
    std::vector<real> row = crisp_row_;
    for (std::size_t i = 0; i < dimensions(); ++i) {
      row[places_[i]] = point[i];
    }
    return row;
  }

  // The highest level whose cuts hold these inputs.
  std::size_t level_of(const real* row) const {
    std::size_t j = boxes_.size() - 1;
    for (std::size_t i = 0; i < dimensions(); ++i) {
      while (j > 0 && (row[places_[i]] < boxes_[j].low[i] || row[places_[i]] > boxes_[j].high[i])) {
        --j;
      }
    }
    return j;
  }

private:
  Number model_;
  std::vector<real> crisp_row_;
  std::vector<std::size_t> places_;
  std::vector<box<real>> boxes_;
};

} // namespace odeint_fuzzy::detail
