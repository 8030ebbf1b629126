#!/usr/bin/env bash
# A few sites for a whole city: generated candidates and groups of customers, on roads and among points.
source "$(dirname "$0")/lib.sh"

ANDORRA=$DATA/osm/andorra.osm.pbf

# The widest proven gap in our last output, in per cent.
widest_gap() {
    jq -s 'map(100 * (1 - (.bound // 0) / .cost)) | max' "$WORK/out"
}

# gap_row WORK SAMPLE PER_CENT SECONDS GIGABYTES [CONDITION]
gap_row() {
    local gap
    gap=$(widest_gap)
    row "$1" "$2" "proven gap $(calc "$gap" %.3f)% in $(duration "$ELAPSED"), $PEAK_MB MB" "≤ $3% in $4 s and $5 GB" \
        "$gap <= $3 && $ELAPSED <= $4 && $PEAK_MB <= $5 * 1000 && ${6:-1}"
}

# proof_of COUNT P SECONDS
proof_of() {
    local work="New York, $1 customers, p = $2"
    needs "$work" "$NEW_YORK" || return 0
    fastest 3 gm-exact "$(indexed_new_york)" "$(customers "$1" "$2")"
    row "$work" "best of 3" "$(duration "$ELAPSED"), $PEAK_MB MB" "proven in ≤ $3 s and 300 MB" \
        "$(proven) && $ELAPSED <= $3 && $PEAK_MB <= 300"
}

few_customers() {
    proof_of 100 5 1
    proof_of 1000 2 3
    proof_of 1000 5 3
}

near_customers() {
    local work="New York, near 200 of 20,000, p = 5, no index" count=20 roads query worst=0 total=0 proofs=0
    needs "$work" "$NEW_YORK" || return 0
    roads=$(new_york)
    while read -r query; do
        measure gm-exact --time-limit 20 -e "$query" "$roads"
        worst=$(calc "$ELAPSED > $worst ? $ELAPSED : $worst") total=$(calc "$total + $ELAPSED")
        proofs=$((proofs + $(proven)))
    done < <(gm-gen queries "$roads" -n "$count" -m 200 --near 20000 -p 5)
    row "$work" "$count queries, one run each" "$proofs proven; mean $(duration "$total / $count"), worst $(duration "$worst")" \
        "each in ≤ 5 s" "$proofs == $count && $worst <= 5"
}

many_customers() {
    needs "New York, thousands of customers" "$NEW_YORK" || return 0
    measure gm-exact --gap 0.0001 --time-limit 60 "$(indexed_new_york)" "$(customers 20000 10)"
    gap_row "New York, 20000 customers, p = 10" "one run, --gap 0.0001" 0.01 15 1
    measure gm-solve "$(new_york)" "$(customers 5000 50)"
    gap_row "New York, 5000 customers, p = 50, no index" "one run of gm-solve" 0.5 60 2
}

all_10() {
    local work="New York, all, p = 10, no index"
    needs "$work" "$NEW_YORK" || return 0
    measure gm-exact -p 10 --all --gap 0.0001 "$(new_york)"
    gap_row "$work" "one run, --gap 0.0001" 0.01 60 2 "$(answer .bound) <= 3.10103e10"
}

# everyone P PER_CENT SECONDS
everyone() {
    local work="New York, all, p = $1" gap
    needs "$work" "$NEW_YORK" || return 0
    gap=$(calc "$2 / 100" %g)
    measure gm-exact -p "$1" --all --gap "$gap" --time-limit 60 "$(indexed_new_york)"
    gap_row "$work" "one run, --gap $gap" "$2" "$3" 1
}

all_quickly() {
    everyone 10 0.5 4
    everyone 10 0.01 12
    everyone 1000 0.5 10
}

million() {
    measure gm-exact -p 50 --all --gap 0.01 --time-limit 60 \
        "$(graph million gm-convert "$(cached million.csv clustered_points 1000000)")"
    gap_row "a million clustered points, p = 50" "one run, --gap 0.01" 1 15 1
}

