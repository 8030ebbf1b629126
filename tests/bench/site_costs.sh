#!/usr/bin/env bash
# Opening costs, budgets and trip costs: published instances, the textbook model in CBC, and New York.
source "$(dirname "$0")/lib.sh"
# shellcheck source=models.bash
source "$(dirname "$0")/models.bash"

# is_optimum NAME COST: an awk condition. The published figures are rounded.
is_optimum() {
    echo "($2 / $(optimum "$1") - 1) ^ 2 < 1e-16"
}

# prove_all NAME...: sets TOTAL to the seconds for all, and RIGHT to how many were proven at the published optimum.
prove_all() {
    local name
    TOTAL=0 RIGHT=0
    for name; do
        fastest 3 gm-exact --time-limit 30 "$(model "$name")" "$MODELS/$name.json"
        TOTAL=$(calc "$TOTAL + $ELAPSED")
        RIGHT=$(calc "$RIGHT + ($(proven) && $(is_optimum "$name" "$(answer .cost)"))")
    done
}

or_library() {
    local work="cap71, cap101, cap131, cap134, capa, capb, capc"
    needs "$work" "$MODELS/capc.json" || return 0
    prove_all cap71 cap101 cap131 cap134 capa capb capc
    row "$work" "best of 3 each" "$RIGHT of 7 proven, in $(duration "$TOTAL")" "all, ≤ 5 s" "$RIGHT == 7 && $TOTAL <= 5"
}

m_instances() {
    needs "MO1, MP1, MQ5" "$MODELS/MQ5.json" || return 0
    prove_all MO1 MP1 MQ5
    row "MO1, MP1, MQ5" "best of 3 each" "$RIGHT of 3 proven, in $(duration "$TOTAL")" "all, ≤ 21 s" \
        "$RIGHT == 3 && $TOTAL <= 21"
}

ga_heuristic() {
    local name excess
    for name in ga250a-1 ga250c-1; do
        needs "$name, gm-solve" "$MODELS/$name.json" || continue
        measure gm-solve --time-limit 5 "$(model "$name")" "$MODELS/$name.json"
        excess=$(calc "100 * ($(answer .cost) / $(optimum "$name") - 1)")
        row "$name, gm-solve" "one run" "$(figure "$excess")% above the optimum, in $(duration "$ELAPSED")" \
            "≤ 0.01% in 5 s" "$excess >= 0 && $excess <= 0.01 && $ELAPSED <= 5"
    done
}

# The gap that our last answer has proven, in percent.
proven_gap() {
    answer '100 * (1 - (.bound // 0) / .cost)'
}

ga_proof() {
    local name result limit=${LONG:+600}
    for name in ga250a-1 ga250c-1; do
        needs "$name, gm-exact" "$MODELS/$name.json" || continue
        measure gm-exact --time-limit "${limit:=15}" "$(model "$name")" "$MODELS/$name.json"
        result="a gap of $(figure "$(proven_gap)")% after"
        if (($(proven))); then result="proven in"; fi
        row "$name, gm-exact" "one run of at most $limit s" "$result $(duration "$ELAPSED")" "a true bound" \
            "$(answer .bound) <= $(optimum "$name") && $(answer .cost) >= $(optimum "$name")"
    done
}

# textbook NAME: the model with a variable for each site and for each pair, in CPLEX's LP format.
textbook() {
    {
        jq -r '.site_cost | to_entries[] | "\(.key),\(.value)"' "$MODELS/$1.json"
        echo
        gzip -dc "$MODELS/$1.csv.gz"
    } | awk -F , '
        !NF { in_table = 1; next }
        !in_table { opening[$1] = $2; next }
        !sites {
            sites = NF - 1
            print "Minimize"
            for (i = 1; i <= sites; i++) print " + " opening[$(i + 1)] + 0 " y" i
            next
        }
        { customers++; for (i = 1; i <= sites; i++) print " + " $(i + 1) " x" customers "_" i }
        END {
            print "Subject To"
            for (j = 1; j <= customers; j++) {
                for (i = 1; i <= sites; i++) print " + x" j "_" i
                print " = 1"
                for (i = 1; i <= sites; i++) print " x" j "_" i " - y" i " <= 0"
            }
            print "Binary"
            for (i = 1; i <= sites; i++) print " y" i
            print "End"
        }' CONVFMT=%.17g
}

