#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/lists.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/grid/detail/directed/stencil_maker.hpp>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <span>

namespace eikonal::detail {

/// The stencils of all nodes, and who depends on whom. Nodes with equal stencils mostly share one.
class Stencils {
 public:
  Stencils(const DirectedMedium& medium, int threads)
      : terms_(StencilMaker(medium).terms()),
        stores_(divide_up(medium.size(), chunk)),
        entries_(medium.size()) {
    parallel_for(medium.size(), chunk, threads, [&](Range nodes) { fill(medium, nodes); });
    Buffer<Buffer<std::array<Node, 2>>> pairs(stores_.size());
    parallel_for(medium.size(), chunk, threads,
                 [&](Range nodes) { pairs[nodes.begin / chunk] = one_way_steps(nodes); });
    others_ = group_by_row(medium.size(), [&](const auto& add) {
      for (const auto& some : pairs) {
        for (const auto [v, u] : some) {
          entries_[v].has_others = 1;
          add(v, u);
        }
      }
    });
  }

  /// How many arms are Selling's.
  [[nodiscard]] Index terms() const { return terms_; }

  /// None at an obstacle or on Γ.
  std::span<const Arm> operator[](Index u) const {
    return {stores_[u >> chunk_bits].data() + entries_[u].start, entries_[u].count};
  }

  /// The arms that follow Selling's.
  [[nodiscard]] std::span<const Arm> axial(Index u) const {
    const std::span<const Arm> all = (*this)[u];
    return all.subspan(std::min(all.size(), static_cast<std::size_t>(terms_)));
  }

  [[nodiscard]] bool has_orthants(Index u) const { return entries_[u].has_orthants != 0; }

  /// The nodes whose stencils hold u, though its own does not hold them.
  [[nodiscard]] std::span<const Node> other_dependents(Index u) const {
    return entries_[u].has_others != 0 ? others_[u] : std::span<const Node>();
  }

  /// Calls `visit(v)` for each node whose stencil holds u, and for a few more.
  template <class Visitor>
  void for_each_dependent(Index u, const Visitor& visit) const {
    for (const Arm& arm : (*this)[u]) {
      for (const Node step : arm.steps) {
        if (step != 0) {
          visit(u + step);
        }
      }
    }
    for (const Node v : other_dependents(u)) {
      visit(Index{v});
    }
  }

 private:
  static constexpr int chunk_bits = 15;
  static constexpr Index chunk = Index{1} << chunk_bits;

  /// Where a node's arms are stored. It is packed, since a march mostly waits for memory.
  struct Entry {
    /// In the store of the node's chunk.
    std::uint32_t start : 24;
    std::uint32_t count : 6;
    std::uint32_t has_orthants : 1;
    std::uint32_t has_others : 1;
  };

  void fill(const DirectedMedium& medium, Range nodes) {
    StencilMaker maker(medium);
    Buffer<Arm>& store = stores_[nodes.begin / chunk];
    if (!medium.is_uniform()) {  // Makes room for a stencil a node.
      store.resize((nodes.size() + (nodes.size() / 8)) * terms_);
      store.clear();
    }
    std::array<Entry, 256> recent{};
    medium.for_each(nodes, [&](Index u, const GridIndices& at) {
      if (medium.is_obstacle(u) || medium.is_boundary(u)) {
        entries_[u] = {};
        return;
      }
      if (u > nodes.begin && maker.repeats(u, at)) {
        entries_[u] = entries_[u - 1];
        return;
      }
      const Buffer<Arm>& arms = maker.make(u, at);
      Entry& entry = recent[hash(arms)];
      const Arm* const stored = store.data() + entry.start;
      if (!std::equal(arms.begin(), arms.end(), stored, stored + entry.count)) {
        entry = {static_cast<std::uint32_t>(store.size()) & 0xFFFFFFU,
                 static_cast<std::uint32_t>(arms.size()) & 0x3FU,
                 arms.size() > terms_ && arms[terms_].weight == 0, 0};
        std::for_each(arms.begin(), arms.end(), [&](const Arm& arm) { store.push_back(arm); });
      }
      entries_[u] = entry;
    });
  }

  static std::uint8_t hash(const Buffer<Arm>& arms) {
    auto sum = std::bit_cast<std::uint64_t>(arms[0].weight);
    for (const Arm& arm : arms) {
      sum = (sum + std::bit_cast<std::uint64_t>(arm.steps)) * 0x9E3779B97F4A7C15U;
    }
    return static_cast<std::uint8_t>(sum >> 56U);
  }

  /// The pairs (v, u) in which u has a step to v, and v none to u.
  [[nodiscard]] Buffer<std::array<Node, 2>> one_way_steps(Range nodes) const {
    Buffer<std::array<Node, 2>> pairs;
    for (Index u = nodes.begin; u < nodes.end; ++u) {
      const std::span<const Arm> own = (*this)[u];
      for (std::size_t k = 0; k < 2 * own.size(); ++k) {
        const Node step = own[k / 2].steps[k % 2];
        const std::span<const Arm> others = (*this)[u + step];
        const auto leads_back = [&](const Arm& other) {
          return other.steps[0] == -step || other.steps[1] == -step;
        };
        // Mostly the same arm of the other node leads back, so that one is tried first.
        if (step != 0 && (k / 2 >= others.size() || others[k / 2].steps[1 - (k % 2)] != -step) &&
            std::none_of(others.begin(), others.end(), leads_back)) {
          pairs.push_back({static_cast<Node>(u + step), static_cast<Node>(u)});
        }
      }
    }
    return pairs;
  }

  Index terms_;
  Buffer<Buffer<Arm>> stores_;
  Buffer<Entry> entries_;
  /// The dependents of each node that its own steps do not reach.
  Lists others_;
};

}  // namespace eikonal::detail
