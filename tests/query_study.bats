#!/usr/bin/env bats
# gm-query's --plan, --role and --keep.
load common

TOWN=$ROOT/tests/data/town

grid() {
    gm-gen grid 10 10 --lengths 1:1 >g.gmg
    printf 'name,x,y,people\nElm,0,0,3\nOak,9,9,1\n' >homes.csv
}

table() {
    printf ',North,South,East\nAsh,1200,2600,1900\nElm,3100,900,2400\nOak,1500,1100,2800\nYew,2200,1700,800\n' | gm-convert >g.gmg
    printf 'name\nAsh\nElm\nOak\nYew\n' >homes.csv
}

@test "--plan gives the sites and p, and its sites may open, however the others are given" {
    grid
    printf 'name,x,y\nMine,2,0\n' >plan.csv
    printf 'name,x,y\nOld,9,8\n' >old.csv
    printf 'name,x,y\nLot,1,0\n' >lots.csv
    for attach in '' '--attach t.gmg'; do
        for others in ':1' '--sites-on streets:1' '--candidates lots.csv:4' '--candidates plan.csv:7'; do
            cp g.gmg t.gmg
            # shellcheck disable=SC2086
            gm-query $attach ${others%:*} --plan plan.csv --fixed old.csv g.gmg homes.csv >query
            same "$(gm-solve -a given t.gmg query | gm-exact t.gmg | jq -c '[.p, .earlier[-1].cost, .cost, .planned_labels]')" \
                "[2,7,${others#*:},[\"Mine\"]]"
        done
    done
}

@test "a planned site that is also a candidate or fixed counts once, with one capacity and cost" {
    grid
    printf 'name,x,y,beds,rent\nMine,2,0,5,7\nNew,5,5,6,1\nOld,9,8,4,0\n' >plan.csv
    printf 'name,x,y,beds\nOld,9,8,4\n' >old.csv
    printf 'name,x,y,beds,rent\nLot,2,0,5,7\n' >lots.csv
    flags=(--plan plan.csv --fixed old.csv --candidates lots.csv --capacity beds --site-cost rent g.gmg homes.csv)
    same "$(gm-query --attach t.gmg "${flags[@]}" | jq -cS '[.p, (.sites | sort), .site_capacity, .site_cost]')" \
        '[3,["Lot","New","Old"],{"Lot":5,"New":6,"Old":4},{"Lot":7,"New":1}]'
    same "$(gm-query "${flags[@]}" | jq -c '[.p, .candidate_labels, (.site_capacity | add)]')" '[3,["Lot","New"],15]'
    same "$(gm-query --plan plan.csv --minimize sites --within 9 g.gmg homes.csv | gm-solve -a given g.gmg | jq .cost)" 3
}

@test "a plan that cannot be is refused" {
    grid
    printf 'name,x,y\nMine,2,0\nLost,500,500\n' >lost.csv
    fails 2 'lost.csv:3: row "Lost": the point 500, 500 is' gm-query --plan lost.csv g.gmg homes.csv
    head -n 2 lost.csv >plan.csv
    fails 2 '--plan has 1 new site and 0 fixed, which gives p; leave out -p' gm-query -p 2 --plan plan.csv g.gmg homes.csv
    fails 2 'row "Mine": is in a place that is excluded' gm-query --exclude plan.csv --plan plan.csv g.gmg homes.csv
}

@test "--role reads ArcGIS's codes, words, and a column of yes and no" {
    table
    printf 'Name,FacilityType\nNorth,0\nSouth,2\nEast,1\n' >sites.csv
    lists='[.candidates, .fixed, .rival_sites, .excluded_sites]'
    same "$(gm-query --role facilitytype --candidates sites.csv g.gmg homes.csv | jq -c "$lists")" '[["North"],["East"],["South"],null]'
    printf 'Name,kind\nNorth,\nSouth,Excluded\nEast,REQUIRED\n' >sites.csv
    same "$(gm-query --add 1 --role kind --candidates sites.csv g.gmg homes.csv | gm-exact g.gmg | jq -c '[.sites, .cost]')" '[["East","North"],5900]'
    printf 'Name,existing\nNorth,no\nSouth,\nEast,Yes\n' >sites.csv
    same "$(gm-query --role existing --candidates sites.csv g.gmg homes.csv | jq -c "$lists")" '[["North","South"],["East"],null,null]'
}

