#!/usr/bin/env bats
load common

TOWN=$ROOT/tests/data/town

road() {
    printf 'a b 2\nb c 3\nc d 4\nd e 10\n' | gm-convert >road.gmg
}

# given FILTER: scores the records of standard input, and lists that of each.
given() {
    gm-solve -a given "${2:-road.gmg}" | jq -c "$1" | paste -sd ' '
}

@test "--close writes the plan and then leaves out each site, with all that describes a fixed one" {
    road
    echo '{"id":7,"mine":1.50,"customers":["a","c","e"],"weights":[3,1,2],"fixed":["e","a"],"fixed_labels":["East","West"],
        "fixed_points":[[0.1,2],null],"fixed_columns":{"beds":[5,"x"]},"p":3}' | tr -d '\n' | gm-exact road.gmg | gm-exact road.gmg >plan
    gm-vary --close road.gmg plan >variants
    same "$(given '[.scenario, .scenario_site, .p, .cost]' <variants)" \
        '["plan",null,3,0] ["without West","a",2,15] ["without c","c",2,5] ["without East","e",2,28]'
    has "$(sed -n 2p variants)" '"fixed":["e"],"fixed_labels":["East"],"fixed_points":[[0.1,2]],"fixed_columns":{"beds":[5]}'
    same "$(grep -c '"scenario_kind":"close".*"id":7,"mine":1.50,' variants)" 4
    same "$(jq -sc 'map(keys[] | select(IN("cost", "earlier", "method", "problem", "optimal"))) | length' variants)" 0
}

@test "--close takes the fixed sites for a plan, keeps p free, and assigns afresh under capacities" {
    road
    same "$(echo '{"customers":["a","e"],"fixed":["b","d"]}' | gm-vary --close road.gmg | given .cost)" "12 19 19"
    same "$(gm-exact --site-cost 9 road.gmg -e 'a e' | gm-vary --close road.gmg | given '[.p, .cost]')" "[null,18] [null,28] [null,28]"
    same "$(gm-exact -p 3 --capacity 2 road.gmg -e 'a b e' | gm-vary --close road.gmg | given .cost)" "0 2 2 17"
    closures() { gm-exact -p 3 "$@" road.gmg -e 'a b e' | gm-vary --close road.gmg | gm-solve -a given road.gmg | gm-show --compare road.gmg; }
    has "$(closures --capacity 2)" "is not proven best"
    [[ $(closures --capacity 2 --split && closures) != *"not proven"* ]]
}

@test "the parts of a plan of the fewest sites are asked what they cover" {
    road
    gm-exact --minimize sites --within 5 road.gmg -e 'a:3 c e:2' >plan
    same "$(gm-vary --close road.gmg plan 2>errors | given .value | tr ' ' '\n' | sort | xargs)" "2 4 6"
    has "$(cat errors)" "how much weight it covers"
    same "$(gm-vary --phases road.gmg plan | given '[.scenario, .value]')" '["plan",6] ["phase 1",4] ["phase 2",6]'
}

@test "each phase opens the site that scores best, in every model" {
    gm-gen geometric 60 --seed 3 >g.gmg
    gm-gen queries g.gmg -n 1 -m 14 --weights 1:9 | jq -c '.fixed = ["1"] | .p = 5' >query
    far=$(gm-exact --minimize worst g.gmg query | jq .cost)
    for flags in '' '--minimize worst' "--cover $far" '--site-cost 1' "--capacity 25 --cutoff $far" "--cover $far --backup 0.5"; do
        # shellcheck disable=SC2086
        gm-solve g.gmg query | gm-solve -a given $flags g.gmg >plan
        gm-vary --phases g.gmg plan >phases
        same "$(gm-vary --phases -j 1 g.gmg plan | cksum)" "$(cksum <phases)"
        same "$(jq -r .scenario phases | paste -sd,)" "today,phase 1,phase 2,phase 3,phase 4"
        # Every site that each phase could have opened instead.
        same "$(jq -sc '.[-1].sites as $all | .[1:][] | .sites[:-1] as $open | .sites = $open + ($all - $open | .[] | [.])' phases |
            gm-solve -a given g.gmg | jq -s 'group_by(.p)[] | map(.cost) | min * 1000 | round' | xargs)" \
            "$(tail -n +2 phases | given '.cost * 1000 | round' g.gmg)"
    done
}

