# Shared by the scripts. Leaves the shell at the top of the checkout.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

jobs=$(getconf _NPROCESSORS_ONLN)
build_packages=(g++ cmake make libboost-dev libxsimd-dev)
test_packages=(catch2 python3)
adapter_packages=(libeigen3-dev libboost-mpi-dev libboost-serialization-dev openmpi-bin)
benchmark_packages=(libbenchmark-dev libsundials-dev)

# Installs the missing ones of these Debian packages. Elsewhere it names them, and CMake then says
# which it cannot find.
need() {
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian or Ubuntu, so nothing is installed. Needed, by Debian's names: $*"
    command -v cmake >/dev/null || { echo "Missing: cmake" >&2 && exit 1; }
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) == *"ok installed"* ]] ||
      missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "Missing: ${missing[*]}. As root, run: apt-get install ${missing[*]}" >&2
      exit 1
    fi
    as_root=(sudo)
  fi
  echo "Installing with apt-get: ${missing[*]}"
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# The flag for this processor's vector instructions, if the compiler has one.
native_flag() {
  if "${CXX:-c++}" -march=native -E -x c++ /dev/null >/dev/null 2>&1; then
    echo -march=native
  fi
}
