#pragma once

#include <cstddef>
#include <memory>
#include <ostream>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <odeint_fuzzy/observer/detail/components.hpp>
#include <odeint_fuzzy/text/detail/digits.hpp>
#include <odeint_fuzzy/text/detail/output.hpp>

namespace odeint_fuzzy {

/// Writes `t,component,alpha,lower,upper`, a row for each cut, with digits that read back exactly.
/// The component is its quoted name or, without names, its index. Each observation is flushed, and
/// a failure throws std::ios_base::failure.
class csv_writer {
public:
  /// The stream must outlive the writer and its copies.
  explicit csv_writer(std::ostream& out, std::vector<std::string> names = {})
      : csv_writer({&out, [](std::ostream*) {}}, "the CSV stream", std::move(names)) {}

  explicit csv_writer(const std::string& path, std::vector<std::string> names = {})
      : csv_writer(detail::open_file(path), path, std::move(names)) {}

  template <class State, class Time>
  void operator()(const State& x, const Time& t) const {
    const std::vector<std::string> own =
        fields_.empty() ? detail::names_of(x) : std::vector<std::string>();
    detail::require_names(fields_, detail::count_components(x));
    const auto* const model = detail::grid_model(x);
    std::string time;
    detail::append_exact(time, t);
    std::string rows;
    const auto write_component = [&](std::size_t k, const auto& u) {
      const std::string start = time + ',' +
                                (!own.empty()      ? as_field(own[k])
                                 : fields_.empty() ? std::to_string(k)
                                                   : fields_[k]);
      detail::for_each_cut(u, *model, [&](const auto&... values) {
        rows += start;
        (detail::append_exact(rows += ',', values), ...);
        rows += '\n';
      });
      if (rows.size() > 1'000'000) {
        detail::write_all(*out_, std::exchange(rows, {}), target_);
      }
    };
    detail::visit_indexed(0, write_component, x);
    detail::write_all(*out_, rows, target_);
  }

private:
  csv_writer(std::shared_ptr<std::ostream> out, std::string target, std::vector<std::string> names)
      : out_(std::move(out)), target_(std::move(target)), fields_(std::move(names)) {
    for (std::string& name : fields_) {
      name = as_field(name);
    }
    detail::write_all(*out_, "t,component,alpha,lower,upper\n", target_);
  }

  // A spreadsheet runs even a quoted formula, unless an apostrophe leads it.
  static std::string as_field(const std::string& name) {
    const std::size_t first = name.find_first_not_of(' ');
    const bool looks_like_formula =
        first != std::string::npos &&
        std::string_view("=+-@\t\r\n").find(name[first]) != std::string_view::npos;
    std::string field = looks_like_formula ? "\"'" : "\"";
    for (const char c : name) {
      field.append(c == '"' ? 2 : 1, c);
    }
    return field + '"';
  }

  std::shared_ptr<std::ostream> out_;
  std::string target_;
  std::vector<std::string> fields_;
};

} // namespace odeint_fuzzy
