#!/usr/bin/env bash
# Travel times: their agreement with OSRM's, what typical speeds cost to convert, and gm-matrix.
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"

# agreement MAP REFERENCE SPEEDS: the pairs, the median of our time over OSRM's, and the share within 12% of it.
# A pair for which we have no path counts as 0.
agreement() {
    gm-convert --cost time --speeds "$3" -o "$WORK/timed.gmg" "$1" 2>/dev/null
    tail -n +2 "$2" | cut -d , -f 1,2 | tr , '\n' | sort -u | jq -sc '{customers: ., candidates: .}' |
        gm-matrix "$WORK/timed.gmg" |
        awk -F , 'NR == FNR { ours[$1, $2] = $3; next } FNR > 1 { print ours[$1, $2] / $3 }' - "$2" | sort -g |
        awk '{ r[NR] = $1; near += $1 >= 0.88 && $1 <= 1.12 }
            END { print NR, (r[int((NR + 1) / 2)] + r[int(NR / 2) + 1]) / 2, near / NR }'
}

against_osrm() {
    local file name pairs median near target
    for file in andorra.osm.pbf krems.osm.gz monaco.osm.pbf; do
        name=${file%%.*} target=()
        needs "car times over OSRM's, ${name^}" "$DATA/osm/$file" "$DATA/osm/$name-osrm.csv" || continue
        read -r pairs median near < <(agreement "$DATA/osm/$file" "$DATA/osm/$name-osrm.csv" typical)
        row "typical car times over OSRM's, ${name^}" "$pairs trips" "median $(figure "$median")" "0.95–1.05" \
            "$median >= 0.95 && $median <= 1.05"
        [[ $name == andorra ]] || target=("≥ 80%" "$near >= 0.8")
        row "the same: within 12%" "$pairs trips" "$(calc "100 * $near" %.0f)%" "${target[@]}"
        read -r pairs median near < <(agreement "$DATA/osm/$file" "$DATA/osm/$name-osrm.csv" limit)
        row "the same, at the limit" "$pairs trips" "median $(figure "$median"), $(calc "100 * $near" %.0f)% within 12%"
    done
}

typical_pbf() {
    local name
    needs "PBF with typical speeds" osmium "$DATA"/osm/{monaco,andorra}.osm.pbf || return 0
    for name in monaco andorra; do
        race 9 measure gm-convert --cost time --speeds typical --largest "$DATA/osm/$name.osm.pbf" -- \
            measure osmium cat -f pbf "$DATA/osm/$name.osm.pbf"
        row "PBF with typical speeds, ${name^}" "best of 9" \
            "$(duration "$OURS"), $(ratio "$OURS" "$THEIRS") the time of osmium cat" "≤ 1×" "$OURS <= $THEIRS"
    done
}

# spread CUSTOMERS: a query for New York with 1,000 candidates, all of them spread evenly over its nodes' numbers.
spread() {
    jq -nc --argjson count "$1" '{customers: [range($count) * 26 + 1], candidates: [range(1000) * 264 + 7]}'
}

matrix() {
    local work="gm-matrix, 10,000 × 1,000 in New York, with the index" map smaller lines
    needs "$work" "$NEW_YORK" || return 0
    map=$(cached ny-indexed.gmg gm-convert --index "$(new_york)")
    measure gm-matrix "$map" "$(cached matrix-5000.json spread 5000)"
    smaller=$PEAK_MB
    fastest 3 gm-matrix "$map" "$(cached matrix-10000.json spread 10000)"
    lines=$(wc -l <"$WORK/out")
    row "$work" "best of 3" "$(duration "$ELAPSED")" "≤ 2 s" "$ELAPSED <= 2 && $lines == 10000001"
    row "the same: memory" "one run" "$PEAK_MB MB; for half the table $smaller MB" "≤ 1.1×" \
        "$PEAK_MB <= 1.1 * $smaller"
    rm "$WORK/out"
}

parts against_osrm typical_pbf matrix
