#!/usr/bin/env bats
load common

# bats test_tags=sanitize
@test "the hierarchy's distances and sweeps agree with brute force" {
    "$GM_BUILD/unit/hierarchy_test"
}

# Writes plain.gmg, and indexed.gmg from it: a map with decimal lengths, where one street in five is one-way.
one_way_map() {
    gm-gen geometric "$1" | gm-convert --to edges |
        awk '/^[0-9]/ { print $1, $2, $3 / 7; if (NR % 5) print $2, $1, $3 / 7 }' |
        gm-convert --directed --largest >plain.gmg 2>/dev/null
    gm-convert --index plain.gmg >indexed.gmg
}

# agree FILE: every record is proven on both graphs, as the same problem and at the same cost.
agree() {
    gm-exact plain.gmg "$1" >without
    gm-exact -v indexed.gmg "$1" >with 2>log
    same "$(jq -n --slurpfile a without --slurpfile b with '[$a, $b] | transpose | length > 0 and all(
        .[0].optimal and .[1].optimal and .[0].problem == .[1].problem and
        ((.[0].cost - .[1].cost) | fabs) <= 1e-9 * .[0].cost)')" true
}

@test "an index changes neither the checksum nor the file's other facts" {
    one_way_map 3000
    same "$(gm-convert --check --info indexed.gmg | jq .index)" true
    same "$(gm-convert --info indexed.gmg | jq -c 'del(.index)')" "$(gm-convert --info plain.gmg)"
    gm-convert -j3 --index plain.gmg | cmp - indexed.gmg
    gm-convert --to edges plain.gmg | gm-convert --directed --index | cmp - indexed.gmg
}

@test "an index survives converting again and --largest, until --no-index" {
    printf 'a b 1\nb c 2\nx y 1\n' | gm-convert --index >two.gmg 2>/dev/null
    gm-convert two.gmg 2>/dev/null | cmp - two.gmg
    same "$(gm-convert --largest two.gmg | gm-convert --check --info | jq -c '[.nodes, .index]')" '[3,true]'
    same "$(gm-convert --largest --no-index two.gmg | gm-convert --info | jq .index)" null
    fails 2 'only a graph file can hold' gm-convert --index --to edges two.gmg
    fails 2 'not both' gm-convert --index --no-index -o out two.gmg
    fails 2 'take no options for converting' gm-convert --index --info two.gmg
}

@test "a graph that can have no useful index is written without one, and says so" {
    for size in '2000 8000' '20000 60000'; do
        # shellcheck disable=SC2086 # nodes and edges
        gm-gen random $size >random.gmg
        fails 0 'has no small separators' gm-convert --index -o copy.gmg random.gmg
        cmp copy.gmg random.gmg
    done
    printf 'x,y\n0,0\n3,4\n' >points.csv
    fails 0 'only a network can have one' gm-convert --index -o points.gmg points.csv
    gm-convert --check points.gmg
}

@test "one site costs the same with an index, whatever the fields" {
    one_way_map 6000
    gm-gen queries plain.gmg -n 2 -m 40 >few
    gm-gen queries plain.gmg -n 1 -m 700 >many
    jq -c '.customers as $all | ., .direction = "from-site", .cutoff = 900, .utility = "cover:300", .utility = "linear:2000",
        .weights = [$all | keys[] | . % 5 / 2], .candidates = $all[:30]' few many >records
    jq -c '.utility = "exp:1000"' few >>records
    echo '{"customers":"all"}' >>records
    agree records
    for approach in 'branch and bound in' 'sweeps of' 'landmarks in'; do has "$(cat log)" "$approach the hierarchy"; done
    same "$(gm-exact -j3 indexed.gmg records | jq -c 'del(.seconds)')" "$(GM_PORTABLE=1 gm-exact -j1 indexed.gmg records | jq -c 'del(.seconds)')"
    same "$(gm-solve indexed.gmg records | jq -c .cost)" "$(jq -c .cost with)"
}

