#!/usr/bin/env bash
# The worst trip, the fewest sites and the most covered: published radii, the textbook models in CBC, and whole cities.
source "$(dirname "$0")/lib.sh"

# CBC is stopped after this long, which can only understate our lead.
SAN_FRANCISCO=$DATA/tables/SF_network_distance_candidateStore_16_censusTract_205_new.csv
ANDORRA=$DATA/osm/andorra.osm.pbf

san_francisco_table() {
    graph san-francisco gm-convert "$SAN_FRANCISCO" 2>/dev/null
}

andorra_by_time() {
    graph andorra-time gm-convert --cost time --largest "$ANDORRA" 2>/dev/null
}

# The last answer's cost, and how far it is proven.
outcome() {
    local proof=proven
    (($(proven))) || proof="within a proven $(figure "$(answer '100 * (.cost - .bound) / .cost')")%"
    echo "$(calc "$(answer .cost)" %.8g), $proof, in $(duration "$ELAPSED")"
}

orlib() {
    local work="worst trip, OR-Library pmed1–40" number best total=0 count=0
    needs "$work" "$DATA/orlib" || return 0
    for number in {1..40}; do
        read -r _ best _ < <(published pcenter "pmed$number")
        measure gm-exact --all --minimize worst --time-limit 60 "$(instance "pmed$number")"
        total=$(calc "$total + $ELAPSED") count=$((count + $(answer "if .optimal and .cost == $best then 1 else 0 end")))
    done
    row "$work" "40 problems, one run each" "$count proven in $(duration "$total")" "all in ≤ 20 s" "$count == 40 && $total <= 20"
}

# heuristic NAME [TARGET]: gm-solve for 10 s at each published p. The radii are given to hundredths, so one that is within
# 0.01 counts as met, and a bound or a cost on the wrong side of a proven one fails the part.
heuristic() {
    local work="worst trip, $1, gm-solve" p best known excess=0 runs=0 met=0 proofs=0 mean measured
    long "$work" && needs "$work" "$DATA/tsplib/$1.tsp" || return 0
    while read -r p best known _; do
        measure gm-solve --all --minimize worst -p "$p" --time-limit 10 "$(instance "$1" none)"
        jq -e ".bound <= $best + 0.01 and (.cost >= $best - 0.01 or \"$known\" == \"no\")" "$WORK/out" >/dev/null
        excess=$(calc "$excess + 100 * ($(answer .cost) / $best - 1)") runs=$((runs + 1))
        met=$((met + $(answer "if .cost <= $best + 0.01 then 1 else 0 end"))) proofs=$((proofs + $(proven)))
    done < <(published pcenter "$1")
    mean=$(calc "$excess / $runs")
    measured="mean $(calc "$mean" %.3f)% above the published radius; $met met, $proofs proven"
    row "$work" "$runs values of p, 10 s each" "$measured" ${2:+"mean ≤ $2%" "$mean <= $2"}
}

u1817() { heuristic u1817 0.3; }
u1060() { heuristic u1060; }
pcb3038() { heuristic pcb3038; }

san_francisco() {
    needs "San Francisco" "$SAN_FRANCISCO" || return 0
    measure gm-exact --all --minimize sites --within 5000 "$(san_francisco_table)"
    row "San Francisco, fewest sites within 5,000" "one run" "$(outcome)" "spopt's 8" "$(proven) && $(answer .cost) == 8"
    measure gm-exact --all --minimize worst -p 4 "$(san_francisco_table)"
    row "San Francisco, worst trip, p = 4" "one run" "$(outcome)" "spopt's 7403.0638" \
        "$(proven) && ($(answer .cost) - 7403.0638) ^ 2 < 1e-8"
}

andorra() {
    needs "Andorra by car" "$ANDORRA" || return 0
    local map
    map=$(andorra_by_time)
    fastest 3 gm-exact --all --minimize sites --within 8min --time-limit 60 "$map"
    row "Andorra by car, every node, fewest sites within 8 minutes" "best of 3" "$(outcome)" "proven in ≤ 5 s" "$(proven) && $ELAPSED <= 5"
    fastest 3 gm-exact --all --minimize worst -p 10 --time-limit 60 "$map"
    row "Andorra by car, every node, worst trip, p = 10" "best of 3" "$(outcome)" "proven in ≤ 5 s" "$(proven) && $ELAPSED <= 5"
    measure gm-exact --all --minimize sites --within 8min --cover-share 0.9 --time-limit 60 "$map"
    row "Andorra by car, fewest sites with 90% of the nodes within 8 minutes" "one run" "$(outcome)"
}

