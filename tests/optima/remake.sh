#!/usr/bin/env bash
# Usage: tests/optima/remake.sh [FOLDER]
# Writes the inputs and the queries of tests/data/optima, each query with the optimum that CBC proves. It runs no program
# of gm's, so that the two cannot share a fault. To add a query, add it to questions.jq.
set -euo pipefail
shopt -s inherit_errexit
export LC_ALL=C
here=$(cd "$(dirname "$0")" && pwd)
folder=${1:-$here/../data/optima}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# facts QUERY GRAPH: the query as lines of words, for model.awk.
facts() {
    jq -r --rawfile all "$work/$2.customers" '
        (if .customers == "all" then $all | split("\n")[:-1] else .customers end) as $names
        | (range($names | length) as $i | "customer \($names[$i]) \(.weights[$i] // 1) \(.customer_load[$i] // .weights[$i] // 1)"),
          (("candidates", "fixed") as $key | "\($key) \(.[$key][]?)"),
          (to_entries[] | .key as $key | .value | (scalars | "field \($key) \(.)"),
              (objects | to_entries[] | "by_site \($key) \(.key) \(.value)"))' <<<"$1"
}

# solve QUERY GRAPH: prints the optimum, or "infeasible".
solve() {
    facts "$@" | awk -f "$here/model.awk" "$work/$2.distances" - >"$work/model.lp"
    rm -f "$work/solution"
    cbc "$work/model.lp" solve solution "$work/solution" >"$work/log" </dev/null
    awk '/^Optimal/ { print $NF; exit } /^(Integer i|I)nfeasible/ { print "infeasible"; exit } { exit 1 }' "$work/solution"
}

# worst_trip QUERY GRAPH: bisects for the least distance within which p sites cover everyone.
worst_trip() {
    local radii low=0 high middle result
    mapfile -t radii < <(awk '$1 == "trip" { print $4 }' "$work/$2.distances" | sort -gu)
    high=${#radii[@]}
    while ((low < high)); do
        middle=$(((low + high) / 2))
        result=$(solve "$(jq -c ". + {minimize: \"sites\", within: ${radii[middle]}}" <<<"$1")" "$2")
        if [[ $result == infeasible ]]; then low=$((middle + 1)); else high=$middle; fi
    done
    echo "${radii[low]}"
}

for graph in streets arcs points table; do
    awk -v name=$graph -f "$here/inputs.awk" >"$folder/$graph.csv"
    awk -F , -v name=$graph -f "$here/distances.awk" "$folder/$graph.csv" >"$work/$graph.distances"
    awk '$1 == "trip" && !seen[$2]++ { print $2 }' "$work/$graph.distances" >"$work/$graph.customers"
done

jq -nc -f "$here/questions.jq" | while read -r query; do
    method=solve
    [[ $query != *'"minimize":"worst"'* ]] || method=worst_trip
    optimum=$("$method" "$query" "$(jq -r .graph <<<"$query")")
    echo "$(jq -r .id <<<"$query"): $optimum" >&2
    jq -c --argjson optimum "$optimum" '{id, graph, $optimum} + .' <<<"$query"
done >"$work/queries.jsonl"
mv "$work/queries.jsonl" "$folder"