@test "phases that cannot serve everyone go by what they lack, with a message" {
    road
    echo '{"customers":["a","b","e"],"sites":["a","c","e"],"site_capacity":{"a":1,"c":1,"e":2}}' >plan
    same "$(gm-vary --phases road.gmg plan 2>errors | jq -r '.scenario_site // .scenario' | xargs)" "plan e a c"
    has "$(cat errors)" "some phases cannot serve everyone"
    echo '{"customers":["a","e"],"weights":[1,2],"sites":["a","e"],"within":1}' >plan
    same "$(gm-vary --phases road.gmg plan | jq -r '.scenario_site // .scenario' | xargs)" "plan e a"
}

@test "--avoid rules out a neighbourhood, in either direction, and keeps what was excluded" {
    road
    echo '{"customers":["b","e"],"fixed":["e"],"excluded_sites":["e"],"sites":["b","e"]}' | gm-vary --avoid 3 road.gmg >variants
    same "$(jq -c '[.scenario, .scenario_kind, .p, .sites, (.excluded_sites | sort)]' variants)" '["away from b","avoid",2,null,["a","b","c","e"]]'
    same "$(gm-exact road.gmg variants | jq -c .sites)" '["d","e"]'
    printf 'a b 1\nb c 1\nc d 9\nd e 9\ne a 9\n' | gm-convert --directed >ring.gmg
    same "$(gm-exact ring.gmg -e b | gm-vary --avoid 1 ring.gmg | jq -c '.excluded_sites | sort')" '["a","b","c"]'
    printf 'name,x,y\na,0,0\nb,3,4\nc,6,8\n' | gm-convert >points.gmg
    same "$(gm-exact points.gmg -e a | gm-vary --avoid 5 points.gmg | gm-exact points.gmg | jq -c .sites)" '["c"]'
    printf ',N,S,E\nAsh,1,2,9\nElm,1,3,9\n' | gm-convert --from matrix >table.gmg
    same "$(gm-exact --all table.gmg | gm-vary --avoid 3 table.gmg | gm-exact table.gmg | jq -c .sites)" '["E"]'
    same "$(gm-exact road.gmg -e '{"customers":["a","e"],"alpha":1}' | gm-vary --avoid 0 road.gmg | gm-exact road.gmg | jq -c .sites)" '["c"]'
}

@test "--set asks what the flags themselves would" {
    gm-convert --cost time --largest "$TOWN/town.osm.pbf" >roads.gmg
    query=(gm-query --fixed "$TOWN/stores.csv" --candidates "$TOWN/schools.csv" --keep all --attach t.gmg roads.gmg "$TOWN/homes.csv")
    for add in 1 2; do for cover in 3min 5min; do for weight in pupils people; do
        "${query[@]}" --add $add --cover $cover --weight $weight --capacity seats --from-site 2>/dev/null
    done; done; done >direct
    "${query[@]}" -p 4 --cover 1min | gm-exact t.gmg |
        gm-vary --set add=1,2 --set cover=3min,5min --set weight=Pupils,people --set capacity=seats --set from-site=yes t.gmg >variants
    same "$(gm-solve t.gmg variants | jq .problem)" "$(gm-solve t.gmg direct | jq .problem)"
    same "$(jq -r .scenario variants | sed -n 3p)" "add=1 cover=5min weight=Pupils capacity=seats from-site=yes"
}

@test "--set takes no thousands for decimals, and no attractions without the rivals'" {
    road
    printf '%s\n' 'node;now;rent' 'a;1.234;2.000,50' 'e;987;7' >homes.csv
    gm-query --weight now --keep all --candidates homes.csv road.gmg homes.csv >query
    same "$(jq -c '[.weights, .customer_columns.now]' query)" '[[1234,987],["1.234","987"]]'
    fails 1 'the column "now" has "1.234"' gm-vary --set weight=now road.gmg query
    fails 1 'or make a query for it with gm-query --capacity' gm-vary --set capacity=now road.gmg query
    fails 1 'the column "rent" has "2.000,50"' gm-vary --set site-cost=rent road.gmg query
    printf '%s\n' node,now,fine a,1.234,1.250 e,987,12.5 | gm-query --keep all road.gmg >query
    same "$(gm-vary --set weight=now,fine road.gmg query | jq -c .weights | xargs)" '[1.234,987] [1.25,12.5]'
    fails 2 '"000" looks like part of a number' gm-vary --set budget=4,000,000 road.gmg query
    fails 2 'must be read for the rivals too' gm-vary --set attraction=now road.gmg query
}

