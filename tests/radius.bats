#!/usr/bin/env bats
load common

# network FILE EDGE...
network() {
    local file=$1
    shift
    printf '%s\n' "$@" | gm-convert --from edges >"$file"
}

# ask FILTER GRAPH RECORD [OPTION...]
ask() {
    gm-exact "$2" -e "$3" "${@:4}" | jq -c "$1"
}

# bats test_tags=sanitize
@test "every radius method agrees with a scan of every edge" {
    "$GM_BUILD/unit/radius_test"
}

@test "Example 2.3: four nodes, all joined" {
    network k4.gmg 'a b 2' 'a c 2' 'a d 2' 'b c 2' 'b d 2' 'c d 2'
    for method in exact enumerate; do
        same "$(ask '[.cost, .r, .optimal, (.centre | keys)]' k4.gmg '{"customers":"all","alpha":1}' -a $method)" \
            '[2,2,true,["node"]]'
        same "$(ask '[.cost, .r]' k4.gmg '{"customers":"all","alpha":1,"radius":1}' -a $method)" '[4,1]'
    done
}

@test "a very heavy customer does not hide the light ones from a fixed radius" {
    network path.gmg 'a b 8' 'b c 1'
    network ring.gmg 'a b 8' 'b c 1' 'c a 20'
    for graph in path.gmg ring.gmg; do
        for weight in 1e6 1e30 1e90; do
            same "$(ask '[.cost, .optimal, .sites, .centre.offset >= 4 and .centre.offset <= 5]' $graph \
                '{"customers":["a","b","c"],"weights":[1,'$weight',1],"radius":5}')" '[0,true,["a","b"],true]'
        done
    done
}

@test "the two nodes on which the printed tree algorithm stops too early" {
    network pair.gmg 'a b 4'
    record='{"customers":["a","b"],"weights":[3,1],"alpha":1.5}'
    for method in exact enumerate tree; do
        same "$(ask '[.sites, .centre, .r, .cost, .bound, .optimal]' pair.gmg "$record" -a $method)" \
            '[["a","b"],{"from":"a","to":"b","offset":2},2,3,3,true]'
    done
    for method in auto vertex; do
        same "$(gm-solve -a $method pair.gmg -e "$record" | jq -c '[.centre, .r, .cost, .bound, .optimal]')" \
            '[{"node":"a"},0,4,null,false]'
    done
}

@test "gm-ratio shows what the insides of edges are worth" {
    network pair.gmg 'a b 4'
    ratio=$(gm-solve -a vertex pair.gmg -e '{"customers":"all","alpha":0.5}' | gm-exact pair.gmg |
        gm-ratio --json | jq 'select(.method == "vertex").max')
    same "$ratio" 2
}

@test "a small alpha gives the absolute 1-centre" {
    network ring.gmg 'a b 3' 'b c 4' 'c d 5' 'd a 9' 'c e 1'
    same "$(ask '[.centre, .r, .cost]' ring.gmg '{"customers":"all","alpha":0.5}')" \
        '[{"from":"b","to":"c","offset":3},6,3]'
}

@test "a fixed radius, on a tree and on a network" {
    network path.gmg 'a b 10' 'b c 1'
    network ring.gmg 'a b 10' 'b c 1' 'c a 30'
    record='{"customers":["a","b","c"],"weights":[3,1,1],"radius":4,"beta":2}'
    for how in path.gmg:{exact,tree,enumerate} ring.gmg:{exact,enumerate}; do
        same "$(ask '[.centre, .r, .cost, .optimal]' "${how%:*}" "$record" -a "${how#*:}")" \
            '[{"from":"a","to":"b","offset":4},4,10,true]'
    done
}

@test "rounding does not leave a customer a hair outside a fixed radius" {
    network path.gmg 'c a 0.1' 'a b 2.7' 'b d 0.6'
    jq -nc '{customers: "all", radius: (range(171; 230) / 100)}' >asked
    for method in tree enumerate; do
        same "$(gm-exact -a $method path.gmg asked | jq -sc 'map(.cost) | unique')" '[0]'
    done
}

@test "with candidates the centre is one of them, and vertex proves it" {
    network path.gmg 'a b 4' 'b c 10' 'c d 1'
    for solver in 'gm-solve -a vertex' 'gm-exact -a '{exact,tree,enumerate}; do
        same "$($solver path.gmg -e '{"customers":["a","d"],"alpha":0.5,"candidates":["a","c"]}' |
            jq -c '[.centre, .r, .cost, .optimal]')" '[{"node":"c"},14,7,true]'
    done
}

@test "candidates that name every node still keep the centre on a node" {
    network pair.gmg 'a b 4'
    same "$(ask '[.cost, (.centre | keys)]' pair.gmg '{"customers":"all","alpha":0.5,"candidates":["a","b"]}')" \
        '[2,["node"]]'
}

@test "a free radius, free distance, a dear radius and no weight have their simple answers" {
    network path.gmg 'a b 4' 'b c 10'
    for solver in 'gm-solve -a vertex' 'gm-exact -a '{exact,tree,enumerate}; do
        same "$($solver path.gmg -e '{"customers":["a","c"],"alpha":0}' -e '{"customers":"all","alpha":2,"beta":0}' \
            -e '{"customers":"all","alpha":6,"beta":2}' -e '{"customers":["c"],"weights":[0],"alpha":1}' |
            jq -sc 'map([.cost, .r, .optimal]), .[2].centre' | paste -s)" \
            $'[[0,14,true],[0,0,true],[28,0,true],[0,0,true]]\t{"node":"b"}'
    done
}

