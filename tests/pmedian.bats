#!/usr/bin/env bats
load common

METHODS=(auto greedy neighborhood exchange best-exchange lagrange anneal concentrate random)
BEST="4772 3145 2438 1884 1444 1083 747 531 366 210 60 0"

# Daskin's 12 nodes, as Siegel's review has them, and a record for each p.
daskin() {
    printf '%s %s %s\n' A B 15 A E 24 A G 18 B C 22 C D 18 C E 16 C I 20 D F 12 E G 25 E H 12 E I 24 F I 12 F L 22 \
        G H 15 G J 22 H I 30 H K 25 I K 19 I L 19 J K 19 K L 21 | gm-convert --from edges >g.gmg
    jq -nc 'range(1; 13) | {p: ., customers: ("ABCDEFGHIJKL" / ""), weights: [15,10,12,18,5,24,11,16,13,22,19,20]}' >q
}

edges() {
    printf '%s\n' "$@" | gm-convert --from edges >g.gmg
}

costs() {
    jq .cost | paste -sd' '
}

# all_give FILTER EXPECTED OPTION...: every method's answer on g.gmg, through the filter.
all_give() {
    local method
    for method in "${METHODS[@]}"; do
        same "$method $(gm-solve -a "$method" g.gmg "${@:3}" | jq -c "$1")" "$method $2"
    done
}

# all_refuse PART RECORD
all_refuse() {
    local method
    for method in "${METHODS[@]}"; do fails 1 "$1" gm-solve -a "$method" g.gmg -e "$2"; done
}

# bats test_tags=sanitize
@test "the balls, the swaps, the bound and every p-site method agree with brute force" {
    "$GM_BUILD/unit/pmedian_test"
    "$GM_BUILD/unit/pmedian_parts_test"
    "$GM_BUILD/unit/slot_index_test"
}

@test "greedy gives Daskin's myopic column, and the stronger methods his optima" {
    daskin
    same "$(gm-solve -a greedy g.gmg q | costs)" "4772 3145 2641 2157 1707 1327 966 666 426 210 60 0"
    for method in auto lagrange anneal concentrate; do same "$(gm-solve -a $method g.gmg q | costs)" "$BEST"; done
    same "$(gm-solve -a lagrange g.gmg q | jq .bound | paste -sd' ')" "$BEST"
}

@test "with --warm, neighborhood and exchange improve greedy's answers as in Daskin's table" {
    daskin
    gm-solve -a greedy g.gmg q >myopic
    gm-solve -a neighborhood --warm g.gmg myopic >moved
    gm-solve -a exchange --warm g.gmg myopic >swapped
    # From p = 6 on, the result depends on where a customer goes who is equally far from two sites.
    same "$(head -n 5 moved | costs)" "4772 3145 2641 2157 1572"
    same "$(sed 3d swapped | costs)" "${BEST/2438 /}"
    jq -se 'all(.cost <= .earlier[0].cost and .earlier[0].method == "greedy")' moved swapped
}

@test "in the review's Figure 4 greedy is as bad as one likes, and an exchange mends it" {
    edges 'left middle 1' 'middle right 1'
    for weight in 0.001 0.000001; do
        gm-solve -a greedy -p 2 g.gmg -e "left middle:$weight right" | gm-solve -a exchange --warm g.gmg >out
        jq -e ".earlier[0].cost == 1 and .cost == $weight and (.sites | sort) == [\"left\", \"right\"]" out
    done
}

@test "cover:R is maximal covering, where greedy keeps its share and no more" {
    printf 'customer,site,cost\n' >table.csv
    printf '%s,%s,1\n' a top b top c bottom d bottom a left c left >>table.csv
    gm-convert --from costs --columns 1,2,3 table.csv >g.gmg
    record='{"customers":["a","b","c","d"],"weights":[101,100,101,100],"p":2,"utility":"cover:1"}'
    same "$(gm-solve -a greedy g.gmg -e "$record" | jq .value)" 302
    same "$(gm-solve g.gmg -e "$record" | jq -c '[.value, .optimal]')" "[402,true]"
}

