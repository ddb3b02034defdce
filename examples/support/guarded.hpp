#pragma once

#include <exception>
#include <iostream>
#include <string>
#include <vector>

namespace examples {

using Arguments = std::vector<std::string>;

/// Runs `body(arguments)`, and turns an exception into one line and exit status 1.
template <class Body>
int guarded(int argc, char** argv, const Body& body) {
  try {
    body(Arguments(argv + 1, argv + argc));
    return 0;
  } catch (const std::exception& error) {
    std::cerr << "error: " << error.what() << '\n';
    return 1;
  }
}

}  // namespace examples
