#!/usr/bin/env bats
load common

shape() {
    gm-gen "$@" | gm-convert --info - | jq -c '[.space, .nodes, .edges, .components]'
}

@test "graphs have the sizes asked for, and networks are connected" {
    same "$(shape grid 3 4)" '["network",12,17,1]'
    same "$(shape random 50 200)" '["network",50,200,1]'
    same "$(shape random 6 15)" '["network",6,15,1]'
    same "$(shape tree 1)" '["network",1,0,1]'
    same "$(shape tree 40)" '["network",40,39,1]'
    same "$(shape geometric 3000 | jq -c '[.[1], .[3]]')" '[3000,1]'
    same "$(shape points 9)" '["points",9,0,1]'
}

@test "lengths keep to their range, whole unless written with a point" {
    same "$(gm-gen grid 20 20 --lengths 3:5 | gm-convert --to edges | cut -f3 | sort -u | xargs)" "3 4 5"
    same "$(gm-gen grid 9 9 --lengths 1.0:2 | gm-convert --to edges | awk '$3 > 1 && $3 < 2' | wc -l)" 144
}

@test "the seed decides, and defaults to 1" {
    gm-gen random 99 300 >default.gmg
    gm-gen random 99 300 --seed 1 | cmp - default.gmg
    run -1 cmp -s default.gmg <(gm-gen random 99 300 --seed 2)
}

@test "--near and --hops draw distinct customers from one neighbourhood" {
    gm-gen grid 1 1000 --lengths 1:1 >path.gmg
    for option in --near --hops; do
        same "$(gm-gen queries path.gmg -n 50 -m 5 $option 9 |
            jq -s 'map(.customers | map(tonumber) | (unique | length) == 5 and max - min <= 8) | all and length == 50')" true
    done
}

@test "plain and JSON queries are the same problems" {
    gm-gen grid 20 20 >map.gmg
    problems() { gm-gen queries map.gmg -n 9 -m 4 --weights 1:5 "$@" | gm-solve map.gmg | jq .problem; }
    same "$(problems --plain)" "$(problems)"
    same "$(gm-gen queries map.gmg -n 1 -m 4 -p 3 | jq .p)" 3
}

@test "a name that plain text cannot hold makes that record JSON" {
    printf 'from,to\nHigh Street,Low Road\n' | gm-convert >town.gmg
    same "$(gm-gen queries town.gmg -n 1 -m 2 --plain | gm-exact town.gmg | jq .cost)" 1
    printf 'from,to\n"[{x","["\n' | gm-convert >brackets.gmg
    same "$(gm-gen queries brackets.gmg -n 9 -m 1 --plain | gm-exact brackets.gmg | jq .cost | uniq)" 0
}

@test "impossible requests are usage errors" {
    gm-gen tree 5 >tree.gmg
    fails 2 'take from 4 to 10 edges' gm-gen random 5 11
    fails 2 'grid takes ROWS COLUMNS' gm-gen grid 5
    fails 2 'at most 2000000000 nodes' gm-gen grid 100000 100000
    fails 2 "more than the graph's 5 customers" gm-gen queries tree.gmg -n 1 -m 6
    fails 2 'LOW:HIGH' gm-gen tree 5 --lengths 9:1
}
