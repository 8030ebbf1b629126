#!/usr/bin/env bats
# Sites with capacities.
load common

# Five towns along a road, at 0, 2, 5, 25 and 26.
road() {
    printf 'a b 2\nb c 3\nc d 20\nd e 1\n' | gm-convert --from edges >road.gmg
}

# towns FIELDS: a record of the five towns, whose loads sum to 12.
towns() {
    echo '{"customers":["a","b","c","d","e"],"weights":[4,3,2,2,1],'"$1}"
}

# crowd GRAPH CUSTOMERS P SPARE: random customers, and capacities that exceed their load by the factor SPARE.
crowd() {
    gm-gen queries "$1" -n 1 -m "$2" --weights 1:30 -p "$3" | jq -c ".site_capacity = (.weights | add * $4 / $3 | ceil)"
}

brief() {
    jq -c '[.cost, .optimal, .assignment]'
}

# is_true GRAPH ANSWER: `given` accepts the assignment at the same cost, and no site's weights exceed the one capacity.
is_true() {
    same "$(gm-solve -a given "$1" "$2" | jq .cost)" "$(jq .cost "$2")"
    jq -e '([.assignment, .weights] | transpose | group_by(.[0]) | map(map(.[1]) | add) | max) <= .site_capacity' "$2"
}

# bats test_tags=sanitize
@test "every method agrees with brute force" {
    "$GM_BUILD/unit/capacity_test"
}

# bats test_tags=sanitize
@test "no bound, fixing or split loses the optimum" {
    "$GM_BUILD/unit/capacity_tree_test"
}

@test "a full site sends a customer past its nearest" {
    road
    for program in gm-solve gm-exact; do
        same "$($program road.gmg -e "$(towns '"p":2,"site_capacity":7')" | brief)" '[47,true,["a","a","d","d","d"]]'
    done
    same "$(gm-exact road.gmg -e "$(towns '"p":2,"site_capacity":{"d":3,"e":3,"a":1}')" | brief)" '[15,true,["b","b","b","d","d"]]'
    same "$(gm-exact road.gmg -e "$(towns '"p":2,"site_capacity":3,"customer_load":[1,1,1,1,1]')" | jq .cost)" 15
}

@test "opening costs choose the number of sites, and two customers at a node may part" {
    road
    same "$(gm-exact road.gmg -e "$(towns '"site_cost":100,"site_capacity":5')" | jq -c '[.cost, (.sites | length), has("p")]')" '[307,3,false]'
    same "$(gm-exact -p 2 --capacity 3 road.gmg -e 'a:3 a:2' | brief)" '[4,true,["a","b"]]'
}

@test "all customers are assigned by name, and read back" {
    road
    gm-exact --all --capacity 3 road.gmg -p 2 >answer
    same "$(jq -c '.assignment | [keys_unsorted, .c]' answer)" '[["a","b","c","d","e"],"b"]'
    same "$(gm-solve -a given road.gmg answer | jq -c '[.cost, .assignment == .earlier[0].assignment]')" '[6,true]'
}

@test "without capacities, a field named assignment is the user's own" {
    road
    same "$(gm-solve road.gmg -e '{"customers":["a"],"assignment":"homework"}' | gm-solve -a given road.gmg |
        jq -c '[.assignment, (.earlier[0] | has("assignment"))]')" '["homework",false]'
}

@test "a cutoff or a utility leaves out those who do not fit" {
    road
    same "$(gm-exact road.gmg -e "$(towns '"p":1,"site_capacity":7,"cutoff":10')" | jq -c '[.cost, .unserved, .assignment]')" \
        '[56,3,["a","a",null,null,null]]'
    same "$(gm-exact road.gmg -e "$(towns '"p":1,"site_capacity":6,"utility":"cover:5"')" | jq -c '[.value, .assignment[1]]')" '[6,null]'
}

