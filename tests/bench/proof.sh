#!/usr/bin/env bash
# gm-exact for p sites, its relaxation, and gm-tour. An answer counts only if it fits the published optimum.
source "$(dirname "$0")/lib.sh"

OPTIMA=$DATA/optima.tsv
# CBC is stopped after this long, which can only understate our lead.
CBC_SECONDS=60

# instance NAME: prints the path of its graph.
instance() {
    if [[ $1 == pmed* ]]; then
        graph "$1" gm-convert --from orlib "$DATA/orlib/$1.txt"
    else
        graph "$1-floor" gm-convert --round floor "$DATA/tsplib/$1.tsp"
    fi
}

# published NAME: prints "p cost seconds" for each of its rows.
published() {
    awk -v name="$1" '$1 == name { print $2, $3, $5 }' "$OPTIMA"
}

# prove NAME P [OPTION...]: as measure, and sets PROVEN and SOUND (1 or 0) and GAP (per cent).
prove() {
    local name=$1 p=$2 best
    shift 2
    best=$(published "$name" | awk -v p="$p" '$1 == p { print $2 }')
    measure gm-exact --all -p "$p" "$@" "$(instance "$name")"
    read -r PROVEN SOUND GAP < <(jq -r --argjson best "$best" '[(.optimal and .cost == $best),
        (.bound <= $best and $best <= .cost)] | map(if . then 1 else 0 end) | @tsv' "$WORK/out" |
        paste - <(jq '100 * (.cost - .bound) / .cost' "$WORK/out"))
}

# textbook_model P: turns edges into the model of ReVelle and Swain, in LP format. Only the sites need be whole.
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

versus_cbc() {
    local work="pmed1, 2, 6, 7, 11 and 12, beside the textbook model in CBC" name p best ours=0 theirs=0 right=1
    local own unfinished
    [[ -f $OPTIMA ]] || { skipped "$work" "needs DATA" && return; }
    command -v cbc >/dev/null || { skipped "$work" "needs cbc" && return; }
    for name in pmed1 pmed2 pmed6 pmed7 pmed11 pmed12; do
        read -r p best _ < <(published "$name")
        fastest 5 gm-exact --all "$(instance "$name")"
        own=$ELAPSED
        jq -e ".optimal and .cost == $best" "$WORK/out" >/dev/null || right=0
        [[ -f $WORK/$name.lp ]] || gm-convert --to edges "$(instance "$name")" | textbook_model "$p" >"$WORK/$name.lp"
        measure timeout "$CBC_SECONDS" cbc "$WORK/$name.lp" solve || true
        unfinished=$(calc "$ELAPSED >= $CBC_SECONDS ? \"over \" : \"\"" %s)
        [[ $unfinished ]] || grep -Eq "^Objective value: +$best\.0+$" "$WORK/out" || right=0
        row "$name" "$(calc "$own * 1000" %.1f) ms; CBC $unfinished$(calc "$ELAPSED" %.1f) s"
        ours=$(calc "$ours + $own") theirs=$(calc "$theirs + $ELAPSED")
    done
    row "$work" "$(calc "$ours" %.3f) s; CBC $(calc "$theirs" %.0f) s; $(calc "$theirs / $ours" %.0f)×" "≥ 200×" \
        "$right && $theirs >= 200 * $ours"
}

orlib() {
    local work="OR-Library pmed1–40" number p total=0 proven=0
    [[ -f $OPTIMA ]] || { skipped "$work" "needs DATA" && return; }
    for number in {1..40}; do
        read -r p _ < <(published "pmed$number")
        prove "pmed$number" "$p" --time-limit 60
        total=$(calc "$total + $ELAPSED") proven=$((proven + PROVEN))
    done
    row "$work" "$proven proven in $(calc "$total" %.1f) s" "all proven in ≤ 60 s" "$proven == 40 && $total <= 60"
}

tsplib() {
    local work="rl1304 and vm1748, nine p each; fl1400, p ≤ 100" name p seconds total=0 allowed=0 proven=0 count=0
    [[ -f $OPTIMA ]] || { skipped "$work" "needs DATA" && return; }
    for name in rl1304 vm1748 fl1400; do
        while read -r p _ seconds; do
            [[ $name != fl1400 ]] || ((p <= 100)) || continue
            prove "$name" "$p" --time-limit 60
            total=$(calc "$total + $ELAPSED") allowed=$(calc "$allowed + $seconds")
            proven=$((proven + PROVEN)) count=$((count + 1))
        done < <(published "$name")
    done
    row "$work" "$proven of $count proven in $(calc "$total" %.1f) s" "all proven in ≤ $allowed s (published, CPLEX)" \
        "$proven == $count && $total <= $allowed"
}

