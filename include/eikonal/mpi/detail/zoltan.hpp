#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/mpi/detail/communicator.hpp>

#include <zoltan.h>
#include <zoltan_comm.h>

#include <algorithm>
#include <array>
#include <memory>
#include <span>
#include <stdexcept>

// The one header that calls Zoltan.

namespace eikonal::detail {

/// Throws on this rank alone, so it must be called inside `Communicator::together`.
inline void check_zoltan(int status) {
  if (status != ZOLTAN_OK && status != ZOLTAN_WARN) {
    throw std::runtime_error(concat("Zoltan failed with status ", status,
                                    status == ZOLTAN_MEMERR ? ": out of memory" : ""));
  }
}

/// Throws on all ranks if the status is bad on any.
inline void require_zoltan(const Communicator& ranks, int status) {
  ranks.together([&] { check_zoltan(status); });
}

/// Zoltan counts the bytes of a message in an `int`.
inline constexpr Index max_items_a_rank = std::numeric_limits<int>::max() / 8;

/// A reusable plan that sends item i of an array to rank `destinations[i]`, or back from there.
class Route {
 public:
  Route() = default;

  Route(const Communicator& ranks, Buffer<int> destinations) : ranks_(&ranks) {
    ZOLTAN_COMM_OBJ* plan = nullptr;
    const int status = Zoltan_Comm_Create(&plan, static_cast<int>(destinations.size()),
                                          destinations.data(), ranks.handle(), 1, &received_);
    plan_.reset(plan);
    require_zoltan(ranks, status);
    std::ranges::sort(destinations);
    partners_ = std::unique(destinations.begin(), destinations.end()) - destinations.begin();
  }

  /// How many items arrive at this rank, and how many ranks it sends to.
  [[nodiscard]] Index received() const { return received_; }
  [[nodiscard]] Index partners() const { return partners_; }

  template <class T>
  void forward(const T* sent, T* arrived) const {
    require_zoltan(*ranks_, Zoltan_Comm_Do(plan_.get(), 2, bytes(sent), sizeof(T), bytes(arrived)));
  }

  template <class T>
  void backward(const T* arrived, T* sent) const {
    require_zoltan(*ranks_, Zoltan_Comm_Do_Reverse(plan_.get(), 3, bytes(arrived), sizeof(T),
                                                   nullptr, bytes(sent)));
  }

 private:
  struct Destroy {
    void operator()(ZOLTAN_COMM_OBJ* plan) const {
      Zoltan_Comm_Destroy(&plan);
    }  // Only frees memory.
  };

  /// Zoltan's interface has no `const`, and takes null for an error even where it reads nothing.
  template <class T>
  static char* bytes(const T* array) {
    static char nothing = 0;
    return array != nullptr ? reinterpret_cast<char*>(const_cast<T*>(array)) : &nothing;
  }

  const Communicator* ranks_ = nullptr;
  std::unique_ptr<ZOLTAN_COMM_OBJ, Destroy> plan_;
  int received_ = 0;
  Index partners_ = 0;
};

/// Recursive coordinate bisection of points, along their first three axes.
template <Real Scalar>
class Bisection {
 public:
  Bisection(const Communicator& ranks, const Matrix<Scalar>& points)
      : ranks_(ranks), points_(points), touched_(ranks.size()) {
    float version = 0;
    require_zoltan(ranks, Zoltan_Initialize(0, nullptr, &version));
    zoltan_.reset(Zoltan_Create(ranks.handle()));
    require_zoltan(ranks, zoltan_ ? ZOLTAN_OK : ZOLTAN_MEMERR);
    ranks.together([&] { configure(); });
  }

  /// Cuts space into one part a rank, and returns the rank of each point.
  Buffer<int> cut() {
    Buffer<int> owners;
    ranks_.together([&] { owners = Buffer<int>(points_.rows(), ranks_.rank()); });
    Moves in;
    Moves out;
    std::array<int, 3> facts{};
    int status = Zoltan_LB_Partition(zoltan_.get(), facts.data(), &facts[1], &facts[2], &in.count,
                                     &in.ids, &in.local_ids, &in.ranks, &in.parts, &out.count,
                                     &out.ids, &out.local_ids, &out.ranks, &out.parts);
    const bool is_cut = status == ZOLTAN_OK || status == ZOLTAN_WARN;
    for (Index i = 0; i < out.count && is_cut; ++i) {
      owners[out.ids[(2 * i) + 1]] = out.ranks[i];
    }
    for (Moves* moves : {&in, &out}) {
      const int freed =
          Zoltan_LB_Free_Part(&moves->ids, &moves->local_ids, &moves->ranks, &moves->parts);
      status = is_cut && freed != ZOLTAN_OK ? freed : status;
    }
    require_zoltan(ranks_, status);
    return owners;
  }