city() {
    local work="New York, every node, worst trip, p = 10"
    needs "$work" "$NEW_YORK" || return 0
    measure gm-exact --all --minimize worst -p 10 --time-limit 60 "$(new_york)"
    row "$work" "one run, 60 s limit" "$(outcome), $PEAK_MB MB" "gap ≤ 1% in 60 s and 2 GB" \
        "$(answer '(.cost - .bound) / .cost') <= 0.01 && $ELAPSED <= 60 && $PEAK_MB <= 2048"
}

city_many_sites() {
    local work="New York, every node"
    long "$work, many sites" && needs "$work, many sites" "$NEW_YORK" || return 0
    measure gm-solve --all --minimize worst -p 100 "$(new_york)"
    row "$work, worst trip, p = 100, gm-solve" "one run" "$(outcome), $PEAK_MB MB"
    measure gm-solve --all --minimize sites --within 10000 "$(new_york)"
    row "$work, fewest sites within 10,000, gm-solve" "one run" "$(outcome), $PEAK_MB MB"
}

# reach WORK GAP MOST UNIT SECONDS MEGABYTES ARGUMENT...: a row for gm-solve, whose limit leaves a second for reading and
# writing. GAP is a jq filter.
reach() {
    local gap
    measure gm-solve --time-limit $(($5 - 1)) "${@:7}"
    gap=$(answer "$2")
    row "$1" "one run of gm-solve, $(($5 - 1)) s limit" \
        "$(calc "$(answer '.value // .cost')" %.8g), within a proven $(calc "$gap" %.3g)$4, in $(duration "$ELAPSED"), $PEAK_MB MB" \
        "≤ $3$4 in $5 s and $6 MB" "$gap <= $3 && $ELAPSED <= $5 && $PEAK_MB <= $6"
}

PER_CENT='100 * (.cost - .bound) / (.value // .cost)'

reach_most() {
    local work="New York, 50,000 customers, p = 50, most within 61,801"
    needs "$work" "$NEW_YORK" || return 0
    reach "$work" "$PER_CENT" 1.1 % 60 1000 --cover 61801 "$(indexed_new_york)" "$(customers 50000 50)"
}

reach_share() {
    local work="New York, 50,000 customers, fewest sites for 90% within 80,341"
    needs "$work" "$NEW_YORK" || return 0
    reach "$work" "$PER_CENT" 7 % 30 500 --minimize sites --within 80341 --cover-share 0.9 "$(indexed_new_york)" \
        "$(cached city-50000.json jq -c 'del(.p)' "$(customers 50000 50)")"
}

reach_worst() {
    local work="New York, 50,000 customers, worst trip, p = 50"
    needs "$work" "$NEW_YORK" || return 0
    reach "$work" "$PER_CENT" 2.5 % 15 1000 --minimize worst "$(indexed_new_york)" "$(customers 50000 50)"
}

reach_fewest() {
    local work="New York, every node, fewest sites within 100,000"
    needs "$work" "$NEW_YORK" || return 0
    reach "$work" '.cost - .bound' 2 ' sites' 30 1000 --all --minimize sites --within 100000 "$(indexed_new_york)"
}

reach_points() {
    reach "100,000 clustered points, worst trip, p = 50" "$PER_CENT" 8 % 30 1000 --all --minimize worst -p 50 \
        "$(graph clustered gm-convert "$(cached clustered.csv clustered_points 100000)")"
}

reach_million() {
    reach "a million clustered points, p = 50, most within 4,879 m" "$PER_CENT" 2 % 30 1000 --all -p 50 --cover 4879 \
        "$(graph million gm-convert "$(cached million.csv clustered_points 1000000)")"
}

