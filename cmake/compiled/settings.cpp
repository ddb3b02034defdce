// The mark of the settings that the library is compiled with.

#include <eikonal/core/detail/linkage.hpp>

namespace eikonal::detail {

template <>
bool OwnSettings::must_be_built_with_the_same_flags_as_this_file() noexcept {
  return true;
}

}  // namespace eikonal::detail
