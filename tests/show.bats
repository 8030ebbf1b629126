#!/usr/bin/env bats
# gm-show, on graphs small enough to work out by hand.
# shellcheck disable=SC2154 # run sets stderr
load common
load show

TWO='{"id":"two","customers":["a","s","c","e","a"],"labels":["Ann","Sue",7,"Eve","Al"],"weights":[1,2,3,4,0],
"fixed":["d"],"fixed_labels":["Depot"],"sites":["b","d"],"method":"mine","cost":240,"bound":180}'
TWO=${TWO//$'\n'/}
CENTRE='{"customers":["a","e"],"alpha":1,"sites":["c","d"],"centre":{"from":"c","to":"d","offset":20},"r":50,"cost":50}'

tour() {
    printf '{"customers":["a","c","e"],%s}\n' '"sites":["a","c","e"],"cost":0,"optimal":true,"lambda":0' \
        '"p":2.5,"cost":15,"lambda":9,"open":{"a":0.5}' '"sites":["a","e"],"cost":30,"optimal":true,"filled":true' \
        '"sites":["c"],"cost":100,"optimal":true,"lambda":70'
}

@test "the summary gives the trips, before and after, the gap and each site's load" {
    road
    same "$(gm-show road.gmg <<<"$TWO" 2>&1)" "\
id          two
mean trip   24 (median 20, 90th percentile 40)
worst trip  40, from Eve to Depot
before      mean 42, worst 60
after       mean 24, worst 40
better off  60.0%: 3 customers, weight 6
sites       2 (1 fixed, 1 new)
customers   5 (1 empty), weight 10
cost        240 (weight times distance)
bound       180
gap         at most 25%, proven
method      mine

site          customers  load  share  mean  worst      lat      lon  node
b      new            4     6  60.0%  13.3   20.0  0.00000  1.00000
Depot  fixed          1     4  40.0%  40.0   40.0  0.00000  6.00000  d"
}

@test "CSV has a row for each customer, or for each site" {
    road
    same "$(gm-show --to csv road.gmg <<<"$TWO")" "id,customer,label,weight,site,distance
two,a,Ann,1,b,10
two,s,Sue,2,b,5
two,c,7,3,b,20
two,e,Eve,4,d,40
two,a,Al,0,b,10"
    same "$(gm-show --to csv --sites road.gmg <<<"$TWO" | sed 2d)" \
        "id,site,label,customers,load,mean_distance,max_distance,fixed,p,lon,lat
two,d,Depot,1,4,40,40,true,2,6,0"
}

@test "distances are written without rounding noise" {
    printf '%s\n' 'a b 0.1' 'b c 0.2' | gm-convert >graph.gmg
    same "$(gm-show --to csv graph.gmg <<<'{"customers":["a"],"sites":["c"]}' | sed 1d)" 1,a,,1,c,0.3
}

@test "customers beyond the cutoff or without a path are unserved" {
    road
    echo '{"customers":["a","d","z"],"weights":[1,2,5],"cutoff":49,"sites":["b"],"cost":353}' >answer
    has "$(gm-show road.gmg answer)" "unserved    87.5% beyond 49: 2 customers, weight 7
            z; d (50)"
    same "$(gm-show --to csv road.gmg answer | sed 1d | xargs)" "1,a,,1,b,10 1,d,,2,, 1,z,,5,,"
    has "$(gm-show --to svg road.gmg answer)" ">unserved</text>"
}

@test "routes give each stretch once, with its load" {
    road
    same "$(features route '[.properties.load, .geometry.coordinates]' <<<'{"customers":["a","s"],"weights":[1,2],"sites":["d"]}')" \
        '[[1,[[0,0],[1,0]]],[2,[[1,1],[1,0]]],[3,[[1,0],[3,0],[6,0]]]]'
    same "$(features customer '[.properties | .label, .site, .distance]' <<<"$TWO")" \
        '[["7","b",20],["Al","b",10],["Ann","b",10],["Eve","d",40],["Sue","b",5]]'
    same "$(gm-show --to geojson --sites road.gmg <<<"$TWO" | jq -c '[.features[].geometry.coordinates]')" '[[1,0],[6,0]]'
}

@test "one-way streets are followed in the record's direction" {
    road
    printf '%s\n' 'a b 1' 'b s 2' 's a 4' | gm-convert --directed --coords <(grep -E '^(node|a|b|s),' places.csv) >road.gmg
    same "$(features route .geometry.coordinates <<<'{"customers":["a"],"sites":["b"],"cost":1}')" '[[[0,0],[1,0]]]'
    same "$(features route .geometry.coordinates <<<'{"customers":["a"],"sites":["b"],"direction":"from-site","cost":6}')" \
        '[[[1,0],[1,1],[0,0]]]'
}

@test "a centre inside an edge is placed there, and covers parts of streets" {
    road
    same "$(gm-show --to csv road.gmg <<<"$CENTRE" | sed 1d | xargs)" "1,a,,1,c~d,50 1,e,,1,c~d,50"
    has "$(gm-show road.gmg <<<"$CENTRE")" "centre      20 from c to d"
    same "$(features site .geometry.coordinates <<<"$CENTRE")" '[[5,0]]'
    same "$(jq -c '.r = 5 | .cost = 95' <<<"$CENTRE" | features covered .geometry.coordinates)" '[[[4.5,0],[5.5,0]]]'
    same "$(jq -c '.r = 30 | .cost = 70' <<<"$CENTRE" | features covered .geometry.coordinates)" \
        '[[[3,0],[2,0]],[[3,0],[6,0]],[[6,0],[8,0]]]'
    has "$(gm-show --to svg road.gmg <<<"$CENTRE")" ">covered streets</text>"
}

@test "a covering answer counts who is covered" {
    road
    has "$(gm-show road.gmg <<<'{"customers":"all","utility":"cover:20","sites":["b"],"cost":4}')" \
        "covered     50.0% within 20: 4 customers
outside     50.0%: 4 customers
            y; z; e (90); and 1 more"
}

@test "rows add up to the solver's cost on a network and on points, and routes carry that cost" {
    for kind in geometric points; do
        gm-gen $kind 300 >graph.gmg
        gm-gen queries graph.gmg -n 1 -m 40 --weights 1:9 | gm-exact graph.gmg >answer
        gm-show --to csv graph.gmg answer | awk -F, -v cost="$(jq .cost answer)" \
            'NR > 1 { sum += $4 * $6 } END { exit !(NR == 41 && (sum - cost) ^ 2 < 1e-8) }'
    done
    gm-gen grid 12 12 --lengths 1:1 >graph.gmg
    echo '{"customers":"all","sites":["1","30","100"]}' >answer
    same "$(gm-show --to geojson graph.gmg answer 2>/dev/null | jq -c '[.features[] | select(.properties.kind == "route")] |
        group_by(.properties.site) | map(map(.properties.load * (.geometry.coordinates | length - 1)) | add)')" \
        "$(gm-show --to csv graph.gmg answer | jq -Rsc 'split("\n")[1:-1] | map(split(",")) | group_by(.[4]) |
        map(map(.[5] | tonumber) | add)')"
}

@test "a tour is one table, or a curve even without coordinates; one answer from it is a map" {
    road
    same "$(tour | gm-show road.gmg)" "\
  p  mean  worst  cost  saving  lambda  proof            sites
1.0  33.3   70.0   100              70  optimal          c
2.0  10.0   30.0    30      70          optimal, filled  a; e
2.5                 15               9  fractional
3.0   0.0    0.0     0      30       0  optimal          a; c; e
Costs are in weight times distance."
    gm-convert road.txt >bare.gmg 2>/dev/null
    tour | gm-show --to svg bare.gmg >curve.svg
    has "$(<curve.svg)" "Mean trip against the number of sites"
    same "$(grep -c '<circle' curve.svg)" 4
    has "$(tour | tail -n 1 | gm-show --to svg road.gmg)" ">1 site</text>"
    has "$(tour | tail -n 1 | gm-show road.gmg)" "proven optimal"
}

@test "gm-tour's own output is shown and compared" {
    gm-gen geometric 25 >town.gmg
    gm-tour --all --fractional town.gmg >stops
    same "$(gm-show town.gmg stops | wc -l)" $(($(wc -l <stops) + 2))
    same "$(gm-show --to svg town.gmg stops | grep -c '<circle')" "$(wc -l <stops)"
    same "$(gm-ratio --json stops | jq -c '[.count, .matched]')" '[25,25]'
}

@test "answers to different questions share one map" {
    road
    has "$(printf '%s\n' "$TWO" "$CENTRE" | gm-show --to svg road.gmg)" ">3 sites in 2 answers</text>"
}

@test "names stay text in every form" {
    road
    jq -nc '{id: "=1+1", customers: ["a","b","c","d","e","s"], sites: ["b"], fixed: ["b"], fixed_labels: ["</text>&\u001b"],
        labels: ["@SUM(A1)", " +1", "-2", "-2+3", "x,\"y\"\nz", "a;=b"]}' >answer
    same "$(gm-show --to csv road.gmg answer | sed "1d; s/^\"'=1+1\",//")" "a,\"'@SUM(A1)\",1,b,10
