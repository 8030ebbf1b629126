# shellcheck shell=bash
# The library that every benchmark suite sources. A suite is a script of functions, called parts, that ends with
# `parts NAME...`. Each part does its own set-up, so that ONLY=pattern pays for nothing else. An example:
#
#   city() {
#       needs "New York, 8 from anywhere" "$NEW_YORK" || return 0
#       local map
#       map=$(new_york)
#       gm-gen queries --plain "$map" -n 40 -m 8 >"$WORK/queries"
#       race 3 measure gm-exact -j1 "$map" "$WORK/queries" -- yardstick full "$(edges_of "$map")" "$WORK/queries"
#       row "New York, 8 from anywhere" "40 queries, best of 3" "$(ratio "$THEIRS" "$OURS")" "≥ 2×" "$THEIRS >= 2 * $OURS"
#   }
#   parts city
#
# Fix a row's sample before measuring, and make it large enough to repeat within about 10%. Compare through `race`, which
# gives both sides the same tries. A suite exits with 1 after its last row if it missed a target or a part failed.
#
# From the environment: DATA is the folder of public data, ONLY a pattern for the parts' names, and LONG=1 adds the parts
# that take minutes.
# shellcheck disable=SC2034 # the suites read the variables that are set here
set -euo pipefail
shopt -s inherit_errexit
export LC_ALL=C

BENCH=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
GM_BUILD=${GM_BUILD:-$BENCH/../../build}
WORK=$GM_BUILD/bench # scratch files and converted graphs, kept between runs
DATA=${DATA:-}
NEW_YORK=$DATA/roads/USA-road-d.NY.gr.gz
PATH=$GM_BUILD/bin:$PATH
mkdir -p "$WORK"

# ---- Arithmetic

# calc EXPRESSION [FORMAT]: evaluates an awk expression.
calc() {
    awk "BEGIN { printf \"${2:-%.9g}\", ($1) }"
}

# figure EXPRESSION: the value, to about three digits and without an exponent.
figure() {
    awk "BEGIN { x = ($1); printf (x >= 100 || x == 0 ? \"%.0f\" : x >= 10 ? \"%.1f\" : x >= 1 ? \"%.2f\" : \"%.3f\"), x }"
}

# ratio A B: A over B, as "2.50×".
ratio() {
    echo "$(figure "($1) / ($2)")×"
}

# duration SECONDS: as "0.880 ms" or "4.30 s".
duration() {
    if (($(calc "($1) < 1"))); then echo "$(figure "1000 * ($1)") ms"; else echo "$(figure "$1") s"; fi
}

# ---- Timers. A timer is any function that sets ELAPSED, in seconds, and leaves its output in $WORK/out.

# measure COMMAND...: times a whole process, and sets PEAK_MB too.
measure() {
    local start=$EPOCHREALTIME end status=0
    /usr/bin/time -f %M -o "$WORK/peak" "$@" >"$WORK/out" || status=$?
    end=$EPOCHREALTIME
    ELAPSED=$(calc "$end - $start")
    PEAK_MB=$(calc "$(tail -n 1 "$WORK/peak") / 1024" %.0f)
    return "$status"
}

# yardstick sa|full EDGES QUERIES: times the plain Dijkstra of yardstick.c, loading left out. It writes a cost a line.
yardstick() {
    [[ $WORK/yardstick -nt $BENCH/yardstick.c ]] || cc -O3 -march=native "$BENCH/yardstick.c" -o "$WORK/yardstick"
    ELAPSED=$({ "$WORK/yardstick" "$1" "$2" <"$3" >"$WORK/out"; } 2>&1)
}

CBC_SECONDS=60
# cbc_on MODEL: a timer. Running out of time is no failure.
cbc_on() {
    measure timeout "$CBC_SECONDS" cbc "$1" solve || (($? == 124))
}

# fastest TRIES COMMAND...: as measure, keeping the least time, which is the one that noise touched least.
fastest() {
    local tries=$1 least=1e18
    shift
    while ((tries--)); do
        measure "$@"
        least=$(calc "$ELAPSED < $least ? $ELAPSED : $least")
    done
    ELAPSED=$least
}

# race TRIES TIMER ARGUMENT... -- TIMER ARGUMENT...: runs our side and then theirs, TRIES times in turn. Sets OURS and
# THEIRS to each side's least time, and PEAK_MB to our memory. The outputs are in $WORK/out and $WORK/theirs.
race() {
    local tries=$1 our_side=() our_peak
    shift
    while [[ $1 != -- ]]; do our_side+=("$1") && shift; done
    shift
    OURS=1e18 THEIRS=1e18
    while ((tries--)); do
        "${our_side[@]}"
        OURS=$(calc "$ELAPSED < $OURS ? $ELAPSED : $OURS") our_peak=${PEAK_MB:-}
        mv "$WORK/out" "$WORK/ours"
        "$@"
        THEIRS=$(calc "$ELAPSED < $THEIRS ? $ELAPSED : $THEIRS")
        mv "$WORK/out" "$WORK/theirs"
    done
    mv "$WORK/ours" "$WORK/out"
    PEAK_MB=$our_peak
}

# ---- Answers

# answer FILTER: applies a jq filter to our last output.
answer() {
    jq -r "$1" "$WORK/out"
}

