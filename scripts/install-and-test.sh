#!/usr/bin/env bash
# Installs what is missing, then runs all tests. Arguments go to vitest.
set -euo pipefail
cd "$(dirname "$0")/.."

bash scripts/install-tools.sh
npm test -- "$@"
