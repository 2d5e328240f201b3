#!/usr/bin/env bash
# Regenerates results/ from configs/papers. With --check, only says whether it is current.
set -euo pipefail
cd "$(dirname "$0")/.."

if [ "${1:-}" != --check ]; then
  exec cargo run --release -- run configs/papers
fi
fresh=$(mktemp -d)
trap 'rm -rf "$fresh"' EXIT
cargo run --release -- run configs/papers --quiet --out "$fresh" >/dev/null
diff --recursive --brief results "$fresh" || {
  echo "results/ is stale: run scripts/results.sh, and commit what changes" >&2
  exit 1
}
