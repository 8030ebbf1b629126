#!/usr/bin/env bats
# The worst trip and the fewest sites.
load common

# Five towns along a road, at 0, 2, 5, 25 and 26.
road() {
    printf 'a b 2\nb c 3\nc d 20\nd e 1\n' | gm-convert --from edges >road.gmg
}

# Far too hard to prove at p = 20, or within 100.
hard() {
    gm-gen random 1000 20000 --lengths 50:100 >hard.gmg
}

brief() {
    jq -c '[.cost, .bound, .optimal, (.sites | sort)]'
}

# bats test_tags=sanitize
@test "both objectives agree with brute force" {
    "$GM_BUILD/unit/cover_test"
}

# bats test_tags=sanitize
@test "the reductions, the bound, the tree and the local search agree with enumeration" {
    "$GM_BUILD/unit/covering_test"
}

@test "more work never gives a worse cost or bound, and more threads give the same" {
    "$GM_BUILD/unit/more_work_test"
}

@test "the worst trip ignores weights, but ties go to the least total distance" {
    road
    for program in gm-solve gm-exact; do
        same "$($program road.gmg -e '{"customers":["a","b","c","d","e"],"weights":[99,1,1,1,2],"p":2,"minimize":"worst"}' | brief)" \
            '[3,3,true,["b","e"]]'
    done
}

@test "of the sites that cover the most, those with the least total distance are chosen" {
    road
    local query='{"customers":["a","b","c","d","e"],"weights":[1,1,9,1,2]}'
    for program in gm-solve gm-exact gm-tour; do
        same "$($program -p 2 --cover 30 road.gmg -e "$query" | brief)" '[0,0,true,["c","e"]]'
        # From c the total would be less, but a would be outside.
        same "$($program -p 2 --cover 3 road.gmg -e "$query" | brief)" '[0,0,true,["b","e"]]'
        # Nobody can cover a, and that must not stop the swaps.
        same "$($program -p 2 --cover 4 road.gmg -e "$(jq -c '.candidates = ["c", "d", "e"]' <<<"$query")" | brief)" \
            '[1,1,true,["c","e"]]'
    done
}

@test "a tie is broken by a far swap too, where the balls would be too large to fill" {
    seq 0 29 | awk '{ print $1, $1 + 1, 1 }' | gm-convert --from edges >line.gmg
    local query='{"customers":["0","30"],"weights":[1,9],"candidates":["1","15","30"],"fixed":["15"],"p":2,"sites":["1","15"]}'
    same "$(GM_TUNING=tie_candidates=0,tie_ball_ticks=0 gm-solve --warm --cover 20 line.gmg -e "$query" | brief)" \
        '[0,0,true,["15","30"]]'
}

@test "Baltimore closes the same two stations whatever the seed, with or without the exact search" {
    needs_data
    zcat "$DATA/ties/baltimore.json.gz" >query
    for candidates in 0 40; do
        for seed in 1 2 3 4; do
            same "$(GM_TUNING=tie_candidates=$candidates gm-solve --seed $seed -p 8 --cover 4min "$DATA/ties/baltimore.gmg" query |
                jq -c '[.cost, .candidates - .sites]')" '[132,["Baltimore Fire Station 27","Baltimore City Fire Station 26"]]'
        done
    done
}

@test "maximal covering and a share in rounds agree with the proofs, for each kind of distance" {
    local metric question
    for metric in EUC_2D MAN_2D MAX_2D GEO; do
        awk -v metric=$metric 'BEGIN {
            print "DIMENSION: 300\nEDGE_WEIGHT_TYPE: " metric "\nNODE_COORD_SECTION"
            scale = metric == "GEO" ? 0.005 : 1
            for (i = 1; i <= 300; i++) print i, scale * (i * 37 % 101), scale * (i * i % 89)
        }' | gm-convert --from tsplib >points.gmg
        for question in "-p 3 --cover 25" "--minimize sites --within 30 --cover-share 0.7" "--minimize worst -p 6"; do
            # shellcheck disable=SC2086 # it holds several words
            same "$(GM_TUNING=few_pairs=0,scanned_ball=0,least_groups=50 gm-exact --all $question points.gmg | jq -c '[.cost, .optimal]')" \
                "$(gm-exact --all $question points.gmg | jq -c '[.cost, true]')"
        done
    done
}

@test "the fewest sites count the fixed ones, and the answer has no p" {
    road
    same "$(gm-exact --all --minimize sites --within 3 road.gmg | jq -c '[.cost, .optimal, has("p")]')" '[2,true,false]'
    same "$(gm-solve road.gmg -e '{"customers":"all","minimize":"sites","within":3,"fixed":["a"]}' | jq .cost)" 3
    same "$(gm-solve --all --minimize sites --within 3 --cover-share 0.6 road.gmg | brief)" '[1,1,true,["b"]]'
}

@test "a decimal path that ends right on the threshold is within it, from either end" {
    printf 'a b 0.1\nb c 0.2\nc d 0.3\n' | gm-convert --from edges >tenths.gmg
    for site in a d; do
        same "$(gm-exact tenths.gmg -e '{"customers":"all","minimize":"sites","within":0.6,"candidates":["'$site'"]}' | jq .cost)" 1
    done
    gm-exact tenths.gmg -e '{"customers":"all","minimize":"worst","p":1,"candidates":["a","d"]}' | jq -e .optimal
}

@test "so is a path of whole lengths that are too large to add exactly" {
    printf 'a b 9007199254740992\nb c 3\nc d 3\n' | gm-convert --from edges >road.gmg
    for ends in '"customers":["a"],"candidates":["d"]' '"customers":["d"],"candidates":["a"]'; do
        same "$(gm-exact road.gmg -e "{$ends,\"within\":9007199254740998}" | jq .optimal)" true
    done
}

