#pragma once

#include <eikonal/core/detail/machine/team.hpp>

#include <algorithm>
#include <cstdlib>
#include <iterator>
#include <list>
#include <memory>
#include <mutex>

#if defined(_OPENMP) && (defined(__unix__) || defined(__APPLE__))
#include <pthread.h>
#endif

namespace eikonal::detail {

/// Borrows a `Team` from the program's pool, or starts one, and puts it in the pool afterward.
///
/// The pool itself is never destroyed, so the destructors of other static objects may still solve.
class BorrowedTeam {
 public:
  explicit BorrowedTeam(int size) {
    std::list<Team> retired;
    {
      const std::scoped_lock lock(pool().mutex);
      std::list<Team>& idle = pool().idle;
      if (const auto found = std::ranges::find(idle, size, &Team::size); found != idle.end()) {
        own_.splice(own_.end(), idle, found);
        return;
      }
      if (idle.size() >= most_idle_sizes) {
        retired.splice(retired.end(), idle, std::prev(idle.end()));
      }
    }
    own_.emplace_back(size);
  }

  BorrowedTeam(const BorrowedTeam&) = delete;
  BorrowedTeam(BorrowedTeam&&) = delete;
  BorrowedTeam& operator=(const BorrowedTeam&) = delete;
  BorrowedTeam& operator=(BorrowedTeam&&) = delete;

  ~BorrowedTeam() {
    const std::scoped_lock lock(pool().mutex);
    pool().idle.splice(pool().idle.begin(), own_);
  }

  Team* operator->() { return &own_.front(); }

 private:
  /// Limits the idle teams, for a program that tries one number of threads after another.
  static constexpr std::size_t most_idle_sizes = 4;

  struct Pool {
    std::mutex mutex;
    /// The last one used comes first.
    std::list<Team> idle;
  };

  /// LLVM's OpenMP frees its tables at the program's end. If a parallel region is still open, it
  /// does so without stopping its threads first, and one of them may crash.
  static void dismiss_idle_teams() {
    if (const std::unique_lock lock(pool().mutex, std::try_to_lock); lock) {
      pool().idle.clear();
    }
  }

  static Pool& pool() {
    static Pool* shared = [] {
#if defined(_OPENMP) && (defined(__unix__) || defined(__APPLE__))
      // The child of a fork has none of its parent's threads.
      pthread_atfork(nullptr, nullptr, [] { std::construct_at(&pool()); });
      static_cast<void>(std::atexit(dismiss_idle_teams));
#endif
      return new Pool;
    }();
    return *shared;
  }

  std::list<Team> own_;
};

}  // namespace eikonal::detail
