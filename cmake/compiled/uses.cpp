// What is built on the verbs: learning and analysis.

#include <eikonal/analysis/assumptions.hpp>
#include <eikonal/analysis/grid_reference.hpp>
#include <eikonal/analysis/study_plot.hpp>
#include <eikonal/learning/classify.hpp>
#include <eikonal/learning/depth.hpp>
#include <eikonal/learning/segment.hpp>

// The definitions follow their declarations.
#include <eikonal/analysis/detail/definitions/assumptions.ipp>
#include <eikonal/analysis/detail/definitions/grid_reference.ipp>
#include <eikonal/analysis/detail/definitions/study_plot.ipp>
#include <eikonal/learning/detail/definitions/classify.ipp>
#include <eikonal/learning/detail/definitions/depth.ipp>
#include <eikonal/learning/detail/definitions/segment.ipp>

namespace eikonal {

#define EIKONAL_INSTANTIATE(Scalar)                                                      \
  template decltype(detail::check_on_cloud<Scalar>) detail::check_on_cloud<Scalar>;      \
  template decltype(detail::reference_on<Scalar>) detail::reference_on<Scalar>;          \
  template decltype(detail::classify_points<Scalar>) detail::classify_points<Scalar>;    \
  template decltype(detail::depth_of_points<Scalar>) detail::depth_of_points<Scalar>;    \
  template decltype(detail::segment_image<Scalar>) detail::segment_image<Scalar>;        \
  template Classification<Scalar> classify(const Graph<Scalar>&, const Eigen::VectorXi&, \
                                           const ClassifyOptions&);                      \
  template Depth<Scalar> data_depth(const Graph<Scalar>&, const DepthOptions&)

EIKONAL_INSTANTIATE(float);
EIKONAL_INSTANTIATE(double);

}  // namespace eikonal
