#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/cutoff.hpp>
#include <eikonal/core/detail/solution.hpp>
#include <eikonal/core/options.hpp>
#include <eikonal/spatial/detail/space/placed_problem.hpp>
#include <eikonal/spatial/detail/space/stretch.hpp>

#include <memory>
#include <mutex>
#include <optional>

namespace eikonal::detail {

class CellSpace;

/// The corners of a ray, from its start to its source.
using Polyline = Buffer<Vector3>;

/// Solves the local equation ‖∇f‖ = P, and reads its solutions between the nodes.
class LocalSolver {
 public:
  LocalSolver() = default;
  LocalSolver(const LocalSolver&) = delete;
  LocalSolver(LocalSolver&&) = delete;
  LocalSolver& operator=(const LocalSolver&) = delete;
  LocalSolver& operator=(LocalSolver&&) = delete;
  virtual ~LocalSolver() = default;

  [[nodiscard]] virtual Settled<double> solve(const PlacedProblem& problem,
                                              const StationaryOptions& options,
                                              Cutoff& cutoff) const = 0;

  /// +∞ where a receiver is unreached. At the nodes the values equal `f`, whichever solver gave it.
  [[nodiscard]] virtual Buffer<double> values_at(const PlacedProblem& problem,
                                                 const NodeFunction& f, const Sites& receivers,
                                                 int threads) const = 0;

  /// Empty where a receiver is unreached.
  [[nodiscard]] virtual Buffer<Polyline> rays(const PlacedProblem& problem, const NodeFunction& f,
                                              const Sites& receivers, int threads) const = 0;
};

/// What lies between the nodes of a graph: the faces of a mesh, or the manifold that points sample.
/// It is abstract, so that a program compiles only the kinds that it builds. Threads may share it.
class Space : public LocalSolver {
 public:
  /// The place of the space that is nearest to another; nothing if a node is as good as any.
  [[nodiscard]] virtual std::optional<Vector3> nearest(const Vector3& place) const = 0;

  /// The nodes that each site reaches by lines like the edges of first order, sorted by site.
  /// Refuses a site that is too far from the space.
  [[nodiscard]] virtual Buffer<PointSeed> seeds(const PlacedProblem& problem,
                                                const Sites& sites) const = 0;

  /// The same space as cells, or null if it has none.
  [[nodiscard]] virtual const CellSpace* cells() const { return nullptr; }

  /// The same space with all places stretched. The last one is kept, as a metric is used again for
  /// each source and each ray.
  [[nodiscard]] std::shared_ptr<const Space> stretched(const Stretch& stretch, int threads) const {
    const std::scoped_lock lock(mutex_);
    if (!last_stretched_ || stretch != last_stretch_) {
      last_stretched_ = make_stretched(stretch, threads);
      last_stretch_ = stretch;
    }
    return last_stretched_;
  }

 private:
  /// A `CellSpace` takes a metric as it is, and is never stretched.
  [[nodiscard]] virtual std::shared_ptr<const Space> make_stretched(const Stretch& /*stretch*/,
                                                                    int /*threads*/) const {
    return nullptr;
  }

  mutable std::mutex mutex_;
  mutable Stretch last_stretch_;
  mutable std::shared_ptr<const Space> last_stretched_;
};

}  // namespace eikonal::detail
