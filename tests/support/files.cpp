#include "support/files.hpp"

#include <iostream>

std::filesystem::path testing::data_folder() {
  std::filesystem::path folder = EIKONAL_TEST_DATA;
  if (folder.empty()) {
    std::cout << "Skipped: no test data (set the CMake option EIKONAL_TEST_DATA)\n";
  }
  return folder;
}
