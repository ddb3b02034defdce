#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/core/types.hpp>

#include <utility>

namespace eikonal::detail {

/// The *hidden order* of a domain: an internal numbering in which neighbors lie close in memory.
class Ordering {
 public:
  /// `caller_index[u]` is the caller's number for node u.
  Ordering(Buffer<Node> caller_index, int threads)
      : caller_index_(std::move(caller_index)), node_(caller_index_.size()) {
    parallel_for_each(size(), threads,
                      [&](Index u) { node_[caller_index_[u]] = static_cast<Node>(u); });
  }

  [[nodiscard]] Index size() const { return node_.size(); }
  [[nodiscard]] Index caller_index(Index node) const { return caller_index_[node]; }
  [[nodiscard]] Node node(Index caller_index) const { return node_[caller_index]; }

  /// Values in the caller's order, as values by node.
  template <class T, class Values>
  [[nodiscard]] Buffer<T> import_values(const Values& values, int threads) const {
    Buffer<T> result(size());
    parallel_for_each(size(), threads, [&](Index u) { result[u] = values[caller_index_[u]]; });
    return result;
  }

  /// Values by node, as values in the caller's order.
  template <class T>
  void export_values(const Buffer<T>& values, Vector<T>& result, int threads) const {
    result.resize(size());
    parallel_for_each(size(), threads, [&](Index i) { result[i] = values[node_[i]]; });
  }

 private:
  Buffer<Node> caller_index_;
  Buffer<Node> node_;
};

}  // namespace eikonal::detail
