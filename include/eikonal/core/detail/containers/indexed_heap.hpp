#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/lazy_array.hpp>
#include <eikonal/core/detail/containers/min_heap.hpp>

namespace eikonal::detail {

/// A binary heap that holds each node once, and lowers its value in place. It is faster than
/// `MinHeap` where a node is lowered many times, but stores a position for every node.
template <Real Scalar>
class IndexedHeap {
 public:
  explicit IndexedHeap(Index nodes) : places_(nodes, -1) {}

  [[nodiscard]] bool empty() const { return labels_.empty(); }

  void clear() {
    for (const Label<Scalar> label : labels_) {
      places_.written(label.node) = -1;
    }
    labels_.clear();
  }

  /// Adds a node, or lowers it unless it is lower already.
  void offer(Label<Scalar> label) {
    Node& place = places_.at(label.node);
    if (place < 0) {
      place = static_cast<Node>(labels_.size());
      labels_.push_back(label);
    } else if (labels_[place].value < label.value) {
      return;
    }
    raise_label(labels_, place, label, mover());
  }

  Label<Scalar> pop() {
    const Label<Scalar> least = pop_label(labels_, mover());
    places_.written(least.node) = -1;
    return least;
  }

 private:
  auto mover() {
    return [this](Index place, Label<Scalar> label) {
      labels_[place] = label;
      places_.written(label.node) = static_cast<Node>(place);
    };
  }

  Buffer<Label<Scalar>> labels_;
  LazyArray<Node> places_;
};

}  // namespace eikonal::detail
