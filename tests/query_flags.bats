#!/usr/bin/env bats
load common

# Four nodes on the equator, 0.01 degrees or 1,112 m apart.
road() {
    echo '{"type":"LineString","coordinates":[[0,0],[0.01,0],[0.02,0],[0.03,0]]}' | gm-convert >road.gmg
}

path() {
    printf 'a b 1\nb c 2\nc d 4\n' | gm-convert >path.gmg
}

@test "the table of fields copies, hashes and refuses each of them" {
    "$GM_BUILD/unit/fields_test"
}

@test "every pair of fields is solved as brute force solves it, or refused by name" {
    "$GM_BUILD/unit/field_pairs_test"
}

@test "a flag fills in a field that the record lacks, in plain and JSON records alike" {
    path
    same "$(gm-exact path.gmg --cutoff 2 -e 'a b d' -e '{"customers":["a","b","d"],"cutoff":null}' \
        -e '{"customers":["a","b","d"],"cutoff":5}' | jq -c '[.cutoff, .cost]' | xargs)" '[2,3] [2,3] [5,6]'
    same "$(gm-exact path.gmg --cover 2 --all | jq .problem)" \
        "$(gm-exact path.gmg -e '{"customers":"all","utility":"cover:2"}' | jq .problem)"
    printf 'a b 1\nb a 5\n' | gm-convert --directed >one-way.gmg
    same "$(gm-exact one-way.gmg --from-site -e '{"customers":["a"],"candidates":["b"]}' | jq .cost)" 5
}

@test "a flag that a record overrules gets one warning, and wins with --override" {
    printf 'a b 2\nb c 3\nc d 20\n' | gm-convert >path.gmg
    echo '{"customers":"all","p":1,"utility":"cover:1"}' >query
    same "$(gm-exact -j1 -p 2 --cover 3 path.gmg query query 2>&1 >/dev/null)" \
        'gm-exact: query:1: -p is not used, because the record has "p":1; --override makes the flag win
gm-exact: query:1: --cover is not used, because the record has "utility":"cover:1"; --override makes the flag win'
    same "$(gm-exact --cover 3 path.gmg query | jq -c '[.utility, .cost]')" '["cover:1",3]'
    same "$(gm-exact --cover 3 --override path.gmg query 2>&1 | jq -c '[.utility, .cost]')" '["cover:3",1]'
    same "$(gm-exact -p 2 --override path.gmg -e '{"customers":"all","p":1}' | jq -c '[.p, .cost]')" '[2,5]'
    local record='{"customers":"all","fixed":["a"],"p":2,"cutoff":9.0}'
    fails 0 '--add is not used' gm-solve --add 2 path.gmg -e "$record"
    same "$(gm-solve --add 2 --override path.gmg -e "$record" | jq .p)" 3
    empty "$(gm-solve --add 1 --cutoff 9 path.gmg -e "$record" 2>&1 >/dev/null)"
    empty "$(gm-tour -p 3 path.gmg -e "$record" 2>&1 >/dev/null)"
}

@test "--all is a record of its own, but with --override replaces the customers of the others" {
    path
    echo '{"id":1,"customers":["d"],"weights":[5],"labels":["mill"],"fixed":["a"]}' >query
    shown() { jq -c '[.id, .customers, .weights, .labels, .cost]' | paste -s; }
    same "$(gm-exact --all path.gmg query | shown)" $'[null,"all",null,null,9]\t[1,["d"],[5],["mill"],35]'
    same "$(gm-exact --all --override path.gmg -e a:3 query | shown)" $'[null,"all",null,null,9]\t[1,"all",null,null,11]'
    same "$(gm-exact --all --override path.gmg <query | shown)" '[1,"all",null,null,11]'
    same "$(gm-exact --all --override path.gmg </dev/null | shown)" '[null,"all",null,null,9]'
    same "$(gm-exact --all --override - <path.gmg | shown)" '[null,"all",null,null,9]'
}