# distances NAME: a line "CUSTOMER SITE DISTANCE" for each pair, found without gm's searches.
distances() {
    if [[ $1 == san-francisco ]]; then
        awk -F , 'NR > 1 { print $3, $2, $1 }' "$SAN_FRANCISCO"
        return
    fi
    gm-convert --to edges "$(instance "$1")" | awk '
        { d[$1, $2] = d[$2, $1] = $3; if ($1 > n) n = $1; if ($2 > n) n = $2 }
        END {
            for (i = 1; i <= n; i++) for (j = 1; j <= n; j++) if (!((i, j) in d)) d[i, j] = i == j ? 0 : 1e9
            for (k = 1; k <= n; k++) for (i = 1; i <= n; i++) if ((a = d[i, k]) < 1e9)
                for (j = 1; j <= n; j++) if (a + d[k, j] < d[i, j]) d[i, j] = a + d[k, j]
            for (i = 1; i <= n; i++) for (j = 1; j <= n; j++) print i, j, d[i, j]
        }'
}

# textbook NAME worst P, or NAME sites WITHIN: the assignment model of the p-center, or that of set covering, in LP format.
textbook() {
    distances "$1" | awk -v objective="$2" -v value="$3" '
        !($1 in row) { row[$1] = ++m }
        !($2 in column) { column[$2] = ++n }
        { d[row[$1], column[$2]] = $3 }
        function sites(j) { for (j = 1; j <= n; j++) print "+ y" j }
        END {
            print "Minimize\ncost:"
            if (objective == "worst") { print "z\nSubject To\ncount:"; sites(); print "= " value } else { sites(); print "Subject To" }
            for (i = 1; i <= m; i++) {
                print "serve" i ":"
                for (j = 1; j <= n; j++) if (objective == "worst") print "+ x" i "_" j; else if (d[i, j] <= value + 0) print "+ y" j
                print ">= 1"
                if (objective != "worst") continue
                print "trip" i ": - z"
                for (j = 1; j <= n; j++) print "+ " d[i, j] " x" i "_" j
                print "<= 0"
                for (j = 1; j <= n; j++) print "link" i "_" j ": x" i "_" j " - y" j " <= 0"
            }
            print "Binaries"
            for (j = 1; j <= n; j++) print "y" j
            print "End"
        }'
}

# beside_cbc TRIES NAME OBJECTIVE VALUE: a row. CBC's time leaves out finding the distances. It fails if the costs differ.
beside_cbc() {
    local map flag=--within what="fewest sites within $4" theirs
    [[ $3 == sites ]] || flag=-p what="worst trip, p = $4"
    if [[ $2 == san-francisco ]]; then map=$(san_francisco_table); else map=$(instance "$2"); fi
    race "$1" measure gm-exact --all --minimize "$3" "$flag" "$4" "$map" -- cbc_on "$(cached "$2-$3-$4.lp" textbook "${@:2}")"
    theirs="CBC unfinished after $CBC_SECONDS s"
    if (($(calc "$THEIRS < $CBC_SECONDS"))); then
        theirs="CBC $(duration "$THEIRS")"
        jq -e "(.cost - $(awk '/^Objective value:/ { print $3 }' "$WORK/theirs") | fabs) < 1e-4" "$WORK/out" >/dev/null
    fi
    (($(proven)))
    row "$2, $what, beside the textbook model in CBC" "best of $1" "$(duration "$OURS"); $theirs"
}

cbc_sites() {
    needs "fewest sites, beside CBC" "$SAN_FRANCISCO" "$DATA/orlib" cbc || return 0
    beside_cbc 3 san-francisco sites 5000
    beside_cbc 3 pmed1 sites 100
    beside_cbc 3 pmed5 sites 40
}

cbc_worst() {
    local work="worst trip, beside CBC"
    long "$work" && needs "$work" "$SAN_FRANCISCO" "$DATA/orlib" cbc || return 0
    beside_cbc 1 san-francisco worst 4
    beside_cbc 1 pmed1 worst 5
    beside_cbc 1 pmed5 worst 33
}

parts orlib u1817 u1060 pcb3038 san_francisco andorra city city_many_sites reach_most reach_share reach_worst reach_fewest \
    reach_points reach_million cbc_sites cbc_worst
