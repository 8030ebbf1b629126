#!/usr/bin/env bats
load common

DASKIN_BEST='[0,60,210,366,531,747,1083,1444,1884,2438,3145,4772]'
DASKIN='{"customers":["A","B","C","D","E","F","G","H","I","J","K","L"],"weights":[15,10,12,18,5,24,11,16,13,22,19,20]}'

daskin() {
    printf '%s %s %s\n' A B 15 A E 24 A G 18 B C 22 C D 18 C E 16 C I 20 D F 12 E G 25 E H 12 E I 24 F I 12 F L 22 \
        G H 15 G J 22 H I 30 H K 25 I K 19 I L 19 J K 19 K L 21 | gm-convert --from edges >daskin.gmg
}

# Each customer has two sites of a triangle, so half of all six sites serves everyone, but no three sites do.
two_triangles() {
    printf '%s\n' customer,site,cost a,A,0 a,B,0 b,B,0 b,C,0 c,C,0 c,A,0 d,D,0 d,E,0 e,E,0 e,F,0 f,F,0 f,D,0 |
        gm-convert --from costs >triangles.gmg
}

# Far too hard to prove.
hard() {
    gm-gen random 1000 20000 --lengths 50:100 >hard.gmg
}

# bats test_tags=sanitize
@test "the exact method, the relaxation and the tour agree with brute force" {
    "$GM_BUILD/unit/proof_test"
}

# bats test_tags=sanitize
@test "fixing, pruning and branching lose no good choice" {
    "$GM_BUILD/unit/branch_test"
}

# bats test_tags=sanitize
@test "cuts raise the bound, and cut off no choice" {
    "$GM_BUILD/unit/cuts_test"
}

# bats test_tags=sanitize
@test "the Lagrangian bound is safe and tight, also with parallel sums and an active set" {
    "$GM_BUILD/unit/bound_test"
}

# bats test_tags=sanitize
@test "nonsense from Clp proves nothing false" {
    "$GM_BUILD/unit/faulty_clp_test"
}

@test "gm-exact and gm-tour both give Daskin's table" {
    daskin
    for p in {12..1}; do gm-exact -p "$p" -e "$DASKIN" daskin.gmg; done >exact
    gm-tour -e "$DASKIN" daskin.gmg >tour
    same "$(jq -sc 'map(select(.optimal and .bound == .cost) | .cost)' exact)" "$DASKIN_BEST"
    same "$(jq -sc 'map(select(.optimal and .bound == .cost) | .cost)' tour)" "$DASKIN_BEST"
    same "$(jq -sc 'map(.problem)' tour)" "$(jq -sc 'map(.problem)' exact)"
    same "$(jq -sc 'map(.lambda) | .[:5]' tour)" '[0,60,150,156,165]'
}

@test "--min-p, --max-p and -p choose a part of the tour" {
    daskin
    same "$(gm-tour --min-p 3 --max-p 5 -e "$DASKIN" daskin.gmg | jq -sc 'map([.p, .cost])')" \
        '[[5,1444],[4,1884],[3,2438]]'
    same "$(gm-tour -p 2 -e "$DASKIN" daskin.gmg | jq -c '[.p, .cost]')" '[2,3145]'
    same "$(gm-tour --min-p 11 --max-p 99 -e "$DASKIN" daskin.gmg | jq -sc 'map(.p)')" '[12,11]'
    same "$(gm-tour -e 'A F K' daskin.gmg | jq -sc 'map(.p)')" '[3,2,1]'
    same "$(gm-tour -e '{"customers":["A","K"],"fixed":["D","E"],"p":1}' daskin.gmg | jq -sc 'map(.p)')" '[4,3,2]'
}

@test "a fractional relaxation shows in -a lp and in the tour" {
    two_triangles
    local query='{"customers":"all","cutoff":10}'
    same "$(gm-exact -a lp -p 3 -e "$query" triangles.gmg | jq -c '[.bound, .cost, .optimal, .open]')" \
        '[0,10,false,{"A":0.5,"B":0.5,"C":0.5,"D":0.5,"E":0.5,"F":0.5}]'
    same "$(gm-tour --max-p 4 -e "$query" triangles.gmg | jq -sc 'map([.p, .cost, .filled])')" \
        '[[4,0,null],[3,10,true],[2,20,null],[1,40,null]]'
    same "$(gm-tour --max-p 4 --fractional -e "$query" triangles.gmg |
        jq -c 'select(.open) | [.p, .cost, .lambda, .sites, (.open | add)]')" '[3,0,0,null,3]'
}

@test "a tour ends with an error where p is too few to serve everyone" {
    two_triangles
    fails 1 'too few to serve everyone' gm-tour --all triangles.gmg
    same "$(jq -sc 'map(if .error then "error" else .p end)' <<<"$output")" '[6,5,4,"error"]'
    gm-tour --all --min-p 4 triangles.gmg
}

