#pragma once

#include <eikonal/core/error.hpp>

#include <mpi.h>

#include <array>
#include <exception>
#include <stdexcept>
#include <string>
#include <string_view>

namespace eikonal::detail {

/// A private copy of the caller's communicator, on which ranks succeed or fail together.
///
/// Once communication itself fails, no rank can tell the others. So that ends them all, through
/// MPI's own fatal handler, whichever handler the caller has set.
class Communicator {
 public:
  explicit Communicator(MPI_Comm original) {
    int initialized = 0;
    if (MPI_Initialized(&initialized) != MPI_SUCCESS || initialized == 0 ||
        original == MPI_COMM_NULL) {
      refuse(
          "the communicator is not usable; call MPI_Init first, and pass one such as "
          "MPI_COMM_WORLD");
    }
    int failed = MPI_Comm_dup(original, &handle_) != MPI_SUCCESS ||
                         MPI_Comm_set_errhandler(handle_, MPI_ERRORS_ARE_FATAL) != MPI_SUCCESS ||
                         MPI_Comm_rank(handle_, &rank_) != MPI_SUCCESS ||
                         MPI_Comm_size(handle_, &size_) != MPI_SUCCESS
                     ? 1
                     : 0;
    if (MPI_Allreduce(MPI_IN_PLACE, &failed, 1, MPI_INT, MPI_MAX, original) != MPI_SUCCESS ||
        failed != 0) {
      throw std::runtime_error("MPI could not copy the communicator; it may have too many");
    }
  }

  Communicator(const Communicator&) = delete;
  Communicator& operator=(const Communicator&) = delete;

  /// A domain in `main` may outlive `MPI_Finalize`.
  ~Communicator() {
    int finalized = 0;
    if (MPI_Finalized(&finalized) == MPI_SUCCESS && finalized == 0) {
      check(MPI_Comm_free(&handle_));
    }
  }

  [[nodiscard]] MPI_Comm handle() const { return handle_; }
  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }

  /// Runs `work`, which must not communicate, and returns the largest number that it gives on any
  /// rank. If it throws on any, this throws on all.
  template <class Work>
  double largest(const Work& work) const {  // NOLINT(modernize-use-nodiscard)
    // The result, and `size_ - rank_` on failure, whose maximum identifies the first failed rank.
    std::array<double, 2> outcome{};
    std::exception_ptr failure;
    try {
      outcome[0] = static_cast<double>(work());
    } catch (...) {
      failure = std::current_exception();
      outcome[1] = size_ - rank_;
    }
    check(MPI_Allreduce(MPI_IN_PLACE, outcome.data(), 2, MPI_DOUBLE, MPI_MAX, handle_));
    if (outcome[1] > 0) {
      share(failure, size_ - static_cast<int>(outcome[1]));
    }
    return outcome[0];
  }

  /// As `largest`, for work that gives no number.
  template <class Work>
  void together(const Work& work) const {
    largest([&] {
      work();
      return 0;
    });
  }

  void require_same(std::string_view name, double value) const {
    const double high = largest([&] { return value; });
    const double low = -largest([&] { return -value; });
    if (low != high) {
      refuse(name, " is ", low, " on one rank and ", high,
             " on another; it must be the same on all");
    }
  }

 private:
  void check(int status) const {
    if (status != MPI_SUCCESS) {
      MPI_Abort(handle_, status);
    }
  }

  /// The failed rank throws its own exception. The others throw one with the same message: an
  /// `InvalidArgument` if it was one, and else a `std::runtime_error`.
  [[noreturn]] void share(const std::exception_ptr& failure, int failed) const {
    std::string message = "an exception that is no std::exception";
    std::array<int, 2> facts{};  // Whether it is misuse, and the length of its message.
    if (rank_ == failed) {
      try {
        std::rethrow_exception(failure);
      } catch (const std::exception& error) {
        message = error.what();
        facts[0] = dynamic_cast<const InvalidArgument*>(&error) != nullptr ? 1 : 0;
      } catch (...) {  // NOLINT(bugprone-empty-catch): the message above stands for it.
      }
      facts[1] = static_cast<int>(message.size());
    }
    check(MPI_Bcast(facts.data(), 2, MPI_INT, failed, handle_));
    message.resize(static_cast<std::size_t>(facts[1]));
    check(MPI_Bcast(message.data(), facts[1], MPI_CHAR, failed, handle_));
    if (facts[0] != 0) {
      refuse("rank ", failed, ": ", message);
    }
    if (rank_ == failed) {
      std::rethrow_exception(failure);
    }
    throw std::runtime_error(message);
  }

  MPI_Comm handle_ = MPI_COMM_NULL;
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace eikonal::detail
