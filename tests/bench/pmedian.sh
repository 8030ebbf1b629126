#!/usr/bin/env bash
# p sites by gm-solve, against published optima, FasterPAM and its own bounds. The part `tenfold` takes up to
# 20 minutes, and so runs only when ONLY names it.
source "$(dirname "$0")/lib.sh"

NEW_YORK=$DATA/roads/USA-road-d.NY.gr.gz

# has_data WORK: otherwise reports the row as skipped.
has_data() {
    [[ -f $DATA/optima.tsv ]] || { skipped "$1" "needs DATA" && false; }
}

tsplib() {
    graph "$1-floor" gm-convert --round floor "$DATA/tsplib/$1.tsp"
}

new_york() {
    graph ny gm-convert "$NEW_YORK"
}

answer() {
    jq -r "$1" "$WORK/out"
}

# excess NAME P COST: per cent above the published optimum.
excess() {
    awk -v name="$1" -v p="$2" -v cost="$3" '$1 == name && $2 == p { print 100 * (cost / $3 - 1) }' "$DATA/optima.tsv"
}

# solve_points NAME P OPTION...: as measure, and sets EXCESS.
solve_points() {
    measure gm-solve -p "$2" --all "${@:3}" "$(tsplib "$1")"
    EXCESS=$(excess "$1" "$2" "$(answer .cost)")
}

orlib() {
    local work="p sites: OR-Library pmed1–40" number optima=0 proven=0 seconds=0
    has_data "$work" || return 0
    for number in {1..40}; do
        measure gm-solve --all "$(graph "pmed$number" gm-convert --from orlib "$DATA/orlib/pmed$number.txt")"
        seconds=$(calc "$seconds + $ELAPSED")
        optima=$(calc "$optima + ($(excess "pmed$number" "$(answer .p)" "$(answer .cost)") == 0)")
        proven=$((proven + $(answer 'if .optimal then 1 else 0 end')))
    done
    row "$work" "$optima optima, $proven of them proven, in $(calc "$seconds" %.1f) s" "all 40 in ≤ 18 s" \
        "$optima == 40 && $seconds <= 18"
}

popstar_rows() {
    local work="p sites: the eight TSPLIB rows measured for POPSTAR" pair mean=0 seconds=0
    has_data "$work" || return 0
    for pair in rl1304:{10,100} fl1400:{50,300} pcb3038:{10,100,500} rl5934:200; do
        solve_points "${pair%:*}" "${pair#*:}"
        mean=$(calc "$mean + $EXCESS / 8")
        seconds=$(calc "$seconds + $ELAPSED")
    done
    row "$work" "mean $(calc "$mean" %.4f)% above in $(calc "$seconds" %.1f) s" "≤ 0.03% in ≤ 32 s" \
        "$mean <= 0.03 && $seconds <= 32"
}

# fasterpam_run NAME P: prints its cost and its seconds, of which making the distance matrix is no part.
fasterpam_run() {
    awk '/NODE_COORD_SECTION/ { on = 1; next } on && NF == 3 { print $2, $3 }' "$DATA/tsplib/$1.tsp" >"$WORK/xy"
    Rscript - "$WORK/xy" "$2" <<'R'
arguments <- commandArgs(trailingOnly = TRUE)
distances <- floor(dist(read.table(arguments[1])))
set.seed(1)
seconds <- system.time(fit <- cluster::pam(distances, as.integer(arguments[2]), variant = "faster"))[["elapsed"]]
cat(sprintf("%.0f %.3f\n", sum(apply(as.matrix(distances)[, fit$id.med], 1, min)), seconds))
R
}

fasterpam() {
    local work p cost seconds theirs
    for p in 100 500; do
        work="p sites: pcb3038, p = $p, one thread, in FasterPAM's time"
        has_data "$work" || continue
        Rscript -e 'library(cluster)' &>/dev/null || { skipped "$work" "needs R's cluster" && continue; }
        read -r cost seconds < <(fasterpam_run pcb3038 "$p")
        theirs=$(excess pcb3038 "$p" "$cost")
        solve_points pcb3038 "$p" -j 1 --time-limit "$seconds"
        row "$work" "$(calc "$EXCESS" %.3f)% above; FasterPAM $(calc "$theirs" %.2f)% in $(calc "$seconds" %.2f) s" \
            "under half of its excess" "$EXCESS < $theirs / 2"
    done
}

