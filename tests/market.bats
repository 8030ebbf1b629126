#!/usr/bin/env bats
load common

# a -1- b -1- c -2- d, and e -1- f apart.
setup_road() {
    printf 'a b 1\nb c 1\nc d 2\ne f 1\n' | gm-convert >road.gmg 2>/dev/null
}

# given FIELDS [FLAG...]: the value and the cost, to six places, of a site at a for everyone.
given() {
    gm-solve -a given "${@:2}" road.gmg -e "$(jq -c '.sites //= ["a"] | .customers = "all"' <<<"{$1}")" |
        jq -r '[.value, .cost] | map(. * 1e6 | round / 1e6) | join(" ")'
}

@test "each market rule divides the customers as it is defined" {
    setup_road
    same "$(given '"rival_sites":["c"]' --market nearest)" '1.5 4.5'
    same "$(given '"rival_sites":["c"]' --market power:2)" '1.7 4.3' # 1 + 1/2 + 0 + 1/5
    same "$(given '"rival_sites":["c","c"]' --market power:1 --attraction 2)" '1.833333 4.166667'
    same "$(given '"rival_sites":["c"],"rival_attraction":[3],"site_attraction":{"a":3}' --market power:1)" \
        '1.833333 4.166667'
    same "$(given '"rival_sites":["a"],"rival_attraction":[3]' --market exp:1e-9)" '1 5'
    same "$(given '"rival_sites":["e"]' --market exp:1 --within 2)" '3 3'
}

@test "--backup and --busy give the worths of further sites" {
    setup_road
    same "$(given '"p":2,"sites":["a","c"]' --cover 1 --backup 0.25)" '3.25 4.25'
    same "$(given '"p":2,"sites":["a","c"]' --cover 1 --busy 0.5)" '1.75 4.25'
    same "$(gm-solve -a given --cover 1 --busy 0 road.gmg -e '{"customers":["a"],"sites":["a"]}' |
        jq -c .cover_worths)" '[1]'
}

@test "the order of the rivals is no part of the problem, but their attractions are" {
    setup_road
    for rivals in '["b","c"],"rival_attraction":[2,3]' '["c","b"],"rival_attraction":[3,2]' \
        '["c","b"],"rival_attraction":[2,3]' '["c","b"],"rival_attraction":[1,1]' '["b","c"]'; do
        echo '{"customers":"all","sites":["a"],"rival_sites":'"$rivals}"
    done | gm-solve -a given --market power:1 road.gmg | jq .problem >hashes
    same "$(uniq -c hashes | awk '{ print $1 }' | xargs)" '2 1 2'
}

@test "a bad market or bad worths get a clear error" {
    setup_road
    local market='"rival_sites":["c"],"market_rule":"power:2"' cover='"utility":"cover:1"'
    while IFS='|' read -r fields message; do
        fails 1 "$message" gm-solve -a given road.gmg -e '{"customers":"all","sites":["a"],'"$fields}"
    done <<END
"market_rule":"nearest"|"market_rule" needs some "rival_sites"
"market_rule":"nearest","rival_sites":[]|"market_rule" needs some "rival_sites"
"site_attraction":2|"site_attraction" needs some "rival_sites"
"rival_sites":["c"]|"rival_sites" needs a "market_rule"
"rival_sites":["z"],"market_rule":"nearest"|no node named "z"
"rival_sites":["c"],"market_rule":"nearest:2"|must be "nearest", "power:K" or "exp:S"
"rival_sites":["c"],"market_rule":"power"|must be "nearest", "power:K" or "exp:S"
"rival_sites":["c"],"market_rule":"power:0"|the power in the market_rule "power:0" must be above 0
$market,"site_attraction":{"b":0}|each "site_attraction" must be above 0
$market,"site_attraction":1e60|is not between
$market,"rival_attraction":[0]|each "rival_attraction" must be above 0
$market,"rival_attraction":[-1]|attraction 1 of 1 is negative
$market,"rival_attraction":[1,2]|has 2 numbers for 1 rivals
$market,"rival_attraction":2|must be an array
$market,"site_capacity":3|"rival_sites" together with "site_capacity"
$market,"minimize":"worst"|"rival_sites" together with "minimize"
$market,$cover|"rival_sites" together with "utility"
$market,"minimize":"sites","cover_share":0.5|the given sites capture 28.3333% of the weight
"cover_worths":[1,0.5]|needs "utility":"cover:R"
$cover,"cover_worths":[1,2]|must not rise, but 2 follows 1
$cover,"cover_worths":[0]|must be above 0
$cover,"cover_worths":[]|at least one number
$cover,"cover_worths":[1,1],"site_capacity":3|"cover_worths" together with "site_capacity"
$cover,"cover_worths":[1,1],"minimize":"sites"|"cover_worths" together with "minimize"
END
    fails 2 'takes nearest, power:K or exp:S' gm-solve --market huff --all road.gmg
    fails 2 'must be above 0' gm-solve --market exp:0 --all road.gmg
    fails 2 'must be above 0' gm-solve --attraction 0 --all road.gmg
    fails 2 'from 0 to 1' gm-solve --backup 1.5 --all road.gmg
    fails 2 'from 0 to below 1' gm-solve --busy 1 --all road.gmg
    fails 2 'not both' gm-solve --busy 0.1 --backup 0.1 --all road.gmg
}

