# shellcheck shell=bash
# Sourced by the other scripts, and by anyone who wants to call cargo or trunk with the tools that `setup` installed.
ICESONDE_TOOLS=${ICESONDE_TOOLS:-${XDG_CACHE_HOME:-$HOME/.cache}/icesonde}
PATH=$PATH:${CARGO_HOME:-$HOME/.cargo}/bin
# Switching between two Rust toolchains rebuilds everything, so once Debian's is needed it is used throughout.
if [[ -e $ICESONDE_TOOLS/uses-debian-rust ]]; then PATH=/usr/bin:$PATH; fi
export ICESONDE_TOOLS PATH=$ICESONDE_TOOLS/tools/bin:$PATH