# proven: prints 1 if our last output has answers and all are proven optimal, and otherwise 0.
proven() {
    jq -s 'if length > 0 and all(.optimal) then 1 else 0 end' "$WORK/out"
}

# published TABLE INSTANCE: prints the instance's rows of tests/bench/optima/TABLE.tsv, without the first column.
published() {
    awk -F '\t' -v name="$2" '$1 == name { print substr($0, length(name) + 2); found = 1 } END { exit !found }' \
        "$BENCH/optima/$1.tsv"
}

# ---- Inputs. Each of these prints the path of a file in WORK, and makes the file only once.

# cached FILE COMMAND...: keeps the command's output. It is made again when the command, gm-convert or gm-gen changes.
cached() {
    local path=$WORK/$1 recipe
    shift
    recipe="$* $(cat "$GM_BUILD"/bin/gm-{convert,gen} | cksum)"
    if [[ ! -f $path || ! -f $path.recipe || $(<"$path.recipe") != "$recipe" ]]; then
        "$@" >"$path.new"
        mv "$path.new" "$path"
        echo "$recipe" >"$path.recipe"
    fi
    echo "$path"
}

# graph NAME COMMAND...: the graph file that the command writes.
graph() {
    cached "$1.gmg" "${@:2}"
}

# edges_of GRAPH: its edge list, which the yardstick and other peers read.
edges_of() {
    [[ $1.txt -nt $1 ]] || gm-convert --to edges -o "$1.txt" "$1"
    echo "$1.txt"
}

new_york() {
    graph ny gm-convert "$NEW_YORK"
}

indexed_new_york() {
    graph ny-indexed gm-convert --index "$(new_york)"
}

# customers COUNT P: a query with weighted customers from anywhere in New York.
customers() {
    cached "city-$1-$2.json" gm-gen queries "$(new_york)" -n 1 -m "$1" --weights 1:100 -p "$2"
}

# clustered_points COUNT: 200 normal clusters, with spreads of 0.003° to 0.04°, in a square of 1° at 48° north.
clustered_points() {
    awk -v count="$1" 'BEGIN {
        srand(1); print "lat,lon"
        for (c = 0; c < 200; c++) { y[c] = 48 + rand(); x[c] = 9 + rand(); spread[c] = 0.003 + 0.037 * rand() }
        for (i = 0; i < count; i++) {
            c = int(200 * rand()); r = spread[c] * sqrt(-2 * log(1 - rand())); angle = 8 * atan2(1, 1) * rand()
            printf "%.6f,%.6f\n", y[c] + r * sin(angle), x[c] + r * cos(angle)
        } }'
}

# instance NAME [ROUNDING]: an OR-Library or TSPLIB graph. The p-median literature rounds TSPLIB's distances down.
instance() {
    if [[ $1 == pmed* ]]; then
        graph "$1" gm-convert --from orlib "$DATA/orlib/$1.txt"
    else
        graph "$1-${2:-floor}" gm-convert --round "${2:-floor}" "$DATA/tsplib/$1".tsp*
    fi
}

# ---- The report

# row WORK SAMPLE MEASURED [TARGET CONDITION]: one line of the report. SAMPLE says how many queries and tries it took.
# CONDITION is an awk expression that is true where the target is met. It should also check that the answers are right.
row() {
    local verdict=''
    if (($# > 3)); then verdict=$(calc "($5) ? \"met\" : \"MISSED\"" %s); fi
    [[ $verdict != MISSED ]] || echo "$part: $1 ($4)" >>"$MISSES"
    printf '| %s | %s | %s | %s | %s |\n' "$1" "$2" "$3" "${4:-}" "$verdict"
}

# skipped WORK WHY
skipped() {
    row "$1" - "skipped: $2"
}

# needs WORK THING...: each THING is a path in DATA or a program. If one is absent, reports WORK as skipped and fails.
needs() {
    local thing
    for thing in "${@:2}"; do
        if [[ $thing == */* ]]; then
            [[ $DATA && -e $thing ]] || { skipped "$1" "needs DATA with ${thing#"$DATA"/}" && return 1; }
        else
            command -v "$thing" >/dev/null || { skipped "$1" "needs $thing" && return 1; }
        fi
    done
}

# long WORK: for a part that takes minutes. Unless LONG is set, reports WORK as skipped and fails.
long() {
    [[ ${LONG:-} ]] || { skipped "$1" "needs LONG=1" && return 1; }
}

# parts FUNCTION...: runs each whose name matches ONLY, in a subshell, so that one that fails does not stop the others.
# Standard error gets the time that each part took, and the list of misses.
parts() {
    local part start status
    MISSES=$WORK/misses
    : >"$MISSES"
    printf '\n| %s | sample | measured | target | |\n|---|---|---|---|---|\n' "${0##*/}"
    for part; do
        [[ $part =~ ${ONLY:-.} ]] || continue
        start=$SECONDS
        set +e # `(...) || status=$?` would turn off set -e inside the part
        (set -e && "$part")
        status=$?
        set -e
        ((status == 0)) || row "$part" - "failed with status $status" "runs to its end" 0
        echo "${0##*/}: $part took $((SECONDS - start)) s" >&2
    done
    [[ ! -s $MISSES ]] || { sed "s/^/${0##*/}: missed: /" "$MISSES" >&2 && return 1; }
}