@test "given scores the record's sites, and names those whom they cannot serve" {
    edges 'a b 2' 'b c 3' 'x y 1'
    same "$(gm-solve -a given g.gmg -e '{"customers":"all","p":2,"sites":["a","y"]}' | jq .cost)" 8
    fails 1 'can serve "x" and "y"; set "cutoff"' gm-solve -a given g.gmg -e '{"customers":"all","p":2,"sites":["a","c"]}'
}

@test "several components are fine with enough sites, and otherwise need a cutoff" {
    edges 'a b 2' 'c d 2' 'x y 2'
    all_give .cost 6 -p 3 --all
    all_refuse 'p = 2 is too few to serve everyone' '{"customers":"all","p":2}'
    all_refuse 'no candidate can serve "x" and "y"; set "cutoff"' '{"customers":"all","p":2,"candidates":["a","b","c"]}'
    all_refuse 'leaves out "x" and "y"; set "cutoff"' '{"customers":"all","p":2,"fixed":["a","c"]}'
    same "$(gm-solve g.gmg -e '{"customers":"all","p":2,"cutoff":10}' | jq -c '[.cost, .unserved]')" "[24,2]"
}

@test "a table with empty cells is served even where the greedy cover fails" {
    printf '%s\n' ,top,bottom,most a,9,,1 b,9,,1 c,9,, d,,9,1 e,,9,1 f,,9, | gm-convert --from matrix >g.gmg
    all_give '[(.sites | sort), .cost]' '[["bottom","top"],54]' -p 2 --all
}

@test "direction decides where the sites of a one-way network go" {
    printf '%s\n' 'a b 1' 'b c 1' 'x y 1' | gm-convert --from edges --directed >g.gmg
    all_give '.sites | sort' '["c","y"]' -e '{"customers":"all","p":2}'
    all_give '.sites | sort' '["a","x"]' -e '{"customers":"all","p":2,"direction":"from-site"}'
}

@test "an impossible p is an error" {
    edges 'a b 1' 'b c 1'
    all_refuse 'more than the 3 candidates' '{"customers":"all","p":4}'
    all_refuse 'more than the 1 candidates' '{"customers":"all","p":2,"candidates":["a"]}'
    all_refuse 'fixed sites are more than p' '{"customers":"all","p":1,"fixed":["a","b"]}'
}

@test "degenerate problems end with the right answer" {
    gm-gen grid 4 4 >g.gmg
    all_give '[.cost, (.sites | unique | length)]' '[0,16]' -p 16 --all
    all_give '[.cost, (.sites | unique | length)]' '[0,3]' -p 3 -e '1:0 7:0'
    all_give '[.cost == 0 or .method == "random", (.sites | unique | length)]' '[true,5]' -p 5 -e '1 16'
    printf '%s\n' name,x,y a,1,1 b,1,1 c,1,1 d,1,1 | gm-convert --from points >g.gmg
    all_give '[.cost, (.sites | unique | length)]' '[0,2]' -p 2 --all
    printf '%s\n' ,s,t,u a,7,7,7 b,7,7,7 | gm-convert --from matrix >g.gmg
    all_give .cost 14 -p 2 --all
}

# bats test_tags=sanitize
@test "the answer does not depend on the number of threads" {
    gm-gen points 200 >points.gmg
    gm-gen grid 14 14 >grid.gmg
    for method in "${METHODS[@]}"; do
        for graph in points.gmg grid.gmg; do
            same "$(gm-solve -a "$method" -j 3 -p 12 --all $graph | jq -c 'del(.seconds)')" \
                "$(gm-solve -a "$method" -j 1 -p 12 --all $graph | jq -c 'del(.seconds)')"
        done
    done
}

@test "short of time or memory, every method still gives sites at their true cost" {
    gm-gen grid 20 20 >g.gmg
    for method in "${METHODS[@]}"; do
        gm-solve -a "$method" -p 9 --all --time-limit 0.000001 g.gmg
        gm-solve -a "$method" -p 9 --all --memory 20K g.gmg
    done >out
    gm-solve -a given g.gmg out | jq -se 'length == 18 and all(.cost == .earlier[0].cost)'
    same "$(jq -r 'select(.method == "auto" or .method == "exchange") | .stop' out | paste -sd' ')" "time memory time done"
}

