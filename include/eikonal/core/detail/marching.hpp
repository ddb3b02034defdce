#pragma once

#include <eikonal/core/detail/containers/indexed_heap.hpp>
#include <eikonal/core/detail/cutoff.hpp>

namespace eikonal::detail {

/// The loop of fast marching: takes labels from `trial` in order of value, up to the cut-off.
///
/// `accept(label)` makes a node known, and returns a level below which no value will change any
/// more. `advance(label)` offers values to its neighbors in `trial`. The cut-off reads
/// `value(node)`.
template <Real Scalar, class Accept, class Advance, class ValueOf>
void march(IndexedHeap<Scalar>& trial, Cutoff& cutoff, const Accept& accept, const Advance& advance,
           const ValueOf& value) {
  while (!trial.empty()) {
    const Label<Scalar> label = trial.pop();
    if (cutoff.is_passed(accept(label), value)) {
      return;
    }
    advance(label);
  }
}

}  // namespace eikonal::detail