@test "--attach extends the stored order, and its copy answers as one without an index does" {
    gm-gen grid 30 30 | gm-convert --to edges | awk '/^[0-9]/ { print $1, $2, $3; if (NR % 5) print $2, $1, $3 / 7 }' >arcs
    seq 900 | awk 'BEGIN { print "node,x,y" } { print $1 "," ($1 - 1) % 30 * 100 "," int(($1 - 1) / 30) * 100 }' >nodes.csv
    # Rows anywhere, many along one edge, twice at one point, and on nodes.
    awk 'BEGIN { srand(1); print "x,y"; for (i = 0; i < 100; i++)
        printf "%.1f,%.1f\n%.1f,1003\n%d,7\n%d,500\n", rand() * 2900, rand() * 2900, 1000 + i, int(i / 2) * 9, i % 30 * 100 }' >rows.csv
    for direction in --directed ''; do
        gm-convert --from edges $direction --largest --coords nodes.csv arcs >old.gmg 2>/dev/null
        gm-convert --index old.gmg >old-indexed.gmg
        gm-query --attach plain.gmg old.gmg rows.csv >query 2>/dev/null
        gm-query --attach indexed.gmg old-indexed.gmg rows.csv 2>/dev/null | cmp - query
        same "$(gm-convert --check --info indexed.gmg | jq -c 'del(.index)')" "$(gm-convert --info plain.gmg)"
        gm-convert --index plain.gmg >fresh.gmg
        exits 1 cmp -s fresh.gmg indexed.gmg
        gm-convert indexed.gmg | cmp - fresh.gmg
        jq -c '., .direction = "from-site", .cutoff = 3000, .utility = "linear:2000", {customers: .customers[:60]}' query >records
        agree records
        has "$(cat log)" 'the hierarchy'
    done
}

@test "the radius problem costs the same with an index" {
    gm-gen geometric 6000 >plain.gmg
    gm-convert --index plain.gmg >indexed.gmg
    { gm-gen queries plain.gmg -n 2 -m 40 && echo '{"customers":"all"}'; } | jq -c '.alpha = 8' >records
    agree records
    has "$(cat log)" 'landmarks in the hierarchy'
}

@test "the tuning table reaches each approach to one site on a small map, at the same cost" {
    gm-gen geometric 1500 >plain.gmg
    gm-convert --index plain.gmg >indexed.gmg
    gm-gen queries plain.gmg -n 1 -m 60 >query
    while read -r graph field tuning approach; do
        jq -c "$field" query >record
        same "$(GM_TUNING=$tuning gm-exact -v "$graph.gmg" record 2>log | jq -c '[.cost, .optimal]')" \
            "$(gm-exact plain.gmg record | jq -c '[.cost, true]')"
        has "$(cat log)" ": $approach: "
    done <<'END'
plain . lane_nodes=inf lanes
plain . lane_nodes=0 truncated searches
plain . landmark_searches=0 landmarks
plain .candidates=.customers median_few_candidates=0,harder_landmark_searches=0 landmarks
plain .cutoff=2000 building_searches=0,building_least_work=0,hierarchy_customer_work=0 branch and bound in the hierarchy
indexed . local_customers=0,branch_at_most=0 landmarks in the hierarchy
indexed .cutoff=2000 local_customers=0,local_ball=0,branch_at_most=0 sweeps of the hierarchy
indexed .alpha=3 radius_settled_per_level=0 landmarks in the hierarchy
indexed .alpha=3 radius_settled_per_level=inf landmarks
END
}

@test "the published heuristics and full do not use an index" {
    one_way_map 3000
    gm-gen queries plain.gmg -n 3 -m 8 >records
    for method in 'gm-solve -a sa' 'gm-solve -a nna' 'gm-solve -a spa' 'gm-exact -a full'; do
        same "$($method -v indexed.gmg records 2>&1 | sed 's/"seconds.*\| in [0-9.]* s$//')" \
            "$($method -v plain.gmg records 2>&1 | sed 's/"seconds.*\| in [0-9.]* s$//')"
    done
}

@test "a record that repays it builds a hierarchy in memory, and leaves nothing else on the output" {
    gm-gen geometric 10000 >plain.gmg
    gm-convert --index plain.gmg >indexed.gmg
    gm-gen queries plain.gmg -n 1 -m 1500 | jq -c '.utility = "linear:100000"' >records
    gm-exact -v plain.gmg records >answer 2>log
    has "$(cat log)" 'the hierarchy'
    same "$(wc -l <answer) $(wc -l <log)" '1 1'
    same "$(jq -c '[.sites, .optimal]' answer)" "$(gm-exact indexed.gmg records | jq -c '[.sites, true]')"
}

@test "a damaged index is refused where it is touched" {
    gm-gen geometric 6000 | gm-convert --index >good.gmg
    cp good.gmg bad.gmg
    printf damage | dd of=bad.gmg bs=1 seek=$(($(wc -c <good.gmg) * 3 / 4)) conv=notrunc status=none
    fails 2 'the graph file is damaged, in the block at byte' gm-convert --check bad.gmg
    fails 2 'the graph file is damaged, in the block at byte' gm-exact --all bad.gmg
    same "$(gm-exact -a full bad.gmg -e '1 5000' | jq .cost)" "$(gm-exact good.gmg -e '1 5000' | jq .cost)"
}

@test "an index that was written earlier still passes --check and gives the same answer" {
    file=$ROOT/tests/data/gmg-index.gmg
    same "$(gm-convert --check --info "$file" | jq .index)" true
    same "$(gm-exact --all "$file" | jq .cost)" "$(gm-exact -a full --all "$file" | jq .cost)"
}
