#include <odeint_fuzzy/observer/svg.hpp>
#include <streambuf>

#include "support/problems.hpp"

namespace {

// Takes `room` characters, and then fails like a full disk.
class small_buffer : public std::streambuf {
public:
  explicit small_buffer(int room) : room_(room) {}

private:
  int_type overflow(int_type c) override { return room_-- > 0 ? c : traits_type::eof(); }

  int room_;
};

struct push_back_state_and_time {
  std::vector<number> states;
  void operator()(const number& x, double /*t*/) { states.push_back(x); }
};

} // namespace

TEST_CASE("observers compose, and work although the driver copies them") {
  const auto p = decay_problem(case_i);
  const fz::recorder<number> record;
  push_back_state_and_time by_reference;
  std::ostringstream live;
  number y = p.exact(0);
  ode::integrate_adaptive(
      fz::adams_glm<2, number>(), p.system, y, 0.0, 0.6, 0.25,
      fz::observe_all(record, fz::csv_writer(live), fz::progress_bar(0, 0.6),
                      fz::observe_all(std::ref(by_reference), ode::null_observer())));
  CHECK(record.times() == std::vector<double>{0, 0.25, 0.5, 0.6});
  CHECK(record.states().back() == y);
  CHECK(by_reference.states == record.states());

  std::ostringstream replayed;
  record.replay(fz::csv_writer(replayed));
  CHECK(replayed.str() == live.str());
}

TEST_CASE("the CSV is tidy, and a crisp component takes the state's grid") {
  std::ostringstream out;
  const std::array<run_time_number, 2> x{7, run_time_number::triangular(0, 1, 3, {0, 0.25, 1})};
  fz::csv_writer(out, {"a", "b"})(x, 0.1);
  CHECK(out.str() ==
        "t,component,alpha,lower,upper\n"
        "0.1,\"a\",0,7,7\n0.1,\"a\",0.25,7,7\n0.1,\"a\",1,7,7\n"
        "0.1,\"b\",0,0,3\n0.1,\"b\",0.25,0.25,2.5\n0.1,\"b\",1,1,1\n");
  CHECK_THROWS_AS(fz::csv_writer(out, {"a"})(x, 0.1), std::invalid_argument);
}

TEST_CASE("output that fails is an error") {
  const number y = number::triangular(1, 2, 3);
  small_buffer buffer(100);
  std::ostream out(&buffer);
  const fz::csv_writer csv(out);
  CHECK_THROWS_AS(csv(y, 0.0), std::ios_base::failure);
  CHECK_THROWS_AS(fz::svg_plot().write(out), std::ios_base::failure);
  CHECK_THAT(error_of<std::ios_base::failure>([] { fz::csv_writer("no/such/folder.csv"); }).what(),
             mentions("no/such/folder.csv"));
  CHECK_THROWS_AS(fz::svg_plot().save("no/such/folder.svg"), std::ios_base::failure);
}

TEST_CASE("a plot refuses what it cannot draw") {
  const std::vector<double> many(100);
  CHECK_THAT(error_of<std::invalid_argument>([&] { fz::svg_plot()(many, 0.0); }).what(),
             mentions("plot_options::components"));
  fz::plot_options options;
  options.components = {3, 100};
  CHECK_THROWS_AS(fz::svg_plot(options)(many, 0.0), std::invalid_argument);

  const fz::svg_plot plot;
  plot(1.0, 0.0);
  plot(1.0, 1.0);
  CHECK_THROWS_AS(plot(1.0, 0.0), std::invalid_argument);
  CHECK_THROWS_AS(plot(not_a_number, 2.0), fz::non_finite_error);
  CHECK_THROWS_AS(plot(many, 2.0), std::invalid_argument);
}
