#pragma once

#include <Eigen/Core>

// The library is header-only unless EIKONAL_COMPILED is defined, as the CMake target
// eikonal::compiled does. A public header then leaves out its file under detail/definitions/, and
// the linker finds what that defines in the library.

#if !defined(EIKONAL_COMPILED)
#define EIKONAL_INLINE inline
#else
#define EIKONAL_INLINE

namespace eikonal::detail {

template <bool is_on>
struct OpenMp;
template <int allocated_bytes, int assumed_bytes, bool by_malloc>
struct EigenAlignment;
template <int world, int major>
struct EigenVersion;

/// Eigen's arrays pass between the library and its user, and each must free them as the other
/// allocated them. So the library defines this function only for the settings that it was built
/// with, and every file calls it with its own. On a mismatch, the linker prints the name.
template <class... Settings>
struct CompiledLibrary {
  static bool must_be_built_with_the_same_flags_as_this_file() noexcept;
};

#if defined(_OPENMP)
using OwnOpenMp = OpenMp<true>;
#else
using OwnOpenMp = OpenMp<false>;
#endif

using OwnSettings = CompiledLibrary<OwnOpenMp,
                                    EigenAlignment<EIGEN_DEFAULT_ALIGN_BYTES, EIGEN_MAX_ALIGN_BYTES,
                                                   EIGEN_MALLOC_ALREADY_ALIGNED != 0>,
                                    EigenVersion<EIGEN_WORLD_VERSION, EIGEN_MAJOR_VERSION>>;

template <>
bool OwnSettings::must_be_built_with_the_same_flags_as_this_file() noexcept;

[[maybe_unused]] const bool has_the_same_settings =
    OwnSettings::must_be_built_with_the_same_flags_as_this_file();

}  // namespace eikonal::detail
#endif