@test "gm-tour refuses what it cannot tour, and goes on to the next record" {
    daskin
    fails 2 '--min-p is more than --max-p' gm-tour --min-p 3 --max-p 2 --all daskin.gmg
    fails 2 '-p is short for' gm-tour -p 3 --max-p 4 --all daskin.gmg
    fails 1 'more than the 12 candidates' gm-tour --min-p 13 --all daskin.gmg
    fails 1 '2 fixed sites are more than' gm-tour --max-p 1 -e '{"customers":"all","fixed":["A","B"]}' daskin.gmg
    fails 1 'radius' gm-tour -e '{"customers":"all","alpha":1}' daskin.gmg
    fails 1 'no node named "Z"' gm-tour -e Z -e 'A B' daskin.gmg
    same "$(jq -sc 'map(.cost)' <<<"$output")" '[null,0,15]'
}

# bats test_tags=sanitize
@test "answers are the same on any number of threads, and Clp prints nothing" {
    gm-gen grid 12 12 --lengths 1:2 >grid.gmg
    gm-gen random 250 2500 --lengths 1:100 >random.gmg
    for threads in 1 4; do
        {
            gm-tour -j "$threads" --all --min-p 15 --max-p 22 --fractional grid.gmg
            gm-tour -j "$threads" --all --min-p 7 --max-p 10 random.gmg
            gm-exact -j "$threads" --all -p 8 random.gmg
        } 2>>errors | jq -c 'del(.seconds)' >"answers-$threads"
    done
    cmp answers-1 answers-4
    empty "$(cat errors)"
    same "$(jq -s 'any(.filled)' answers-1)" true
}

@test "--warm never ends worse than the sites it was given" {
    daskin
    same "$(gm-solve -a greedy -p 4 -e "$DASKIN" daskin.gmg | gm-exact --warm daskin.gmg |
        jq -c '[.earlier[0].cost, .cost, .optimal]')" '[2157,1884,true]'
    same "$(gm-exact -p 4 -e "$DASKIN" daskin.gmg | gm-exact --warm --gap 0.9 daskin.gmg | jq .cost)" 1884
}

@test "a gap, a time limit and a lack of memory each leave sites and a bound" {
    hard
    local summary='[.stop, .optimal, (.sites | length), .bound < .cost]'
    gm-exact --all -p 20 --gap 0.1 hard.gmg >answer
    same "$(jq -c "$summary + [.bound >= 0.9 * .cost]" answer)" '["done",false,20,true,true]'
    same "$(gm-exact --all -p 20 --time-limit 0.3 hard.gmg | jq -c "$summary")" '["time",false,20,true]'
    same "$(gm-exact --all -p 20 --memory 1M hard.gmg | jq -c "$summary")" '["memory",false,20,true]'
    same "$(gm-tour --all --max-p 20 --time-limit 0.3 hard.gmg | jq -c "$summary")" '["time",false,20,true]'
}

@test "a proof ends where huge costs stand for no service" {
    printf '%s\n' ,A,B,C,D,E a,1,1e18,9,1e30,7 b,5,1e18,2,2,1e30 c,2,5,1e30,8,1e30 d,1e30,1e30,1e18,7,8 \
        e,1e30,1e30,0,1e30,1 | gm-convert --from matrix >huge.gmg
    same "$(gm-exact --all -p 2 --time-limit 60 huge.gmg | jq -c '[.sites, .cost, .optimal]')" '[["A","E"],17,true]'
}

@test "Ctrl-C leaves sites and a bound" {
    hard
    run --separate-stderr timeout --foreground -s INT 2 gm-exact -j 1 --all -p 40 hard.gmg
    same "$(jq -c '[.stop, (.sites | length), .bound < .cost]' <<<"$output")" '["signal",40,true]'
}

@test "the relaxations and optima of OR-Library problems are the published ones" {
    needs_data
    for number in 1 2 3 6; do
        gm-convert --from orlib "$DATA/orlib/pmed$number.txt" >pmed.gmg
        gm-exact -a lp --all pmed.gmg | gm-exact pmed.gmg
    done >answers
    same "$(jq -sc 'map([.earlier[0].bound, .bound])' answers)" '[[5819,5819],[4088.5,4093],[4240.5,4250],[7783.5,7824]]'
}

@test "TSPLIB optima are proven" {
    needs_data
    gm-convert --round floor "$DATA/tsplib/rl1304.tsp" >rl1304.gmg
    same "$(for p in 50 100 300; do gm-exact --all -p "$p" rl1304.gmg; done | jq -sc 'map(select(.optimal) | .cost)')" \
        '[795012,491639,177326]'
}

@test "a tour's lambda never falls, and is left out where rounding has blurred it" {
    gm-convert --from edges --directed "$ROOT/tests/data/cases/tour-lambda/e.txt" >g.gmg
    same "$(gm-tour --max-p 5 g.gmg "$ROOT/tests/data/cases/tour-lambda/q.json" | jq -sc 'map(.lambda)')" \
        '[null,null,null,null,2999958000000000]'
}
