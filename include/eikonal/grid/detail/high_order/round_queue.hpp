#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/min_heap.hpp>

#include <algorithm>
#include <utility>

namespace eikonal::detail::high_order {

/// Nodes that are each *due* at some time, and *released* a little earlier. A *round* is all those
/// that are released before any is due (Crauser, Mehlhorn, Meyer and Sanders).
///
/// Nodes wait in a circular array of buckets, by their time of release, or in a heap if that time
/// is beyond the array. The buckets up to the present time are merged into one open list, which is
/// scanned.
class RoundQueue {
 public:
  /// A bucket should be about as wide as a typical lead.
  RoundQueue(double origin, double width) : origin_(origin), scale_(1 / width) {}

  void push(Node node, double due, double lead) { push({due, due - lead, node}); }

  /// When the first node is due: +∞ if nothing is left.
  double first_due() {
    while (!far_dues_.empty() && far_entries_[far_dues_.top().node].node < 0) {
      far_dues_.pop();
    }
    double due =
        std::min(open_.first_due, far_dues_.empty() ? infinity<double> : far_dues_.top().value);
    Index unseen = in_ring_;
    for (Index number = last_open_ + 1; unseen > 0 && number <= bucket(due); ++number) {
      due = std::min(due, ring_[number % ring_size].first_due);
      unseen -= ring_[number % ring_size].entries.size();
    }
    return due;
  }

  /// Takes out the nodes that are released by a time, and lists them. Some may be listed twice.
  void release(double time, Buffer<Node>& released) {
    open_up_to(bucket(time));
    Buffer<Entry>& entries = open_.entries;
    released.resize(entries.size());
    Node* taken = released.data();
    Entry* left = entries.data();
    double first_due = infinity<double>;
    for (const Entry entry : entries) {
      // Which nodes are released is unpredictable, so the loop counts them instead of branching.
      const bool stays = entry.release > time;
      *taken = entry.node;
      *left = entry;
      taken += static_cast<Index>(!stays);
      left += static_cast<Index>(stays);
    }
    released.resize(taken - released.data());
    entries.resize(left - entries.data());
    for (const Entry& entry : entries) {
      first_due = std::min(first_due, entry.due);
    }
    open_.first_due = first_due;
  }

  /// Closes all buckets, for when times have fallen a long way.
  void rewind() {
    open_up_to(last_open_ + ring_size);
    const Buffer<Entry> all = std::exchange(open_, {}).entries;
    for (const Entry& entry : all) {
      last_open_ = std::min(last_open_, bucket(entry.release));
    }
    std::for_each(all.begin(), all.end(), [&](const Entry& entry) { push(entry); });
  }

 private:
  static constexpr Index ring_size = 256;

  struct Entry {
    double due;
    double release;
    Node node;
  };

  struct Bucket {
    Buffer<Entry> entries;
    double first_due = infinity<double>;

    void add(const Entry& entry) {
      entries.push_back(entry);
      first_due = std::min(first_due, entry.due);
    }
  };

  [[nodiscard]] Index bucket(double time) const {
    return static_cast<Index>(std::min(std::max((time - origin_) * scale_, 0.0), 0x1p62));
  }

  void push(const Entry& entry) {
    const Index number = bucket(entry.release);
    if (number < last_open_ + ring_size) [[likely]] {
      const bool is_closed = number > last_open_;
      (is_closed ? ring_[number & (ring_size - 1)] : open_).add(entry);
      in_ring_ += static_cast<Index>(is_closed);
    } else {
      far_releases_.push({entry.release, static_cast<Node>(far_entries_.size())});
      far_dues_.push({entry.due, static_cast<Node>(far_entries_.size())});
      far_entries_.push_back(entry);
    }
  }

  void open_up_to(Index last) {
    for (; last_open_ < last && in_ring_ > 0;) {
      Bucket& next = ring_[++last_open_ % ring_size];
      const Index before = open_.entries.size();
      open_.entries.resize(before + next.entries.size());
      std::copy(next.entries.begin(), next.entries.end(), open_.entries.begin() + before);
      open_.first_due = std::min(open_.first_due, std::exchange(next.first_due, infinity<double>));
      in_ring_ -= next.entries.size();
      next.entries.clear();
    }
    last_open_ = std::max(last_open_, last);
    while (!far_releases_.empty() && bucket(far_releases_.top().value) <= last_open_) {
      Entry& entry = far_entries_[far_releases_.pop().node];
      open_.add(entry);
      entry.node = -1;
    }
  }

  double origin_;
  double scale_;
  Index last_open_ = 0;
  Index in_ring_ = 0;
  Bucket open_;
  Buffer<Bucket> ring_{ring_size};
  /// The entries beyond the buckets, which the two heaps index. One that has left has node −1.
  Buffer<Entry> far_entries_;
  MinHeap<double> far_releases_;
  MinHeap<double> far_dues_;
};

}  // namespace eikonal::detail::high_order
