#!/bin/sh
# A matched search of GWOSC files from 20 to 100 Hz, with curl alone. It writes limits.csv, candidates.csv and results.h5.
#
#   examples/search.sh H-H1_LOSC_4_V2-1126259446-32.hdf5 L-L1_LOSC_4_V2-1126259446-32.hdf5
#   python3 examples/plot_limits.py limits.csv
#
# LPSD_URL is the service, and LPSD_KEY its key if it needs one.
set -eu

url=${LPSD_URL:-http://127.0.0.1:5080}/api/v1
[ $# -gt 0 ] || { echo "Usage: $0 STRAIN_FILE..." >&2; exit 2; }

# Prints the answer, or else the service's explanation on standard error.
call() {
    route=$1; shift
    answer=$(curl -sS --fail-with-body -H "Authorization: Bearer ${LPSD_KEY:-}" "$@" "$url/$route") ||
        { echo "$answer" >&2; return 1; }
    printf '%s\n' "$answer"
}

field() { printf '%s' "$2" | grep -o "\"$1\":\"[^\"]*\"" | head -n 1 | cut -d '"' -f 4; }

datasets=
for file in "$@"; do
    dataset=$(call datasets -F "file=@\"$file\"")
    datasets="$datasets${datasets:+,}\"$(field id "$dataset")\""
done

job=$(call jobs/matched-search -d "{\"datasets\": [$datasets], \"spectrum\": {\"fMin\": 20, \"fMax\": 100}}")
id=$(field id "$job")
while [ "$(field status "$job")" = queued ] || [ "$(field status "$job")" = running ]; do
    job=$(call "jobs/$id?wait=60")
done
[ "$(field status "$job")" = succeeded ] || { echo "$job" >&2; exit 1; }

call "jobs/$id/limits?format=csv" -o limits.csv > /dev/null
call "jobs/$id/candidates?format=csv" -o candidates.csv > /dev/null
call "jobs/$id/download" -o results.h5 > /dev/null
echo "Job $id wrote limits.csv, candidates.csv and results.h5. Read its warnings at $url/jobs/$id"
