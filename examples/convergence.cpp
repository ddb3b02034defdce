// The paper's theorems, measured.
//   convergence [--full]
// Prints each fitted order beside the proved one, and writes a plot and a CSV file for each
// experiment. The quick run takes under a minute.

#include <eikonal/eikonal.hpp>

#include "support/guarded.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <iostream>
#include <string>
#include <vector>

namespace ek = eikonal;

namespace {

using Eigen::Index;
using Eigen::VectorXd;
using Studies = std::vector<ek::Study>;

ek::Region unit_ball(Index dimension) { return ek::Ball<double>{VectorXd::Zero(dimension), 1}; }

class Experiments {
 public:
  explicit Experiments(bool full) : full_(full) {}

  /// With Δt far below ε, the error is that of the equation in continuous time.
  [[nodiscard]] Studies in_epsilon() const {
    Studies studies;
    for (const auto& [label, nu] :
         {std::pair("nu = 1/4", 0.25), {"nu = 1/2", 0.5}, {"nu = 1", 1.0}}) {
      ek::StudyOptions options = sized(label, 2000, full_ ? 5 : 3);
      options.time_step = [](double epsilon) { return epsilon / 40; };
      options.scale = ek::StudyScale::epsilon;
      options.sampling.nu = nu;
      studies.push_back(ek::convergence_study(disk_, ek::Tent{}, distance_, options));
    }
    return studies;
  }

  /// The error of steps up to the stability limit, on one graph, against a far shorter step.
  [[nodiscard]] Studies in_time_step() const {
    const auto sample = ek::sample_graph(disk_, full_ ? 8000 : 2000, ek::Tent{});
    const auto cloud = ek::kernel_cloud(sample.points, sample.epsilon, ek::Tent{});
    const double limit = cloud.stability_limit();
    const auto run = [&](ek::Scheme scheme, double dt) {
      return ek::evolve(cloud, {.boundary = sample.boundary},
                        {.final_time = 12 * limit, .time_step = dt, .scheme = scheme})
          .values;
    };
    const VectorXd reference = run(ek::Scheme::forward_euler, limit / 256);
    Studies studies;
    for (const auto& [label, scheme] :
         {std::pair("forward, up to the limit", ek::Scheme::forward_euler),
          {"backward, up to the limit", ek::Scheme::backward_euler}}) {
      ek::Study& study = studies.emplace_back(ek::Study{label, "time step", 0.5});
      for (const double dt : {limit, limit / 2, limit / 4, limit / 8, limit / 16}) {
        study.measurements.push_back({dt, (run(scheme, dt) - reference).cwiseAbs().maxCoeff(),
                                      cloud.size(), sample.epsilon, dt});
      }
    }
    studies.push_back(past_the_limit());
    return studies;
  }

  [[nodiscard]] Studies in_dimensions() const {
    Studies studies;
    for (const Index m : {1, 2, 3}) {
      const ek::Region ball = unit_ball(m);
      studies.push_back(
          ek::convergence_study(ball, ek::Tent{}, ek::distance_problem(ball.boundary_distance()),
                                sized("m = " + std::to_string(m), 2000, full_ ? 6 : 4)));
    }
    return studies;
  }

  [[nodiscard]] Studies with_kernels() const {
    const auto study = [&](const char* label, const auto& kernel) {
      return ek::convergence_study(disk_, kernel, distance_, sized(label, 2000, full_ ? 6 : 3));
    };
    return {study("Indicator", ek::Indicator{}), study("Tent", ek::Tent{}),
            study("Gaussian", ek::Gaussian{}), study("InverseDistance", ek::InverseDistance{})};
  }

  [[nodiscard]] Studies with_data() const {
    const auto study = [&](const char* label, const ek::DistanceProblemOptions& data,
                           const ek::Density& density) {
      ek::StudyOptions options = sized(label, 2000, full_ ? 6 : 3);
      options.sampling.density = density;
      return ek::convergence_study(disk_, ek::Tent{},
                                   ek::distance_problem(disk_.boundary_distance(), data), options);
    };
    return {study("density 2 + x", {}, {[](const VectorXd& x) { return 2 + x[0]; }, 3}),
            study("P = 1 + 2 d", {.potential_slope = 2}, {}),
            study("psi = d / 2", {.initial_slope = 0.5}, {})};
  }

  /// The change in the solution when P or ψ is off by at most δ.
  [[nodiscard]] Studies in_data_errors() const {
    const auto sample = ek::sample_graph(disk_, 8000, ek::Tent{});
    const auto cloud = ek::kernel_cloud(sample.points, sample.epsilon, ek::Tent{});
    const VectorXd wave = (5 * sample.points.col(0).array()).sin();
    const auto run = [&](double in_potential, double in_initial) {
      return ek::evolve(cloud,
                        {sample.boundary, 1 + (in_potential * wave.array()), in_initial * wave},
                        {.final_time = 0.5})
          .values;
    };
    const VectorXd exact = run(0, 0);
    Studies studies{{"error in P", "size of the error in the data", 1},
                    {"error in psi", "size of the error in the data", 1}};
    for (const double delta : {0.1, 0.03, 0.01, 0.003, 0.001}) {
      studies[0].measurements.push_back(
          {delta, (run(delta, 0) - exact).cwiseAbs().maxCoeff(), cloud.size(), sample.epsilon});
      studies[1].measurements.push_back(
          {delta, (run(0, delta) - exact).cwiseAbs().maxCoeff(), cloud.size(), sample.epsilon});
    }
    return studies;
  }