@test "--role asks the same as separate files, from a table or GeoJSON, attached or not" {
    grid
    printf 'name,x,y,role,beds\nA,1,0,candidate,4\nB,9,8,required,1\nC,0,0,excluded,9\nD,5,5,chosen,3\n' >all.csv
    grep -v required all.csv | cut -d, -f 1-3,5 >lots.csv
    grep -E 'name|required' all.csv >old.csv
    grep -E 'name|excluded' all.csv >no.csv
    tail -n +2 all.csv | jq -Rc 'split(",") | {type: "Feature", properties: {name: .[0], role: .[3], beds: .[4]},
        geometry: {type: "Point", coordinates: .[1:3] | map(tonumber)}}' >all.geojson
    for attach in '' '--attach t.gmg'; do
        # shellcheck disable=SC2206
        query=(gm-query $attach --add 1 --capacity beds g.gmg homes.csv)
        "${query[@]}" --candidates lots.csv --fixed old.csv --exclude no.csv >separate
        for file in all.csv all.geojson; do same "$("${query[@]}" --candidates $file --role role)" "$(cat separate)"; done
    done
}

@test "a column that looks like roles is pointed out, and a bad role is refused" {
    table
    for cells in 'FacilityType 0 2 1' 'status existing proposed proposed' 'Required 0 1 0'; do
        # shellcheck disable=SC2086
        printf 'Name,%s\nNorth,%s\nSouth,%s\nEast,%s\n' $cells >sites.csv
        fails 0 "\"${cells%% *}\" seems to give the sites' roles, but every row is a candidate" gm-query --candidates sites.csv g.gmg homes.csv
    done
    for cells in 'floors 0 2 1' 'FacilityType 0 0 0' 'FacilityType Clinic Hospital Clinic'; do
        # shellcheck disable=SC2086
        printf 'Name,%s\nNorth,%s\nSouth,%s\nEast,%s\n' $cells >sites.csv
        empty "$(gm-query --candidates sites.csv g.gmg homes.csv 2>&1 >/dev/null)"
    done
    fails 2 'sites.csv:2: row "North": the role "Clinic" is none of' gm-query --role FacilityType --candidates sites.csv g.gmg homes.csv
    fails 2 'there is no column "kind"' gm-query --role kind --candidates sites.csv g.gmg homes.csv
    fails 2 '--role names a column of --candidates' gm-query --role kind g.gmg homes.csv
    printf 'Name,role\nNorth,1\nSouth,0\n' >sites.csv
    fails 2 'put them in one file' gm-query --role role --candidates sites.csv --fixed sites.csv g.gmg homes.csv
}

@test "--keep carries columns, with text as text, beside the rows that remain" {
    grid
    printf 'name,x,y,People,zip,size,note,big,note\nElm,0,0,3,02134,1.5,"a ""b""",9007199254740993,x\nBad,,,1,1,1,,1,\nOak,9,9,1,10001,,,2,y\n' >homes.csv
    printf 'name,x,y,owner\nLot,1,0,City\n' >lots.csv
    has "$(gm-query --skip-bad --keep ZIP,size,7,big,owner --candidates lots.csv g.gmg homes.csv)" \
        '"candidate_columns":{"owner":["City"]},"weight_name":"People","customer_columns":{"zip":["02134","10001"],"size":[1.5,null],"note":["a \"b\"",null],"big":["9007199254740993","2"]}'
    same "$(gm-query --skip-bad --keep all --group name g.gmg homes.csv | jq -c '.customer_columns | [length, .["note (9)"]]' | xargs)" '[9,[x]] [9,[y]]'
    fails 2 'homes.csv: there is no column "age" for --keep; the columns are "name", "x",' gm-query --skip-bad --keep zip,age g.gmg homes.csv
    fails 2 '--keep takes columns' gm-query --keep zip, g.gmg homes.csv
    fails 0 'so --keep geometry keeps none' gm-query --skip-bad --keep geometry g.gmg homes.csv
}

