#!/usr/bin/env bats
# Split demand and least loads, through the programs. tests/unit/capacity_test.c holds them to brute force.
load common

# Five towns along a road, at 0, 2, 5, 25 and 26.
road() {
    printf 'a b 2\nb c 3\nc d 20\nd e 1\n' | gm-convert --from edges >road.gmg
}

# towns FIELDS: a record of the five towns, whose loads sum to 12.
towns() {
    echo '{"customers":["a","b","c","d","e"],"weights":[4,3,2,2,1],'"$1}"
}

# Two depots 10 apart, a city of 8 at 1 from the first, and a village of 2 at the second.
depots() {
    printf 'name,x,y\nwest,0,0\ncity,1,0\neast,10,0\n' | gm-convert >map.gmg
    echo '{"customers":["city","east"],"weights":[8,2],"labels":["City","Village"],"fixed":["west","east"],"p":2,
        "customer_columns":{"kind":["big","small"]},"site_capacity":6}' | jq -c . >query
}

# crowd GRAPH CUSTOMERS P LEAST MOST: random customers, and limits in even shares of their load.
crowd() {
    gm-gen queries "$1" -n 1 -m "$2" --weights 1:30 -p "$3" |
        jq -c "(.weights | add / $3) as \$even | .site_min_load = (\$even * $4 | floor) | .site_capacity = (\$even * $5 | ceil)"
}

# keeps_limits GRAPH ANSWER: by jq's own sums, and `given` finds the same cost.
keeps_limits() {
    gm-solve -a given "$1" "$2" | jq -e '(.cost / .earlier[-1].cost - 1 | fabs) < 1e-9'
    jq -e '. as $answer | [.assignment_shares // (.assignment | map({(.): 1})), .weights] | transpose |
        all(.[0] | add - 1 | fabs < 1e-9) and
        ([.[] | .[1] as $weight | .[0] | to_entries[] | .value *= $weight] | group_by(.key) | map(map(.value) | add) |
            length == $answer.p and min > $answer.site_min_load - 1e-6 and max < $answer.site_capacity + 1e-6)' "$2"
}

@test "a city larger than any site is shared, and without --split the error suggests that" {
    depots
    for program in gm-solve gm-exact; do
        fails 1 'has a load of 8, and no site holds more than 6; --split lets' $program map.gmg query
        same "$($program --split map.gmg query | jq -cS '[.cost, .optimal, .split_demand, .assignment_shares, .assignment]')" \
            '[24,true,true,[{"east":0.25,"west":0.75},{"east":1}],null]'
    done
    same "$(gm-exact --split --rate 0.5 map.gmg query | jq .cost)" 12
    same "$(jq -c '.site_capacity = 4.5' query | gm-exact --split --cutoff 20 map.gmg | jq -cS '[.cost, .unserved, .assignment_shares[0]]')" \
        '[47,1,{"east":0.3125,"west":0.5625}]'
}

@test "huge whole loads may fill their sites to the last unit" {
    road
    same "$(gm-exact --split -p 2 --capacity 4e15 road.gmg -e a:8e15 | jq -c '[.cost == 8e15, .optimal, .sites]')" '[true,true,["a","b"]]'
}

@test "those who are left out are not counted as sent past their nearest" {
    depots
    jq -c '.site_capacity = 3' query | gm-exact --split --cutoff 20 map.gmg | gm-show map.gmg | tr -s ' ' >summary
    has "$(<summary)" 'unserved 40.0%'
    has "$(<summary)" 'not nearest 10.0%: 1 customer'
}

@test "a least load draws customers past their nearest, and shuts a site that it cannot fill" {
    road
    same "$(gm-exact road.gmg -e "$(towns '"fixed":["a","d"],"p":2,"site_min_load":4')" | jq -c '[.cost, .assignment]')" '[47,["a","a","d","d","d"]]'
    same "$(gm-exact --split road.gmg -e "$(towns '"fixed":["a","d"],"p":2,"site_min_load":{"d":4}')" | jq -c .cost)" 32
    same "$(gm-exact --site-cost 1 --min-load 3 road.gmg -e "$(towns '"id":1')" | jq -c '[.cost, .sites]')" '[10,["a","b","d"]]'
    fails 1 'leaves a site below its least load' gm-exact --cover 3 road.gmg -e "$(towns '"fixed":["a","d"],"p":2,"site_min_load":4')"
}

