#!/usr/bin/env bats
# gm-show for a study: comparisons, breakdowns, kept columns, and summaries that do not mislead.
# shellcheck disable=SC2154 # run sets stderr
load common
load show

KEPT='{"customers":["a","s","c","e"],"weights":[1,2,3,4],"weight_name":"people","fixed":["d"],"candidates":["a","b"],
"sites":["b","d"],"customer_columns":{"zip":["007","=1",null,"007"],"Weight":[1.5,2,3,9007199254740993]},
"candidate_columns":{"owner":["Al","Bo"]},
"customer_geometries":[{"type":"Polygon","coordinates":[[[0,0],[1,0],[0,1],[0,0]]]},null,null,null]}'
KEPT=${KEPT//$'\n'/}

# pick COLUMN...: those columns of a CSV without quoted commas, each row's joined by commas and the rows by blanks.
pick() {
    awk -F, -v wanted="$*" 'NR == 1 { count = split(wanted, names, " "); for (i = 1; i <= NF; i++) at[$i] = i
            for (k = 1; k <= count; k++) if (!(names[k] in at)) exit 1; next }
        { for (k = 1; k <= count; k++) printf "%s%s", (k > 1 ? "," : NR > 2 ? " " : ""), $at[names[k]] }'
}

# closures: a plan, and then that plan without each of its sites.
closures() {
    jq -c '. as $plan | (.scenario = "plan"), (.sites[] as $site | $plan | .sites -= [$site] |
        .scenario = "without \($site)" | .scenario_site = $site) | .scenario_kind = "close"'
}

@test "sites have the labels and columns of their own file, be it of candidates, fixed sites or a plan" {
    printf '%s\n' 'a b 2' 'b c 3' 'c d 4' | gm-convert >g
    jq -nc '{customers: "all", sites: ["a", "b", "d"], fixed: ["d"], fixed_labels: ["Old"], fixed_columns: {beds: [40]},
        planned_sites: ["b", "a"], planned_labels: ["Mill", "Quay"], planned_columns: {owner: ["Bo", null]},
        candidates: ["a", "b", "c"], candidate_columns: {owner: ["Al", "Bo", "Cy"]}}' >answer
    same "$(gm-show --to csv --sites --wide g answer | pick site label owner beds)" "a,Quay,Al, b,Mill,Bo, d,Old,,40"
}

@test "a gap in coverage says the most that any plan could cover" {
    printf '%s\n' 'a b 2' 'b c 3' 'c d 200' 'd e 1' | gm-convert >g
    gm-exact --all --cover 3 g | jq -c '.bound = 1 | .optimal = false' >answer
    has "$(gm-show g answer)" "at most 20 points, proven: no other sites cover more than 80%"
}

@test "the worst trip is the true one, also of someone who is outside" {
    printf '%s\n' 'a b 2' 'b c 3' 'c d 200' | gm-convert >g
    for limit in '"minimize":"sites","within":5,"cover_share":0.7' '"cutoff":5'; do
        echo "{\"customers\":\"all\",$limit,\"sites\":[\"b\"]}" >answer
        has "$(gm-show g answer)" "worst trip  203, from d to b"
        same "$(gm-show --wide g answer | pick site nearest_site nearest_distance)" "b,b,2 b,b,0 b,b,3 ,b,203"
    done
}

@test "a row where nobody lives is not outside" {
    printf '%s\n' name,x,y A,0,0 B,1,0 Lake,50,0 | gm-convert >g
    gm-exact --cover 5 g -e 'A:100 B:100 Lake:0' >answer
    has "$(gm-show g answer)" "outside     nobody"
    has "$(gm-show g answer)" "customers   3 (1 empty), weight 200"
    [[ $(gm-show --to svg g answer) != *">not covered<"* ]]
}

@test "a plan with nothing to choose is scored, not proven" {
    road
    for sites in '"fixed":["d"]' '"candidates":["d"]'; do
        has "$(gm-exact -p 1 road.gmg -e "{\"customers\":[\"a\"],$sites}" | gm-show road.gmg)" "gap         none: there was nothing to choose"
    done
}

