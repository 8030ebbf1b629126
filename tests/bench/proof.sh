#!/usr/bin/env bash
# gm-exact for p sites, its relaxation, and gm-tour. An answer counts only if it fits the published optimum.
source "$(dirname "$0")/lib.sh"

# CBC is stopped after this long, which can only understate our lead.
# The most that a row of the whole TSPLIB table is given. INSTANCES, if set, names the instances to take.
CAP_SECONDS=${CAP_SECONDS:-60}

# prove NAME P [OPTION...]: as measure, and sets GAP (per cent), and PROVEN and SOUND (1 or 0). A sound answer's bound is
# not above the published cost, and its cost is not below a published optimum.
prove() {
    local name=$1 p=$2 best known
    shift 2
    read -r _ best known _ < <(published pmedian "$name" | awk -v p="$p" '$1 == p')
    measure gm-exact --all -p "$p" "$@" "${GRAPH:-$(instance "$name")}"
    SOUND=$(answer "if .bound <= $best and (.cost >= $best or \"$known\" == \"no\") then 1 else 0 end")
    PROVEN=$((SOUND && $(proven)))
    GAP=$(answer '100 * (.cost - .bound) / .cost')
}

# outcome CPLEX_SECONDS: the last result of `prove`, beside the published time to a proof.
outcome() {
    local ours=proven theirs="$1 s"
    ((PROVEN)) || ours="not proven: gap $(calc "$GAP" %.3f)%"
    [[ $1 != - ]] || theirs="has no proof"
    echo "$ours in $(duration "$ELAPSED"); CPLEX $theirs"
}

# textbook_model P: turns edges into the model of ReVelle and Swain, in LP format. Only the sites need be integers.
textbook_model() {
    awk -v p="$1" '
        { d[$1 * 1000 + $2] = d[$2 * 1000 + $1] = $3; if ($1 > n) n = $1; if ($2 > n) n = $2 }
        END {
            for (i = 1; i <= n; i++) for (j = 1; j <= n; j++) if (!((i * 1000 + j) in d)) d[i * 1000 + j] = 1e9
            for (i = 1; i <= n; i++) d[i * 1001] = 0
            for (k = 1; k <= n; k++) for (i = 1; i <= n; i++) if ((a = d[i * 1000 + k]) < 1e9)
                for (j = 1; j <= n; j++) if (a + d[k * 1000 + j] < d[i * 1000 + j]) d[i * 1000 + j] = a + d[k * 1000 + j]
            print "Minimize\ncost:"
            for (i = 1; i <= n; i++) for (j = 1; j <= n; j++) print "+ " d[i * 1000 + j] " x" i "_" j
            print "Subject To\ncount:"
            for (j = 1; j <= n; j++) print "+ y" j
            print "= " p
            for (i = 1; i <= n; i++) {
                print "serve" i ":"
                for (j = 1; j <= n; j++) print "+ x" i "_" j
                print "= 1"
                for (j = 1; j <= n; j++) print "link" i "_" j ": x" i "_" j " - y" j " <= 0"
            }
            print "Binaries"
            for (j = 1; j <= n; j++) print "y" j
            print "End"
        }'
}

model_of() {
    gm-convert --to edges "$(instance "$1")" | textbook_model "$2"
}

# against_cbc NAME: a row, and sets OURS and THEIRS. It fails if either side has a wrong cost.
against_cbc() {
    local p best unfinished
    read -r p best _ < <(published pmedian "$1")
    race 3 measure gm-exact --all "$(instance "$1")" -- cbc_on "$(cached "$1.lp" model_of "$1" "$p")"
    jq -e ".optimal and .cost == $best" "$WORK/out" >/dev/null
    unfinished=$(calc "($THEIRS >= $CBC_SECONDS) ? \"over \" : \"\"" %s)
    [[ $unfinished ]] || grep -Eq "^Objective value: +$best\.0+$" "$WORK/theirs"
    row "$1, beside the textbook model in CBC" "best of 3" "$(duration "$OURS"), $unfinished$(ratio "$THEIRS" "$OURS") as fast"
}

cbc_smallest() {
    needs "pmed1, beside CBC" "$DATA/orlib" cbc || return 0
    against_cbc pmed1
}

cbc_six() {
    local work="pmed1, 2, 6, 7, 11 and 12, beside CBC" name ours=0 theirs=0
    long "$work" && needs "$work" "$DATA/orlib" cbc || return 0
    for name in pmed{1,2,6,7,11,12}; do
        against_cbc "$name"
        ours=$(calc "$ours + $OURS") theirs=$(calc "$theirs + $THEIRS")
    done
    row "$work" "6 problems, best of 3" "$(duration "$ours"), $(ratio "$theirs" "$ours") as fast" "≥ 200×" "$theirs >= 200 * $ours"
}

orlib() {
    local work="OR-Library pmed1–40" number p total=0 proven=0
    needs "$work" "$DATA/orlib" || return 0
    for number in {1..40}; do
        read -r p _ < <(published pmedian "pmed$number")
        prove "pmed$number" "$p" --time-limit 60
        total=$(calc "$total + $ELAPSED") proven=$((proven + PROVEN))
    done
    row "$work" "40 problems, one run each" "$proven proven in $(duration "$total")" "all in ≤ 60 s" "$proven == 40 && $total <= 60"
}