@test "limits that cannot be kept, and fields that clash, are errors with the figures" {
    road
    while IFS='|' read -r fields message; do
        fails 1 "$message" gm-solve road.gmg -e "$(towns "$fields")"
    done <<'END'
"p":2,"site_capacity":7,"site_min_load":{"c":7.5}|the "site_min_load" of "c", 7.5, is above its "site_capacity" of 7
"p":3,"site_min_load":4.5|no answer exists: the loads sum to 12, and 3 sites need at least 13.5
"p":2,"site_capacity":5,"split_demand":true|no answer exists: the loads sum to 12, and 2 sites hold at most 10
"site_min_load":-1|"site_min_load"
"split_demand":"yes"|"split_demand" must be true or false
"split_demand":true,"minimize":"worst"|"minimize":"worst" together with "split_demand"
"site_min_load":1,"site_cost":1,"site_budget":2|"site_min_load" together with "site_budget"
END
    same "$(gm-exact road.gmg -e "$(towns '"split_demand":false')" | jq .problem)" "$(gm-exact road.gmg -e "$(towns '"p":1')" | jq .problem)"
}

@test "given scores shares, finds them, or says what is wrong with them" {
    depots
    given() { jq -c ".sites = .fixed | $1" query | gm-solve --split -a given map.gmg; }
    same "$(given . | jq .cost)" 24
    same "$(given '.assignment_shares = [{west: 0.5, east: 0.5}, {east: 1}]' | jq .cost)" 40
    same "$(given '.site_capacity = 9 | .assignment = ["west", "east"]' | jq -c .assignment_shares)" '[{"west":1},{"east":1}]'
    while IFS='|' read -r shares message; do
        fails 1 "$message" given ".site_min_load = 3.5 | .assignment_shares = $shares"
    done <<'END'
[{west: 0.875, east: 0.125}, {east: 1}]|gives "west" a load of 7, above its capacity of 6
[{west: 0.75, east: 0.125}, {east: 1}]|leaves out 0.125 of "city" (customer 1 of 2)
[{west: 0.75, east: 0.5}, {east: 1}]|the shares of "city" (customer 1 of 2) sum to more than 1
[{west: 1.5, east: -0.5}, {east: 1}]|must be numbers from 0 to 1
[{west: 0.75, city: 0.25}, {east: 1}]|to "city", which is not in "sites"
[{west: 0.75, north: 0.25}, {east: 1}]|no node named "north"
["west", "east"]|must be an object of numbers by site
[{west: 1}]|has 1 entries for 2 customers
END
    fails 1 'gives "east" a load of 2, below its least load of 3' given '.site_capacity = 9 | .site_min_load = 3 | .assignment = ["west", "east"]'
}

@test "gm-show gives each part its own trip, and counts its customer once" {
    depots
    gm-exact --split --min-load 4 map.gmg query >answer
    gm-show --by kind map.gmg answer | tr -s ' ' >summary
    has "$(<summary)" 'customers 2, weight 10'
    has "$(<summary)" 'split 80.0%: 1 customer'
    has "$(<summary)" 'least load 1 of 2 sites just at it'
    has "$(<summary)" 'big 1 8'
    same "$(gm-show --to csv map.gmg answer | tr -d '\r' | tail -n +2 | xargs)" '1,city,City,6,west,1 1,city,City,2,east,9 1,east,Village,2,east,0'
    same "$(gm-show --to csv --wide map.gmg answer | tr -d '\r' | awk -F , '{ print $(NF - 1), $NF }' | xargs)" 'part kind 0.75 big 0.25 big 1 small'
    same "$(gm-show --to geojson map.gmg answer | jq -c '[.features[].properties | select(.kind == "site") | [.site, .used, .min_load]] | sort')" \
        '[["east",4,4],["west",6,4]]'
    same "$(gm-show --to geojson --layer areas map.gmg answer | jq -c '[.features[].properties | .load] | sort')" '[4,6]'
    has "$(gm-show --to svg map.gmg answer)" '</svg>'
    has "$(gm-show --to html map.gmg answer)" 'A customer may be split between sites'
    same "$(gm-matrix map.gmg answer | wc -l)" 5
}