@test "a share covered does not round up to a target" {
    gm-convert >g <<<'a b 20'
    for pair in 'a:89977 b:10023=89.98%' 'a:899996 b:100004=89.9996%' 'a:9 b:1=90.0%' 'a:9248 b:752=92.48%'; do
        has "$(gm-exact --cover 5 g -e "${pair%=*}" | gm-show g)" "covered     ${pair#*=} within"
    done
}

@test "a site that reads as full is counted as full" {
    road
    has "$(gm-show road.gmg <<<'{"customers":["a"],"weights":[9999],"site_capacity":10000,"sites":["b"]}')" "1 of 1 site full"
}

@test "a new site is named on the map, though many old ones are busier" {
    awk 'BEGIN { print "name,x,y"; for (i = 0; i < 150; i++) printf "Old%d,%d,%d\n", i, i % 15 * 10, int(i / 15) * 10
        print "Newfield,75,45" }' | gm-convert >g
    jq -nc '[range(150) | "Old\(.)"] | {customers: ., fixed: ., sites: (. + ["Newfield"])}' | gm-show --to svg g >map.svg
    has "$(sed -n "/id='names'/,/^<\/g>/p" map.svg)" ">Newfield<"
}

@test "a customer goes by its node's name, not by its row's number" {
    road
    has "$(gm-show road.gmg <<<'{"customers":["a","e"],"labels":["1","2"],"sites":["b"]}')" "from e to b"
    printf '%s\n' '1 2 5' '2 3 5' | gm-convert >g
    has "$(gm-show g <<<'{"customers":["3","2"],"labels":["1","2"],"sites":["1"]}')" "from node 3 to node 1"
}

@test "reports use the word for the weight, and name the sites that are not open" {
    road
    gm-show road.gmg <<<"$KEPT" >report
    for part in "customers   4, with 10 people" "(people times distance)" "customers  people" "not open    a" \
        "mean trip   24 (median 20, 90th percentile 40)"; do has "$(<report)" "$part"; done
    has "$(gm-show --to svg road.gmg <<<"$KEPT")" ">people<"
}

@test "kept columns and polygons come back, as text where they were text" {
    road
    same "$(gm-show --wide road.gmg <<<"$KEPT" | cut -d, -f14-)" \
        "before_distance,change,nearest_site,nearest_label,nearest_distance,second_site,second_label,second_distance,zip,Weight_2,geometry
60,-50,b,,10,d,,60,007,1.5,\"POLYGON ((0 0,1 0,0 1,0 0))\"
55,-50,b,,5,d,,55,\"'=1\",2,
30,-10,b,,20,d,,30,,3,
40,0,d,,40,b,,90,007,9007199254740993,"
    same "$(gm-show --wide --sites road.gmg <<<"$KEPT" | pick site owner)" "b,Bo d,"
    same "$(features customer 'select(.properties.customer == "a") | [.geometry.coordinates, (.properties | .zip, .Weight_2,
        .before, .change, .next_site, .next_dist)]' <<<"$KEPT")" '[[[[[0,0],[1,0],[0,1],[0,0]]],"007",1.5,60,-50,"d",60]]'
    same "$(features site .properties.owner <<<"$KEPT")" '[null,"Bo"]'
    jq -c 'del(.customer_columns.zip), .' <<<"$KEPT" >answers
    fails 0 'the column "zip" is left out' gm-show --wide road.gmg answers
    for edit in '.customer_columns.zip = [1]' '.customer_columns.zip[0] = {}' '.candidate_columns = 1' \
        '.customer_geometries[0].coordinates = [[1]]'; do
        fails 1 "$(grep -oE '^\.[a-z_]+' <<<"$edit" | cut -c 2-)" gm-show road.gmg <<<"$(jq -c "$edit" <<<"$KEPT")"
    done
}

@test "a polygon in a projected system is written in degrees" {
    command -v ogr2ogr || skip "needs ogr2ogr"
    printf '%s\n' name,x,y a,500000,0 b,501000,0 | gm-convert --crs EPSG:32631 >road.gmg
    same "$(features customer '[.geometry.coordinates[0][][0] | round]' <<<'{"customers":["a"],"sites":["b"],"customer_geometries":[{"type":"Polygon","coordinates":[[[500000,0],[722600,0],[611300,9],[500000,0]]]}]}')" \
        '[[3,5,4,3]]'
}