cbc_quick() {
    beside_cbc cap71 10
    beside_cbc cap134 10
    beside_cbc MO1 15
}

cbc_long() {
    long "capa, MO1 and MP1, beside CBC for up to 300 s" || return 0
    beside_cbc capa 300
    beside_cbc MO1 300
    beside_cbc MP1 300
}

city() {
    local work="New York, 5,000 customers, 2,500,000 a site" map gap
    needs "$work" "$NEW_YORK" || return 0
    map=$(new_york)
    gm-gen queries --plain "$map" -n 1 -m 5000 >"$WORK/queries"
    measure gm-exact --site-cost 2500000 --gap 0.001 --time-limit 30 "$map" "$WORK/queries"
    gap=$(proven_gap)
    row "$work" "one query" \
        "$(answer '.sites | length') sites, a gap of $(figure "$gap")%, in $(duration "$ELAPSED") and $PEAK_MB MB" \
        "≤ 0.1% in 30 s" "$gap <= 0.1 && $ELAPSED <= 30"
}

# plain_beside WORK FACTOR FLAG...: p = 50 to a gap of 0.1%, with the flags and without.
plain_beside() {
    local work="New York, 5,000 customers, p = 50, $1" map common=(-p 50 --gap 0.001 --time-limit 60)
    needs "$work" "$NEW_YORK" || return 0
    map=$(graph ny-indexed gm-convert --index "$(new_york)")
    gm-gen queries --plain "$map" -n 1 -m 5000 >"$WORK/queries"
    race 2 measure gm-exact "${common[@]}" "${@:3}" "$map" "$WORK/queries" -- measure gm-exact "${common[@]}" "$map" "$WORK/queries"
    row "$work" "best of 2, to a gap of 0.1%" "$(duration "$OURS"), $(ratio "$OURS" "$THEIRS") the time of the plain problem" \
        "≤ $2×" "$(proven_gap) <= 0.1 && $OURS <= $2 * $THEIRS"
}

# The first allows 10% for noise.
trip_costs() {
    plain_beside "with a rate" 1.1 --rate 0.00035
    plain_beside power:2 2 --trip-cost power:2
}

# The costs are spread evenly from 50 to 150, and the budget pays for 50 of those that an answer tends to take.
budget() {
    local work="New York, 5,000 customers, 500 candidates of unequal cost, a budget" map gap
    needs "$work" "$NEW_YORK" || return 0
    map=$(graph ny-indexed gm-convert --index "$(new_york)")
    { gm-gen queries "$map" -n 1 -m 5000 && gm-gen queries "$map" -n 1 -m 500 --weights 50:150 --seed 2; } | jq -sc '
        {customers: .[0].customers, candidates: .[1].customers,
            site_cost: [.[1] | [.customers, .weights] | transpose[] | {(.[0] | tostring): .[1]}] | add}' >"$WORK/queries"
    measure gm-exact --budget 3500 --gap 0.005 --time-limit 30 "$map" "$WORK/queries"
    gap=$(proven_gap)
    row "$work" "one query" \
        "$(answer '.sites | length') sites, a gap of $(figure "$gap")%, in $(duration "$ELAPSED") and $PEAK_MB MB" \
        "≤ 0.5% in 10 s" "$gap <= 0.5 && $ELAPSED <= 10"
}

parts or_library m_instances ga_heuristic ga_proof cbc_quick cbc_long city trip_costs budget
