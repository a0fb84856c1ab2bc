#pragma once

#include <benchmark/benchmark.h>
#include <chrono>
#include <cmath>

#include <algorithm>
#include <cstdio>
#include <fstream>
#include <limits>
#include <map>
#include <string>
#include <vector>

namespace bench {

// Runs the registered benchmarks interleaved, and keeps the median time of each.
class timings : public benchmark::BenchmarkReporter {
public:
  timings(int argc, char** argv) {
    std::vector<std::string> words{argv[0], "--benchmark_repetitions=9",
                                   "--benchmark_min_time=0.01",
                                   "--benchmark_enable_random_interleaving=true"};
    words.insert(words.end(), argv + 1, argv + argc);
    std::vector<char*> arguments;
    arguments.reserve(words.size());
    for (std::string& word : words) {
      arguments.push_back(word.data());
    }
    auto count = static_cast<int>(arguments.size());
    benchmark::Initialize(&count, arguments.data());
    benchmark::RunSpecifiedBenchmarks(this);
  }

  // NaN for a benchmark that was filtered out.
  double seconds(const std::string& name) const {
    const auto found = samples_.find(name);
    if (found == samples_.end()) {
      return std::numeric_limits<double>::quiet_NaN();
    }
    std::vector<double> sorted = found->second;
    std::sort(sorted.begin(), sorted.end());
    return sorted[sorted.size() / 2];
  }

  bool ReportContext(const Context& /*context*/) override { return true; }

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      if (run.run_type == Run::RT_Iteration) {
        samples_[run.run_name.function_name].push_back(run.real_accumulated_time /
                                                       static_cast<double>(run.iterations));
      }
    }
  }

private:
  std::map<std::string, std::vector<double>> samples_;
};

template <class Work>
void add(const std::string& name, const Work& work) {
  // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): the library owns it
  benchmark::RegisterBenchmark(name.c_str(), [work](benchmark::State& state) {
    while (state.KeepRunning()) {
      auto result = work();
      benchmark::DoNotOptimize(result);
    }
  })->UseRealTime();
}

inline void print_machine() {
  std::ifstream info("/proc/cpuinfo");
  std::string line;
  std::string processor;
  for (const char* key : {"cpu family", "model name"}) {
    while (std::getline(info, line) && line.rfind(key, 0) != 0) {
    }
    const std::string value = line.substr(std::min(line.size(), line.find(':') + 2));
    processor.insert(0, processor.empty() ? ", family " + value : value);
  }
  std::printf("%s; %s; %d cores\n\n", BENCHMARK_BUILD, processor.c_str(),
              benchmark::CPUInfo::Get().num_cpus);
}

template <class Work>
double seconds_of(Work work) {
  const auto began = std::chrono::steady_clock::now();
  auto result = work();
  benchmark::DoNotOptimize(result);
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
}

// For work that takes too long to repeat often.
template <class Work>
double least_seconds(Work work) {
  return std::min({seconds_of(work), seconds_of(work), seconds_of(work)});
}

} // namespace bench
