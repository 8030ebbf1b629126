#!/usr/bin/env bash
# Capacities: published instances, the textbook model in CBC, and whole cities.
source "$(dirname "$0")/lib.sh"
# shellcheck source=models.bash
source "$(dirname "$0")/models.bash"

CPMP=(cpmp{01..20})

# is_optimum NAME COST: an awk condition. The published figures are rounded.
is_optimum() {
    echo "($2 - $(optimum "$1")) ^ 2 < 0.05 ^ 2"
}

# The last answer's proven gap, in percent.
gap() {
    answer '100 * (1 - .bound / .cost)'
}

# solve_all COMMAND NAME...: sets TOTAL and SLOWEST in seconds, EXCESS to the mean percentage above the published costs,
# and RIGHT to how many were proven at those.
solve_all() {
    local name command
    read -ra command <<<"$1"
    shift
    TOTAL=0 SLOWEST=0 EXCESS=0 RIGHT=0
    for name; do
        measure "${command[@]}" "$(model "$name")" "$MODELS/$name.json"
        TOTAL=$(calc "$TOTAL + $ELAPSED")
        SLOWEST=$(calc "$ELAPSED > $SLOWEST ? $ELAPSED : $SLOWEST")
        EXCESS=$(calc "$EXCESS + 100 * ($(answer .cost) / $(optimum "$name") - 1) / $#")
        RIGHT=$(calc "$RIGHT + ($(proven) && $(is_optimum "$name" "$(answer .cost)"))")
    done
}

cpmp_solve() {
    local work="cpmp01–20, gm-solve"
    needs "$work" "$MODELS/cpmp01.json" || return 0
    solve_all gm-solve "${CPMP[@]}"
    row "$work" "one run each" "mean $(figure "$EXCESS")% above the optimum, in $(duration "$TOTAL") together" \
        "≤ 0.05% in ≤ 30 s" "$EXCESS <= 0.05 && $TOTAL <= 30"
}

cpmp_exact() {
    local work="cpmp01–20, gm-exact"
    needs "$work" "$MODELS/cpmp01.json" || return 0
    solve_all "gm-exact --time-limit 20" "${CPMP[@]}"
    row "$work" "one run each" "$RIGHT proven; the slowest took $(duration "$SLOWEST")" "≥ 19 in ≤ 20 s each" "$RIGHT >= 19"
}

holmberg() {
    local work="eight of Holmberg's, with opening costs, gm-exact"
    needs "$work" "$MODELS/holmberg1.json" || return 0
    solve_all "gm-exact --time-limit 20" holmberg{1,13,25,30,47,56,58,67}
    row "$work" "one run each" "$RIGHT proven; the slowest took $(duration "$SLOWEST")" "all in ≤ 20 s each" "$RIGHT == 8"
}

sjc() {
    local work="six SJC, gm-solve for up to 20 s"
    needs "$work" "$MODELS/SJC1.json" || return 0
    solve_all "gm-solve --time-limit 20" SJC{1,2,3a,3b,4a,4b}
    row "$work" "one run each" "mean $(figure "$EXCESS")% above the optimum; $RIGHT proven, in $(duration "$TOTAL") together" \
        "≤ 0.15%" "$EXCESS <= 0.15"
}

p3038() {
    local name
    long "p3038_600 and p3038_1000, 120 s each" || return 0
    for name in p3038_600 p3038_1000; do
        needs "$name" "$MODELS/$name.json" || continue
        solve_all "gm-solve --time-limit 120" "$name"
        row "$name, gm-solve for 120 s" "one run" "$(figure "$EXCESS")% above the best known, proven gap $(figure "$(gap)")%" \
            "≤ 1%, gap ≤ 3%" "$EXCESS <= 1 && $(gap) <= 3"
    done
}

# city_query CUSTOMERS CANDIDATES P SPARE: 0 candidates stands for every node, and SPARE is in per cent.
city_query() {
    {
        gm-gen queries "$(new_york)" -n 1 -m "$1" --weights 1:100
        (($2 == 0)) || gm-gen queries "$(new_york)" -n 1 -m "$2" --seed 2
    } | jq -sc ".[0] + {p: $3, site_capacity: (.[0].weights | add * (1 + $4 / 100) / $3 | ceil)} +
        if .[1] then {candidates: .[1].customers} else {} end"
}

