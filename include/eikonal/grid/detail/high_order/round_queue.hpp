#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/min_heap.hpp>

#include <algorithm>
#include <array>
#include <cmath>

namespace eikonal::detail::high_order {

/// Nodes that are each *due* at some time, and *released* a little earlier. A *round* is all those
/// that are released before any is due (Crauser, Mehlhorn, Meyer and Sanders).
///
/// They wait by their release in a ring of buckets, and beyond that in a heap. Those of the buckets
/// that are open are simply scanned.
class RoundQueue {
 public:
  struct Entry {
    double due;
    float lead;
    Node node;
  };

  /// A bucket should be about as wide as a typical lead.
  RoundQueue(double origin, double width) : origin_(origin), scale_(1 / width) {}

  void push(const Entry& entry) {
    const Index number = bucket(entry.due - entry.lead);
    if (number <= last_open_) {
      open_.push_back(entry);
    } else if (number < last_open_ + ring_size) {
      ring_[number % ring_size].push_back(entry);
      ++in_ring_;
    } else {
      far_.push({entry.due - entry.lead, static_cast<Node>(far_entries_.size())});
      far_entries_.push_back(entry);
    }
  }

  /// Lists the next round, and returns when its first node is due: +∞ if nothing is left. Entries
  /// for which `is_live` fails are dropped.
  template <class IsLive>
  double take(Buffer<Entry>& round, const IsLive& is_live) {
    double due = infinity<double>;
    for (Index kept = 0;;) {
      for (Index k = kept; k < open_.size(); ++k) {
        const bool counts = is_live(open_[k]);
        due = counts ? std::min(due, open_[k].due) : due;
        open_[kept] = open_[k];
        kept += static_cast<Index>(counts);
      }
      open_.resize(kept);
      if (bucket(due) <= last_open_ || !open_next(bucket(due))) {
        break;
      }
    }
    round.resize(open_.size());
    Index taken = 0;
    Index left = 0;
    for (const Entry entry : open_) {
      const bool is_released = entry.due - entry.lead <= due;
      round[taken] = open_[left] = entry;
      taken += static_cast<Index>(is_released);
      left += static_cast<Index>(!is_released);
    }
    round.resize(taken);
    open_.resize(left);
    return due;
  }

  /// Closes all buckets, for when times have fallen a long way.
  void rewind() {
    Buffer<Entry> all = std::move(open_);
    for (Buffer<Entry>& entries : ring_) {
      std::for_each(entries.begin(), entries.end(),
                    [&](const Entry& entry) { all.push_back(entry); });
      entries.clear();
    }
    in_ring_ = 0;
    for (const Entry& entry : all) {
      last_open_ = std::min(last_open_, bucket(entry.due - entry.lead));
    }
    std::for_each(all.begin(), all.end(), [&](const Entry& entry) { push(entry); });
  }

 private:
  static constexpr Index ring_size = 256;

  [[nodiscard]] Index bucket(double time) const {
    return static_cast<Index>(std::clamp((time - origin_) * scale_, 0.0, 0x1p62));
  }

  /// Opens the next bucket that may hold anything, unless it lies beyond the given one.
  bool open_next(Index limit) {
    if (in_ring_ == 0 && (far_.empty() || bucket(far_.top().value) > limit)) {
      return false;
    }
    last_open_ = in_ring_ > 0 ? last_open_ + 1 : bucket(far_.top().value);
    Buffer<Entry>& entries = ring_[last_open_ % ring_size];
    std::for_each(entries.begin(), entries.end(),
                  [&](const Entry& entry) { open_.push_back(entry); });
    in_ring_ -= entries.size();
    entries.clear();
    while (!far_.empty() && bucket(far_.top().value) <= last_open_) {
      open_.push_back(far_entries_[far_.pop().node]);
    }
    return true;
  }

  double origin_;
  double scale_;
  Index last_open_ = 0;
  Index in_ring_ = 0;
  Buffer<Entry> open_;
  Buffer<Buffer<Entry>> ring_{ring_size};
  /// Its labels hold the numbers of these entries.
  MinHeap<double> far_;
  Buffer<Entry> far_entries_;
};

}  // namespace eikonal::detail::high_order
