#include "benchmarks/harness.hpp"

#include <iostream>

int main(int argc, char** argv) {
  const std::vector<std::string> names(argv + 1, argv + argc);
  std::vector<benchmark::Case> cases;
  for (const auto& group :
       {benchmark::busy_cases(), benchmark::graph_cases(), benchmark::grid_cases(),
        benchmark::learning_cases(), benchmark::mesh_cases(), benchmark::reading_cases(),
        benchmark::use_cases()}) {
    cases.insert(cases.end(), group.begin(), group.end());
  }
  for (const std::string& name : names) {
    if (std::ranges::count(cases, name, &benchmark::Case::name) == 0) {
      std::cerr << "The cases are:\n";
      std::ranges::for_each(cases,
                            [](const auto& known) { std::cerr << "  " << known.name << '\n'; });
      return name == "--list" ? 0 : 2;
    }
  }
  try {
    for (const benchmark::Case& next : cases) {
      if (names.empty() || std::ranges::count(names, next.name) > 0) {
        next.run();
      }
    }
  } catch (const std::exception& error) {
    std::cerr << "error: " << error.what() << '\n';
    return 1;
  }
  return 0;
}
