#pragma once

#include <eikonal/io.hpp>

#include "benchmarks/harness.hpp"
#include "support/files.hpp"

#include <cstdlib>
#include <string>

namespace benchmark {

/// Runs one of the peers in peers.py on the files in `folder`.
inline Timed run_python_peer(const std::string& name, const testing::Scratch& folder,
                             const std::string& numbers) {
  const std::string command =
      EIKONAL_PYTHON_PEERS " " + name + " '" + (folder / "").string() + "' " + numbers;
  if (std::system(command.c_str()) != 0) {  // NOLINT(cert-env33-c): the command is our own.
    throw std::runtime_error("failed: " + command);
  }
  return {eikonal::read_npy(folder / "result.npy").values,
          eikonal::read_npy(folder / "seconds.npy").values[0]};
}

}  // namespace benchmark