rows_at_few_places() {
    clustered_points 30 | awk 'NR == 1 { print; next } { at[NR % 30] = $0 } END { while (i++ < 100000) print at[i % 30] }'
}

few_places() {
    fastest 3 gm-exact -p 5 --all --time-limit 20 "$(graph few-places gm-convert "$(cached few-places.csv rows_at_few_places)")"
    row "100,000 rows at 30 places, p = 5" "best of 3" "$(duration "$ELAPSED"), $PEAK_MB MB" "proven in ≤ 1 s" \
        "$(proven) && $ELAPSED <= 1"
}

all_100() {
    local work="New York, all, p = 100"
    needs "$work" "$NEW_YORK" || return 0
    measure gm-exact -p 100 --all --gap 0.002 --time-limit 240 "$(indexed_new_york)"
    gap_row "$work" "one run, --gap 0.002" 0.2 120 4
}

all_1000() {
    local work="New York, all, p = 1000"
    long "$work" || return 0
    needs "$work" "$NEW_YORK" || return 0
    measure gm-solve -p 1000 --all "$(indexed_new_york)"
    gap_row "$work" "one run of gm-solve" 0.17 56 4
}

tour() {
    local work="gm-tour on New York, 5000 customers, p = 20 to 1"
    long "$work" || return 0
    needs "$work" "$NEW_YORK" || return 0
    measure gm-tour --max-p 20 --gap 0.001 --time-limit 240 "$(indexed_new_york)" "$(customers 5000 20)"
    gap_row "$work" "one run, --gap 0.001" 0.1 60 1 "$(jq -s length "$WORK/out") == 20"
}

greedy() {
    local work="greedy on New York, all, p = 10"
    long "$work" || return 0
    needs "$work" "$NEW_YORK" || return 0
    measure gm-solve -a greedy -p 10 --all "$(indexed_new_york)"
    row "$work" "one run" "$(duration "$ELAPSED"), $PEAK_MB MB" "≤ 10 minutes" "$ELAPSED <= 600"
}

# limited WORK SECONDS ARGUMENT...: both programs must keep the limit, and gm-exact's sites must be as good.
limited() {
    local above
    race 1 measure gm-exact --time-limit "$2" "${@:3}" -- measure gm-solve --time-limit "$2" "${@:3}"
    above=$(calc "100 * ($(answer .cost) / $(jq .cost "$WORK/theirs") - 1)")
    row "$1, --time-limit $2" "one run of each" \
        "gm-exact $(calc "$above" %.3f)% above gm-solve; $(duration "$OURS") and $(duration "$THEIRS")" \
        "≤ 0.1%, each within 1 s and 5% of the limit" "$above <= 0.1 && $OURS <= 1 + 1.05 * $2 && $THEIRS <= 1 + 1.05 * $2"
}

time_limits() {
    needs "New York under time limits" "$NEW_YORK" || return 0
    limited "New York, 20000 customers, p = 10" 3 "$(indexed_new_york)" "$(customers 20000 10)"
    limited "New York, all, p = 10, no index" 2 -p 10 --all "$(new_york)"
    limited "New York, all, p = 100" 10 -p 100 --all "$(indexed_new_york)"
}

andorra() {
    local work="Andorra by car and time, all, p = 4, no index"
    needs "$work" "$ANDORRA" || return 0
    fastest 3 gm-exact -p 4 --all "$(graph andorra-time gm-convert --cost time --largest "$ANDORRA" 2>/dev/null)"
    row "$work" "best of 3" "$(duration "$ELAPSED"), $PEAK_MB MB" "proven in ≤ 1.5 s" "$(proven) && $ELAPSED <= 1.5"
}

parts few_customers near_customers many_customers all_10 all_quickly million few_places all_100 all_1000 tour greedy time_limits andorra
