#pragma once

#include <eikonal/analysis/order_fit.hpp>
#include <eikonal/core/detail/quoting.hpp>
#include <eikonal/core/error.hpp>

#include <ostream>
#include <string>
#include <vector>

namespace eikonal {

/// One run of a study.
struct Measurement {
  double scale = 0;        ///< What the error is fitted against; see `StudyScale`.
  double error = 0;        ///< The largest error over all points and time steps.
  Index nodes = 0;         ///< The number of points.
  double epsilon = 0;      ///< The ε of the graph.
  double time_step = 0;    ///< The Δt of the run.
  std::uint64_t seed = 0;  ///< The seed from which the points were drawn.
};

/// Errors against a scale that tends to 0. `convergence_study` makes one, and so may you.
struct Study {
  std::string label{};       ///< The name of the study in tables and plots.
  std::string scale_name{};  ///< The name of the scale, such as "epsilon".
  /// The order that the theory proves. If it is NaN, a plot leaves it out.
  double proved_order = 0;
  std::vector<Measurement> measurements{};  ///< One for each run.
  /// An estimate of the error of what the runs were compared with; 0 for an exact solution.
  double reference_error = 0;

  /// Fits an order to the measurements. Throws as `fit_order` does.
  [[nodiscard]] OrderFit fit() const {
    std::vector<double> scales;
    std::vector<double> errors;
    for (const Measurement& run : measurements) {
      scales.push_back(run.scale);
      errors.push_back(run.error);
    }
    return fit_order(scales, errors);
  }
};

/// Prints a table of the runs, and the fitted order beside the proved one.
/// @param stream,study Where to print, and what.
inline std::ostream& operator<<(std::ostream& stream, const Study& study) {
  using detail::rounded;
  std::string text = study.label.empty() ? "" : study.label + "\n";
  const auto row = [&](std::initializer_list<std::string> cells) {
    for (const std::string& cell : cells) {
      text += std::string(12 - std::min<std::size_t>(cell.size(), 11), ' ') + cell;
    }
    text += '\n';
  };
  row({"n", "seed", "epsilon", "time step", study.scale_name, "error"});
  for (const Measurement& run : study.measurements) {
    row({detail::concat(run.nodes), detail::concat(run.seed), rounded(run.epsilon),
         rounded(run.time_step), rounded(run.scale), rounded(run.error)});
  }
  const OrderFit fit = study.fit();
  text += detail::concat("order in ", study.scale_name, ": ", rounded(fit.order),
                         " (95%: ", rounded(fit.low), " to ", rounded(fit.high),
                         "); proved: ", rounded(study.proved_order), "\n");
  if (study.reference_error > 0) {
    text +=
        "the reference solution is itself off by about " + rounded(study.reference_error) + "\n";
  }
  return stream << text;
}

/// The runs as CSV text, with a header and one row a run.
/// @param studies Their labels fill the first column.
inline std::string to_csv(const std::vector<Study>& studies) {
  std::string text = "study,scale_name,scale,error,nodes,epsilon,time_step,seed\n";
  for (const Study& study : studies) {
    for (const Measurement& run : study.measurements) {
      text += detail::concat(detail::csv_text(study.label), ",", detail::csv_text(study.scale_name),
                             ",", run.scale, ",", run.error, ",", run.nodes, ",", run.epsilon, ",",
                             run.time_step, ",", run.seed, "\n");
    }
  }
  return text;
}

}  // namespace eikonal
