#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/mesh/detail/exact/window_marching.hpp>
#include <eikonal/mesh/detail/mesh_front.hpp>
#include <eikonal/mesh/detail/weighted/face_marching.hpp>

namespace eikonal::detail {

/// Calls `action(method)` with the method for this medium, started from the sources.
template <class Action>
void with_marching(const FaceMedium& medium, MeshFront& front, const Buffer<MeshSource>& sources,
                   const Queries& queries, const Action& action) {
  const auto begin = [&](auto&& method) {
    for (const MeshSource& source : sources) {
      if (source.spot.kind != MeshSpot::Kind::vertex) {
        method.start(source);
      } else if (!medium.is_obstacle(source.spot.index)) {
        front.reach(source.spot.index, source.arrival);
      }
    }
    action(method);
  };
  if (medium.is_uniform()) {
    begin(WindowMarching<>(medium, front, queries));
  } else {
    begin(FaceMarching<>(medium, front));
  }
}

}  // namespace eikonal::detail