  /// The ranks whose parts meet the cube of half-width `reach` around a point. It does not
  /// communicate, and throws on this rank alone.
  std::span<const int> ranks_near(const Scalar* point, double reach) {
    std::array<double, 3> x{};
    std::copy_n(point, axes(), x.begin());
    int count = 0;
    check_zoltan(Zoltan_LB_Box_Assign(zoltan_.get(), x[0] - reach, x[1] - reach, x[2] - reach,
                                      x[0] + reach, x[1] + reach, x[2] + reach, touched_.data(),
                                      &count));
    return {touched_.data(), static_cast<std::size_t>(count)};
  }

 private:
  struct Destroy {
    void operator()(Zoltan_Struct* zoltan) const { Zoltan_Destroy(&zoltan); }
  };

  struct Moves {
    int count = 0;
    ZOLTAN_ID_PTR ids = nullptr;
    ZOLTAN_ID_PTR local_ids = nullptr;
    int* ranks = nullptr;
    int* parts = nullptr;
  };

  void configure() {
    // An id is the rank and the row, in two words, so the total may pass 2³¹.
    for (const auto& [name, value] : {std::pair("DEBUG_LEVEL", "0"),
                                      {"LB_METHOD", "RCB"},
                                      {"NUM_GID_ENTRIES", "2"},
                                      {"NUM_LID_ENTRIES", "0"},
                                      {"RETURN_LISTS", "EXPORT"},
                                      {"KEEP_CUTS", "1"},
                                      {"CHECK_GEOM", "0"},
                                      {"REMAP", "0"}}) {
      check_zoltan(Zoltan_Set_Param(zoltan_.get(), name, value));
    }
    check_zoltan(Zoltan_Set_Num_Obj_Fn(zoltan_.get(), count_points, this));
    check_zoltan(Zoltan_Set_Obj_List_Fn(zoltan_.get(), list_points, this));
    check_zoltan(Zoltan_Set_Num_Geom_Fn(zoltan_.get(), count_axes, this));
    check_zoltan(Zoltan_Set_Geom_Multi_Fn(zoltan_.get(), list_coordinates, this));
  }

  [[nodiscard]] int axes() const { return static_cast<int>(std::min<Index>(points_.cols(), 3)); }

  static const Bisection& self(void* data, int* status) {
    *status = ZOLTAN_OK;
    return *static_cast<const Bisection*>(data);
  }

  static int count_points(void* data, int* status) {
    return static_cast<int>(self(data, status).points_.rows());
  }
  static int count_axes(void* data, int* status) { return self(data, status).axes(); }

  static void list_points(void* data, int, int, ZOLTAN_ID_PTR ids, ZOLTAN_ID_PTR, int, float*,
                          int* status) {
    const Bisection& bisection = self(data, status);
    for (Index row = 0; row < bisection.points_.rows(); ++row) {
      ids[2 * row] = static_cast<ZOLTAN_ID_TYPE>(bisection.ranks_.rank());
      ids[(2 * row) + 1] = static_cast<ZOLTAN_ID_TYPE>(row);
    }
  }

  // NOLINTNEXTLINE(readability-non-const-parameter): the signature is Zoltan's.
  static void list_coordinates(void* data, int, int, int count, ZOLTAN_ID_PTR ids, ZOLTAN_ID_PTR,
                               int axes, double* coordinates, int* status) {
    const Bisection& bisection = self(data, status);
    for (Index i = 0; i < count; ++i) {
      std::copy_n(bisection.points_.row(ids[(2 * i) + 1]).data(), axes, coordinates + (i * axes));
    }
  }

  const Communicator& ranks_;
  const Matrix<Scalar>& points_;
  Buffer<int> touched_;
  std::unique_ptr<Zoltan_Struct, Destroy> zoltan_;
};

}  // namespace eikonal::detail
