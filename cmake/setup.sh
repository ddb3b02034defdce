# shellcheck shell=bash
# Sourced by the `run` scripts: finds the project, installs packages, and configures a build.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(getconf _NPROCESSORS_ONLN)}

mpi_packages=(libopenmpi-dev openmpi-bin libtrilinos-zoltan-dev)

# install_packages NAME...: installs those that are missing, where apt can.
install_packages() {
  command -v apt-get >/dev/null || return 0
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || as_root=(sudo)
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2 || true
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null ||
    echo "Could not install ${missing[*]}; CMake will download the libraries that it can." >&2
}

# require_tools: installs what every build needs, or says what is missing.
require_tools() {
  install_packages g++ cmake make git libeigen3-dev libnanoflann-dev "$@"
  local tool
  for tool in cmake "${CXX:-c++}"; do
    command -v "$tool" >/dev/null || {
      echo "$tool is missing: install CMake 3.22 or later and a C++20 compiler." >&2
      exit 1
    }
  done
}

# quietly COMMAND...: shows the output only if the command fails.
quietly() {
  local output
  output=$("$@" 2>&1) || {
    echo "$output" >&2
    exit 1
  }
}

# build_target FOLDER TARGET CMAKE_OPTION...
build_target() {
  local folder=$1 target=$2
  shift 2
  quietly cmake -S "$root" -B "$folder" "$@"
  echo "Building $target in $folder" >&2
  quietly cmake --build "$folder" --target "$target" --parallel "$jobs"
}
