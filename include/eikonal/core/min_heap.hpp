#pragma once

#include <eikonal/core/buffer.hpp>
#include <eikonal/core/types.hpp>

namespace eikonal::detail {

/// A node with the value that it had when it was queued.
template <Real Scalar>
struct Label {
  Scalar value;
  Node node;
};

/// A binary heap of labels, least value first. A lowered node is pushed again, and the caller
/// drops the stale entry. Unlike `std::priority_queue` it descends without branching on values.
template <Real Scalar>
class MinHeap {
 public:
  [[nodiscard]] bool empty() const { return labels_.empty(); }
  [[nodiscard]] const Label<Scalar>& top() const { return labels_[0]; }
  void clear() { labels_.clear(); }

  void push(Label<Scalar> label) {
    labels_.push_back(label);
    raise(labels_.size() - 1, label);
  }

  Label<Scalar> pop() {
    const Label<Scalar> least = top();
    const Index last = labels_.size() - 1;
    Index hole = 0;
    for (Index child = 1; child < last; child = (2 * hole) + 1) {
      child += static_cast<Index>(labels_[child + 1].value < labels_[child].value);
      labels_[hole] = labels_[child];
      hole = child;
    }
    raise(hole, labels_[last]);
    labels_.pop_back();
    return least;
  }

 private:
  void raise(Index hole, Label<Scalar> label) {
    while (hole > 0 && label.value < labels_[(hole - 1) / 2].value) {
      labels_[hole] = labels_[(hole - 1) / 2];
      hole = (hole - 1) / 2;
    }
    labels_[hole] = label;
  }

  Buffer<Label<Scalar>> labels_;
};

}  // namespace eikonal::detail
