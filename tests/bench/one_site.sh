#!/usr/bin/env bash
# One site. Our times are of the whole process at -j1; a peer's leave its loading out. Every answer is compared too.
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"

QUERIES=$WORK/queries.txt
NEW_YORK=$DATA/roads/USA-road-d.NY.gr.gz

# ask GRAPH OPTIONS...
ask() {
    gm-gen queries --plain "$@" >"$QUERIES"
}

# edges_of GRAPH: prints the path of its edge list.
edges_of() {
    [[ $1.txt -nt $1 ]] || gm-convert --to edges -o "$1.txt" "$1"
    echo "$1.txt"
}

times() {
    calc "$1 / $2" '%.1f×'
}

# each SECONDS: the time for one of the queries.
each() {
    calc "1000 * $1 / $(wc -l <"$QUERIES")" '%.4g ms'
}

# check_costs OPERATOR: our last costs against the yardstick's last.
check_costs() {
    jq .cost "$WORK/out" | paste - "$WORK/yardstick.out" | awk "!(\$1 $1 \$2) { exit 1 }" ||
        { echo "wrong answer: see $WORK/out" >&2 && exit 1; }
}

# race WORK GRAPH sa|full TARGET [ROUNDS]: gm-exact against the yardstick, taking turns. Sets THEIRS and OURS.
race() {
    local rounds=${5:-1} seconds
    THEIRS=1e18 OURS=1e18
    while ((rounds--)); do
        seconds=$(yardstick "$3" "$(edges_of "$2")" "$QUERIES")
        THEIRS=$(calc "$seconds < $THEIRS ? $seconds : $THEIRS")
        fastest 2 gm-exact -j1 "$2" "$QUERIES"
        OURS=$(calc "$ELAPSED < $OURS ? $ELAPSED : $OURS")
    done
    check_costs "$([[ $3 == full ]] && echo '==' || echo '<=')"
    row "$1: gm-exact against the yardstick's $3" "$(each "$OURS"), $(times "$THEIRS" "$OURS")" "≥ $4×" "$THEIRS >= $4 * $OURS"
}

# against_full WORK GRAPH COUNT [RUNS]: on the first COUNT queries.
against_full() {
    head -n "$3" "$QUERIES" >"$QUERIES.few"
    fastest "${4:-1}" gm-exact -j1 -a full "$2" "$QUERIES.few"
    local full=$ELAPSED
    mv "$WORK/out" "$WORK/full.json"
    fastest "${4:-1}" gm-exact -j1 "$2" "$QUERIES.few"
    gm-ratio --max 1.000000001 "$WORK/full.json" "$WORK/out" >/dev/null
    row "$1: against our full" "$(times "$full" "$ELAPSED")" "≥ 1×" "$full >= $ELAPSED"
}

# lacks WORK FILE: reports a skip where the yardstick or the file is missing.
lacks() {
    [[ -f ${YARDSTICK:-} && -e $2 ]] && return 1
    skipped "$1" "needs YARDSTICK and DATA"
}

# two_threads ARGUMENTS...: sets GAIN to the median of five turns, each a run at -j1 over one at -j2.
two_threads() {
    local alone
    GAIN=$(for _ in {1..5}; do
        measure gm-exact -j1 "$@"
        alone=$ELAPSED
        measure gm-exact -j2 "$@"
        calc "$alone / $ELAPSED" '%f\n'
    done | sort -n | sed -n 3p)
}

# near CUSTOMERS K COUNT TARGET
near() {
    local work="New York, near $1 of $2" map
    map=$(graph ny gm-convert "$NEW_YORK")
    ask "$map" -n "$3" -m "$1" --near "$2"
    race "$work" "$map" sa "$4" 3
    fastest 3 gm-solve -j1 -a sa "$map" "$QUERIES"
    row "$work: our sa against the yardstick's" "$(times "$THEIRS" "$ELAPSED")" "≥ 1×" "$THEIRS >= $ELAPSED"
    two_threads "$map" "$QUERIES"
    row "$work: -j2 against -j1" "$(calc "$GAIN" %.2f)×" "≥ 1.7×" "$GAIN >= 1.7"
}

