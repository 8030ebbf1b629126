#!/usr/bin/env bash
# One site with a radius.
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"

# tree_row NAME GENERATOR...: the generator takes the number of nodes last. A tenth of them stay outside the radius.
tree_row() {
    local name=$1
    shift
    race 5 measure gm-exact "$(graph "$name-1m" "$@" 1000000)" -e '{"customers":"all","alpha":100000}' \
        -- measure gm-exact "$(graph "$name-100k" "$@" 100000)" -e '{"customers":"all","alpha":10000}'
    row "a $name of 1M nodes, all" "best of 5" "$(duration "$OURS"), $(ratio "$OURS" "$THEIRS") the time for a tenth the size" \
        "proven in ≤ 3 s, ≤ 15×" "$(proven) && $OURS <= 3 && $OURS <= 15 * $THEIRS"
}

trees() {
    tree_row tree gm-gen tree
    tree_row path gm-gen grid 1
}

# The yardstick solves the same customers without a radius.
near() {
    local work="New York, near 32 of 1,000, α = 8" count=600 map
    needs "$work" "$NEW_YORK" || return 0
    map=$(new_york)
    gm-gen queries "$map" -n "$count" -m 32 --near 1000 | jq -c '.alpha = 8' >"$WORK/radius.json"
    jq -r '.customers | join(" ")' "$WORK/radius.json" >"$WORK/radius.txt"
    race 2 measure gm-exact -j1 "$map" "$WORK/radius.json" -- yardstick sa "$(edges_of "$map")" "$WORK/radius.txt"
    row "$work" "$count queries, best of 2, -j1" \
        "$(duration "$OURS / $count") a query, $(ratio "$OURS" "$THEIRS") the time of the yardstick's sa" \
        "proven in ≤ 3×" "$(proven) && $OURS <= 3 * $THEIRS"
}

# small_world_row WORK COUNT TARGET OPTION...: the other side goes straight to landmarks.
small_world_row() {
    local world
    world=$(graph random-200k gm-convert --largest "$(graph random-200k-whole gm-gen random 200000 600000)")
    gm-gen queries "$world" -n "$2" -m 32 "${@:4}" | jq -c '.alpha = 8' >"$WORK/radius.json"
    race 2 measure gm-exact -j1 "$world" "$WORK/radius.json" \
        -- measure env GM_TUNING=radius_balls=0 gm-exact -j1 "$world" "$WORK/radius.json"
    row "a random graph of 200,000 nodes, $1, α = 8" "$2 queries, best of 2, -j1" \
        "$(duration "$OURS / $2") a query, $(ratio "$OURS" "$THEIRS") the time without simultaneous searches" \
        "proven in ≤ $3×" "$(proven) && $OURS <= $3 * $THEIRS && $(cmp -s <(answer .cost) <(jq .cost "$WORK/theirs") && echo 1 || echo 0)"
}

small_world() {
    small_world_row "near 32 of 1,000" 8 0.5 --near 1000
    small_world_row "32 from anywhere" 2 1.5
}

city() {
    local work="New York, all, α = 26,000"
    needs "$work" "$NEW_YORK" || return 0
    fastest 2 gm-exact "$(new_york)" -e '{"customers":"all","alpha":26000}'
    row "$work" "best of 2" "$(duration "$ELAPSED"), $PEAK_MB MB" "proven in ≤ 60 s and 1 GB" \
        "$(proven) && $ELAPSED <= 60 && $PEAK_MB <= 1024"
}

dense() {
    local work="pmed40's graph, all, α = 90"
    needs "$work" "$DATA/orlib" || return 0
    fastest 5 gm-exact "$(instance pmed40)" -e '{"customers":"all","p":1,"alpha":90}'
    row "$work" "best of 5" "$(duration "$ELAPSED")" "proven in ≤ 1 s" "$(proven) && $ELAPSED <= 1"
}

parts trees near small_world city dense
