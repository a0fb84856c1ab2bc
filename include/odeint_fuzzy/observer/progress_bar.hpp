#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <memory>
#include <string>

#include <odeint_fuzzy/number/detail/message.hpp>

#if __has_include(<unistd.h>)
#include <unistd.h>
#elif __has_include(<io.h>)
#include <io.h>
#endif

namespace odeint_fuzzy {

/// Draws the progress from `start` to `end` on stderr, and nothing if that is no terminal.
class progress_bar {
public:
  progress_bar(double start, double end) : start_(start), end_(end) {
    if (!std::isfinite(end - start)) {
      detail::fail("a progress bar needs finite times, not ", start, " and ", end);
    }
  }

  template <class State, class Time>
  void operator()(const State& /*x*/, const Time& t) const {
    if (line_->is_terminal) {
      const double done = start_ == end_ ? 1 : (static_cast<double>(t) - start_) / (end_ - start_);
      line_->show(done > 0 ? static_cast<int>((std::min)(100 * done + 1e-6, 100.0)) : 0);
    }
  }

private:
  // Shared by the copies, so that the last of them can end the line of a run that stopped early.
  struct line {
#if __has_include(<unistd.h>)
    bool is_terminal = isatty(STDERR_FILENO) != 0;
#elif __has_include(<io.h>)
    bool is_terminal = _isatty(2) != 0;
#else
    bool is_terminal = false;
#endif
    int shown = -1;

    void show(int percent) {
      if (percent != shown) {
        std::string bar(static_cast<std::size_t>(percent * 2 / 5), '#');
        bar.resize(40, ' ');
        std::fprintf(stderr, "\r[%s] %3d%%%s", bar.c_str(), percent, percent == 100 ? "\n" : "");
        shown = percent;
      }
    }

    ~line() {
      if (shown >= 0 && shown < 100) {
        std::fputc('\n', stderr);
      }
    }
  };

  double start_, end_;
  std::shared_ptr<line> line_ = std::make_shared<line>();
};

} // namespace odeint_fuzzy