@test "the second-nearest site is that of brute force" {
    for kind in geometric points; do
        gm-gen $kind 80 >g
        for site in 3 9 20 31 47 60 77; do echo "{\"customers\":\"all\",\"sites\":[\"$site\"]}"; done >singles
        gm-show --to csv g singles | sed 1d | sort -t, -k2,2n -k6,6g | awk -F, '++seen[$2] == 2 { print $6 }' >expected
        same "$(jq -sc '{customers: "all", sites: map(.sites[0])}' singles | gm-show --wide g | pick second_distance)" "$(xargs <expected)"
    done
}

@test "--by and --bands break the trips down" {
    road
    same "$(gm-show --by ZIP --bands 10 --to csv road.gmg <<<"$KEPT" |
        pick group weight mean_distance median_distance change better_share within_10)" \
        "007,5,34,40,-10,0.2,0.2 \"'=1\",2,5,5,-50,1,1 ,3,20,20,-10,1,0"
    same "$(jq -c '.customers[3] = "z" | .cutoff = 99' <<<"$KEPT" | gm-show --bands 5,10 --to csv road.gmg | pick band weight before_share)" \
        "up to 5,2,0 5 to 10,1,0 over 10,3,0.6 no trip,4,0.4"
    has "$(gm-show --by zip --bands 10 road.gmg <<<"$KEPT" | xargs)" "(empty) 1 3 30.0% 20 20 20 20 30 -10 100.0% 0.0% 0.0% trip"
    fails 1 'no column "ward", which gm-query --keep would carry; it has "zip", "Weight"' gm-show --by ward road.gmg <<<"$KEPT"
    fails 2 "limits that rise" gm-show --bands 10,5 road.gmg <<<"$KEPT"
    fails 2 "--bands takes a number" gm-show --bands 10, road.gmg <<<"$KEPT"
    fails 2 "--by is for" gm-show --by zip --to svg road.gmg <<<"$KEPT"
}

@test "--compare sets an earlier plan beside the best" {
    road
    gm-solve -a given road.gmg -e '{"customers":["a","c","e"],"weights":[5,1,1],"sites":["d"]}' | gm-exact road.gmg >answer
    same "$(gm-show --compare --to csv road.gmg answer | pick answer cost cost_change max_change better_off worse_off proof added dropped)" \
        "given,370,,,,,given,, exact,130,-240,40,5,1,optimal,a,d"
    same "$(gm-show --compare road.gmg answer | sed -n 1,3p)" "\
answer  sites  mean  change  worst  better off  worse off  proof    difference
given       1  52.9             60                         given
exact       1  18.6   -34.3    100           5          1  optimal  Adds a. Drops d"
    same "$(gm-show --compare --wide road.gmg answer | pick id change)" "given, given, given, exact,-60 exact,0 exact,60"
    has "$(gm-show --compare --to svg road.gmg answer)" "-34.3. 71.4% better off. 14.3% worse off."
    gm-solve --override --cover 5 road.gmg answer >changed
    fails 0 "an earlier answer is to another query" gm-show --compare --to csv road.gmg changed
    same "$(pick cost <<<"$output")" "7 2 2"
}