# beside_cplex NAME P CPLEX_SECONDS LIMIT: a row. CPLEX had one thread, so gm gets one too.
beside_cplex() {
    prove "$1" "$2" -j1 --time-limit "$4"
    row "$1, p = $2" "one run, -j1, $4 s limit" "$(outcome "$3")"
    ((SOUND))
}

# Every published p of these instances has a row, won or lost. The target is for the 23 outside fl1400's p > 100.
cplex_small() {
    local work="rl1304, vm1748, and fl1400 to p = 100" name p seconds limit=${LONG:+60} total=0 allowed=0 proven=0 count=0
    needs "$work" "$DATA/tsplib" || return 0
    for name in rl1304 vm1748 fl1400; do
        while read -r p _ _ seconds; do
            beside_cplex "$name" "$p" "$seconds" "${limit:-5}"
            [[ $name != fl1400 ]] || ((p <= 100)) || continue
            total=$(calc "$total + $ELAPSED") allowed=$(calc "$allowed + $seconds")
            proven=$((proven + PROVEN)) count=$((count + 1))
        done < <(published pmedian "$name")
    done
    row "$work" "$count problems, one run each" "$proven proven in $(duration "$total")" "all in ≤ $allowed s, as CPLEX" \
        "$proven == $count && $total <= $allowed"
}