b,\"' +1\",1,b,0
c,-2,1,b,20
d,\"'-2+3\",1,b,50
e,\"x,\"\"y\"\"
z\",1,b,90
s,\"a;=b\",1,b,5"
    has "$(gm-show road.gmg answer)" '</text>&\x1b'
    has "$(gm-show --to svg road.gmg answer)" '&lt;/text&gt;&amp;\x1b'
    same "$(features site .properties.label <answer)" '["</text>&\u001b"]'
}

@test "a map needs coordinates, and says where some are missing" {
    road
    gm-convert road.txt >bare.gmg 2>/dev/null
    for form in svg geojson; do
        fails 2 "the graph has no coordinates" gm-show --to $form bare.gmg <<<"$TWO"
        empty "$output"
    done
    gm-convert --coords <(grep -v '^e' places.csv) road.txt >road.gmg 2>/dev/null
    fails 0 "no place on the map for 1 of" gm-show --to svg road.gmg <<<"$TWO"
    [[ $output != *nan* ]]
    same "$(features customer 'select(.geometry == null).properties.label' <<<"$TWO")" '["Eve"]'
}

@test "an answer that does not fit the graph is refused, and the others are shown" {
    road
    for edit in '.cost = 239' 'del(.sites)' '.sites = ["b","q"]' '.labels = ["Ann"]' '{error: "no luck"}' .; do
        jq -c "$edit" <<<"$TWO"
    done >answers
    jq -c '.centre.offset = 31' <<<"$CENTRE" >>answers
    fails 1 "answers:1: the answer's cost is 239, but on this graph its sites cost 240" gm-show --to csv road.gmg answers
    for part in '2: the record has no "sites"' '3: no node named "q"' '4: "labels" has 1 labels for 5' \
        "5: not answered: no luck" '7: the "centre" is not on an edge'; do has "$stderr" "answers:$part"; done
    same "${#lines[@]}" 6
}

