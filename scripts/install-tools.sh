#!/usr/bin/env bash
# Installs whatever the tests and checks need and this machine lacks.
set -euo pipefail
cd "$(dirname "$0")/.."

has() { command -v "$1" >/dev/null; }

as_root() {
  if [ "$(id -u)" = 0 ]; then
    "$@"
  elif has sudo; then
    sudo "$@"
  else
    echo "This needs root, and there is no sudo: $*" >&2
    exit 1
  fi
}

install_tools() {
  echo "Installing from the system's packages: $*" >&2
  if has apt-get; then
    as_root apt-get update -qq || echo 'Some package lists could not be updated; trying with those at hand.' >&2
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
  elif has dnf; then
    as_root dnf install -y "${@/g++/gcc-c++}"
  elif has brew; then
    brew install "${@/iverilog/icarus-verilog}"
  else
    echo "There is no apt-get, dnf or brew here. Install these yourself, then run this again: $*" >&2
    exit 1
  fi
}

missing=()
for tool in iverilog verilator yosys gcc python3; do
  has "$tool" || missing+=("$tool")
done
has g++ || missing+=(g++)
has objcopy || missing+=(binutils)
[ -f /usr/include/spandsp/g711.h ] || ! has apt-get || missing+=(libspandsp-dev)
has srec_cat || missing+=(srecord)
[ -n "${CHROMIUM:-}" ] || has chromium || has chromium-browser || missing+=(chromium)
[ ${#missing[@]} = 0 ] || install_tools "${missing[@]}"

if ! npm ls --include=dev >/dev/null 2>&1; then
  echo 'Installing the npm packages' >&2
  npm ci --include=dev --no-audit --no-fund
fi