@test "variants of a split answer are solved afresh, and compared customer by customer" {
    depots
    gm-exact --split map.gmg query | gm-vary --set capacity=6,6.0,8 map.gmg >variants
    jq -se 'all(has("assignment_shares") | not)' variants
    gm-exact map.gmg variants | gm-show --compare --to csv map.gmg | tr -d '\r' >table
    column() { awk -F , -v key="$1" 'NR == 1 { while ($++at != key && at <= NF) continue } NR > 1 { print $at }' table | xargs; }
    same "$(column cost)" '24 24 8'
    same "$(column worse_off)" '0 0'
    same "$(gm-vary --set split=yes,no map.gmg query | jq .split_demand | xargs)" 'true null'
}

@test "all customers have their shares by name, and a warm start keeps them" {
    gm-gen geometric 300 >towns.gmg
    gm-exact --all -p 7 --capacity 43.5 --split --gap 0.1 towns.gmg >answer
    jq -e '.assignment_shares | length == 300 and any(length > 1)' answer
    gm-solve --warm --time-limit 1e-9 towns.gmg answer | jq -e '.cost <= .earlier[0].cost * (1 + 1e-9)'
    same "$(gm-show --to csv towns.gmg answer | wc -l)" "$(jq '[.assignment_shares[] | length] | add + 1' answer)"
}

@test "gm-query takes least loads from a column" {
    depots
    printf 'node,least\nwest,3\neast,\n' >sites.csv
    printf 'node,weight\ncity,8\n' | gm-query --split --min-load least --candidates sites.csv map.gmg >record 2>notes
    same "$(jq -c '[.split_demand, .site_min_load.west, .site_min_load.east // 0]' record)" '[true,3,0]'
    has "$(<notes)" 'may open with any load'
    fails 2 '--min-load takes a number' gm-query --min-load least map.gmg sites.csv
}

@test "a tour passes over each p that the least loads rule out, and splits a city among many sites" {
    road
    same "$(gm-tour --min-load 4 road.gmg -e 'a:5 b:5 c:2' | jq -c '[.p, .cost]' | xargs)" '[2,6] [1,16]'
    fails 1 'no answer exists' gm-tour --min-load 13 road.gmg -e 'a:5 b:5 c:2'
    same "$(gm-tour --split --capacity 2 road.gmg -e 'a:5' | jq -c '[.p, .cost]' | xargs)" '[3,9]'
}

@test "many customers keep their limits on any number of threads, with a bound above the one without them" {
    gm-gen geometric 4000 >towns.gmg
    crowd towns.gmg 2500 12 0.9 1.05 >query
    for split in "" --split; do
        gm-exact --gap 0.02 -j1 $split towns.gmg query >answer
        keeps_limits towns.gmg answer
        same "$(gm-exact --gap 0.02 -j3 $split towns.gmg query | jq -c 'del(.seconds)')" "$(jq -c 'del(.seconds)' answer)"
    done
    jq -c 'del(.site_capacity, .site_min_load)' query | gm-exact --gap 0.01 towns.gmg | jq -e ".bound < $(jq .bound answer)"
}

@test "those for whom two sites are equally good go with their neighbours" {
    # A lane of 60 homes leaves the road midway between the sites. Any half of their load could go to either.
    { printf 'west 0 5\neast 0 5\n' && seq 60 | awk '{ print $1 - 1, $1, 1 }'; } | gm-convert --from edges >lane.gmg
    jq -nc '{customers: [range(1; 61) | tostring], weights: [range(60) | . * 7 % 3 + 1], fixed: ["west", "east"], p: 2,
        site_capacity: 60}' | gm-exact lane.gmg >answer
    jq -e '.optimal and ([.assignment | range(59) as $at | select(.[$at] != .[$at + 1])] | length <= 3)' answer
}

@test "published optima with split demand are proven" {
    needs_data
    grep '^cap' "$DATA/split/values.tsv" | while read -r name table cost; do
        gm-convert --from matrix "$DATA/split/$table" | gm-exact - "$DATA/split/$name.json" |
            jq -e ".optimal and (.cost - $cost | fabs) < 0.05"
    done
}
