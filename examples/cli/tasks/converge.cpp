#include <eikonal/eikonal.hpp>

#include "cli/flags/choices.hpp"
#include "cli/outputs/output.hpp"

namespace cli {
namespace {

ek::Region chosen_shape(const Arguments& arguments) {
  const Eigen::VectorXd ones = Eigen::VectorXd::Ones(arguments.dimension);
  if (arguments.shape == "box") {
    return ek::Box<double>{-ones, ones};
  }
  if (arguments.shape == "annulus") {
    return ek::Annulus<double>{0 * ones, 0.25, 1};
  }
  if (arguments.shape == "torus") {
    return ek::Torus<double>{std::vector<double>(static_cast<std::size_t>(ones.size()), 2)};
  }
  return ek::Ball<double>{0 * ones, 1};
}

/// A front from the boundary. A torus has none, so there ψ is a cone, and f = max(ψ, t).
ek::ContinuumProblem chosen_problem(const ek::Region& shape) {
  if (shape.periods().empty()) {
    return ek::distance_problem(shape.boundary_distance());
  }
  const auto cone = [](const Eigen::VectorXd& x) { return (x.array() - 1).matrix().norm(); };
  return {.initial = cone, .solution = [cone](const Eigen::VectorXd& x, double time) {
            return std::max(cone(x), time);
          }};
}

}  // namespace

void converge(const Arguments& arguments) {
  const Output output(arguments.field_path(), "--output", ".csv");
  const Output plot = plot_output(arguments, ".svg");
  const ek::Region shape = chosen_shape(arguments);
  const std::string kernel = arguments.kernel.empty() ? "tent" : arguments.kernel;
  ProgressBar bar(arguments, "solving");
  const ek::StudyOptions options{
      .label = concat(arguments.shape, ", m = ", arguments.dimension, ", ", kernel),
      .sizes = arguments.sizes.empty()
                   ? std::vector<Index>{2000, 4000, 8000, 16'000}
                   : std::vector<Index>(arguments.sizes.begin(), arguments.sizes.end()),
      .repeats = arguments.repeats,
      .final_time = arguments.time,
      .scheme = chosen_scheme(arguments),
      .sampling = {.nu = arguments.nu, .seed = arguments.seed, .threads = arguments.threads},
      .progress = bar.callback()};
  const ek::Study study = with_kernel(kernel, [&](const auto& profile) {
    return ek::convergence_study(shape, profile, chosen_problem(shape), options);
  });
  if (!arguments.quiet) {
    std::cerr << study;
  }
  output.save_text(ek::to_csv({study}));
  if (plot.is_wanted()) {
    plot.save_text(ek::to_svg({study}));
  }
}

}  // namespace cli
