#pragma once

#include <eikonal/core/detail/containers/ordering.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/mpi/detail/zoltan.hpp>
#include <eikonal/spatial/detail/points.hpp>

#include <algorithm>

namespace eikonal::detail {

/// How the caller's slices map to the ranks' parts. A rank's local points are those that it owns,
/// and then its ghosts: copies of other ranks' points within reach. All members are collective.
class Partition {
 public:
  explicit Partition(MPI_Comm communicator) : ranks_(communicator) {}

  /// Moves the points to their owners, and returns this rank's local points. A rank that gets none
  /// has one dummy point, since a domain cannot be empty.
  template <RealMatrix Points>
  Matrix<typename Points::Scalar> distribute(const Points& points, double reach) {
    using Scalar = typename Points::Scalar;
    const Matrix<Scalar> slice = checked_slice(points);
    Bisection<Scalar> bisection(ranks_, slice);
    to_owners_ = Route(ranks_, bisection.cut());
    Matrix<Scalar> local;
    ranks_.together([&] { local.resize(require_fit(owned()), slice.cols()); });
    send_columns(to_owners_, slice.rows(), [&](Index i, Index k) { return slice(i, k); }, local, 0);

    Buffer<int> destinations;
    ranks_.together([&] {
      for (Index u = 0; u < owned(); ++u) {
        for (const int rank : bisection.ranks_near(local.row(u).data(), reach)) {
          if (rank != ranks_.rank()) {
            destinations.push_back(rank);
            shared_.push_back(static_cast<Node>(u));
          }
        }
      }
      require_fit(shared_.size());
    });
    to_ghosts_ = Route(ranks_, std::move(destinations));
    ranks_.together([&] {
      local.conservativeResizeLike(Matrix<Scalar>::Zero(require_fit(local_size()), slice.cols()));
    });
    send_columns(
        to_ghosts_, shared_.size(), [&](Index i, Index k) { return local(shared_[i], k); }, local,
        owned());
    return local;
  }

  [[nodiscard]] const Communicator& ranks() const { return ranks_; }
  [[nodiscard]] Index slice_size() const { return slice_size_; }
  [[nodiscard]] Index owned() const { return to_owners_.received(); }
  [[nodiscard]] Index ghosts() const { return to_ghosts_.received(); }
  [[nodiscard]] Index partners() const { return to_ghosts_.partners(); }
  [[nodiscard]] Index exchanges() const { return exchanges_; }

  /// Converts a checked problem on the slices to one on the local points. Ghosts are obstacles in
  /// it: the solver never updates them, and they affect nothing until `exchange` gives them values.
  template <Real Scalar>
  [[nodiscard]] Problem<Scalar> localize(const Problem<Scalar>& problem) const {
    Matrix<Scalar> data;
    Buffer<Scalar> on_boundary;
    ranks_.together([&] {
      data = Eigen::RowVector3<Scalar>(infinity<Scalar>, 0, 0).replicate(local_size(), 1);
      on_boundary = Buffer<Scalar>(slice_size_, 0);
      std::ranges::for_each(problem.boundary, [&](Index i) { on_boundary[i] = 1; });
    });
    send_columns(
        to_owners_, slice_size_,
        [&](Index i, Index k) {
          return k == 2 ? on_boundary[i] : (k == 0 ? problem.potential : problem.initial)[i];
        },
        data, 0);
    Problem<Scalar> local;
    ranks_.together([&] {
      local = {.potential = data.col(0), .initial = data.col(1)};
      for (Index u = 0; u < owned(); ++u) {
        if (data(u, 2) != 0) {
          local.boundary.push_back(u);
        }
      }
    });
    return local;
  }

  /// Sends the values of shared points, and calls `receive(node, value)` for each ghost.
  template <Real Scalar, class Receive>
  void exchange(const Ordering& ordering, const Buffer<Scalar>& values,
                const Receive& receive) const {
    Buffer<Scalar> sent(shared_.size());
    Buffer<Scalar> arrived(ghosts());
    std::ranges::transform(shared_, sent.begin(), [&](Node u) { return values[ordering.node(u)]; });
    to_ghosts_.forward(sent.data(), arrived.data());
    ++exchanges_;
    for (Index i = 0; i < ghosts(); ++i) {
      receive(ordering.node(owned() + i), arrived[i]);
    }
  }

  /// Values on the local points, as values on the caller's slice.
  template <Real Scalar>
  void collect(const Vector<Scalar>& local, Vector<Scalar>& values) const {
    ranks_.together([&] { values.resize(slice_size_); });
    to_owners_.backward(local.data(), values.data());
  }

 private:
  [[nodiscard]] Index local_size() const { return std::max<Index>(owned() + ghosts(), 1); }

  static Index require_fit(Index count) {
    if (count > max_items_a_rank) {
      refuse("one rank would hold or send ", count, " points; it may have ", max_items_a_rank,
             ", so use more ranks");
    }
    return count;
  }

  template <RealMatrix Points>
  Matrix<typename Points::Scalar> checked_slice(const Points& points) {
    slice_size_ = points.rows();
    Matrix<typename Points::Scalar> slice;
    const double axes = ranks_.largest([&] {
      if (require_fit(slice_size_) > 0) {
        slice = checked_points(points);
      }
      return slice.cols();
    });
    if (axes == 0) {
      refuse("points has 0 rows on every rank");
    }
    ranks_.require_same("the number of columns of points",
                        slice_size_ > 0 ? static_cast<double>(slice.cols()) : axes);
    slice.conservativeResize(slice_size_, static_cast<Index>(axes));
    return slice;
  }

  /// Sends `count` rows of `entry(i, k)` into `target`, from its row `first` on. A column at a time
  /// keeps both the buffers and the messages small.
  template <Real Scalar, class Entry>
  void send_columns(const Route& route, Index count, const Entry& entry, Matrix<Scalar>& target,
                    Index first) const {
    Vector<Scalar> sent;
    Vector<Scalar> arrived;
    ranks_.together([&] {
      sent.resize(count);
      arrived.resize(route.received());
    });
    for (Index k = 0; k < target.cols(); ++k) {
      for (Index i = 0; i < count; ++i) {
        sent[i] = entry(i, k);
      }
      route.forward(sent.data(), arrived.data());
      target.col(k).segment(first, arrived.size()) = arrived;
    }
  }

  Communicator ranks_;
  Index slice_size_ = 0;
  Route to_owners_;
  /// The owned points that are ghosts on other ranks, listed once for each of those ranks.
  Buffer<Node> shared_;
  Route to_ghosts_;
  mutable Index exchanges_ = 0;
};

}  // namespace eikonal::detail