@test "without room for balls, auto comes close by way of groups of customers" {
    gm-gen grid 60 60 >g.gmg
    gm-solve -v -p 6 --all --memory 600K g.gmg 2>log | gm-solve --warm g.gmg |
        jq -e '.earlier[0] as $rough | $rough.bound > 0.97 * .cost and $rough.bound <= .cost and $rough.cost < 1.02 * .bound'
    has "$(cat log)" "groups of customers:"
}

@test "-v names the approach for p sites, and each approach proves the same cost" {
    gm-gen grid 20 20 >g.gmg
    cost=$(gm-exact -v -p 4 --all g.gmg 2>log | jq 'select(.optimal).cost')
    has "$(cat log)" "balls:"
    for row in "inf:generated candidates:" "-inf:generated candidates in the hierarchy:"; do
        same "$(GM_TUNING=generation_entries=0,generation_batches=0,hierarchy_gain=${row%%:*} gm-exact -v -p 4 --all g.gmg 2>log |
            jq 'select(.optimal).cost')" "$cost"
        has "$(cat log)" "${row#*:}"
    done
    GM_TUNING=sampling_samples=0,sampling_ticks=0 gm-exact -v -p 4 --capacity 101 --all --gap 0.05 g.gmg 2>log
    has "$(cat log)" "sampled candidates:"
    exits 2 env GM_TUNING=no_such_row=1 gm-solve --all g.gmg
}

@test "auto finds OR-Library optima, and bounds them as the linear relaxation does" {
    needs_data
    for row in 1:5819:5819 2:4093:4088 3:4250:4240 6:7824:7783 15:1729:1729 25:1828:1828; do
        IFS=: read -r number optimum relaxed <<<"$row"
        gm-convert --from orlib "$DATA/orlib/pmed$number.txt" | gm-solve --all - |
            jq -e ".cost == $optimum and .bound <= $relaxed + 1 and .bound >= $relaxed - 2"
    done
}

@test "auto finds the published optima of a TSPLIB set and of San Francisco" {
    needs_data
    same "$(gm-convert --round floor "$DATA/tsplib/fl1400.tsp" | gm-solve -p 50 --all - | jq .cost)" \
        "$(awk '$1 == "fl1400" && $2 == 50 { print $3 }' "$ROOT/tests/bench/optima/pmedian.tsv")"
    gm-convert "$DATA"/tables/SF_network_*.csv | gm-solve -p 4 --all - |
        jq -e '(.cost - 2848268129.7145 | fabs < 0.001) and (.sites | sort) == ["Store_11","Store_12","Store_15","Store_2"]'
}

@test "swaps see small gains beside huge costs" {
    printf '%s\n' ,A,B,C,D,E a,1,1e18,9,1e30,7 b,5,1e18,2,2,1e30 c,2,5,1e30,8,1e30 d,1e30,1e30,1e18,7,8 \
        e,1e30,1e30,0,1e30,1 | gm-convert --from matrix >huge.gmg
    for method in exchange best-exchange anneal auto; do
        same "$(gm-solve -a "$method" --warm -e '{"customers":"all","p":2,"sites":["D","E"]}' huge.gmg | jq .cost)" 17
    done
}

# bats test_tags=sanitize
@test "merging the nodes at one place changes no optimum" {
    "$GM_BUILD/unit/twins_test"
}

@test "rows at a few places are solved as those places, under the problem's own hash" {
    seq 3000 | awk 'BEGIN { print "x,y" } { print $1 % 6 * 10 "," $1 % 6 % 2 }' | gm-convert >g.gmg
    merged=$(gm-exact -p 3 --all g.gmg | jq -c '[.problem, (.cost | round), .optimal]')
    same "$merged" "[$(gm-solve -a random -p 3 --all g.gmg | jq .problem),15075,true]"
    same "$(gm-tour --min-p 3 --max-p 7 --all g.gmg | tail -n 1 | jq -c '[.problem, (.cost | round), .optimal]')" "$merged"
}