@test "a customer with a load but no weight is served, with or without capacities" {
    road
    fields='"customers":["a","e"],"weights":[1,0],"customer_load":[1,1],"p":1,"within":22'
    same "$(gm-exact road.gmg -e "{$fields}" | brief)" '[5,true,null]'
    same "$(gm-exact --capacity 2 road.gmg -e "{$fields}" | brief)" '[5,true,["c","c"]]'
}

@test "0.1 + 0.2 fits 0.3, and nothing more does" {
    road
    gm-exact --capacity 0.3 road.gmg -e 'a:0.1 a:0.2' | jq -e .optimal
    fails 1 'no answer exists' gm-exact --capacity 0.3 road.gmg -e 'a:0.1 a:0.200000000000001'
    fails 1 'no answer exists' gm-exact --capacity 9007199254740990 road.gmg -e 'a:9007199254740990 a:1'
    # The small loads vanish beside the large one in any 64 bits.
    same "$(gm-exact road.gmg -e '{"customers":["e","a","a"],"customer_load":[1e40,1,1],"fixed":["a","b","e"],"p":3,"site_capacity":{"a":1,"b":1}}' |
        jq -c '[.cost, .optimal]')" '[2,true]'
}

@test "no answer is claimed only on proof, with the reason" {
    road
    for program in gm-solve gm-exact; do
        fails 1 'no answer exists: the loads sum to 12, and 2 sites hold at most 10' $program road.gmg -e "$(towns '"p":2,"site_capacity":5')"
        fails 1 '"a" (customer 1 of 5) has a load of 4, and no site holds more than 3.5' $program road.gmg -e "$(towns '"p":5,"site_capacity":3.5')"
        fails 1 'no answer exists: not everyone can be served' $program -p 2 --capacity 8 road.gmg -e 'a:5 b:5 c:4 d:1'
        fails 1 'no answer exists' $program road.gmg -e "$(towns '"p":2,"site_capacity":7,"within":10')"
    done
    # Filling greedily fails here, though 3 + 2 + 2 fits twice.
    fails 1 'none found' gm-exact -p 2 --capacity 7 --time-limit 1e-9 road.gmg -e 'a:3 a:3 a:2 a:2 a:2 a:2'
    gm-exact -p 2 --capacity 7 road.gmg -e 'a:3 a:3 a:2 a:2 a:2 a:2' | jq -e .optimal
}

@test "given scores an assignment, finds one, or says what is wrong with it" {
    road
    given() { gm-solve -a given road.gmg -e "$(towns '"p":2,"site_capacity":7,"sites":["b","e"]'"$1")"; }
    same "$(given ',"assignment":["e","b","b","b","e"]' | jq .cost)" 156
    same "$(given '' | jq -c '[.cost, .optimal, has("bound"), .assignment]')" '[52,false,false,["b","b","e","e","e"]]'
    while IFS='|' read -r fields message; do
        fails 1 "$message" given ",$fields"
    done <<'EOF'
"assignment":["b","b","b","e","e"]|gives "b" a load of 9, above its capacity of 7
"assignment":["b","b","d","e","e"]|sends "c" (customer 3 of 5) to "d", which is not in "sites"
"assignment":["b","b",null,"e","e"]|leaves out "c"
"assignment":["b","b","e","e","e"],"within":9|which is not "within"
"assignment":["b","b"]|has 2 entries for 5 customers
"assignment":["b","b","z","e","e"]|no node named "z"
"assignment":{"a":"b"}|must be an array
"customer_load":[5,5,5,0,0]|for the given sites, no answer exists
EOF
}

@test "districting with equal loads is proven" {
    gm-gen geometric 1500 >towns.gmg
    gm-gen queries towns.gmg -n 1 -m 900 | jq -c '.fixed = .customers[:9] | .p = 9 | .site_capacity = 100' >query
    gm-exact towns.gmg query | jq -e '.optimal and (.assignment | group_by(.) | map(length) | unique) == [100]'
}

@test "capacities that do not bind change nothing" {
    gm-gen geometric 500 >towns.gmg
    gm-exact -v --all -p 6 --capacity 400 towns.gmg >answer 2>notes
    same "$(jq -c '[.cost, .optimal]' answer)" "$(gm-exact --all -p 6 towns.gmg | jq -c '[.cost, .optimal]')"
    has "$(<notes)" 'capacities do not bind'
}