@test "a proof for another problem is not repeated" {
    road
    gm-exact road.gmg -e 'a c e' | jq -c '.customers += ["c"]' >answer
    fails 0 "its proof is ignored" gm-show road.gmg answer
    has "$output" "not proven"
}

@test "a map of a large graph stays under 5 MB" {
    gm-gen grid 450 450 >large.gmg
    jq -nc '{customers: "all", utility: "cover:90000", sites: [range(1; 500)]}' | gm-show --to svg large.gmg >map.svg
    (($(wc -c <map.svg) < 5000000))
    same "$(tail -n 1 map.svg)" "</svg>"
}

@test "GDAL reads the GeoJSON, and librsvg the SVG" {
    command -v ogrinfo && command -v rsvg-convert || skip "needs ogrinfo and rsvg-convert"
    road
    printf '%s\n' "$TWO" "$CENTRE" >answers
    gm-show --to geojson road.gmg answers >map.geojson
    has "$(ogrinfo -al -so -where "kind = 'customer'" map.geojson 2>&1)" "Feature Count: 7"
    gm-show --to svg road.gmg answers | rsvg-convert >map.png
    tour | gm-show --to svg road.gmg | rsvg-convert >curve.png
}

@test "a cover's radius is shown as it was given" {
    graph=$ROOT/tests/data/version-1/network.gmg
    same "$(gm-exact "$graph" -e '{"customers":"all","utility":"cover:2.6"}' | gm-show --to geojson --sites "$graph" |
        jq '.features[0].properties.radius')" 2.6
}
