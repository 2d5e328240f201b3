#!/usr/bin/env bash
# Reruns the comparison in docs/speed.md. Needs Python 3 and GNU time, and an idle machine.
# Names run only those rows, as in `scripts/benchmark.sh call-centre ciw`; --help lists them.
set -euo pipefail
cd "$(dirname "$0")/.."
cargo build --release --bin fuzzyq --example baselines
python3 -m venv target/benchmark-venv
target/benchmark-venv/bin/pip install --quiet ciw numpy scipy simpy
target/benchmark-venv/bin/python scripts/benchmark.py "$@"
