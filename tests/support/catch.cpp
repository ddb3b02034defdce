#if __has_include(<catch2/catch_session.hpp>)
#include <catch2/catch_session.hpp>
#else
#define CATCH_CONFIG_RUNNER
#endif

#include "support/catch.hpp"

int testing::run_tests(int argc, char** argv) { return Catch::Session().run(argc, argv); }
