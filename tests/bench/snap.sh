#!/usr/bin/env bash
# gm-query and gm-show on New York's roads.
source "$(dirname "$0")/lib.sh"

ROADS=$DATA/roads/USA-road-d.NY

roads_with_coordinates() {
    graph ny-with-coordinates gm-convert --coords "$ROADS.co.gz" "$ROADS.gr.gz"
}

# Writes 100,000 points, each up to about 300 m from a random node.
scattered_points() {
    gzip -dc "$ROADS.co.gz" | awk '$1 == "v" { x[++n] = $3 / 1e6; y[n] = $4 / 1e6 }
        END { srand(1); print "id,lon,lat,weight"
              for (i = 1; i <= 100000; i++) {
                  v = 1 + int(rand() * n)
                  printf "home %d,%.6f,%.6f,%d\n", i, x[v] + (rand() - 0.5) / 200, y[v] + (rand() - 0.5) / 200, 1 + rand() * 9
              } }'
}

snap() {
    local work="gm-query: 100,000 points snap to New York"
    needs "$work" "$ROADS".{co,gr}.gz || return 0
    fastest 5 gm-query "$(roads_with_coordinates)" "$(cached points.csv scattered_points)" 2>/dev/null
    row "$work" "best of 5" "$(calc "$ELAPSED" %.2f) s, $PEAK_MB MB" "≤ 1 s" \
        "$ELAPSED <= 1 && $(jq '.customers | length' "$WORK/out") == 100000"
}

attach() {
    local work="gm-query --attach: the same points join New York, without an index"
    needs "$work" "$ROADS".{co,gr}.gz || return 0
    fastest 5 gm-query --attach "$WORK/attached.gmg" "$(roads_with_coordinates)" "$(cached points.csv scattered_points)" \
        2>/dev/null
    row "$work" "best of 5" "$(calc "$ELAPSED" %.2f) s, $PEAK_MB MB" "≤ 3 s" \
        "$ELAPSED <= 3 && $(jq '.customers | unique | length' "$WORK/out") == 100000"
}

# Writes 100,000 rows at 30 places, as a geocoder does that knows only postcodes.
crowded_points() {
    scattered_points | awk -F , 'NR == 1 { print; next } NR <= 31 { at[NR % 30] = $2 "," $3 } { print $1 "," at[NR % 30] "," $4 }'
}

crowded() {
    local work="gm-query: 100,000 rows at 30 places" rows points map attach slowest=0
    needs "$work" "$ROADS".{co,gr}.gz || return 0
    rows=$(cached crowded.csv crowded_points)
    points=$(graph crowded gm-convert "$rows")
    for map in "$points" "$(roads_with_coordinates)"; do
        for attach in "" "--attach=$WORK/attached.gmg"; do
            fastest 3 gm-query ${attach:+"$attach"} "$map" "$rows" 2>/dev/null
            slowest=$(calc "$ELAPSED > $slowest ? $ELAPSED : $slowest")
        done
    done
    row "$work" "the slowest of points and New York, snapped and attached; best of 3" "$(duration "$slowest")" "≤ 3 s" \
        "$slowest <= 3 && $(jq '.customers | length' "$WORK/out") == 100000"
}

rank_closures() {
    gm-vary --close "$1" "$2" | gm-solve -a given "$1" | gm-show --compare --to csv "$1"
}

# The first 50,000 of the points are customers, and the last 200 are sites.
closures() {
    local work="200 closures for 50,000 customers on New York, ranked" map points
    needs "$work" "$ROADS".{co,gr}.gz || return 0
    map=$(roads_with_coordinates) points=$(cached points.csv scattered_points)
    head -n 50001 "$points" >"$WORK/rows.csv"
    sed -n '1p; 99802,$p' "$points" >"$WORK/sites.csv"
    gm-query --fixed "$WORK/sites.csv" "$map" "$WORK/rows.csv" >"$WORK/plan.json" 2>/dev/null
    export -f rank_closures
    fastest 2 bash -o pipefail -c 'rank_closures "$@"' - "$map" "$WORK/plan.json"
    row "$work" "gm-vary, gm-solve and gm-show; best of 2" "$(duration "$ELAPSED")" "≤ 20 s" \
        "$ELAPSED <= 20 && $(grep -c without "$WORK/out") == 200"
}