@test "what a radius cannot go with is an error for that record alone" {
    network ring.gmg 'a b 1' 'b c 1' 'c a 1'
    while IFS='|' read -r fields message; do
        fails 1 "$message" gm-exact ring.gmg -e "{\"customers\":\"all\",$fields}" -e '{"customers":"all","alpha":1}'
        same "$(jq -sc 'map(has("error"))' <<<"$output")" '[true,false]'
    done <<'END'
"alpha":-1|"alpha"
"alpha":1,"beta":-1|"beta"
"radius":-1|"radius"
"alpha":1,"p":2|needs p = 1
"alpha":1,"fixed":["a"]|"fixed"
"alpha":1,"cutoff":3|"cutoff"
"radius":1,"utility":"cover:1"|"utility"
END
}

@test "a radius needs an undirected network, and tree needs a tree" {
    record='{"customers":["1","2"],"alpha":1}'
    echo '1 2 1' | gm-convert --from edges --directed >directed.gmg
    fails 1 'directed' gm-exact directed.gmg -e "$record"
    gm-gen points 5 >points.gmg
    fails 1 'not points' gm-solve points.gmg -e "$record"
    printf 'customer,site,cost\n1,s,1\n2,s,1\n' | gm-convert --from costs >costs.gmg
    fails 1 'not a cost table' gm-exact costs.gmg -e "$record"
    gm-gen grid 2 2 >ring.gmg
    fails 1 'has a cycle' gm-exact -a tree ring.gmg -e "$record"
    network forest.gmg '1 2 1' '3 4 1'
    fails 1 'has 2 components' gm-exact -a tree forest.gmg -e "$record"
}

@test "customers in different components are named" {
    network parts.gmg 'a b 1' 'c d 1'
    for alpha in 0 1 9; do
        fails 1 'different components' gm-exact parts.gmg -e "{\"customers\":[\"b\",\"c\"],\"alpha\":$alpha}"
        has "$(jq -r .error <<<"$output")" '"b"'
        has "$(jq -r .error <<<"$output")" '"c"'
    done
    fails 1 'no candidate' gm-solve parts.gmg -e '{"customers":["a"],"alpha":0.5,"candidates":["d"]}'
    same "$(ask .cost parts.gmg '{"customers":["a","b","c"],"weights":[1,1,0],"alpha":1}')" 0.5
}

@test "larger graphs: exact equals enumerate, and is the same at any -j" {
    gm-gen grid 150 150 >grid.gmg
    gm-gen random 20000 60000 >random.gmg
    gm-gen tree 20000 >tree.gmg
    for graph in grid.gmg random.gmg tree.gmg; do
        gm-gen queries $graph -n 1 -m 9 --weights 1:3 >plain
        gm-gen queries $graph -n 1 -m 7 --near 50 >>plain
        jq -c '.alpha = 3, .radius = 700' plain >asked
        gm-exact -j1 $graph asked | jq -c 'del(.seconds)' >one
        same "$(split -l1 --filter="gm-exact -j3 $graph" asked | jq -c 'del(.seconds)')" "$(cat one)"
        same "$(gm-exact -a enumerate $graph asked | jq .cost)" "$(jq 'select(.optimal).cost' one)"
    done
}

@test "nearby customers take the same searching on a larger graph" {
    for side in 60 300; do
        gm-gen grid $side $side --lengths 1:1 >grid.gmg
        seq 4 | jq -sc "{customers: map((25 + .) * $side + 25 + . * . % 7), alpha: 1.5}" |
            gm-exact -v grid.gmg 2>&1 >/dev/null | grep -oE '[0-9]+ nodes settled' >>work
    done
    [[ $(wc -l <work) == 2 ]]
    awk '$1 > 3000 { exit 1 }' work
}

@test "a long path needs no deep stack" {
    gm-gen grid 1 200001 --lengths 1:1 >path.gmg
    ulimit -s 256
    same "$(ask '[.centre, .r, .cost]' path.gmg '{"customers":"all","alpha":1}' -a tree -j1)" \
        '[{"node":"100001"},100000,100000]'
}

@test "limits leave a true cost and a bound below the best" {
    gm-gen grid 30 30 >grid.gmg
    record='{"customers":"all","alpha":90}'
    best=$(ask .cost grid.gmg "$record")
    sound=".bound <= $best and $best <= .cost"
    same "$(ask "[.stop, .optimal, $sound]" grid.gmg "$record" --time-limit 1e-9)" '["time",false,true]'
    same "$(ask "[.stop, .optimal, $sound]" grid.gmg "$record" -a enumerate --time-limit 0.05)" '["time",false,true]'
    same "$(ask "[.stop, .optimal, $sound]" grid.gmg "$record" -a enumerate --memory 8K)" '["memory",false,true]'
    same "$(ask "[.stop, $sound, .bound >= 0.8 * .cost]" grid.gmg "$record" --gap 0.2)" '["done",true,true]'
    same "$(ask '[.stop, .cost]' grid.gmg "$record" --memory 64K)" "[\"done\",$best]"
}

@test "pmed40's graph: a tenth of the nodes outside the ball" {
    needs_data
    gm-convert --from orlib "$DATA/orlib/pmed40.txt" >pmed40.gmg
    same "$(ask '[.cost, .optimal]' pmed40.gmg '{"customers":"all","p":1,"alpha":90}')" '[2602,true]'
}
