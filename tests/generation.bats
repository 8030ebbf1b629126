#!/usr/bin/env bats
# Few sites among very many nodes, where the candidates are generated.
load common

# 6,000 nodes and 400 customers make balls large enough for generation, where the graph has an index.
town() {
    gm-gen geometric 6000 >plain.gmg
    gm-convert --index plain.gmg >town.gmg
    gm-gen queries plain.gmg -n 1 -m 400 --weights 1:100 -p 3 >town.json
}

# bats test_tags=sanitize
@test "candidate generation agrees with brute force" {
    "$GM_BUILD/unit/generation_test"
}

# bats test_tags=sanitize
@test "regions agree with brute force, and with a proof of the whole" {
    "$GM_BUILD/unit/regions_test"
}

@test "zones do not take a cost of 1 for the least" {
    gm-gen grid 1 5 --lengths 1:1 >line.gmg
    export GM_TUNING=generation_entries=-1,generation_batches=0,batch_per_site=0,batch_extra=1,zone_entries=0
    same "$(gm-exact --cover 9 line.gmg -e '{"customers":"all","site_cost":{"1":1,"2":1,"3":1,"4":1}}' |
        jq -c '[.sites, .cost, .optimal]')" '[["5"],0,true]'
}

@test "generation proves what balls do, in memory that would not hold them" {
    town
    local best
    best=$(gm-exact plain.gmg town.json | jq -c '[(.cost | round), .optimal]')
    for graph in town.gmg plain.gmg; do
        same "$(gm-exact --memory 4M "$graph" town.json | jq -c '[(.cost | round), .optimal]')" "$best"
    done
}

@test "auto, lagrange and lp have a close bound from generated candidates" {
    town
    local best
    best=$(gm-exact town.gmg town.json | jq .cost)
    { gm-solve town.gmg town.json && gm-solve -a lagrange town.gmg town.json && gm-exact -a lp town.gmg town.json; } |
        jq -se --argjson best "$best" \
            'length == 3 and all(.bound <= $best * (1 + 1e-9) and .bound > 0.99 * $best and .cost < 1.001 * $best)'
}

@test "generation does not depend on the threads or on vector code" {
    town
    local one
    one=$(gm-solve -j1 town.gmg town.json | jq -c 'del(.seconds)')
    same "$(gm-solve -j3 town.gmg town.json | jq -c 'del(.seconds)')" "$one"
    same "$(GM_PORTABLE=1 gm-solve -j2 town.gmg town.json | jq -c 'del(.seconds)')" "$one"
}

@test "a tour with generated candidates has the optimum at each p" {
    town
    same "$(gm-tour --max-p 3 town.gmg town.json | jq -c '[.p, (.cost | round), .optimal]')" \
        "$(for p in 3 2 1; do jq -c ".p = $p" town.json; done | gm-exact town.gmg | jq -c '[.p, (.cost | round), .optimal]')"
}

@test "a tour with --gap goes on past answers that are not proven" {
    gm-gen grid 14 14 >grid.gmg
    gm-tour --all --min-p 9 --max-p 14 --gap 0.1 grid.gmg |
        jq -se 'map(.p) == [14,13,12,11,10,9] and all(.bound >= 0.9 * .cost and .stop == "done") and any(.[:-1][]; .optimal | not)'
}

@test "greedy opens the same sites through an index" {
    town
    same "$(gm-solve -a greedy town.gmg town.json | jq -c .sites)" "$(gm-solve -a greedy plain.gmg town.json | jq -c .sites)"
}
