# shellcheck shell=bash
# Sourced by the other scripts, and by anyone who wants to call cargo or trunk with the tools that `setup` installed.
export ICESONDE_TOOLS=${ICESONDE_TOOLS:-${XDG_CACHE_HOME:-$HOME/.cache}/icesonde}
# What `setup` installed or chose comes first, and then rustup's Rust, before a distribution's.
export PATH=$ICESONDE_TOOLS/tools/bin:$ICESONDE_TOOLS/rust/bin:$ICESONDE_TOOLS/nodejs/bin:${CARGO_HOME:-$HOME/.cargo}/bin:$PATH