# to_gap WORK PER_CENT SECONDS ARGUMENT...
to_gap() {
    measure gm-exact --gap "$(calc "$2 / 100" %g)" --time-limit "$3" "${@:4}"
    row "$1" "one run, to that gap" "proven gap $(figure "$(gap)")% in $(duration "$ELAPSED"), $PEAK_MB MB" \
        "≤ $2% in $3 s and 1 GB" "$(gap) <= $2 && $ELAPSED <= $3 && $PEAK_MB <= 1000"
}

# in_city CUSTOMERS CANDIDATES P SPARE PER_CENT SECONDS [FIRST_SECONDS]: the last is the time for a first good plan. That
# is held to the bound, which no final plan can beat.
in_city() {
    local work="New York, $1 customers, ${2/#0/all} candidates, p = $3, $4% spare" query bound above
    needs "$work" "$NEW_YORK" || return 0
    query=$(cached "capacity-$1-$2-$3-$4.json" city_query "${@:1:4}")
    to_gap "$work" "$5" "$6" "$(indexed_new_york)" "$query"
    (($# > 6)) || return 0
    bound=$(answer .bound)
    measure gm-solve --time-limit "$7" "$(indexed_new_york)" "$query"
    above=$(calc "100 * ($(answer .cost) / $bound - 1)")
    row "the same, gm-solve for $7 s" "one run" "$(figure "$above")% above that bound, in $(duration "$ELAPSED")" \
        "≤ 10%" "$above <= 10 && $ELAPSED <= $7 + 1"
}

city() {
    in_city 20000 500 50 10 1 12
}

city_500() {
    in_city 50000 2000 500 10 1 12 4
    in_city 50000 2000 500 2 2.5 20 4
}

city_anywhere() {
    in_city 50000 0 50 10 1.5 30
    in_city 5000 0 50 2 2 20
}

small_districts() {
    in_city 5000 0 500 10 5 20
    in_city 5000 0 500 2 15 20
}

clustered() {
    to_gap "100,000 clustered points, p = 50, 10% spare" 2 30 -p 50 --all --capacity 2200 \
        "$(graph clustered gm-convert "$(cached clustered.csv clustered_points 100000)")"
}

# solve_split NAME: sets EXCESS to the percentage above the published cost, and IS_RIGHT.
solve_split() {
    local table cost
    read -r table cost < <(awk -v name="$1" '$1 == name { print $2, $3 }' "$DATA/split/values.tsv")
    measure gm-exact --time-limit 20 "$(graph "split-$1" gm-convert --from matrix "$DATA/split/$table")" "$DATA/split/$1.json"
    EXCESS=$(calc "100 * ($(answer .cost) / $cost - 1)")
    IS_RIGHT=$(calc "$(proven) && ($(answer .cost) - $cost) ^ 2 < 0.05 ^ 2")
}

split_cap() {
    local work="twelve of Beasley's, with split demand, gm-exact" name total=0 right=0
    needs "$work" "$DATA/split/values.tsv" || return 0
    for name in cap{41,64,82,94,113,124} capa_{8000,12000} capb_{5000,7000} capc_{5000,6500}; do
        solve_split "$name"
        total=$(calc "$total + $ELAPSED") right=$((right + IS_RIGHT))
    done
    row "$work" "one run each" "$right proven, in $(duration "$total") together" "all in ≤ 30 s" "$right == 12 && $total <= 30"
}

split_i300() {
    local name
    for name in i300_{1,11,16}; do
        needs "$name" "$DATA/split/values.tsv" || continue
        solve_split "$name"
        row "$name, with split demand, gm-exact for up to 20 s" "one run" \
            "$(calc "$EXCESS" %.3f)% above the best known, proven gap $(figure "$(gap)")%, in $(duration "$ELAPSED")" \
            "≤ 0.1%" "$EXCESS <= 0.1"
    done
}

slack() {
    local work="rl1304, p = 100, capacities that do not bind" points
    needs "$work" "$DATA/tsplib/rl1304.tsp" || return 0
    points=$(instance rl1304)
    race 5 measure gm-exact --all -p 100 --capacity 52 "$points" -- measure gm-exact --all -p 100 "$points"
    row "$work" "best of 5" "$(duration "$OURS"); $(duration "$THEIRS") without" "≤ 1.5× the time" \
        "$(proven) && $(answer .cost) == $(jq .cost "$WORK/theirs") && $OURS <= 1.5 * $THEIRS"
}

# textbook NAME: the model with a binary variable for each site and each trip, in LP format.
textbook() {
    {
        jq -r '.site_capacity as $room | "p,\(.p // 0)",
            ([.customers, .customer_load] | transpose[] | "load,\(.[0]),\(.[1])"),
            (if $room | type == "object" then $room | to_entries[] | "room,\(.key),\(.value)" else "room,,\($room)" end),
            (.site_cost // {} | to_entries[] | "opening,\(.key),\(.value)")' "$MODELS/$1.json"
        gzip -dc "$MODELS/$1.csv.gz"
    } | awk -F , -v rounds="$([[ $(published models "$1") != *floor* ]] || echo 1)" '
        $1 == "p" { p = $2; next }
        $1 == "load" || $1 == "room" || $1 == "opening" { value[$1, $2] = $3; next }
        !sites { are_points = $2 == "x"; sites = NF - 1; for (i = 1; i <= sites; i++) site[i] = $(i + 1); next }
        { name[++customers] = $1; for (i = 1; i < NF; i++) cell[customers, i] = $(i + 1) }
        function cost(j, i, d) {
            if (!are_points) return cell[j, i]
            d = sqrt((cell[j, 1] - cell[i, 1]) ^ 2 + (cell[j, 2] - cell[i, 2]) ^ 2)
            return rounds ? int(d) : d
        }
        END {
            if (are_points) sites = customers
            print "Minimize"
            for (i = 1; i <= sites; i++) {
                print " + " value["opening", site[i]] + 0 " y" i
                for (j = 1; j <= customers; j++) print " + " cost(j, i) " x" j "_" i
            }
            print "Subject To"
            for (j = 1; j <= customers; j++) {
                for (i = 1; i <= sites; i++) print " + x" j "_" i
                print " = 1"
                for (i = 1; i <= sites; i++) print " x" j "_" i " - y" i " <= 0"
            }
            for (i = 1; i <= sites; i++) {
                for (j = 1; j <= customers; j++) print " + " value["load", name[j]] " x" j "_" i
                print " - " value["room", are_points ? "" : site[i]] " y" i " <= 0"
            }
            for (i = 1; p && i <= sites; i++) print " + y" i (i == sites ? " = " p : "")
            print "Binary"
            for (i = 1; i <= sites; i++) {
                print " y" i
                for (j = 1; j <= customers; j++) print " x" j "_" i
            }
            print "End"
        }' CONVFMT=%.17g
}

# A planner's usual size: which 8 of 15 schools to keep, with a quarter of their places spare.
schools() {
    local town
    town=$(graph town gm-gen geometric 5000)
    gm-gen queries "$town" -n 20 -m 315 -p 8 |
        jq -c '.candidates = .customers[:15] | .customers |= .[15:] | .site_capacity = 50' >"$WORK/schools.json"
    measure gm-exact --time-limit 10 "$town" "$WORK/schools.json"
    row "8 of 15 sites for 300 customers, 75% full" "20 queries, one run" \
        "$(jq -s 'map(select(.optimal)) | length' "$WORK/out") proven, in $(duration "$ELAPSED") together" \
        "all proven" "$(proven)"
}

cbc_quick() {
    beside_cbc cpmp01 15
    beside_cbc cpmp02 15
    beside_cbc holmberg1 15
}

cbc_long() {
    long "cpmp08, cpmp11, SJC1 and holmberg25, beside CBC for up to 120 s" || return 0
    beside_cbc cpmp08 120
    beside_cbc cpmp11 120
    beside_cbc SJC1 120
    beside_cbc holmberg25 120
}

parts cpmp_solve cpmp_exact holmberg sjc p3038 city city_500 city_anywhere small_districts clustered split_cap split_i300 \
    schools slack cbc_quick cbc_long
