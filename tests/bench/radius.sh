#!/usr/bin/env bash
# One site with a radius.
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"

NEW_YORK=$DATA/roads/USA-road-d.NY.gr.gz

# Prints 1 if every answer in $WORK/out is proven, and otherwise 0.
proven() {
    jq -s 'if length > 0 and all(.optimal) then 1 else 0 end' "$WORK/out"
}

# tree_rows NAME GENERATOR...: the generator takes the number of nodes last. A tenth of them stay outside the ball.
tree_rows() {
    local name=$1 small
    shift
    fastest 7 gm-exact "$(graph "$name-100k" "$@" 100000)" -e '{"customers":"all","alpha":10000}'
    small=$ELAPSED
    fastest 5 gm-exact "$(graph "$name-1m" "$@" 1000000)" -e '{"customers":"all","alpha":100000}'
    row "radius: $name of 1M nodes, all" "$(calc "$ELAPSED" %.2f) s" "proven in ≤ 3 s" "$(proven) && $ELAPSED <= 3"
    row "radius: the same, against 100,000 nodes" "$(calc "$ELAPSED / $small" %.1f)×" "≤ 15×" "$ELAPSED <= 15 * $small"
}

trees() {
    tree_rows random-tree gm-gen tree
    tree_rows path gm-gen grid 1
}

near() {
    local work="radius: New York, near 32 of 1,000, α = 8" path ours plain
    [[ -f $NEW_YORK ]] || { skipped "$work" "no DATA" && return; }
    [[ -f ${YARDSTICK:-} ]] || { skipped "$work" "no YARDSTICK" && return; }
    path=$(graph ny gm-convert "$NEW_YORK")
    gm-gen queries "$path" -n 500 -m 32 --near 1000 | jq -c '.alpha = 8' >"$WORK/radius.json"
    jq -r '.customers | join(" ")' "$WORK/radius.json" >"$WORK/radius.txt"
    gzip -dc "$NEW_YORK" >"$WORK/radius-ny.gr"
    plain=$(yardstick sa "$WORK/radius-ny.gr" "$WORK/radius.txt")
    measure gm-exact -j1 "$path" "$WORK/radius.json"
    ours=$(calc "$ELAPSED / $plain")
    row "$work" "$(calc "$ours" %.2f)× the time of plain sa, $(calc "$ELAPSED * 1000 / 500" %.1f) ms a query" \
        "proven in ≤ 3×" "$(proven) && $ours <= 3"
}

city() {
    local work="radius: New York, all, α = 26,000"
    [[ -f $NEW_YORK ]] || { skipped "$work" "no DATA" && return; }
    measure gm-exact "$(graph ny gm-convert "$NEW_YORK")" -e '{"customers":"all","alpha":26000}'
    row "$work" "$(calc "$ELAPSED" %.1f) s, $PEAK_MB MB" "proven in ≤ 60 s and 1 GB" \
        "$(proven) && $ELAPSED <= 60 && $PEAK_MB <= 1024"
}

dense() {
    local work="radius: pmed40's graph, all, α = 90" source=$DATA/orlib/pmed40.txt
    [[ -f $source ]] || { skipped "$work" "no DATA" && return; }
    fastest 3 gm-exact "$(graph pmed40 gm-convert --from orlib "$source")" -e '{"customers":"all","p":1,"alpha":90}'
    row "$work" "$(calc "$ELAPSED" %.2f) s" "proven in ≤ 1 s" "$(proven) && $ELAPSED <= 1"
}

parts trees near city dense
