#pragma once

#include <fstream>
#include <string>

#if defined(__GLIBC__)
#include <malloc.h>
#endif

namespace benchmark {

/// A line of Linux's /proc/self/status, in bytes; 0 on other systems.
inline double status_bytes(const std::string& key) {
  std::ifstream status("/proc/self/status");
  for (std::string line; std::getline(status, line);) {
    if (line.starts_with(key)) {
      return 1024 * std::stod(line.substr(key.size()));
    }
  }
  return 0;
}

/// By how many bytes the resident memory rises, at its peak, while `action` runs.
template <class Action>
double peak_bytes(const Action& action) {
#if defined(__GLIBC__)
  static_cast<void>(malloc_trim(0));
#endif
  std::ofstream("/proc/self/clear_refs") << "5";  // Resets the peak.
  const double before = status_bytes("VmRSS:");
  action();
  return status_bytes("VmHWM:") - before;
}

}  // namespace benchmark
