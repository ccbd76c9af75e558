#!/usr/bin/env bash
# Builds an earlier release from the repository's history, and runs UpgradeTests against it.
# Usage: check-upgrade.sh [COMMIT]     The default is 0.1.0.
set -euo pipefail
cd "$(dirname "$0")/../../.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

git archive "${1:-97f0dda}" | tar --extract --directory "$work"
dotnet build "$work/src/SignedOT.Cli" -p:RunAnalyzers=false -p:NuGetAudit=false
dotnet build tests/SignedOT.Cluster.Tests
SIGNEDOT_TEST_RELEASE=$work/artifacts/bin/SignedOT.Cli/debug/signedot \
    artifacts/bin/SignedOT.Cluster.Tests/debug/SignedOT.Cluster.Tests -explicit only -class '*UpgradeTests'
