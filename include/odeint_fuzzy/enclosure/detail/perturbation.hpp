#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include <odeint_fuzzy/enclosure/detail/gradients.hpp>
#include <odeint_fuzzy/enclosure/detail/kinks.hpp>

namespace odeint_fuzzy::detail::proof {

// What a step's Taylor series leaves out: the disturbances, and the residuals of the kinks. The
// series holds each such q at its middle, while it may vary in any way within its radius r.
//
// Let e be the distance of a true solution from the smooth one that starts with it. While both are
// in a box B, the mean value theorem gives e' = A e + G (q - middle), with the derivatives A by the
// state and G by q anywhere on B.
template <class Piece>
class perturbation {
  using vector = std::vector<double>;

public:
  // A bound on |e| all through the step.
  vector deviation;
  // At its end, e lies in the sums of the generators, plus or minus the errors.
  std::vector<vector> generators;
  vector errors;
  // For guidance: the kinks' part of e, and the part that comes from the width of G.
  vector of_kinks, of_widths;

  // The tape for the series.
  const tape& smooth_system() const { return kinks_.nodes.empty() ? *system_ : smooth_; }
  bool is_active() const { return !sources_.empty(); }

  // At the start of a step, in this box. Throws unproved, as the next two do.
  void begin(const Piece& set, const tape& system, const std::vector<interval>& start) {
    set_ = &set;
    system_ = &system;
    kinks_.take_up(system);
    if (!kinks_.nodes.empty()) {
      smooth_ = system;
    }
    fit(start, set.time);
    at_start_ = kinks_.differences;
  }

  // Fits the smooth system to a guess of B. True if that has changed it.
  bool fit(const std::vector<interval>& box, const interval& t) {
    kinks_.measure(*system_, box, t);
    return kinks_.smooth(smooth_);
  }

  // For a step of at most h in B. False if that is too long.
  bool bound(const std::vector<interval>& box, const interval& t, double h) {
    const std::size_t n = set_->components();
    deviation.assign(n, 0);
    errors = of_kinks = of_widths = deviation;
    generators.clear();
    kinks_.measure(*system_, box, t);
    list_sources();
    if (sources_.empty()) {
      return true;
    }
    differentiate(box, t);
    // The integral of G (q - middle) is centre(G) times a number within h r, and the rest.
    vector forced(n);
    for (std::size_t j = 0; j < sources_.size(); ++j) {
      const double reach = above(h * sources_[j].radius);
      vector& generator = generators.emplace_back(n);
      for (std::size_t i = 0; i < n; ++i) {
        const interval& slope = derivative(i, n + j);
        generator[i] = centre(slope) * reach;
        of_widths[i] += radius(slope) * reach;
        errors[i] += (radius(slope) + 2 * roundoff * norm(slope)) * reach;
        forced[i] += norm(slope) * reach;
        of_kinks[i] += sources_[j].is_kink ? norm(slope) * reach : 0;
      }
    }
    // If |e| is at most E s / h up to the time s, then at s it is at most
    // (forced + h |A| E / 2) s / h. So it can never reach an E that exceeds the latter.
    for (std::size_t round = 0; round < n + 24; ++round) {
      const vector carried = magnified(deviation, h / 2);
      bool is_proved = true;
      for (std::size_t i = 0; i < n; ++i) {
        const double needed = padded(forced[i] + carried[i]);
        if (!(needed < deviation[i])) {
          is_proved = false;
          deviation[i] = 1.01 * needed;
        }
      }
      if (is_proved) {
        std::transform(errors.begin(), errors.end(), carried.begin(), errors.begin(),
                       [](double a, double b) { return padded(a + b); });
        return true;
      }
    }
    return false;
  }

  // The rest only guides the step's length.

  // How far the step has moved a kink's d, over its width at the start; 0 if none is crossed.
  double kink_motion() const {
    double most = 0;
    for (const source& each : sources_) {
      if (each.is_kink) {
        const double before = width(at_start_[each.index]);
        most = (std::max)(most, (width(kinks_.differences[each.index]) - before) / (before + tiny));
      }
    }
    return most;
  }

