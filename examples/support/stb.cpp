// Compiles stb's single-file libraries, once for all examples.

#include "support/stb.hpp"

#define STB_IMAGE_WRITE_IMPLEMENTATION
#include <stb_image_write.h>

#define STB_TRUETYPE_IMPLEMENTATION
#include <stb_truetype.h>

#define STBI_ASSERT(holds) static_cast<void>(pictures::stb_found_damage |= !(holds))
#define STBI_ONLY_PNG
#define STBI_ONLY_JPEG
#define STB_IMAGE_IMPLEMENTATION
#include <stb_image.h>