# bats test_tags=sanitize
@test "every method agrees with brute force, with any limits" {
    "$GM_BUILD/unit/market_test"
}

# A grid with three rivals, on which the proofs must branch.
setup_grid() {
    gm-gen grid 12 12 >grid.gmg
    echo '{"customers":"all","rival_sites":["20","77","130"]}' >market
    echo '{"customers":"all"}' >everyone
}

@test "neither threads nor vector kernels change an answer, with every candidate or with generated ones" {
    setup_grid
    for tuning in '' market_entries=5000,hierarchy_gain=-1,batch_per_site=2,batch_extra=4; do
        export GM_TUNING=$tuning
        for flags in '--market power:2 market' '--market nearest market' '--cover 1500 --busy 0.4 everyone'; do
            # shellcheck disable=SC2086 # the flags are several words
            same "$(gm-exact -j3 -p 3 grid.gmg $flags | jq -c 'select(.optimal) | del(.seconds)' | grep .)" \
                "$(GM_PORTABLE=1 gm-exact -j1 -p 3 grid.gmg $flags | jq -c 'del(.seconds)')"
        done
    done
    has "$(gm-exact -v -p 3 --market exp:900 grid.gmg market 2>&1 >/dev/null)" 'market, with generated candidates'
}

@test "a tour, the fewest sites for a share and gm-ratio agree with gm-exact" {
    setup_grid
    gm-tour --max-p 3 --market exp:900 grid.gmg market >tour
    same "$(jq -c '[.p, .optimal]' tour | xargs)" '[3,true] [2,true] [1,true]'
    share=$(jq 'select(.p == 2) | .value / 144' tour)
    for wanted in "$share:2" "$(jq -n "$share + 1e-6"):3"; do
        same "$(gm-exact --minimize sites --cover-share "${wanted%:*}" --market exp:900 grid.gmg market |
            jq -c '[.cost, .optimal, .value]')" "[${wanted#*:},true,null]"
    done
    fails 1 'no sites capture more than' gm-exact --minimize sites --market exp:900 grid.gmg market
    fails 1 'no fractional stops' gm-tour --fractional --market exp:900 grid.gmg market
    fails 1 'anneal does not solve' gm-solve -a anneal --market exp:900 grid.gmg market
    gm-solve -a greedy -p 3 --market exp:900 grid.gmg market | gm-solve -a given grid.gmg | gm-exact --warm grid.gmg |
        gm-ratio --json --max 1.1 >ratios
    same "$(jq -r .method ratios | sort | xargs)" 'exact given greedy'
}

@test "many candidates at each place do not hold up a proof, and several may open at one" {
    awk 'BEGIN { print "id,x,y"; for (i = 0; i < 300; i++) print i "," i % 15 * 37 % 100 "," (i % 15) ^ 2 * 11 % 100 }' |
        gm-convert >places.gmg
    for row in power:2=83235 exp:15=88090 exp:60=93013; do
        same "$(gm-exact -p 6 --market "${row%=*}" --time-limit 60 places.gmg \
            -e '{"customers":"all","rival_sites":["1","2","3"]}' | jq -c '[(.cost * 1000 | round), .optimal]')" \
            "[${row#*=},true]"
    done
}

@test "a time limit or a signal leaves sites and a bound" {
    gm-gen grid 40 40 >grid.gmg
    local hard=(-p 60 --cover 2000 --busy 0.5 --all grid.gmg)
    same "$(gm-exact --time-limit 0.2 "${hard[@]}" | jq -c '[.stop, (.sites | length), .bound < .cost]')" '["time",60,true]'
    timeout 2 gm-exact "${hard[@]}" >stopped || (($? == 124))
    same "$(jq -c '[.stop, (.sites | length), .bound < .cost]' stopped)" '["signal",60,true]'
}