pcb3038() {
    local p seconds
    [[ -f $OPTIMA ]] || { skipped pcb3038 "needs DATA" && return; }
    while read -r p _ seconds; do
        if [[ $p =~ ^(10|400|500)$ ]]; then
            prove pcb3038 "$p" --time-limit 60
            row "pcb3038, p = $p" "gap $(calc "$GAP" %.3f)% in $(calc "$ELAPSED" %.1f) s; CPLEX proof $seconds s" \
                "proven in 60 s" "$PROVEN && $ELAPSED <= 60"
        else
            prove pcb3038 "$p" --time-limit 60 --gap 0.0005
            row "pcb3038, p = $p" "gap $(calc "$GAP" %.3f)% in $(calc "$ELAPSED" %.1f) s; CPLEX proof $seconds s" \
                "gap ≤ 0.05% in 60 s" "$SOUND && $GAP <= 0.05 && $ELAPSED <= 60"
        fi
    done < <(published pcb3038)
}

usa13509() {
    local p
    [[ -f $OPTIMA ]] || { skipped usa13509 "needs DATA" && return; }
    for p in 25 5000; do
        prove usa13509 "$p" --time-limit 300 --memory 4G --gap 0.0005
        row "usa13509, p = $p" "gap $(calc "$GAP" %.3f)% in $(calc "$ELAPSED" %.1f) s, $PEAK_MB MB" \
            "gap ≤ 0.05% in 300 s and 4 GB" "$SOUND && $GAP <= 0.05 && $ELAPSED <= 300 && $PEAK_MB <= 4096"
    done
}

new_york() {
    local work="New York, 200 customers among the nearest 20,000, p = 5" roads query worst=0 total=0 proven=0
    [[ -f $DATA/roads/USA-road-d.NY.gr.gz ]] || { skipped "$work" "needs DATA" && return; }
    roads=$(graph ny gm-convert "$DATA/roads/USA-road-d.NY.gr.gz")
    while read -r query; do
        measure gm-exact --time-limit 20 -e "$query" "$roads"
        worst=$(calc "$ELAPSED > $worst ? $ELAPSED : $worst") total=$(calc "$total + $ELAPSED")
        proven=$((proven + $(jq 'if .optimal then 1 else 0 end' "$WORK/out")))
    done < <(gm-gen queries "$roads" -n 10 -m 200 --near 20000 -p 5)
    row "$work" "$proven of 10 proven; mean $(calc "$total / 10" %.2f) s, worst $(calc "$worst" %.2f) s" \
        "each proven in ≤ 5 s" "$proven == 10 && $worst <= 5"
}

# tour_of NAME NODES SECONDS
tour_of() {
    local work="gm-tour on $1, $2 values of p" own together costs right=1
    local proven_costs='map(select(.optimal) | .cost)'
    [[ -f $OPTIMA ]] || { skipped "$work" "needs DATA" && return; }
    fastest 3 gm-tour -j 1 --all "$(instance "$1")"
    own=$ELAPSED costs=$(jq -sc "$proven_costs" "$WORK/out")
    seq "$2" -1 1 | jq -c '{customers: "all", p: .}' >"$WORK/every-p.json"
    fastest 3 gm-exact -j 1 "$(instance "$1")" "$WORK/every-p.json"
    together=$ELAPSED
    fastest 3 xargs -a "$WORK/every-p.json" -d '\n' -n 1 gm-exact -j 1 "$(instance "$1")" -e
    [[ $costs == "$(jq -sc "$proven_costs" "$WORK/out")" && $(jq length <<<"$costs") == "$2" ]] || right=0
    row "$work, one thread" "$(calc "$own" %.3f) s; a gm-exact for each p $(calc "$ELAPSED" %.3f) s" \
        "every p proven in ≤ $3 s, and faster" "$right && $own <= $3 && $own < $ELAPSED"
    row "a single gm-exact on $1, given a record for each p" "$(calc "$together" %.3f) s"
}

tour() {
    tour_of pmed1 100 2
    tour_of pmed6 200 10
}

# Siegel's experiment, on points spread evenly over a square. He found 8 of 100 relaxations fractional for 100 points
# and p = 5, and for 1,000 points 2 of 5 at p = 5 and 4 of 5 at p = 50.
whole_relaxations() {
    local size nodes trials p seed
    for size in "30 100 2 5 10" "100 100 2 5 10 20 50" "300 40 5 15 50 150" "1000 15 5 50 200 500"; do
        read -r nodes trials size <<<"$size"
        for p in $size; do
            for seed in $(seq "$trials"); do
                gm-gen points "$nodes" --seed "$seed" | gm-exact -a lp --all -p "$p" -
            done >"$WORK/relaxations.json"
            row "the relaxation of $nodes random points, p = $p" \
                "whole in $(jq -s 'map(select(all(.open[]; . == 1))) | length' "$WORK/relaxations.json") of $trials"
        done
    done
}

parts versus_cbc orlib tsplib pcb3038 usa13509 new_york tour whole_relaxations