  /// How often a sample has a gap too wide for the theorem's ε. On a line, gaps are exact.
  [[nodiscard]] Studies covering() const {
    const ek::Box<double> line{VectorXd::Zero(1), VectorXd::Ones(1)};
    const std::uint64_t trials = full_ ? 200'000 : 20'000;
    Studies studies;
    for (const auto& [label, tau] :
         {std::pair("tau = 1/4", 0.25), {"tau = 1/2", 0.5}, {"tau = 1", 1.0}}) {
      ek::Study& study = studies.emplace_back(ek::Study{label, "1 / n", tau});
      for (const Index n : {8, 12, 16, 24, 32, 48}) {
        double failures = 0;
        for (std::uint64_t seed = 0; seed < trials; ++seed) {
          auto sample = ek::sample_graph(
              line, n, ek::Tent{},
              {.tau = tau, .seed = seed + (trials * static_cast<std::uint64_t>(n))});
          auto x = sample.points.col(0);
          std::sort(x.begin(), x.end());
          failures += std::max({x[0], 1 - x[n - 1],
                                (x.tail(n - 1) - x.head(n - 1)).maxCoeff() / 2}) > sample.band / 2
                          ? 1
                          : 0;
        }
        if (failures > 0) {
          study.measurements.push_back(
              {1 / static_cast<double>(n), failures / static_cast<double>(trials), n});
        }
      }
    }
    return studies;
  }

  /// With the theorem's own constant. At a million points, each has 58,000 neighbors.
  [[nodiscard]] Studies with_theorem() const {
    ek::StudyOptions options = sized("tau = 1", full_ ? 125'000 : 10'000, full_ ? 4 : 3);
    options.repeats = 1;
    options.sampling.tau = 1;
    const ek::Study study = ek::convergence_study(disk_, ek::Tent{}, distance_, options);
    const Index n = options.sizes.back();
    const auto sample = ek::sample_graph(disk_, n, ek::Tent{}, {.tau = 1});
    std::cout << study
              << ek::check_assumptions(sample.points, sample.epsilon, ek::Tent{},
                                       {.boundary = sample.boundary}, {.shape = disk_});
    return {study};
  }

 private:
  [[nodiscard]] ek::StudyOptions sized(const std::string& label, Index smallest,
                                       int doublings) const {
    ek::StudyOptions options{.label = label, .sizes = {}, .repeats = full_ ? 5 : 3};
    for (int k = 0; k < doublings; ++k) {
      options.sizes.push_back(smallest << k);
    }
    options.progress = [label](Index done, Index total) {
      std::cerr << "  " << label << ": " << 100 * done / total << (done == total ? "%\n" : "%\r");
    };
    return options;
  }

  /// The error of steps past the stability limit, against the exact solution. `evolve` refuses such
  /// steps of forward Euler, so a loop here takes them.
  [[nodiscard]] ek::Study past_the_limit() const {
    const auto sample = ek::sample_graph(disk_, full_ ? 200'000 : 50'000, ek::Tent{}, {.nu = 0.1});
    const auto graph = ek::epsilon_graph(sample.points, sample.epsilon, ek::Tent{});
    const ek::Problem<double> problem{.boundary = sample.boundary};
    for (const double multiple : {1.0, 2.0, 3.0, 4.0, 6.0}) {
      const int steps = static_cast<int>(std::ceil(0.5 / (multiple * graph.stability_limit())));
      VectorXd f = VectorXd::Zero(graph.size());
      for (int step = 0; step < steps; ++step) {
        f -= 0.5 / steps * ek::stationary_residual(graph, problem, f);
      }
      std::cout << "  forward Euler at " << multiple << " times the limit: error "
                << ek::sup_error(sample.points, f, distance_.solution, 0.5) << '\n';
    }
    ek::Study study{"backward, far past the limit", "time step", 0.5};
    for (const int steps : {1, 2, 4, 8, 16}) {
      const auto run = ek::evolve(
          graph, problem,
          {.final_time = 0.5, .time_step = 0.5 / steps, .scheme = ek::Scheme::backward_euler});
      study.measurements.push_back(
          {run.time_step, ek::sup_error(sample.points, run.values, distance_.solution, 0.5),
           graph.size(), sample.epsilon, run.time_step});
    }
    return study;
  }

  bool full_;
  ek::Region disk_ = unit_ball(2);
  ek::ContinuumProblem distance_ = ek::distance_problem(disk_.boundary_distance());
};

void publish(const std::string& name, const Studies& studies) {
  for (const ek::Study& study : studies) {
    const ek::OrderFit fit = study.fit();
    std::printf("%-12s %-30s order %.2f +- %.2f, proved %.2f; error from %.2g to %.2g\n",
                name.c_str(), study.label.c_str(), fit.order, fit.high - fit.order,
                study.proved_order, study.measurements.front().error,
                study.measurements.back().error);
  }
  for (const auto& [ending, text] :
       {std::pair(".svg", ek::to_svg(studies)), {".csv", ek::to_csv(studies)}}) {
    if (!(std::ofstream("convergence-" + name + ending) << text << std::flush)) {
      throw std::runtime_error("cannot write convergence-" + name + ending);
    }
  }
}

void run(const examples::Arguments& arguments) {
  if (!arguments.empty() && arguments != examples::Arguments{"--full"}) {
    throw ek::InvalidArgument("the only argument is --full");
  }
  const Experiments experiments(!arguments.empty());
  publish("epsilon", experiments.in_epsilon());
  publish("time-step", experiments.in_time_step());
  publish("dimensions", experiments.in_dimensions());
  publish("kernels", experiments.with_kernels());
  publish("data", experiments.with_data());
  publish("data-errors", experiments.in_data_errors());
  publish("covering", experiments.covering());
  publish("theorem", experiments.with_theorem());
  std::cout << "Wrote convergence-*.svg and convergence-*.csv\n";
}

}  // namespace

int main(int argc, char** argv) { return examples::guarded(argc, argv, run); }