@test "--set removes fields, drops p for the fewest sites, and joins the names of two variations" {
    road
    gm-exact -p 2 --cutoff 1 road.gmg -e 'a c e' >plan
    same "$(gm-vary --set cutoff=none,1 road.gmg plan | gm-exact road.gmg | jq .cost | xargs)" "5 1"
    same "$(gm-vary --set cutoff=none --set minimize=sites --set within=0 --set cover-share=30%,1 road.gmg plan |
        gm-exact road.gmg | jq .cost | xargs)" "1 3"
    same "$(echo a c | gm-vary --set p=2 road.gmg | gm-vary --noise 0.1 -n 1 road.gmg | jq -r .scenario)" "p=2, noise 1"
}

@test "--noise repeats with its seed, and has the mean and the spread asked for" {
    gm-gen grid 40 50 >g.gmg
    echo '{"customers":"all"}' >query
    gm-vary --noise 20% -n 2 g.gmg query >two
    same "$(gm-vary --noise 0.2 g.gmg query | sed -n '1,2p; $=' | cksum)" "$({ cat two && echo 20; } | cksum)"
    same "$({ cat two && gm-vary --noise 0.2 -n 1 --seed 2 g.gmg query; } | jq -c .weights | sort -u | wc -l)" 3
    jq -es 'map(.weights[]) | (add / length) as $mean | (map(. - $mean | . * .) | add / length | sqrt) as $spread |
        length == 4000 and min > 0 and ($mean - 1 | fabs) < 0.01 and ($spread - 0.2 | fabs) < 0.01' two
    same "$(echo 1:0 2:5 | gm-vary --noise 1 -n 1 g.gmg | jq -c '[.customers, .weights[0], .weights[1] != 5]')" '[["1","2"],0,true]'
}

@test "bad usage says what is wrong, before anything is written" {
    road
    echo a b >query
    fails 2 'give one of --close' gm-vary road.gmg query
    fails 2 'a pipe combines them' gm-vary --close --phases road.gmg query
    fails 2 '-n applies only with --noise' gm-vary --close -n 3 road.gmg query
    fails 2 '--noise takes a number above 0, and up to 1, not "20"' gm-vary --noise 20 road.gmg query
    fails 2 'does not say what its lengths measure' gm-vary --avoid 2km road.gmg query
    fails 2 'no query flag "colour"; they are p, add,' gm-vary --set colour=1 road.gmg query
    fails 2 'takes FLAG=VALUE' gm-vary --set add road.gmg query
    fails 2 'has an empty value' gm-vary --set add=1, road.gmg query
    fails 2 'whole numbers from 1 up, not "0"' gm-vary --set p=0 road.gmg query
    fails 2 'both give "p"' gm-vary --set p=1 --set add=1 road.gmg query
    fails 2 'not "best"' gm-vary --set minimize=best road.gmg query
    fails 2 'not "far"' gm-vary --set cover=1,far road.gmg query
    empty "$output"
}

# shellcheck disable=SC2154 # fails sets stderr
@test "a record that cannot be varied comes out with an error, and the others go on" {
    road
    printf '%s\n' 'a b' '{"customers":["a"],"sites":["a"]}' '{"customers":["z"],"sites":["a","b"]}' '{"cu' '{"error":"old"}' \
        '{"customers":["a"],"fixed":["a","b"]}' >records
    fails 1 'records:1: the record has no "sites"' gm-vary --close road.gmg records
    has "$stderr" 'records:2: --close needs a plan of two sites or more'
    has "$stderr" 'records:3: no node named "z"'
    same "$(jq 'has("error")' <<<"$output" | xargs)" "true true true true true false false false"
    fails 1 'records:6: --phases needs a plan with new sites' gm-vary --phases road.gmg records
    echo '{"customers":["a","b"],"customer_columns":{"good":[1,2],"bad":[1,"x"]}}' >kept
    fails 1 'the customers have no column "age"' gm-vary --set weight=good,age road.gmg kept
    same "${#lines[@]}" 1
    fails 1 'in the column "bad", row 2 is not a number' gm-vary --set weight=bad road.gmg kept
    fails 1 'the sites have no column "beds"' gm-vary --set capacity=beds road.gmg kept
}

@test "-a given takes p from the sites, unless the record or a flag has one" {
    road
    same "$(echo '{"customers":["a","e"],"fixed":["a","b"],"sites":["a","b","d"]}' | given '[.p, .cost]')" "[3,10]"
    fails 1 '"sites" has 2 names, but p is 1' gm-solve -a given -p 1 road.gmg -e '{"customers":["a"],"sites":["a","b"]}'
}