@test "excluded sites are the same problem as the candidates that they leave, in every model" {
    gm-gen grid 4 4 >grid.gmg
    for fields in '"p":1' '"p":3' '"p":2,"fixed":[6]' '"minimize":"worst","p":2' '"minimize":"sites","within":1500' \
        '"site_cost":900' '"p":2,"site_capacity":8' '"alpha":3'; do
        same "$(gm-exact grid.gmg -e "{\"customers\":\"all\",$fields,\"excluded_sites\":[11,6,7,10,6]}" | jq -c '[.problem, .cost]')" \
            "$(gm-exact grid.gmg -e "{\"customers\":\"all\",$fields,\"candidates\":[1,2,3,4,5,8,9,12,13,14,15,16]}" |
                jq -c '[.problem, .cost]')"
    done
    same "$(gm-exact grid.gmg -e '{"customers":[1],"excluded_sites":[]}' | jq .problem)" "$(gm-exact grid.gmg -e 1 | jq .problem)"
    printf '%s\n' 'a S 1' 'a T 2' | gm-convert --from costs >table.gmg
    same "$(gm-exact table.gmg -e '{"customers":"all","excluded_sites":["S"]}' | jq -c .sites)" '["T"]'
    fails 1 '"sites_on" needs a network' gm-exact table.gmg --all --sites-on roads
    fails 2 '--sites-on takes streets or roads' gm-exact grid.gmg --all --sites-on lanes
}

@test "a long list of candidates is read afresh whenever it differs from the last record's" {
    gm-gen grid 20 20 >grid.gmg
    jq -nc '[range(2; 400)] as $most | ($most + [1], $most + [1], $most + [400], $most + [401], $most + [401], $most + [1]) |
        {customers: [1], candidates: .}' >queries
    same "$(exits 1 gm-exact -j1 grid.gmg queries 2>/dev/null | jq -c 'if .error then "error" else .cost == 0 end' | xargs)" \
        'true true false error error true'
    list() { printf '{"customers":[1],"candidates":[%s%b}\n' "$(seq -s ', ' 2 400)" "$1"; }
    for end in ',"1"]' ',"\\u0031"]' ',1.0]' ',\t1 ]'; do same "$(list "$end" | gm-exact grid.gmg | jq .cost)" 0; done
    for end in ',01]' ',]' ',"1]' '' ',"\t"]' ' 1]'; do list "$end" | fails 1 "broken JSON" gm-exact grid.gmg; done
    jq -nc '[range(1; 401)] | {customers: [77], candidates: ., candidate_labels: map("lot \(.)")}' >labelled
    has "$(gm-exact grid.gmg labelled | gm-show grid.gmg)" "lot 77"
}

@test "a distance may have a unit, where the graph has one" {
    road
    path
    for pair in 800m:800 4.35km:4350 '1 mi:1609.344' 10ft:3.048 1e3:1000; do
        same "$(gm-solve road.gmg --all --cutoff "${pair%:*}" | jq .cutoff)" "${pair#*:}"
    done
    fails 2 'are in metres' gm-solve road.gmg --all --within 8min
    fails 2 'give a plain number' gm-solve path.gmg --all --cover 2km
    fails 2 'not "8furlongs"' gm-solve road.gmg --all --cutoff 8furlongs
    fails 2 'not "-1km"' gm-solve road.gmg --all --cutoff -1km
}

@test "a small distance without a unit is pointed out once, and errors give units" {
    road
    echo '{"type":"LineString","coordinates":[[0,0],[0.01,0]]}' | gm-convert --cost time --speed 36 >timed.gmg
    same "$(gm-exact timed.gmg --all --cover 8 2>&1 >/dev/null)" \
        'gm-exact: --cover 8 is in seconds; for minutes, write 8min'
    same "$(gm-query road.gmg --within 2 <<<$'node\n1' 2>&1 | grep -c 'in metres; for kilometres, write 2km')" 1
    empty "$(gm-exact timed.gmg --all --cover 8s --cutoff 480 2>&1 >/dev/null)"
    fails 1 'within 60 s (1 min); one try' gm-exact timed.gmg --all --within 1min
    has "$output" 'would do is 111.195 s (1.86 min)'
    gm-exact timed.gmg --all --within 1.86min
    fails 1 'within 1000 m;' gm-exact road.gmg --all --within 1km
}

