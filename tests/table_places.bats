#!/usr/bin/env bats
# Where the rows of a table are, and what they are called.
# shellcheck disable=SC2154 # run sets stderr
load common
load convert.bash

CASES=$FILES/cases

# Nodes 1 to 5 lie on the parallel 47.1, a hundredth of a degree apart from 9.50.
road() {
    gm-convert "$CASES/thousands/road.geojson" >road.gmg
}

# field NAME TEXT ARGUMENT...: that field of the query on the road.
field() {
    printf '%b' "$2" | gm-query "${@:3}" road.gmg | jq -c ".$1"
}

# inside WKT: the point that stands for it on a plane.
inside() {
    printf 'id,WKT\nfar,POINT (900 900)\nit,"%s"\n' "$1" | gm-convert >inside.gmg
    gm-solve -a given inside.gmg -e '{"customers":["it"],"sites":["it"]}' | gm-show --to geojson inside.gmg |
        jq -c '.features[0].geometry.coordinates'
}

@test "WKT, pairs, and the headings of the Census and of other languages place a row" {
    road
    for table in 'id,geometry\n1,POINT (9.53 47.1)' 'WKT\npoint z(9.53 47.1 5)' 'geom\nSRID=4326;MULTIPOINT ((9.53 47.1))' \
        'id,shape\n1,"POLYGON ((9.52 47,9.54 47,9.54 47.2,9.52 47.2,9.52 47))"' 'name,where\na,"47.1, 9.53"' \
        'id,lon_lat\n1,"(9.53,47.1)"' 'GEOID\tINTPTLAT20\tINTPTLON20\n01001\t+47.1\t+009.53' \
        'Ort;Breitengrad;LÄNGENGRAD\na;47,1;9,53' 'latitud,longitud\n47.1,9.53' 'Широта,Долгота\n47.1,9.53' \
        'lat,lon\n47.1°N,9.53°E'; do
        same "$(field customers "$table\n")" '["4"]'
    done
    fails 2 ':3: the place "POINT (9.5" is broken' gm-query road.gmg <<<$'WKT\nPOINT (9.5 47.1)\nPOINT (9.5'
    same "$(printf 'id,WKT\na,POINT (0 0)\nb,POINT (3 4)\n' | distance a b 2>&1)" 5
    same "$(printf 'id,WKT\na,POINT (9.5 0)\nb,POINT (9.5 1)\n' | distance a b --round nearest)" 111195
    same "$(printf 'GEOID,NAME,INTPTLAT,INTPTLONG\n01,A,0,0\n02,A,1,0\n' | distance 01 02 --round nearest 2>&1)" 111195
    refuses "WKT lines" 'id,WKT\n1,"LINESTRING (0 0,1 1)"\n'
}

@test "names that are all in another Unicode form than the graph's" {
    printf 'Zürich Genève 3\n' | gm-convert >lakes.gmg
    printf '%b' 'canton,city\nZH,Zu\0314\0210rich\nGE,Gene\0314\0200ve\n' >cities.csv
    fails 2 "the graph's \"Genève\" differs only in Unicode form, so convert" gm-query lakes.gmg cities.csv
}

@test "degrees, minutes and seconds" {
    road
    for table in "lat,lon\n47°6'0\"N,9°31'48\"E" "stop_lat;stop_lon\nN 47° 6,0′;E 9° 31,8′" "id,where\na,47°6'N 9°31'48''E" \
        'id,where\na,"9.53°E, 47.1°N"'; do
        same "$(field customers "$table\n")" '["4"]'
    done
    same "$(printf '%s\n' id,lat,lon "a,0°30'S,-0°30'" b,-0.5,-0.5 | distance a b)" 0
    refuses "input:2: the latitude \"47°61'N\" is not in degrees like" "lat,lon\n47°61'N,9°E\n"
    refuses "toward the north or south; are the columns swapped?" 'lat,lon\n9°E,47°N\n'
}

@test "a polygon stands at its centroid, or else at a point inside it" {
    same "$(inside 'POLYGON ((0 0,0 6,6 0))')" "[2,2]"
    same "$(inside 'POLYGON ((0 0,8 0,8 8,0 8,0 0),(1 2,1 6,5 6,5 2,1 2))')" "[6.5,4]"
    same "$(inside 'POLYGON ((0 0,9 0,9 9,7 9,7 1,1 1,1 9,0 9,0 0))')" "[8,5]"
    same "$(inside 'MULTIPOLYGON (((0 0,1 0,1 1,0 1)),((4 4,8 4,8 8,4 8)))')" "[6,6]"
}

@test "coordinates show the decimal mark of the weights" {
    road
    for file in us de; do same "$(gm-query road.gmg "$CASES/thousands/$file.csv" | jq -c .weights)" "[5696,473]"; done
}

@test "row ids are never matched to numbers that gm gave the nodes" {
    gm-convert "$CASES/ids-like-nodes/road.geojson" >line.gmg
    same "$(gm-query line.gmg "$CASES/ids-like-nodes/homes.csv" | gm-exact line.gmg | jq .cost)" 333.585
    road
    for table in 'id\n3\n1' 'OBJECTID,address,floors\n1,High St,2\n2,Low St,4' 'home,people\n1,9\n2,9' '1,High St\n2,Low St'; do
        fails 2 "only by chance" gm-query road.gmg <(printf '%b\n' "$table")
    done
    same "$(field customers 'id\n3\n1\n' --columns id) $(field customers 'node\n3\n1\n') $(field customers '3\n1\n')" \
        '["3","1"] ["3","1"] ["3","1"]'
}