# attach_indexed_row COUNT: the other side orders the same copy afresh.
attach_indexed_row() {
    local indexed
    indexed=$(graph ny-with-coordinates-indexed gm-convert --index "$(roads_with_coordinates)")
    head -n $(($1 + 1)) "$(cached points.csv scattered_points)" >"$WORK/rows.csv"
    gm-query --attach "$WORK/attached.gmg" "$(roads_with_coordinates)" "$WORK/rows.csv" >"$WORK/attached.json" 2>/dev/null
    race 3 measure gm-query --attach "$WORK/extended.gmg" "$indexed" "$WORK/rows.csv" \
        -- measure gm-convert --index -o "$WORK/fresh.gmg" "$WORK/attached.gmg" 2>/dev/null
    cmp "$WORK/out" "$WORK/attached.json"
    row "gm-query --attach: $1 points join New York, with an index" "best of 3" \
        "$(duration "$OURS"), $(ratio "$OURS" "$THEIRS") the time of gm-convert --index on the copy" "≤ 0.7×" "$OURS <= 0.7 * $THEIRS"
    gm-gen queries "$WORK/attached.gmg" -n 1000 -m 32 >"$WORK/queries.json"
    race 3 measure gm-exact -j1 "$WORK/extended.gmg" "$WORK/queries.json" \
        -- measure gm-exact -j1 "$WORK/fresh.gmg" "$WORK/queries.json"
    row "that copy, 32 from anywhere" "1,000 queries, best of 3, -j1" "$(ratio "$OURS" "$THEIRS") the time with a fresh order" \
        "proven in ≤ 1.2×" "$(proven) && $OURS <= 1.2 * $THEIRS"
}

attach_indexed() {
    needs "gm-query --attach with an index" "$ROADS".{co,gr}.gz || return 0
    attach_indexed_row 200
    attach_indexed_row 100000
}

# Writes 200 groups of 20 points, each within about 500 m of a random node.
grouped_points() {
    gzip -dc "$ROADS.co.gz" | awk '$1 == "v" { x[++n] = $3 / 1e6; y[n] = $4 / 1e6 }
        END { srand(1); print "id,lon,lat,area"
              for (i = 0; i < 4000; i++) {
                  if (i % 20 == 0) v = 1 + int(rand() * n)
                  printf "home %d,%.6f,%.6f,area %d\n", i, x[v] + (rand() - 0.5) / 100, y[v] + (rand() - 0.5) / 100, i / 20
              } }'
}

# attach_groups FLAG...
attach_groups() {
    gm-query --group area --attach "$WORK/attached.gmg" "$@" "$(roads_with_coordinates)" "$(cached groups.csv grouped_points)" \
        2>/dev/null
}

groups() {
    local work="gm-query --attach --sites-on streets: 200 groups of 20 points in New York" megabytes
    needs "$work" "$ROADS".{co,gr}.gz || return 0
    attach_groups --sites-on streets >"$WORK/class.json"
    megabytes=$(calc "$(wc -c <"$WORK/class.json") / 1e6" %.2f)
    row "$work" "200 records" "$megabytes MB of records" "< 1 MB" "$megabytes < 1 && $(wc -l <"$WORK/class.json") == 200"
    attach_groups | sed -n 1,20p >"$WORK/listed.json"
    head -n 20 "$WORK/class.json" >"$WORK/first.json"
    race 3 measure gm-exact -j1 -p 3 "$WORK/attached.gmg" "$WORK/listed.json" -- \
        measure gm-exact -j1 -p 3 "$WORK/attached.gmg" "$WORK/first.json"
    [[ $(answer '[.problem, .cost] | @tsv') == "$(jq -r '[.problem, .cost] | @tsv' "$WORK/theirs")" ]]
    row "gm-exact -p 3: those groups with the streets listed, beside sites_on" "20 records, best of 3" \
        "$(duration "$OURS") and $(duration "$THEIRS")" "≤ 15 ms more for each" "$OURS - $THEIRS <= 20 * 0.015"
}

map() {
    local work="gm-show: a map of New York, every node a customer, 100 sites" megabytes
    needs "$work" "$ROADS".{co,gr}.gz || return 0
    gm-gen queries "$(roads_with_coordinates)" -n 1 -m 100 | jq -c '{sites: .customers, customers: "all"}' >"$WORK/plan.json"
    fastest 5 gm-show --to svg "$(roads_with_coordinates)" "$WORK/plan.json"
    megabytes=$(calc "$(wc -c <"$WORK/out") / 1e6" %.2f)
    row "$work" "best of 5" "$megabytes MB in $(calc "$ELAPSED" %.2f) s" "< 5 MB" "$megabytes < 5"
}

parts snap attach crowded closures attach_indexed groups map