@test "without an answer, the error names the customers and the least within" {
    road
    error() { exits 1 gm-exact "$@" 2>/dev/null | jq -r .error; }
    query='{"customers":"all","minimize":"sites","within":4,"candidates":["a"]}'
    same "$(error road.gmg -e "$query")" \
        'no candidate is within 4 of "c", "d" and "e"; the least "within" that would do is 26'
    has "$(error --cover-share 0.6 road.gmg -e "$query")" 'the least "within" that would do is 5'
    printf 'a b 1\nc d 1\n' | gm-convert --from edges >apart.gmg 2>/dev/null
    has "$(error apart.gmg -e "$query")" 'no candidate can serve "c" and "d" at any "within"'
    has "$(error --all --minimize worst -p 1 apart.gmg)" 'p = 1 is too few to serve everyone; one try leaves out "'
}

@test "given scores the record's sites, or says whom they leave out" {
    road
    same "$(gm-solve -a given road.gmg -e '{"customers":"all","minimize":"worst","p":2,"sites":["a","d"]}' | jq .cost)" 5
    query='{"customers":"all","minimize":"sites","sites":["a","d"]}'
    same "$(gm-solve -a given --within 5 road.gmg -e "$query" | jq .cost)" 2
    fails 1 'no given site is within 4 of "c"; the least "within" that would do is 5' \
        gm-solve -a given --within 4 road.gmg -e "$query"
    fails 1 'greedy does not solve "minimize":"worst"' gm-solve -a greedy --all --minimize worst -p 2 road.gmg
}

@test "gm-tour gives the worst trip at each p, and refuses what has no p" {
    road
    same "$(gm-tour --all --minimize worst road.gmg | jq -c '[.p, .cost, .optimal]' | xargs)" \
        '[5,0,true] [4,1,true] [3,2,true] [2,3,true] [1,21,true]'
    fails 1 'has no p to vary' gm-tour --all --minimize sites --within 3 road.gmg
    fails 1 'leave out --fractional' gm-tour --all --minimize worst --fractional road.gmg
}

@test "limits end a hard problem with true sites and a bound, and a warm start is kept" {
    hard
    for limit in "time --time-limit 0.2" "memory --memory 200K" "done --gap 0.8 --time-limit 60"; do
        for question in "--minimize worst -p 20" "--minimize sites --within 100"; do
            # shellcheck disable=SC2086 # both hold several words
            gm-exact --all $question ${limit#* } hard.gmg >answer
            jq -e --arg stop "${limit%% *}" '.stop == $stop and (.optimal | not) and .bound < .cost' answer
            same "$(gm-solve -a given hard.gmg answer | jq .cost)" "$(jq .cost answer)"
            (($(gm-solve --warm --time-limit 0.001 hard.gmg answer | jq .cost) <= $(jq .cost answer)))
        done
    done
}

@test "first sites take few searches where each round would add only one" {
    seq 4000 | awk '{ print 0, $1, 1 + $1 % 9 }' | gm-convert --from edges >star.gmg
    seq 4000 | awk '{ print $1, $1 + 1, 9 }' | gm-convert --from edges --directed >chain.gmg
    for query in 'star.gmg --minimize worst -p 2000' 'star.gmg --within 3 --site-cost 9' \
        'chain.gmg --minimize sites --within 8 --cover-share 0.9'; do
        read -ra words <<<"$query"
        gm-solve -v --all --time-limit 0 "${words[@]}" 2>log | jq -e .sites >/dev/null
        [ "$(grep -oE '[0-9]+ nodes' log | tr -dc 0-9)" -lt 600000 ]
    done
}

@test "gm-solve ends where the rows for a share do not fit in memory" {
    awk 'BEGIN {
        print "customer,site,cost"
        for (i = 0; i < 1200; i++) for (k = 0; k < 20; k++) print "c" i ",s" int(i / 300) "-" k ",1"
    }' | gm-convert --from costs >groups.gmg
    timeout -s KILL 20 gm-solve --all --minimize sites --within 1 --cover-share 0.9999 --memory 500K groups.gmg |
        jq -e '.cost == 4 and .stop == "memory"'
}

@test "the answers do not depend on the threads" {
    gm-gen geometric 1500 >towns.gmg
    for question in "--minimize worst -p 12" "--minimize worst -p 150"; do
        # shellcheck disable=SC2086 # it holds several words
        same "$(gm-exact -j1 --all $question towns.gmg | brief)" "$(gm-exact -j3 --all $question towns.gmg | brief)"
    done
}

@test "the published radii of OR-Library and TSPLIB, and spopt's figures for San Francisco" {
    needs_data
    radius() { awk -v name="$1" -v p="$2" '$1 == name && (!p || $2 == p) { print $3 }' "$ROOT/tests/bench/optima/pcenter.tsv"; }
    for name in pmed1 pmed10 pmed22 pmed40; do
        same "$(gm-convert --from orlib "$DATA/orlib/$name.txt" | gm-exact --all --minimize worst - | jq -c '[.cost, .optimal]')" \
            "[$(radius "$name" 0),true]"
    done
    gm-convert --round none "$DATA/tsplib/u1060.tsp" | gm-exact --all --minimize worst -p 20 - |
        jq -e ".optimal and (.cost - $(radius u1060 20) | fabs) < 0.01"
    gm-convert "$DATA"/tables/SF_network_*.csv >sf.gmg
    gm-exact --all --minimize sites --within 5000 sf.gmg | jq -e '.optimal and .cost == 8'
    gm-solve --all --minimize worst -p 4 sf.gmg | jq -e '.optimal and (.cost - 7403.0638 | fabs) < 1e-4'
}