@test "a node column and coordinates that disagree" {
    road
    fails 0 ':3: row 2: its node and its coordinates disagree, as in 1 of the 2 rows' \
        gm-query road.gmg <<<$'node,lon,lat\n1,9.5,47.1\n2,9.54,47.1'
    same "$(jq -c .customers <<<"$output")" '["1","2"]'
    empty "$(gm-query road.gmg <<<$'node,lon,lat\n1,9.502,47.101\n2,,' 2>&1 >/dev/null)"
}

@test "an id column that is full and unique is preferred, and a row without an id gets its number" {
    road
    same "$(field labels 'id,name,node\n7,Ash,1\n,Elm,2\n') $(field labels 'id,name,node\n7,Ash,1\n7,Elm,2\n')" \
        '["Ash","Elm"] ["Ash","Elm"]'
    same "$(field labels 'name,node\nAsh,1\n,2\n') $(field labels 'id,name,node\n7,Ash,1\n7,Elm,2\n' --id id)" \
        '["Ash","2"] ["7","7"]'
    { echo id,name,x,y && seq 300 | sed 's/.*/&,n&,&,0/' && echo 1,last,0,0; } >late.csv
    same "$(distance last n5 late.csv) $(printf 'id,x,y\na,0,0\n,3,4\n' | distance a 2)" "5 5"
}

@test "a name in another letter case, and a column of capacities, are pointed out" {
    printf 'Mill Inn 1\n' | gm-convert >inn.gmg
    fails 2 'no node named "INN"; the graph'"'"'s "Inn" differs only in letter case' gm-query inn.gmg <<<$'node\nINN'
    printf 'node,capacity\nInn,5\n' >sites.csv
    fails 0 '"capacity" is not read without --capacity' gm-query --candidates sites.csv inn.gmg <<<Mill
    printf 'name,x,y\nMill,0,0\ninn,1,1\n' >places.csv
    says '"Inn" differs only in letter case' inn.gmg --coords places.csv
}

@test "--site-coords makes the sites places of their own" {
    cp "$CASES"/od-shared-ids/* .
    empty "$(gm-convert --coords homes.csv --site-coords sites.csv od.csv -o apart.gmg 2>&1)"
    gm-exact --all apart.gmg >answer
    same "$(jq -c '[.sites, .cost]' answer)" '[["site:2"],30]'
    has "$(gm-show --to csv --sites apart.gmg answer)" 9.52,47.22
    same "$(gm-query --candidates <(echo 3) apart.gmg homes.csv | jq -c '[.customers[1], .candidates]')" '["2",["site:3"]]'
    says "give --site-coords" --coords homes.csv --coords sites.csv od.csv
    printf ',1,2\n1,9,1\n2,1,9\n' >crossed.csv
    says "if they are two places, give --site-coords" --coords <(head -n 3 homes.csv) crossed.csv
    refuses "--site-coords does not apply" 'a b 1\n' --from edges --site-coords sites.csv
}

@test "every file of --coords is read, and no other repeated option is dropped unseen" {
    cp "$CASES"/coords-twice/* .
    cat homes.csv <(sed 1d stores.csv) >all.csv
    gm-convert --coords homes.csv --coords stores.csv costs.csv 2>&1 | cmp - <(gm-convert --coords all.csv costs.csv)
    sed '1s/$/,people/; 2,$s/$/,3/' homes.csv >weighted.csv
    same "$(printf 'Ash North 1\nElm North 2\n' | distance Ash Elm --coords weighted.csv --coords stores.csv --weight people 2>&1)" 3
    says '-j is given twice: "1" counts, and "2" does not' -j 2 -j 1 costs.csv
    empty "$(gm-convert -j 1 -j 1 costs.csv -o same.gmg 2>&1)"
}

@test "JSON over several lines gets one error, with advice that works" {
    cp "$CASES"/records-as-json/* .
    gm-convert roads.txt >roads.gmg
    for case in 'pretty.json:.' "array.json:'.[]'"; do
        fails 1 "jq -c ${case#*:}" gm-exact roads.gmg "${case%:*}"
        same "${#lines[@]} $(wc -l <<<"$stderr")" "1 1"
    done
    same "$({ jq -c . pretty.json && jq -c '.[]' array.json; } | gm-exact roads.gmg | jq -cs 'map(.cost)')" "[5,5]"
    same "$(printf '{"customers":["a",\n{"customers":["a"]}\n{\na c\n' | exits 1 gm-exact roads.gmg | jq -cs 'map(.cost)')" \
        "[null,0,null,5]"
}

@test "a WKT collection without a polygon stands at its one point" {
    printf 'id,wkt\na,POINT(300 400)\nb,POINT(303 404)\nc,POINT(500 600)\n' >plain.csv
    sed '$s/POINT.*/GEOMETRYCOLLECTION(&)/' plain.csv >collected.csv
    gm-convert plain.csv -o plain.gmg
    gm-convert collected.csv -o collected.gmg
    cmp plain.gmg collected.gmg
}
