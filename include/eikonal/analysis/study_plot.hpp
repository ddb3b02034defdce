#pragma once

#include <eikonal/analysis/study.hpp>

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

namespace eikonal {

/// A log-log plot of the runs as SVG text, with each fitted line, and each proved slope dashed.
/// @param studies Throws `InvalidArgument` if there is none, or one cannot be fitted.
EIKONAL_INLINE std::string to_svg(const std::vector<Study>& studies);

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/analysis/detail/definitions/study_plot.ipp>
#endif
