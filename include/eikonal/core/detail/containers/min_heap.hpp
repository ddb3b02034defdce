#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/types.hpp>

namespace eikonal::detail {

/// A node with the value that it had when it was queued.
template <Real Scalar>
struct Label {
  Scalar value;
  Node node;
};

// The two steps of a binary heap, in which `put(place, label)` stores a label.

template <Real Scalar, class Put>
void raise_label(const Buffer<Label<Scalar>>& heap, Index hole, Label<Scalar> label,
                 const Put& put) {
  for (; hole > 0 && label.value < heap[(hole - 1) / 2].value; hole = (hole - 1) / 2) {
    put(hole, heap[(hole - 1) / 2]);
  }
  put(hole, label);
}

/// Unlike `std::pop_heap`, it descends without branching on values.
template <Real Scalar, class Put>
Label<Scalar> pop_label(Buffer<Label<Scalar>>& heap, const Put& put) {
  const Label<Scalar> least = heap[0];
  const Index last = heap.size() - 1;
  Index hole = 0;

  for (Index child = 1; child < last; child = (2 * hole) + 1) {
    child += static_cast<Index>(heap[child + 1].value < heap[child].value) &
             static_cast<Index>(child + 1 < last);
    put(hole, heap[child]);
    hole = child;
  }
  raise_label(heap, hole, heap[last], put);
  heap.pop_back();
  return least;
}

/// A binary heap of labels, least value first. A lowered node is pushed again, and the caller
/// drops the stale entry.
template <Real Scalar>
class MinHeap {
 public:
  [[nodiscard]] bool empty() const { return labels_.empty(); }
  [[nodiscard]] const Label<Scalar>& top() const { return labels_[0]; }

  void push(Label<Scalar> label) {
    labels_.push_back(label);
    raise_label(labels_, labels_.size() - 1, label, mover());
  }

  Label<Scalar> pop() { return pop_label(labels_, mover()); }

 private:
  auto mover() {
    return [this](Index place, Label<Scalar> label) { labels_[place] = label; };
  }

  Buffer<Label<Scalar>> labels_;
};

}  // namespace eikonal::detail
