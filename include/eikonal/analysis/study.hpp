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
  double scale = 0;
  double error = 0;
  Index nodes = 0;
  double epsilon = 0;
  double time_step = 0;
  std::uint64_t seed = 0;
};

/// Errors against a scale that tends to 0. `convergence_study` makes one, and so may you.
struct Study {
  std::string label{};
  std::string scale_name{};
  /// NaN if none is, which a plot then leaves out.
  double proved_order = 0;
  std::vector<Measurement> measurements{};
  /// An estimate of the error of what the runs were compared with; 0 for an exact solution.
  double reference_error = 0;

  /// Throws as `fit_order` does.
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

/// A table of the runs, and the fitted order beside the proved one.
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

/// One row a run, with a header.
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