usa() {
    local work p
    for p in 100 1000; do
        work="p sites: usa13509, p = $p"
        has_data "$work" || continue
        solve_points usa13509 "$p"
        row "$work" "$(calc "$EXCESS" %.4f)% above in $(calc "$ELAPSED" %.1f) s" "≤ 0.2% in 60 s" \
            "$EXCESS <= 0.2 && $ELAPSED <= 60"
    done
}

san_francisco() {
    local work="p sites: San Francisco cost table, p = 4"
    has_data "$work" || return 0
    measure gm-solve -p 4 --all "$(graph san-francisco gm-convert "$DATA"/tables/SF_network_*.csv 2>/dev/null)"
    row "$work" "$(calc "$(answer .cost)" %.4f) at $(answer '.sites | sort | join(", ")')" "spopt's 2848268129.7145" \
        "($(answer .cost) - 2848268129.7145) ^ 2 < 1e-6"
}

# gap_row WORK PER_CENT SECONDS GIGABYTES: reports the last answer's proven gap.
gap_row() {
    local gap
    gap=$(answer '100 * (1 - (.bound // 0) / .cost)')
    row "$1" "proven gap $(calc "$gap" %.3f)% in $(calc "$ELAPSED" %.0f) s, $PEAK_MB MB" "≤ $2% in $3 s and $4 GB" \
        "$gap <= $2 && $ELAPSED <= $3 && $PEAK_MB <= $4 * 1000"
}

city_customers() {
    local work="p sites: New York, 5,000 weighted customers, p = 50"
    has_data "$work" || return 0
    gm-gen queries "$(new_york)" -n 1 -m 5000 --weights 1:100 -p 50 >"$WORK/city.json"
    measure gm-solve "$(new_york)" "$WORK/city.json"
    gap_row "$work" 0.5 60 2
}

city_many_sites() {
    local work="p sites: New York, every node, p = 1,000"
    has_data "$work" || return 0
    measure gm-solve -p 1000 --all "$(new_york)"
    gap_row "$work" 2 300 4
}

city_few_sites() {
    local work p
    for p in 10 100; do
        work="p sites: New York, every node, p = $p"
        has_data "$work" || continue
        measure gm-solve -p "$p" --all "$(new_york)"
        row "$work" "$(answer .cost) in $(calc "$ELAPSED" %.0f) s, $PEAK_MB MB" "60 s and 1 GB" \
            "$ELAPSED <= 60 && $PEAK_MB <= 1000"
    done
}

tenfold() {
    local work p cost above
    for p in 10 100; do
        work="p sites: New York, every node, p = $p, against a 600 s limit"
        [[ ${ONLY:-} == *tenfold* ]] || { skipped "$work" "needs ONLY=tenfold" && continue; }
        has_data "$work" || continue
        cost=$(gm-solve -p "$p" --all "$(new_york)" | jq .cost)
        measure gm-solve -p "$p" --all --time-limit 600 --seed 2 "$(new_york)"
        above=$(calc "100 * ($cost / $(answer .cost) - 1)")
        row "$work" "$(calc "$above" %.3f)% above what $(calc "$ELAPSED" %.0f) s found" "≤ 1%" "$above <= 1"
    done
}

# Quality against time, to choose a method by.
methods() {
    local method measured p
    has_data "p sites: every method" || return 0
    for method in random greedy neighborhood exchange best-exchange anneal concentrate lagrange auto; do
        measured=
        for p in 10 100 500; do
            solve_points pcb3038 "$p" -a "$method"
            measured+="${measured:+; }$(calc "$EXCESS" %.3f)% in $(calc "$ELAPSED" %.2f) s"
        done
        row "p sites: $method on pcb3038, above the optimum at p = 10; 100; 500" "$measured"
    done
}

parts orlib popstar_rows fasterpam usa san_francisco methods city_customers city_many_sites city_few_sites tenfold
