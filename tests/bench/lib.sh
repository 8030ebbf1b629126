# shellcheck shell=bash
# Sourced by each suite. WORK is a scratch folder kept between runs; DATA and YARDSTICK may be empty.
set -euo pipefail
export LC_ALL=C

BENCH=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
GM_BUILD=${GM_BUILD:-$BENCH/../../build}
WORK=$GM_BUILD/bench
DATA=${DATA:-}
PATH=$GM_BUILD/bin:$PATH
mkdir -p "$WORK"

# calc EXPRESSION [FORMAT]
calc() {
    awk "BEGIN { printf \"${2:-%.6g}\", ($1) }"
}

# measure COMMAND...: sets ELAPSED (seconds) and PEAK_MB, and leaves the command's output in $WORK/out.
# shellcheck disable=SC2034 # the suites read them
measure() {
    local start=$EPOCHREALTIME
    /usr/bin/time -f %M -o "$WORK/peak" "$@" >"$WORK/out"
    ELAPSED=$(calc "$EPOCHREALTIME - $start")
    PEAK_MB=$(calc "$(tail -n 1 "$WORK/peak") / 1024" %.0f)
}

# fastest RUNS COMMAND...: as measure, keeping the least time, which is the one that noise touched least.
fastest() {
    local runs=$1 least=1e18
    shift
    while ((runs--)); do
        measure "$@"
        least=$(calc "$ELAPSED < $least ? $ELAPSED : $least")
    done
    ELAPSED=$least
}

# row WORK MEASURED [TARGET CONDITION]: one line of the report. CONDITION is an awk expression, true where it is met.
row() {
    local verdict=
    if (($# > 2)); then verdict=$(calc "($4) ? \"met\" : \"MISSED\"" %s); fi
    printf '| %s | %s | %s | %s |\n' "$1" "$2" "${3:-}" "$verdict"
}

# skipped WORK WHY
skipped() {
    row "$1" "skipped: $2"
}

# graph NAME COMMAND...: prints the path of NAME.gmg, which the command writes unless it is newer than the programs.
graph() {
    local path=$WORK/$1.gmg
    shift
    [[ $path -nt $GM_BUILD/bin/gm-convert ]] || { "$@" >"$path.new" && mv "$path.new" "$path"; }
    echo "$path"
}

# yardstick sa|full EDGES QUERIES: prints the seconds of the plain baseline, loading left out. Its costs go to
# $WORK/yardstick.out. YARDSTICK names its C source.
yardstick() {
    [[ $WORK/yardstick -nt $YARDSTICK ]] || cc -O3 -march=native "$YARDSTICK" -o "$WORK/yardstick"
    { "$WORK/yardstick" "$1" "$2" <"$3" >"$WORK/yardstick.out"; } 2>&1
}

# parts FUNCTION...: runs each, or only those whose names match the pattern ONLY.
parts() {
    local part
    for part; do
        if [[ $part =~ ${ONLY:-.} ]]; then "$part"; fi
    done
}
