#!/usr/bin/env bats
# Problems of every model that are too large for brute force, with optima from CBC. optima/remake.sh makes them.
# bats file_tags=sanitize
load common

OPTIMA=$ROOT/tests/data/optima

# holds CONDITION PROGRAM NAME: every query of the input NAME gets an answer on graph.gmg that meets the jq condition.
holds() {
    grep -F "\"graph\":\"$3\"" "$OPTIMA/queries.jsonl" >queries
    "$2" graph.gmg queries >answers
    same "$(wc -l <answers)" "$(wc -l <queries)"
    # CBC prints eight decimals.
    empty "$(jq -c "def at_most(a; b): a != null and b != null and a <= b + 1e-8 + 1e-9 * b;
        select(at_most(.optimum; .cost) and at_most(.bound // 0; .optimum) and ($1) | not)
        | {id, method, optimum, cost, bound, optimal}" answers)"
}

# agrees NAME OPTION...: gm-exact proves each optimum, and gm-solve's cost and bound lie on either side of it.
agrees() {
    gm-convert "${@:2}" -o graph.gmg "$OPTIMA/$1.csv"
    holds '.optimal and at_most(.cost; .optimum) and at_most(.optimum; .bound)' gm-exact "$1"
    holds '(.bound or .p == 1) and ((.optimal | not) or at_most(.cost; .optimum))' gm-solve "$1"
}

@test "CBC's optima on an undirected network" {
    agrees streets --from edges
}

@test "CBC's optima on an undirected network with an index" {
    agrees streets --from edges --index
}

@test "CBC's optima on a directed network" {
    agrees arcs --from edges --directed
}

@test "CBC's optima on a directed network with an index" {
    agrees arcs --from edges --directed --index
}

@test "CBC's optima on points" {
    agrees points --from points
}

@test "CBC's optima on a cost table" {
    agrees table --from matrix
}