@test "closures are ranked, and have the figures that each has alone" {
    for kind in geometric points; do
        gm-gen $kind 200 >g
        for model in '{}' '{"minimize":"worst"}' '{"utility":"cover:150"}' '{"cutoff":200}'; do
            jq -nc "{customers: [range(1; 200; 2) | tostring], weights: [range(100) | . % 7],
                sites: [\"4\", \"50\", \"90\", \"130\", \"180\"]} + $model" | closures >variants
            gm-solve -a given g variants >answers
            gm-show --compare --to csv g answers >table
            same "$(pick rank <table)" " 1 2 3 4 5"
            pick cost <table | cut -d' ' -f2- | tr ' ' '\n' | sort -cg
            same "$(pick number mean_distance max_distance <table | tr ' ' '\n' | sort -n | cut -d, -f2-)" \
                "$(while read -r line; do gm-show --compare --to csv g <<<"$line" | pick mean_distance max_distance && echo; done <answers)"
        done
    done
    has "$(gm-show --compare --to svg g answers)" "the change if each site closes"
}

@test "a closure that has no answer comes last" {
    road
    jq -nc '{customers: ([range(99) | "a"] + ["z"]), sites: ["y", "a", "b"]}' | closures >variants
    exits 1 gm-solve -a given road.gmg variants >answers 2>/dev/null
    fails 1 "answers:2: not answered" gm-show --compare --to csv road.gmg answers
    same "$(pick answer proof <<<"$output")" "plan,given without b,given without a,given without y,no answer"
}

@test "noisy copies say how often each place is chosen, with nearby nodes as one" {
    road
    printf '{"customers":["a","e"],"scenario":"noise","scenario_kind":"noise","sites":%s}\n' '["b"]' '["b"]' '["b","s"]' '["s"]' '["e"]' >answers
    same "$(gm-show --compare --sites --to csv road.gmg answers | pick place share nodes site_share)" "b,0.8,2,0.6 e,0.2,1,0.2"
    has "$(gm-show --compare road.gmg answers answers answers)" "Of 15 noisy answers. A place takes in the nodes within 25 of it."
    has "$(gm-show --compare --to svg road.gmg answers)" ">80.0%<"
}

@test "answers on different customers are compared on those that both have, and say so" {
    road
    printf '%s\n' '{"customers":["a","e"],"sites":["b"]}' '{"customers":["e","c"],"weights":[2,7],"sites":["d"]}' >answers
    fails 0 "answers:2: this answer is on different customers from the first: 2 of them" gm-show --compare --to csv road.gmg answers
    same "$(pick better_off worse_off <<<"$output")" ", 2,0"
}

@test "a tour over added sites counts them" {
    road
    gm-tour --max-p 3 road.gmg -e '{"customers":["a","e"],"weights":[1,2],"fixed":["c"]}' >stops
    same "$(gm-show road.gmg stops | awk 'NR < 5 { print $1, $NF }' | xargs)" "added sites +0 given +1 e +2 e"
    has "$(gm-show --to svg road.gmg stops)" ">sites added<"
}

@test "a comparison's chart keeps names as text" {
    command -v rsvg-convert || skip "needs rsvg-convert"
    road
    jq -nc 'range(45) | {customers: ["a"], sites: ["b"], id: "<&\(.)"}' | gm-show --compare --to svg road.gmg >chart.svg
    has "$(<chart.svg)" ">&lt;&amp;44<"
    has "$(<chart.svg)" ">5 more<"
    rsvg-convert chart.svg >chart.png
}

@test "CSV spells out DEL and the C1 controls" {
    road
    same "$(gm-show --to csv road.gmg <<<'{"customers":["a"],"labels":["x\u009b\u007f\u00a3"],"sites":["a"]}' | pick label)" 'x\xc2\x9b\x7f£'
}

@test "a comparison tells apart sites with one name" {
    road
    printf '{"customers":["a"],"candidates":["b","c"],"candidate_labels":["Spar","Coop"],"sites":["%s"]}\n' b c |
        sed '2s/"Spar","Coop"/"Coop","Spar"/' >answers
    same "$(gm-show --compare --to csv road.gmg answers | pick added dropped)" ", Spar (2),Spar"
}

@test "a report ends with how the times were made, and the credit" {
    gm-convert --cost time --largest "$ROOT/tests/data/town/town.osm.pbf" >g 2>/dev/null
    gm-tour --all --max-p 2 g >stops
    tail -n 1 stops >answer
    times=$(gm-show --to geojson --sites g answer | jq -er .times)
    for flags in "" --compare; do
        same "$(gm-show $flags g answer | tail -n 2)" "$times"$'\n© OpenStreetMap contributors'
    done
    for picture in "$(gm-show --to svg g answer)" "$(gm-show --to svg g stops)" "$(gm-show --compare --to svg g stops)"; do
        has "$picture" "${times:0:30}"
    done
}
