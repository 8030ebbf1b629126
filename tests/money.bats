#!/usr/bin/env bats
# Rates, budgets and the shapes of a trip's cost.
# shellcheck disable=SC2154 # run sets stderr
load common

# a -2- b -3- c -20- d -1- e
setup_road() {
    printf 'a b 2\nb c 3\nc d 20\nd e 1\n' | gm-convert --from edges >road.gmg
}

# best FIELDS [FLAG...]: the proven sites and cost for everyone.
best() {
    gm-exact "${@:2}" road.gmg -e "{\"customers\":\"all\"${1:+,$1}}" | jq -c 'select(.optimal) | [.sites, (.cost * 1e6 | round / 1e6)]'
}

COSTS='"site_cost":{"a":1,"b":5,"c":4,"d":3,"e":2}'

@test "each shape costs what it is defined to" {
    setup_road
    same "$(best '' --trip-cost power:2)" '[["c"],875]' # 25 + 9 + 400 + 441
    same "$(best '' --trip-cost beyond:20)" '[["c"],1]'
    same "$(best '' --trip-cost exp:10)" '[["c"],14.553806]'
    same "$(best '' --trip-cost power:2 --cutoff 4)" '[["b"],45]'
    same "$(best '' --utility linear:5)" '[["b"],3]'
}

@test "for one site, beyond:R agrees with a centre of that radius at a node" {
    gm-gen geometric 300 >g
    gm-gen queries g -n 10 -m 30 --weights 1:9 >asked
    radius=$(gm-exact g asked | jq -s '.[0] | .cost / (.weights | add) | floor')
    same "$(gm-exact --trip-cost "beyond:$radius" g asked | jq .cost)" \
        "$(jq -c ".radius = $radius" asked | gm-solve -a vertex g | jq .cost)"
}

@test "a rate prices the trips and not the sites, also under capacities and on a tour" {
    setup_road
    same "$(best '' --site-cost 10 --rate 0.1 | jq '.[1]')" 14.9
    same "$(best '' --site-cost 10 --rate 10 | jq '.[1]')" 50
    same "$(best '' --site-cost 10 --rate 0.1 --capacity 3 | jq '.[1]')" 20.6
    same "$(gm-tour --all --max-p 2 --rate 2 road.gmg | jq -sc 'map([.p, .cost, .bound])')" '[[2,12,12],[1,98,98]]'
    same "$(gm-solve -a given --rate 2 road.gmg -e '{"customers":"all","sites":["a"]}' | jq .cost)" 116
}

@test "a budget limits the new sites, and is no part of the total" {
    setup_road
    same "$(best "$COSTS" --budget 3)" '[["a","e"],8]'
    same "$(best "$COSTS" --budget 7)" '[["a","c","e"],3]'
    same "$(best "$COSTS" --budget 7 -p 2)" '[["b","e"],6]'
    same "$(best "$COSTS,\"fixed\":[\"b\"]" --budget 2)" '[["b","e"],6]'
    same "$(best "$COSTS" --budget 5 --cover 3 | jq '.[1]')" 1
    same "$(best "$COSTS,\"rival_sites\":[\"d\"]" --budget 2 --market nearest)" '[["a"],2]'
    same "$(best '' --site-cost 3 --budget 7 | jq '.[1]')" 6
    same "$(best '"site_cost":{"a":0.1,"b":9,"c":9,"d":9,"e":0.2}' --budget 0.3)" '[["a","e"],8]'
}

@test "bad money gets a clear error" {
    setup_road
    refused() { fails 1 "$1" gm-exact road.gmg -e "{\"customers\":\"all\",$2}" "${@:3}"; }
    refused 'needs "site_cost"' '"site_budget":5'
    refused negative '"site_budget":-5'
    refused negative '"trip_rate":-1'
    refused 'above 0' '"trip_rate":0'
    refused 'the least that would do is 1' "$COSTS" --budget 0.5
    refused 'the least that would do is 6' "$COSTS" --budget 5 -p 3
    refused 'to serve everyone; the least that would do is 7' "$COSTS" --budget 6 --within 3
    refused 'more than the "site_budget"' "$COSTS,\"sites\":[\"b\",\"c\"]" --budget 8 --warm
    refused 'together with "site_budget"' "$COSTS" --budget 5 --capacity 9
    refused 'cannot be combined with "utility"' '"trip_cost":"power:2"' --cover 3
    refused overflows '"trip_cost":"exp:0.01"'
    refused overflows '"trip_cost":"power:400"'
    fails 2 'takes power:K, exp:S or beyond:R' gm-exact --all --trip-cost square road.gmg
    fails 2 'does not say what its lengths measure' gm-exact --all --rate 1/km road.gmg
    fails 2 'above 0' gm-exact --all --rate -1 road.gmg
    fails 2 'takes a number' gm-exact --all --budget 5km road.gmg
    fails 2 'without commas' gm-exact --all --budget 4,000,000 road.gmg
}

@test "costs that look like money ask for a rate, and reports then speak of money" {
    printf '%s\n' name,lat,lon,tonnes North,48.9,9.1,1000 Middle,48.3,9.0,100 South,47.9,9.2,50 >shops.csv
    # shellcheck disable=SC2016 # dollars
    printf '%s\n' name,lat,lon,cost 'W1,48.9,9.1,"$2,000,000"' 'W2,48.3,9.0,"$2,000,000"' >sites.csv
    gm-convert shops.csv >g 2>/dev/null
    query=(gm-query --weight tonnes --candidates sites.csv --site-cost cost g shops.csv)
    has "$("${query[@]}" 2>&1 >/dev/null)" "--rate"
    [[ $("${query[@]}" --rate 0.35/km 2>&1 >/dev/null) != *money* ]]
    fails 2 'lengths are in metres' "${query[@]}" --rate 40/h
    "${query[@]}" --rate 35/100km --currency '$' | gm-exact g >answer
    same "$(jq -c '[.trip_rate, .sites]' answer)" '[0.00035,["North"]]'
    # shellcheck disable=SC2016 # dollars
    for part in '$2,004,299 in all' '$4,299, at 0.35 a km' 'opening     $2,000,000' '1,150'; do has "$(gm-show g answer)" "$part"; done
}

@test "reports say what is spent, and the equivalent of an unequal plan" {
    setup_road
    has "$(gm-exact --budget 3.5 --currency EUR road.gmg -e "{\"customers\":\"all\",$COSTS}" | gm-show road.gmg)" \
        "3 EUR of a budget of 3.5 EUR"
    # 10 ln(1 + 14.5538 / 5), where the mean is 9.8.
    has "$(gm-exact --all --trip-cost exp:10 road.gmg | gm-show road.gmg)" "equivalent  13.6 for everyone"
}

# bats test_tags=sanitize
@test "a summary gives a rate in the unit that it was written in" {
    gm-convert "$ROOT/tests/data/town/town.osm.pbf" >metres.gmg 2>/dev/null
    gm-convert --cost time "$ROOT/tests/data/town/town.osm.pbf" >seconds.gmg 2>/dev/null
    shown() { gm-gen queries "$1" -n 1 -m 1 | gm-exact --rate "$2" "$1" | gm-show "$1"; }
    has "$(shown metres.gmg 0.12/mi)" "at 0.12 a mile for"
    has "$(shown metres.gmg 0.35/km)" "at 0.35 a km for"
    has "$(shown seconds.gmg 40/h)" "at 40 an hour for"
    has "$(shown seconds.gmg 0.5/min)" "at 0.5 a min for"
}

@test "rates and budgets agree with brute force" {
    "$GM_BUILD/unit/money_test"
}
