# shellcheck shell=bash
# What the installers share. Sourcing it goes to the top of the checkout.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
source scripts/env.sh
mkdir -p "$ICESONDE_TOOLS/tools/bin"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

say() { echo "setup: $*" >&2; }
stop() { say "$*" && exit 1; }
has() { command -v "$1" >/dev/null; }
as_root() { if [[ $EUID == 0 ]]; then "$@"; else sudo "$@"; fi; }

# With --no-remove, apt gives up rather than take away a package of the user's that is in the way.
apt_install() {
  say "installing with apt: $*"
  as_root apt-get update -qq &&
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends --no-remove "$@" >/dev/null
}

# first_that_serves CHECK ROUTE…: takes each route in turn until the check passes. None is taken if it passes already.
first_that_serves() {
  local check=$1 route
  "$check" && return
  for route in "${@:2}"; do
    "$route" && hash -r && "$check" && return
  done
  return 1
}

# Points a folder of env.sh's path at an installation.
choose() {
  rm -rf "${ICESONDE_TOOLS:?}/$1"
  ln -s "$2" "$ICESONDE_TOOLS/$1"
}

# from_conda_forge NAME PACKAGE…: installs into conda/NAME, for those who have micromamba.
from_conda_forge() {
  has micromamba || return
  say "installing from conda-forge: ${*:2}"
  rm -rf "$ICESONDE_TOOLS/conda/$1"
  micromamba create -qy -p "$ICESONDE_TOOLS/conda/$1" --override-channels -c conda-forge "${@:2}" >/dev/null
}

fetch() { curl -fsSL --proto '=https' --connect-timeout 10 --speed-limit 1000 --speed-time 30 "$@" 2>/dev/null; }
sha256() { if has sha256sum; then sha256sum "$1"; else shasum -a 256 "$1"; fi | cut -d' ' -f1; }

# unpack_release ADDRESS SUMS FOLDER: unpacks a .tar.gz there, but only if the text SUMS holds its SHA-256.
unpack_release() {
  fetch -o "$scratch/release" "$1" || return
  if [[ $2 != *"$(sha256 "$scratch/release")"* ]]; then
    say "$1 does not match its checksum, and is not used"
    return 1
  fi
  say "installing $1"
  mkdir -p "$3" && tar -xzf "$scratch/release" -C "$3" "${@:4}"
}

# compile_tool NAME ARGUMENT…: unoptimised, it compiles in a third of the time and is fast enough. It gives way to the
# site's build, and uses the cores that this leaves idle.
compile_tool() {
  say "compiling $1"
  CARGO_PROFILE_DEV_DEBUG=0 CARGO_INCREMENTAL=0 nice cargo install -q --force --debug --root "$ICESONDE_TOOLS/tools" "${@:2}"
}