  // Calls visit(node of d) for those that are crossed.
  template <class Visitor>
  void for_each_kink(Visitor visit) const {
    for (const source& each : sources_) {
      if (each.is_kink) {
        visit(system_->nodes[kinks_.nodes[each.index]].test);
      }
    }
  }

  // About the spectral radius of |A|, by the power method.
  double fastest_rate() const {
    vector mode(set_->components(), 1);
    const std::size_t rounds = 4 + (std::min<std::size_t>)(mode.size(), 8);
    double logarithm = 0;
    for (std::size_t round = 0; round < 2 * rounds; ++round) {
      mode = magnified(mode, 1);
      const double size = *std::max_element(mode.begin(), mode.end()) + tiny;
      std::for_each(mode.begin(), mode.end(), [&](double& each) { each /= size; });
      logarithm += round < rounds ? 0 : std::log(size);
    }
    return std::exp(logarithm / static_cast<double>(rounds));
  }

  // The part of of_widths that a step of h would have if nothing moved in it.
  vector of_widths_at(const std::vector<interval>& start, double h) {
    const std::size_t n = set_->components();
    differentiate(start, set_->time);
    vector sums(n);
    for (std::size_t j = 0; j < sources_.size(); ++j) {
      for (std::size_t i = 0; i < n; ++i) {
        sums[i] += radius(derivative(i, n + j)) * h * sources_[j].radius;
      }
    }
    return sums;
  }

private:
  struct source {
    std::size_t node;
    double middle, radius;
    bool is_kink;
    // Among the kinks.
    std::size_t index;
  };

  void list_sources() {
    sources_.clear();
    for (std::size_t i = set_->components(); set_->is_disturbed() && i < set_->box.size(); ++i) {
      if (!singleton(set_->box[i])) {
        sources_.push_back({i, centre(set_->box[i]), radius(set_->box[i]), false, 0});
      }
    }
    for (std::size_t n = 0; n < kinks_.nodes.size(); ++n) {
      const std::size_t node = kinks_.nodes[n] - 1;
      const double middle = smooth_.nodes[node].factor.lower();
      if (const interval residual = kinks_.residual(smooth_, n);
          !interval_arithmetic::is_zero(residual) || middle != 0) {
        sources_.push_back({node, middle, norm(residual - middle), true, n});
      }
    }
  }

  // By the components, and then by the sources.
  void differentiate(const std::vector<interval>& box, const interval& t) {
    const std::size_t n = set_->components();
    auto& arithmetic = gradients_.arithmetic;
    arithmetic.directions = n + sources_.size();
    varied_ = smooth_system();
    gradients_.lay_out(varied_, 0);
    for (std::size_t i = 0; i < box.size(); ++i) {
      arithmetic.set_input(gradients_.at(i, 0), box[i], i < n ? i : arithmetic.directions);
    }
    for (std::size_t j = 0; j < sources_.size(); ++j) {
      const source& each = sources_[j];
      varied_.nodes[each.node].does = operation::input;
      arithmetic.set_input(gradients_.at(each.node, 0), each.middle + within(each.radius), n + j);
    }
    gradients_.evaluate(varied_, t);
  }

  const interval& derivative(std::size_t i, std::size_t direction) const {
    return gradients_.at(varied_.derivatives[i], 0)[1 + direction];
  }

  // At least factor |A| v.
  vector magnified(const vector& v, double factor) const {
    vector image(v.size());
    for (std::size_t i = 0; i < v.size(); ++i) {
      for (std::size_t j = 0; j < v.size(); ++j) {
        image[i] += norm(derivative(i, j)) * v[j];
      }
      image[i] = factor * padded(image[i]);
    }
    return image;
  }

  const Piece* set_ = nullptr;
  const tape* system_ = nullptr;
  // The second has the sources as inputs.
  tape smooth_, varied_;
  kinks<> kinks_;
  std::vector<interval> at_start_;
  std::vector<source> sources_;
  taylor_series<gradient_arithmetic<>> gradients_;
};

} // namespace odeint_fuzzy::detail::proof