new_york_near() {
    lacks "New York, near" "$NEW_YORK" && return
    near 8 1000 2000 1.5
    near 32 1000 600 3
    near 32 64 10000 4
}

# search_seconds GRAPH COUNT: the yardstick's time for one whole search, as the mean of COUNT.
search_seconds() {
    gm-gen queries --plain "$1" -n 1 -m "$2" >"$QUERIES.sample"
    calc "$(yardstick full "$(edges_of "$1")" "$QUERIES.sample") / $2"
}

new_york_scattered() {
    lacks "New York, scattered" "$NEW_YORK" && return
    local map search
    map=$(graph ny gm-convert "$NEW_YORK")
    ask "$map" -n 10 -m 8
    race "New York, 8 from anywhere" "$map" full 2
    against_full "the same" "$map" 10 3
    ask "$map" -n 3 -m 128
    race "New York, 128 from anywhere" "$map" full 5
    against_full "the same" "$map" 3
    search=$(search_seconds "$map" 200)
    ask "$map" -n 3 -m 2000
    measure gm-exact -j1 "$map" "$QUERIES"
    row "New York, 2,000 from anywhere: against 2,000 yardstick searches" \
        "$(each "$ELAPSED"), $(times "3 * 2000 * $search" "$ELAPSED")" "≥ 15×" "3 * 2000 * $search >= 15 * $ELAPSED"
    fastest 2 gm-exact -j1 --all "$map"
    row "New York, --all" "$(calc "$ELAPSED" %.2f) s, or $(calc "$ELAPSED / $search" %.0f) yardstick searches; $PEAK_MB MB" \
        "≤ 400, ≤ 200 MB" "$ELAPSED <= 400 * $search && $PEAK_MB <= 200 && $(jq .cost "$WORK/out") == 91301618953"
    two_threads --all "$map"
    row "the same: -j2 against -j1" "$(calc "$GAIN" %.2f)×"
}

random_graph() {
    lacks "random graph" . && return
    local world
    world=$(graph random gm-gen random 1000000 4000000)
    ask "$world" -n 150 -m 8 --near 24
    race "random, 1M nodes, near 8 of 24" "$world" sa 2
    against_full "the same" "$world" 2
    ask "$world" -n 60 -m 32 --near 64
    race "random, 1M nodes, near 32 of 64" "$world" sa 5
}

enron() {
    lacks "email-Enron" "$DATA/networks/email-Enron.txt.gz" && return
    local mail searches
    mail=$(graph enron gm-convert --largest "$DATA/networks/email-Enron.txt.gz")
    ask "$mail" -n 30 -m 32 --hops 1000
    race "email-Enron, 32 within 1,000 by hops" "$mail" full 10
    against_full "the same" "$mail" 30
    searches=$(calc "$(search_seconds "$mail" 500) * $(gm-convert --info "$mail" | jq .nodes)")
    fastest 2 gm-exact -j1 --all "$mail"
    row "email-Enron, --all: against a yardstick search for each node" "$(calc "$ELAPSED" %.2f) s, $(times "$searches" "$ELAPSED")" \
        "≥ 50×" "$searches >= 50 * $ELAPSED"
}

other_networks() {
    [[ -d $DATA ]] || { skipped "Rome and WN18RR" "needs DATA" && return; }
    local rome words
    rome=$(graph rome gm-convert --largest "$DATA/roads/rome99.gr")
    ask "$rome" -n 1000 -m 8 --near 200
    against_full "Rome, one-way, near 8 of 200" "$rome" 1000 2
    echo '{"customers":"all"}' >"$QUERIES"
    against_full "Rome, --all" "$rome" 1 2
    words=$(graph wn18rr gm-convert --largest --columns 1,3 "$DATA/networks/WN18RR-train.txt")
    ask "$words" -n 50 -m 32 --hops 1000
    against_full "WN18RR, 32 within 1,000 by hops" "$words" 50
    measure gm-exact -j1 --all "$words"
    row "WN18RR, --all" "$(calc "$ELAPSED" %.2f) s"
}

# cold GRAPH: sets ELAPSED to the mean time of a process that answers one query, and PEAK_MB to the most memory.
cold() {
    ask "$1" -n 100 -m 8 --near 1000
    fastest 3 xargs -a "$QUERIES" -d '\n' -n 1 gm-exact -j1 "$1" -e
    ELAPSED=$(calc "$ELAPSED / 100")
}