# Rows where many choices tie, which branching alone proves slowly or not at all.
ties() {
    local pair name p seconds
    needs "proofs where many choices tie" "$DATA/tsplib" || return 0
    for pair in fl1400:200 rl5934:{400,1000} usa13509:{2000,4000,5000}; do
        name=${pair%:*} p=${pair#*:}
        seconds=$(published pmedian "$name" | awk -v p="$p" '$1 == p { print $4 }')
        prove "$name" "$p" -j1 --time-limit "$seconds"
        row "$name, p = $p" "one run, -j1" "$(outcome "$seconds")" "proven in ≤ $seconds s" "$PROVEN && $ELAPSED <= $seconds"
    done
}

# capped_run NAME P CPLEX_SECONDS: prints p, whether it was proven in time, whether it is sound, the gap and the seconds.
capped_run() {
    local limit=$CAP_SECONDS graph
    [[ $3 == - ]] || limit=$(calc "$3 < $limit ? $3 : $limit")
    graph=$(instance "$1")
    local WORK=$WORK/$1-$2 # runs at the same time must not share their output
    mkdir -p "$WORK"
    GRAPH=$graph prove "$1" "$2" -j1 --time-limit "$limit"
    echo "$2 $(calc "$PROVEN && $ELAPSED <= $limit") $SOUND $GAP $ELAPSED"
    rm -r "$WORK"
}

# every_row_of NAME: a row that sums up the instance's published p.
every_row_of() {
    local name=$1 results=$WORK/$1.rows p seconds count rest
    instance "$name" >/dev/null
    : >"$results"
    while read -r p _ _ seconds; do
        while (($(jobs -rp | wc -l) >= ${AT_ONCE:-1})); do wait -n || true; done
        capped_run "$name" "$p" "$seconds" >>"$results" &
    done < <(published pmedian "$name")
    wait
    count=$(published pmedian "$name" | wc -l)
    rest=$(sort -n "$results" | awk '!$2 {
        printf "; p = %d: %s", $1, ($4 > 0 ? sprintf("gap %.2g%%", $4) : sprintf("proven late, in %.2f s", $5)) }')
    row "$name, every published p" "$count problems, -j1, CPLEX's time up to $CAP_SECONDS s" \
        "$(awk '{ n += $2 } END { print n + 0 }' "$results") proven in time$rest"
    (($(awk '{ n += $3 } END { print n + 0 }' "$results") == count))
}

# Every TSPLIB row, each on one thread. AT_ONCE=2 runs two at a time.
tsplib() {
    local work="TSPLIB, every published p" name
    long "$work" && needs "$work" "$DATA/tsplib" || return 0
    for name in ${INSTANCES:-rl1304 fl1400 vm1748 pcb3038 rl5934 usa13509}; do every_row_of "$name"; done
}

pcb3038() {
    local p seconds
    needs pcb3038 "$DATA/tsplib" || return 0
    while read -r p _ _ seconds; do
        if [[ $p =~ ^(10|400|500)$ ]]; then
            prove pcb3038 "$p" --time-limit 60
            row "pcb3038, p = $p" "one run" "$(outcome "$seconds")" "proven in 60 s" "$PROVEN && $ELAPSED <= 60"
        else
            prove pcb3038 "$p" --time-limit 60 --gap 0.0005
            row "pcb3038, p = $p" "one run, --gap 0.0005" "$(outcome "$seconds")" "gap ≤ 0.05% in 60 s" \
                "$SOUND && $GAP <= 0.05 && $ELAPSED <= 60"
        fi
    done < <(published pmedian pcb3038)
}

usa13509() {
    local p seconds
    needs usa13509 "$DATA/tsplib" || return 0
    while read -r p _ _ seconds; do
        ((p == 25 || p == 5000)) || continue
        prove usa13509 "$p" --time-limit 300 --memory 4G --gap 0.0005
        row "usa13509, p = $p" "one run, --gap 0.0005" "$PEAK_MB MB, $(outcome "$seconds")" "gap ≤ 0.05% in 300 s and 4 GB" \
            "$SOUND && $GAP <= 0.05 && $ELAPSED <= 300 && $PEAK_MB <= 4096"
    done < <(published pmedian usa13509)
}

# to_gap NAME P PER_CENT SECONDS
to_gap() {
    local gap
    gap=$(calc "$3 / 100" %g)
    prove "$1" "$2" --gap "$gap" --time-limit "$4"
    row "$1, p = $2" "one run, --gap $gap" "proven gap $(calc "$GAP" %.3f)% in $(duration "$ELAPSED"), $PEAK_MB MB" \
        "≤ $3% in $4 s and 1 GB" "$SOUND && $GAP <= $3 && $PEAK_MB <= 1000"
}

many_sites() {
    needs "tens of thousands of sites" "$DATA/tsplib" || return 0
    to_gap ch71009 20000 0.01 15
    to_gap ch71009 10000 0.01 40
    long "pla85900, p = 20000" || return 0
    to_gap pla85900 20000 0.25 120
}

# rescored NAME: the cost of our last answer's sites, from the TSPLIB file alone, by trying every site for every point.
rescored() {
    [[ $WORK/plain_score -nt $BENCH/plain_score.c ]] || cc -O3 -march=native "$BENCH/plain_score.c" -lm -o "$WORK/plain_score"
    { answer '.sites | length, .[]' && gzip -cdf "$DATA/tsplib/$1".tsp* | awk '$1 ~ /^[0-9]+$/ { print $2, $3 }'; } |
        "$WORK/plain_score"
}

# The published rows that have no proof, for ten minutes each.
open_rows() {
    local name p best known cost
    long "the open TSPLIB rows" && needs "the open TSPLIB rows" "$DATA/tsplib" || return 0
    while read -r name p best known _; do
        [[ $known == no ]] || continue
        prove "$name" "$p" -j1 --time-limit 600
        cost=$(answer .cost)
        row "$name, p = $p" "one run, -j1, 600 s" "cost $cost, bound $(answer .bound); published $best" "a true cost" \
            "$SOUND && $cost == $(rescored "$name")"
    done <"$BENCH/optima/pmedian.tsv"
}

# tour_of NAME NODES SECONDS
tour_of() {
    local work="gm-tour on $1, $2 values of p" graph costs right=1 proven_costs='map(select(.optimal) | .cost)'
    needs "$work" "$DATA/orlib" || return 0
    graph=$(instance "$1")
    seq "$2" -1 1 | jq -c '{customers: "all", p: .}' >"$WORK/every-p.json"
    race 3 measure gm-tour -j1 --all "$graph" -- measure xargs -a "$WORK/every-p.json" -d '\n' -n 1 gm-exact -j1 "$graph" -e
    costs=$(jq -sc "$proven_costs" "$WORK/out")
    [[ $costs == "$(jq -sc "$proven_costs" "$WORK/theirs")" && $(jq length <<<"$costs") == "$2" ]] || right=0
    row "$work" "best of 3, -j1" "$(duration "$OURS"); a gm-exact for each p $(duration "$THEIRS")" \
        "all proven in ≤ $3 s, and faster" "$right && $OURS <= $3 && $OURS < $THEIRS"
    fastest 3 gm-exact -j1 "$graph" "$WORK/every-p.json"
    row "one gm-exact on $1, with a record for each p" "best of 3, -j1" "$(duration "$ELAPSED")"
}

tour() {
    tour_of pmed1 100 2
    tour_of pmed6 200 10
}

# Siegel's experiment, on points spread evenly over a square. He found 8 of 100 relaxations fractional for 100 points
# and p = 5, and for 1,000 points 2 of 5 at p = 5 and 4 of 5 at p = 50.
integral_relaxations() {
    local size nodes trials p seed
    long "how often the relaxation is integral" || return 0
    for size in "30 100 2 5 10" "100 100 2 5 10 20 50" "300 40 5 15 50 150" "1000 15 5 50 200 500"; do
        read -r nodes trials size <<<"$size"
        for p in $size; do
            for seed in $(seq "$trials"); do
                gm-gen points "$nodes" --seed "$seed" | gm-exact -a lp --all -p "$p" -
            done >"$WORK/relaxations.json"
            row "the relaxation of $nodes random points, p = $p" "$trials point sets" \
                "integral in $(jq -s 'map(select(all(.open[]; . == 1))) | length' "$WORK/relaxations.json") of $trials"
        done
    done
}

parts cbc_smallest cbc_six orlib cplex_small ties tsplib pcb3038 usa13509 many_sites open_rows tour integral_relaxations