@test "limits end a hard problem with a true answer and a bound, and a warm start is kept" {
    gm-gen points 600 >points.gmg
    crowd points.gmg 600 60 1.1 >query
    for limit in "time --time-limit 0.3" "memory --memory 200K" "done --gap 0.1"; do
        # shellcheck disable=SC2086 # it holds two words
        gm-exact ${limit#* } points.gmg query >answer
        jq -e --arg stop "${limit%% *}" '.stop == $stop and (.optimal | not) and .bound < .cost' answer
        is_true points.gmg answer
        gm-solve --warm --time-limit 0.001 points.gmg answer | jq -e '.cost <= .earlier[0].cost'
    done
    exits 143 timeout --preserve-status 2 gm-exact points.gmg query >answer
    same "$(jq -r .stop answer)" signal
    is_true points.gmg answer
}

@test "generated candidates give a true bound" {
    gm-gen points 2500 >points.gmg
    crowd points.gmg 150 3 1.02 >query
    gm-exact --gap 0.003 points.gmg query >all
    gm-exact --gap 0.3% --memory 8M points.gmg query >generated
    is_true points.gmg generated
    jq -se '.[1].bound <= .[0].cost and .[0].bound <= .[1].cost and .[1].bound > 0.99 * .[1].cost' all generated
}

@test "the answers do not depend on the threads" {
    gm-gen points 90 >points.gmg
    crowd points.gmg 90 12 1.08 >query
    same "$(gm-exact -j1 points.gmg query | brief)" "$(gm-exact -j3 points.gmg query | brief)"
}

@test "a tour ends at the fewest sites that hold everyone" {
    road
    same "$(gm-tour road.gmg -e "$(towns '"site_capacity":7')" | jq -c '[.p, .cost]' | xargs)" '[5,0] [4,1] [3,7] [2,47]'
    fails 1 'no answer exists' gm-tour --min-p 1 road.gmg -e "$(towns '"site_capacity":7')"
    fails 1 'leave out --fractional' gm-tour --fractional road.gmg -e "$(towns '"site_capacity":7')"
}

@test "gm-ratio compares answers, and other methods decline" {
    road
    gm-solve road.gmg -e "$(towns '"p":2,"site_capacity":7')" | gm-exact road.gmg | gm-ratio >report
    has "$(<report)" auto
    fails 1 'greedy does not solve problems with capacities' gm-solve -a greedy road.gmg -e "$(towns '"p":2,"site_capacity":7')"
}

# The optimum is that of every four sites' transportation problems, solved in exact integers.
@test "trips whose costs span a hundred powers of ten still get a proof" {
    printf '%s\n' id,x,y a,78,89 b,96,83 c,67,31 d,34,94 e,32,37 f,93,9 g,84,57 h,38,59 i,87,50 j,50,99 k,15,33 l,28,40 |
        gm-convert --from points >steep.gmg
    gm-exact steep.gmg -p 4 --capacity 14 --split --trip-cost exp:0.2 -e 'a:6 b:5 c:6 d:9 e:3 f:3 g:9 h:5 i:3 j k:2 l:2' |
        jq -e '.optimal and (.cost / 2.7214893258275e74 - 1 | fabs) < 1e-9'
}

@test "published optima are proven" {
    needs_data
    for name in cpmp01 cpmp08 cpmp15 SJC1 SJC3a holmberg1 holmberg30 holmberg56; do
        IFS=$'\t' read -r _ options optimum _ < <(grep "^$name"$'\t' "$ROOT/tests/bench/optima/models.tsv")
        # shellcheck disable=SC2086 # it holds several words
        gm-convert $options "$DATA/models/$name.csv.gz" | gm-exact - "$DATA/models/$name.json" |
            jq -e ".optimal and (.cost - $optimum | fabs) < 0.05"
    done
}