cold_start() {
    local large unzip small
    large=$(graph grid-10m gm-gen grid 3163 3163)
    # shellcheck disable=SC2016 # the inner shell expands it
    fastest 2 sh -c 'gzip -dc <"$0" >/dev/null' "$large"
    unzip=$ELAPSED
    cold "$(graph grid-1m gm-gen grid 1000 1000)"
    small=$ELAPSED
    cold "$large"
    row "a cold process, one query, 10M-node grid" "$(calc "1000 * $ELAPSED" %.1f) ms, 1/$(calc "$unzip / $ELAPSED" %.0f) of gzip -dc" \
        "≤ 1/50" "50 * $ELAPSED <= $unzip"
    row "the same: memory" "$PEAK_MB MB" "≤ 64 MB" "$PEAK_MB <= 64"
    row "the same: against a 1M-node grid" "$(calc "$ELAPSED / $small" %.2f)×" "≤ 2×" "$ELAPSED <= 2 * $small"
}

# linear NAME GM-GEN-WORDS...: the size goes last.
linear() {
    local name=$1 small
    shift
    fastest 3 gm-exact -j1 --all "$(graph "$name-1m" gm-gen "$@" 1000000)"
    small=$ELAPSED
    fastest 2 gm-exact -j1 --all "$(graph "$name-10m" gm-gen "$@" 10000000)"
    row "a 10M-node $name, --all: against a tenth the size" "$(calc "$ELAPSED" %.1f) s, $(times "$ELAPSED" "$small")" \
        "linear (≤ 15×)" "$ELAPSED <= 15 * $small"
}

trees() {
    linear tree tree
    linear path grid 1
}

# peer WORK MODULE ARGUMENTS...: against the run just measured.
peer() {
    local work=$1 python seconds cost
    for python in python3 /usr/bin/python3 ''; do "$python" -c "import $2" 2>/dev/null && break; done
    [[ $python ]] || { skipped "$work" "needs Python's $2" && return; }
    read -r seconds cost < <("$python" "$BENCH/one_site_peers.py" "${@:3}")
    row "$work" "$(times "$seconds" "$ELAPSED")" "the same cost" "$cost == $(jq -s 'map(.cost) | add' "$WORK/out")"
}

# These need no outside data.
generated() {
    local town village sa
    town=$(graph town gm-gen geometric 250000)
    ask "$town" -n 1000 -m 32 --near 1000
    fastest 2 gm-solve -j1 -a sa "$town" "$QUERIES"
    sa=$ELAPSED
    fastest 2 gm-exact -j1 "$town" "$QUERIES"
    row "geometric, 250,000 nodes, near 32 of 1,000: against our sa" "$(each "$ELAPSED"), $(times "$sa" "$ELAPSED")"
    against_full "the same" "$town" 3
    peer "the same: against igraph's Dijkstra" igraph,numpy igraph "$(edges_of "$town")" "$QUERIES.few"
    village=$(graph village gm-gen geometric 2000)
    fastest 3 gm-exact -j1 --all "$village"
    peer "geometric, 2,000 nodes, --all: against igraph's closeness" igraph closeness "$(edges_of "$village")"
    peer "the same: against networkx's barycenter" networkx barycenter "$(edges_of "$village")"
}

# stream COUNT GRAPH
stream() {
    # shellcheck disable=SC2016 # the inner shell expands it
    measure bash -c 'yes "1 2 3" | head -n "$0" | gm-solve "$1" | wc -l' "$1" "$2"
    (($(cat "$WORK/out") == $1))
}

streaming() {
    local map few_mb few_seconds
    map=$(graph grid-small gm-gen grid 30 30)
    stream 500000 "$map"
    few_mb=$PEAK_MB few_seconds=$ELAPSED
    stream 5000000 "$map"
    row "5 million records: against a tenth as many" \
        "$(calc "$ELAPSED" %.0f) s, $(times "$ELAPSED" "$few_seconds"); $PEAK_MB MB against $few_mb" "constant memory" "$PEAK_MB <= $few_mb + 1"
}

parts generated new_york_near new_york_scattered random_graph enron other_networks cold_start trees streaming
