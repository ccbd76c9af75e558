#!/usr/bin/env bash
# Writes Fixtures/VERSION.tar.gz: a served store with a finished and an unfinished study, a dataset and a schedule
# that has run, and the finished study's tables.
# With --postgresql, it writes Fixtures/VERSION-postgresql.tar.gz, which holds a dump in place of the folder.
# Usage: make-fixture.sh [--postgresql] [PATH-TO-SIGNEDOT]
set -euo pipefail

kind=
if [ "${1:-}" = --postgresql ]; then
  kind=-postgresql
  shift
fi

# Debian's pg_virtualenv runs a command with a server of its own.
if [ -n "$kind" ] && [ -z "${IN_PG_VIRTUALENV:-}" ]; then
  IN_PG_VIRTUALENV=1 exec pg_virtualenv -t "$0" --postgresql "$@"
fi

here=$(cd "$(dirname "$0")" && pwd)
signedot=$(realpath "${1:-$here/../../../artifacts/bin/SignedOT.Cli/debug/signedot}")
fixture="$here/Fixtures/$("$signedot" --version | grep -oE '[0-9]+\.[0-9]+\.[0-9]+' | head -1)$kind.tar.gz"
if [ -e "$fixture" ]; then
  echo "$fixture is there already. A released fixture is never replaced." >&2
  exit 2
fi

store=(--store store)
[ -z "$kind" ] || store=(--database "Host=$PGHOST;Port=$PGPORT;Username=$PGUSER;Password=$PGPASSWORD;Database=postgres")
work=$(mktemp -d)
trap 'jobs -p | xargs -r kill; rm -rf "$work"' EXIT
cd "$work"
unset SIGNEDOT_SERVER SIGNEDOT_TOKEN SIGNEDOT_CLIENT_TOKEN SIGNEDOT_WORKER_TOKEN

"$signedot" sample first --entities 8 --periods 12 --seed 1
"$signedot" sample second --entities 6 --periods 4 --seed 2

touch coordinator.log
"$signedot" coordinator "${store[@]}" --listen http://127.0.0.1:0 2>>coordinator.log &
coordinator=$!
until server=$(grep -oE 'http://127\.0\.0\.1:[0-9]+' coordinator.log); do
  kill -0 "$coordinator"
  sleep 0.2
done

"$signedot" worker --server "$server" --name fixture &
worker=$!
"$signedot" submit first/study.yaml --server "$server" --out expected --couplings --no-report >finished.id
"$signedot" dataset put flows first/flows.csv --server "$server"
sed 's/flows\.csv/dataset:flows/' first/study.yaml >first/yearly.yaml
"$signedot" schedule add yearly first/yearly.yaml --cron '0 3 1 1 *' --no-analysis --server "$server"
"$signedot" schedule trigger yearly --wait --server "$server"
kill "$worker"
wait "$worker"
"$signedot" submit second/study.yaml --server "$server" >unfinished.id
until "$signedot" status "$(cat unfinished.id)" --server "$server" 2>&1 | grep 'No worker is connected'; do
  kill -0 "$coordinator"
done
kill "$coordinator"
wait "$coordinator"

[ -z "$kind" ] || pg_dump --format=custom --no-owner --no-privileges --file store.dump postgres

shopt -s nullglob
mkdir -p "$here/Fixtures"
tar --owner=0 --group=0 --numeric-owner -czf "$fixture" finished.id unfinished.id store/*.db* store.dump* expected/*.csv
echo "Wrote $fixture"