@test "the wrong graph after --attach, and a network with islands, get advice" {
    road
    gm-query --attach copy.gmg road.gmg <<<$'name,lon,lat\nElm,0.005,0.001' >query.json
    fails 1 'no node named "Elm"; this record is for the graph that gm-query --attach wrote' gm-exact road.gmg query.json
    gm-exact copy.gmg query.json >answer.json
    fails 1 'gm-query --attach wrote' gm-show road.gmg answer.json
    printf 'a b 1\nc d 1\ne f 1\n' | gm-convert >islands.gmg
    fails 1 'largest component' gm-exact islands.gmg --all -p 2
}

@test "--add counts the distinct fixed sites" {
    path
    local record='{"customers":"all","fixed":["a","a"]}'
    same "$(gm-exact path.gmg --add 1 -e "$record" | jq -c .sites)" '["a","d"]'
    same "$(gm-tour path.gmg --add 1 -e "$record" | jq -c .sites)" '["a","d"]'
    same "$(gm-solve path.gmg --add 0 -e "$record" | jq -c '[.p, .cost]')" '[1,11]'
    fails 1 '2 fixed sites are more than p = 1' gm-solve path.gmg -p 1 -e '{"customers":"all","fixed":["a","b"]}'
    fails 2 'not both' gm-solve path.gmg --all --add 1 -p 2
}

@test "a new flag must be spelt in full, so that a released abbreviation keeps its meaning" {
    path
    same "$(gm-tour path.gmg --a --mi 4 | jq .p)" 4
    fails 2 'unknown option' gm-solve path.gmg --all --cuto 3
}

@test "bad values and mixes of the model fields are errors that say why" {
    path
    while IFS='|' read -r fields message; do
        fails 1 "$message" gm-exact path.gmg -e "{\"customers\":[\"a\",\"d\"],$fields}"
    done <<'END'
"minimize":"best"|must be "total", "worst" or "sites"
"minimize":"sites"|needs "within"
"minimize":"sites","within":3,"p":2|takes no p
"minimize":"worst","within":3|together with "within"
"minimize":"worst","site_capacity":3|together with "site_capacity"
"minimize":"sites","within":3,"cutoff":2|together with "cutoff"
"minimize":"sites","within":3,"cover_share":0|above 0
"cover_share":1|needs "minimize":"sites"
"site_cost":-1|"site_cost" is negative
"site_cost":{"a":"dear"}|of "a" is not a number
"site_cost":[1,2]|an object of numbers
"site_capacity":{"z":1}|no node named "z"
"site_capacity":5,"customer_load":[1]|1 loads for 2 customers
"site_capacity":5,"customer_load":[1,-1]|load 2 of 2 is negative
"site_cost":1,"alpha":1|"alpha" cannot be combined with "site_cost"
"sites_on":""|must be "streets" or "roads"
"sites_on":"roads","candidates":["a"]|"sites_on" stands in place of "candidates"
"excluded_sites":"a"|must be an array of names
"excluded_sites":["z"]|no node named "z"
"excluded_sites":["a","b","c"],"p":2|more than the 1 candidates
"utility":"cover"|must be "cover:R", "linear:R" or "exp:S"
"utility":"exp:0"|must be above 0
END
}

@test "a guess at a field passes through, with a warning that names the real one" {
    path
    for pair in capacity:site_capacity capacities:site_capacity fixed_costs:site_cost objective:minimize \
        demand:weights exclude:excluded_sites Within:within; do
        run --separate-stderr gm-exact path.gmg -e "{\"customers\":\"all\",\"${pair%:*}\":2}"
        # shellcheck disable=SC2154 # run sets it
        has "$stderr" "\"${pair#*:}\" meant"
        same "$(jq -c "[.${pair%:*}, .cost]" <<<"$output")" '[2,9]'
    done
}
