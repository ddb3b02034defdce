#pragma once

#include <eikonal/core/error.hpp>

#include <algorithm>
#include <array>
#include <ostream>
#include <string>
#include <string_view>
#include <vector>

namespace eikonal {

/// Whether the data meet an assumption.
enum class Verdict : std::uint8_t {
  holds,        ///< They do, as far as was measured.
  fails,        ///< They do not.
  not_checked,  ///< It could not be judged from what was given.
};

/// One assumption of the theorems, as the data meet it.
struct Finding {
  std::string name{};                      ///< Such as "stability" or "fill distance".
  Verdict verdict = Verdict::not_checked;  ///< Whether it holds.
  double measured = 0;                     ///< The quantity that the assumption bounds.
  double limit = 0;                        ///< The assumption holds if `measured` is at most this.
  /// Whether `measured` comes from samples, and may be too low.
  bool is_estimate = false;
  /// What was measured.
  std::string description{};
  /// What to change, unless it holds.
  std::string advice{};
};

/// The result of `check_assumptions`.
struct AssumptionReport {
  std::vector<Finding> findings{};  ///< One for each assumption.

  /// Whether no assumption was found to fail.
  [[nodiscard]] bool passed() const {
    return std::none_of(findings.begin(), findings.end(),
                        [](const Finding& each) { return each.verdict == Verdict::fails; });
  }

  /// Looks up a finding. Throws `InvalidArgument` if there is none of that name.
  /// @param name Its `Finding::name`.
  [[nodiscard]] const Finding& finding(std::string_view name) const {
    for (const Finding& each : findings) {
      if (each.name == name) {
        return each;
      }
    }
    detail::refuse("the report has no finding named '", name, "'");
  }
};

/// Prints each finding, with its verdict, its numbers and any advice.
/// @param stream,report Where to print, and what.
inline std::ostream& operator<<(std::ostream& stream, const AssumptionReport& report) {
  constexpr std::array<std::string_view, 3> marks{"holds    ", "FAILS    ", "unknown  "};
  for (const Finding& finding : report.findings) {
    stream << marks[static_cast<std::size_t>(finding.verdict)] << finding.name << ": "
           << finding.description;
    if (finding.verdict != Verdict::not_checked) {
      stream << " is " << detail::rounded(finding.measured)
             << (finding.is_estimate ? " (estimate)" : " (exact)") << ", limit "
             << detail::rounded(finding.limit);
    }
    stream << (finding.advice.empty() ? "" : "\n         ") << finding.advice << '\n';
  }
  return stream;
}

}  // namespace eikonal