@test "--keep has GeoJSON's types, and the same polygons from GeoJSON and WKT" {
    grid
    polygons='[{"type":"Polygon","coordinates":[[[0,0],[4,0],[4,4],[0,0]],[[2,1],[3,1],[3,2],[2,1]]]},null,{"type":"MultiPolygon","coordinates":[[[[5,5],[6,5],[6,6],[5,5]]],[[[7,7],[9,7],[9,9.5],[7,7]]]]}]'
    jq -c '[., [{code: "12"}, {code: 12, late: [1]}, {code: null}]] | transpose[] |
        {type: "Feature", properties: .[1], geometry: (.[0] // {type: "Point", coordinates: [1, 1]})}' <<<"$polygons" >homes.geojson
    same "$(gm-query --keep all,geometry g.gmg homes.geojson | jq -c '.customer_columns, .customer_geometries')" \
        '{"code":["12",12,null],"late":[null,"[1]",null]}'$'\n'"$polygons"
    printf 'id;wkt\na;POLYGON Z ((0 0 1,4 0 1,4 4 1), (2 1 1,3 1 1,3 2 1,2 1 1))\nb;POINT (1 1)\nc;multipolygon(((5 5,6 5,6 6,5 5)),((7 7,9 7,9 9.5,7 7)))\n' >homes.csv
    same "$(gm-query --keep all,geometry g.gmg homes.csv | jq -c '.customer_columns, .customer_geometries')" '{"id":["a","b","c"]}'$'\n'"$polygons"
}

@test "kept polygons are brought into the graph's system" {
    command -v ogr2ogr >/dev/null || skip "needs GDAL"
    gm-convert "$TOWN/town.osm.pbf" >g.gmg
    echo '{"type":"Feature","properties":{"ward":"A"},"geometry":{"type":"Polygon","coordinates":[[[9.01,48.01],[9.02,48.01],[9.02,48.02],[9.01,48.01]]]}}' >in.geojson
    for file in utm.geojson utm.gpkg; do
        ogr2ogr -t_srs EPSG:25832 $file in.geojson
        same "$(gm-query --keep all,geometry g.gmg $file | jq -c '[.customer_columns, (.customer_geometries[0].coordinates[0][1] | map(. * 1e5 | round))]')" \
            '[{"ward":["A"]},[902000,4801000]]'
    done
}

@test "an id that lost a leading zero, or gained .0, gets the near match named" {
    printf 'customer,site,cost\n02134,North,1\n02139,North,3\n060750479.10,North,5\n77.0,North,1\n' | gm-convert --from costs >g.gmg
    for pair in '2134 02134' '2134.0 02134' '60750479.1 060750479.10'; do
        for heading in zip node; do
            printf '%s,people\n%s,10\n' $heading "${pair% *}" >homes.csv
            fails 2 "the graph's \"${pair#* }\" differs only in leading zeros" gm-query g.gmg homes.csv
        done
    done
    printf 'zip,people\n77,10\n' >homes.csv
    fails 2 '"77.0" differs only in zeros after the point' gm-query g.gmg homes.csv
    grid
    printf 'place,people\n7.0,1000\n8.0,2000\n' >homes.csv
    fails 2 '"8" differs only in zeros after the point' gm-query g.gmg homes.csv
    printf 'from,to,length\n02134,b,1\n2134,b,1\n' >edges.csv
    fails 0 '"02134" and "2134" differ only in leading zeros, but are two nodes' gm-convert --to edges edges.csv
    empty "$(printf 'from,to,length\n1.1,007,1\n1.10,007,1\n' | gm-convert 2>&1 >/dev/null)"
}

@test "where many nodes share a place, a row still snaps to the nearest place" {
    awk 'BEGIN { print "id,x,y"; for (i = 0; i < 3000; i++) print "n" i "," i % 3 * 100 ",0" }' >crowd.csv
    gm-convert crowd.csv >g.gmg
    printf 'id,x,y\na,1,1\nb,99,0\nc,1,1\nd,200,2\n' >homes.csv
    gm-query g.gmg homes.csv >query
    same "$(jq -c '[.customers[] | ltrimstr("n") | tonumber % 3], .customer_snaps' query)" $'[0,1,0,2]\n[1.41421,1,1.41421,2]'
}

@test "the advice on weights names the likeliest column, in a table as in GeoJSON" {
    grid
    for columns in ALAND,pop,year:pop pop_density,sales,TOT_POP:TOT_POP Shape_Area,sales,year:sales; do
        printf 'name,x,y,%s\nAsh,1,1,2021127,40,1999\nElm,2,2,880410,70,2000\n' "${columns%:*}" >homes.csv
        jq -nc --arg keys "${columns%:*}" '{type: "Feature", geometry: {type: "Point", coordinates: [1, 1]},
            properties: ($keys | split(",") | map({(.): 7}) | add)}' >homes.geojson
        for file in homes.csv homes.geojson; do fails 0 "--weight takes a column such as \"${columns#*:}\"" gm-query g.gmg $file; done
    done
}

@test "a row far from all the others is pointed out, though the graph has a node there" {
    printf 'name,lat,lon\nAsh,48.01,9.03\nElm,48.02,9.05\nOak,48.1,9.2\nYew,48.11,9.22\nDock,0,0\n' >homes.csv
    gm-convert homes.csv >g.gmg
    fails 0 'homes.csv: the point "Dock", at 0, 0, lies far from the others' gm-query g.gmg homes.csv
    sed 's/Dock,0,0/Ash,9.03,48.01/' homes.csv >swapped.csv
    fails 0 'the point "Ash, row 5", at 48.01, 9.03, lies far' gm-query --max-snap 1e7 --attach t.gmg g.gmg swapped.csv
    same "$(head -n 5 homes.csv | gm-query g.gmg 2>&1 >/dev/null | cut -d ';' -f 1)" "gm-query: standard input: snapped 4 points"
}
