#pragma once

namespace pictures {

/// Set where stb_image would abort on an assertion, which a damaged file can make it do.
inline thread_local bool stb_found_damage = false;

}  // namespace pictures
