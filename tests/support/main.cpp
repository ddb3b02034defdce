#include "support/catch.hpp"

int main(int argc, char** argv) { return testing::run_tests(argc, argv); }
