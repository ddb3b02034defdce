// Compiles stb's single-file libraries, once for all examples.

#include "support/stb.hpp"

#include <cstdlib>

#define STB_IMAGE_WRITE_IMPLEMENTATION
#include <stb_image_write.h>

#define STB_TRUETYPE_IMPLEMENTATION
#include <stb_truetype.h>

#define STBI_ASSERT(holds) static_cast<void>(pictures::stb_found_damage |= !(holds))
// A damaged JPEG may use a table that it never defines, which must then not be stray memory.
#define STBI_MALLOC(bytes) std::calloc(1, bytes)
#define STBI_REALLOC std::realloc
#define STBI_FREE std::free
#define STBI_ONLY_PNG
#define STBI_ONLY_JPEG
#define STB_IMAGE_IMPLEMENTATION
#include <stb_image.h>
