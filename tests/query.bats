#!/usr/bin/env bats
# gm-query: from a user's table to a record.
# shellcheck disable=SC2154 # run sets stderr
load common

# Nodes a to d lie a thousandth of a degree (111 m) apart, going north; y and z are an island.
street() {
    printf '%s\n' 'a b 111' 'b c 111' 'c d 111' 'y z 70' >street.txt
    printf '%s\n' node,lon,lat a,-7.5,51.500 b,-7.5,51.501 c,-7.5,51.502 d,-7.5,51.503 y,-7.51,51.5 z,-7.511,51.5 >places.csv
    gm-convert --coords places.csv street.txt >street.gmg 2>/dev/null
}

homes() {
    printf '%s\n' 'Name,Latitude,Longitude,people' 'Zoë,51.5001,-7.5,2' '"Bo, Jr",51.5028,-7.5,0.5' '007,51.5,-7.5,3'
}
HOMES='{"customers":["a","d","a"],"weights":[2,0.5,3],"labels":["Zoë","Bo, Jr","007"],'
HOMES+='"weight_name":"people","customer_points":[[-7.5,51.5001],[-7.5,51.5028],[-7.5,51.5]],"customer_snaps":[11.12,22.239,0]}'

# point LON LAT PROPERTIES
point() {
    printf '{"type":"Feature","properties":{%s},"geometry":{"type":"Point","coordinates":[%s,%s]}}\n' "$3" "$1" "$2"
}

# refused PART ROW [OPTION...]: a table with that row after a good one is an error, and nothing is written.
refused() {
    printf '%s\n' id,lon,lat,weight good,-7.5,51.5,1 "$2" >rows.csv
    fails 2 "$1" gm-query "${@:3}" street.gmg rows.csv
    has "$stderr" "rows.csv:3: "
    empty "$output"
}

@test "points snap to their nearest nodes, rows on one node all count, and the largest snap is reported" {
    street
    homes >homes.csv
    fails 0 "snapped 3 points; the largest snap distance is 22.2 m, at line 3" gm-query --weight people street.gmg homes.csv
    same "$output" "$HOMES"
    same "$(gm-exact street.gmg <<<"$output" | jq -c '[.sites, .cost]')" '[["a"],166.5]'
    fails 0 'took "people" for the weights' gm-query street.gmg homes.csv
    same "$output" "$HOMES"
}

@test "a table as a spreadsheet saves it gives the same record" {
    street
    homes | sed 's/$/\r/' | iconv -f UTF-8 -t UTF-16 >utf16.csv
    homes | iconv -f UTF-8 -t WINDOWS-1252 | gzip >legacy.csv.gz
    printf '%s\r' 'Homes of 2026;;;' ' NAME ;LAT;LNG;People' 'Zoë;51,5001;-7,5;2' ';;;' 'Bo, Jr;51,5028;-7,5;0,5' >europe.csv
    printf '007;51,5;-7,5;3' >>europe.csv
    for file in utf16.csv legacy.csv.gz europe.csv; do same "$(gm-query street.gmg <$file | sed s/People/people/)" "$HOMES"; done
}

@test "GeoJSON points give the same record" {
    street
    {
        point -7.5 51.5001 '"name":"Zoë","People":2'
        point -7.5 51.5028 '"name":"Bo, Jr","People":"0.5"'
        point -7.5 51.5 '"name":"007","People":3'
    } | jq -s '{type: "FeatureCollection", features: .}' >homes.geojson
    same "$(gm-query --weight people street.gmg homes.geojson)" "$HOMES"
    fails 2 'no property "pupils"; it has "name", "People"' gm-query --weight pupils street.gmg homes.geojson
    fails 2 'feature 2 has no value for "People"' gm-query street.gmg <(jq '.features[1].properties.People = null' homes.geojson)
    fails 2 'the features before it have none' gm-query street.gmg <(jq 'del(.features[0].properties.People)' homes.geojson)
    fails 2 'row "007": the polygon is empty' gm-query street.gmg \
        <(jq '.features[2].geometry.type = "Polygon"' homes.geojson)
    same "$(point 0 0 '"stop":"c"' | jq '.id = 12' | gm-query --columns stop street.gmg)" '{"customers":["c"],"labels":["12"]}'
}

@test "rows may name their nodes, and then nothing is said" {
    street
    same "$(printf '%s\n' id,node,demand p,b,2 q,d,3 | gm-query -p 2 street.gmg 2>&1)" \
        '{"p":2,"customers":["b","d"],"weights":[2,3],"labels":["p","q"],"weight_name":"demand"}'
    same "$(printf '%s\n' c a c | gm-query street.gmg 2>&1)" '{"customers":["c","a","c"],"labels":["1","2","3"]}'
    same "$(printf '%s\n' 'c 4' 'a 5' | gm-query --weight 2 street.gmg 2>&1 | jq -c .weights)" '[4,5]'
    same "$(printf '%s\n' id,stop,demand 1,b,2 2,d,3 | gm-query street.gmg 2>&1 | jq -c .customers)" '["b","d"]'
}

@test "the graph tells a header from a row where all the cells are words" {
    printf '%s\n' 'depot mill 1' 'mill quay 2' | gm-convert >words.gmg
    same "$(gm-query words.gmg <<<$'depot\nquay' 2>&1 | jq -c .customers)" '["depot","quay"]'
    same "$(gm-query words.gmg <<<$'node,day\nquay,Mon' 2>&1 | jq -c .customers)" '["quay"]'
    fails 2 "if the first row is a header" gm-query words.gmg <<<$'whence\nquay\nmill'
}

@test "a slip in the column of names is an error, and does not hand the choice to another column" {
    gm-gen grid 5 5 >grid.gmg
    printf '%s\n' id,floors 7,1 8,2 99,3 >rows.csv
    fails 2 'rows.csv:4: row "99": no node named "99"' gm-query grid.gmg rows.csv
    fails 0 'took column "id" for the nodes' gm-query grid.gmg <(sed '$d' rows.csv)
    fails 2 'save them without ".0"' gm-query grid.gmg <<<$'node\n7.0'
    same "$(gm-query --columns floors grid.gmg rows.csv | jq -c .customers)" '["1","2","3"]'
}

@test "--columns picks coordinates with other headings" {
    gm-gen grid 5 5 >grid.gmg
    printf '%s\n' up,across 1.2,2.9 >rows.csv
    fails 2 'none are headed lon and lat' gm-query grid.gmg rows.csv
    same "$(gm-query --columns across,up grid.gmg rows.csv | jq -c .customers)" '["9"]'
}

@test "--group makes a record for each value, in order of appearance, and each gets the sites" {
    street
    printf '%s\n' node,day a,Tue b,Mon c,Tue >rows.csv
    printf '%s\n' name,lon,lat Mill,-7.5,51.501 Quay,-7.5,51.502 >candidates.csv
    same "$(echo d | gm-query -p 2 --group day --candidates candidates.csv --fixed - street.gmg rows.csv)" \
        '{"id":"Tue","p":2,"customers":["a","c"],"labels":["1","3"],"candidates":["b","c"],"candidate_labels":["Mill","Quay"],"fixed":["d"]}
{"id":"Mon","p":2,"customers":["b"],"labels":["2"],"candidates":["b","c"],"candidate_labels":["Mill","Quay"],"fixed":["d"]}'
    fails 2 "-p counts the fixed sites too" gm-query -p 1 --fixed candidates.csv street.gmg rows.csv
    fails 0 "2 rows are only 1 different site" gm-query --candidates <(printf 'a\na\n') street.gmg rows.csv
    fails 0 '"Tue" and "TUE." are spelled differently' gm-query --group day street.gmg <(cat rows.csv - <<<d,TUE.)
    fails 2 "only one file" gm-query --fixed - street.gmg </dev/null
}

@test "a point too far from the graph is an error that names the row and the likely cause" {
    street
    refused 'row "far": the point -7.5, 51.6 is 10786 m from the nearest node, and --max-snap is 1000 m' far,-7.5,51.6,1
    same "$(gm-query --max-snap 11000 street.gmg rows.csv | jq -c .customers)" '["a","d"]'
    refused "--max-snap is 5 m" near,-7.5,51.5001,1 --max-snap 5
    refused "latitude and longitude look swapped" x,51.5,-7.5,1
    refused "looks like metres, but the graph is in degrees" x,604000,5706000,1 --max-snap 1e9
    refused "a sign looks wrong" x,7.5,51.5,1
    refused "address that was not found" x,0,0,1
}

@test "degrees on a graph in metres are an error, however near they fall" {
    gm-gen geometric 400 >plane.gmg
    fails 2 "looks like degrees, but the graph is in metres" gm-query plane.gmg <<<$'lon,lat\n7.5,51.5'
    gm-query plane.gmg <<<$'x,y\n7.5,51.5'
}

@test "bad cells and absent columns are errors, never defaults" {
    street
    refused "is negative" x,-7.5,51.5,-1
    refused "weight" x,-7.5,51.5,
    refused "latitude" x,-7.5,n/a,1
    fails 2 'there is no column "pupils"; the columns are "id", "lon", "lat", "weight"' \
        gm-query --weight pupils street.gmg rows.csv
    fails 2 "has no rows" gm-query street.gmg <<<lon,lat
    fails 2 "has no rows" gm-query street.gmg /dev/null
    fails 2 "is a graph file" gm-query street.gmg street.gmg
    gm-convert street.txt >bare.gmg 2>/dev/null
    fails 2 "the graph has no coordinates" gm-query bare.gmg <(homes)
}

@test "a row on an island gets a warning, also where only one-way streets cut it off" {
    street
    fails 0 ':3: row "out": is on an island of 2 nodes' gm-query street.gmg <<<$'id,lon,lat\nin,-7.5,51.5\nout,-7.51,51.5'
    has "$stderr" "1 of 2 rows is on islands"
    printf '%s\n' 'a b' 'b a' 'b c' | gm-convert --directed >one-way.gmg 2>/dev/null
    fails 0 "row 2: is on an island of 1 node, with no way both to and from" gm-query one-way.gmg <<<$'a\nc'
}

@test "in a cost table, customers and sites keep to their own roles" {
    printf '%s\n' customer,site,cost 01,S,1 02,S,2 01,T,3 | gm-convert --from costs >costs.gmg
    same "$(gm-query costs.gmg <<<$'id,code\n1,01\n2,02')" '{"customers":["01","02"],"labels":["1","2"]}'
    fails 2 '"S" is not a customer of this cost table' gm-query costs.gmg <<<$'node\nS'
}

@test "snapping agrees with a scan of every node" {
    awk 'BEGIN { srand(1); print "id,x,y"; for (i = 1; i <= 400; i++) print "n" i "," rand() * 1000 "," rand() * 1000 }' >nodes.csv
    awk 'BEGIN { srand(2); print "x,y"; for (i = 1; i <= 200; i++) print rand() * 1000 "," rand() * 1000 }' >rows.csv
    gm-convert --from points nodes.csv >points.gmg
    same "$(gm-query points.gmg rows.csv | jq -r '.customers[]')" "$(awk -F, 'FNR == 1 { next }
        NR == FNR { x[$1] = $2; y[$1] = $3; next }
        { least = 1e18; for (n in x) { d = (x[n] - $1) ^ 2 + (y[n] - $2) ^ 2; if (d < least) { least = d; best = n } }
          print best }' nodes.csv rows.csv)"
}

@test "row numbers or counts that pass for the names of nodes are pointed out" {
    printf '1 2 5\n2 3 4\n' | gm-convert >numbered.gmg
    fails 0 "took column \"id\" for the nodes' names, since the graph has no coordinates" \
        gm-query numbered.gmg <<<$'id,lat,lon\n1,43.7,7.4\n2,43.8,7.4'
    fails 0 'took column "flats" for the nodes' gm-query numbered.gmg <<<$'address,flats\nHigh St,3\nLow St,2'
    for heading in id node customer; do
        empty "$(gm-query numbered.gmg <<<"$heading,weight"$'\n1,7' 2>&1 >/dev/null)"
    done
}

@test "a column of numbers that is not taken for the weights is pointed out" {
    street
    fails 0 'every row has weight 1; --weight takes a column such as "pupils"' \
        gm-query street.gmg <<<$'id,lat,lon,pupils\n1,51.5,-7.5,30'
    fails 0 'such as "pupils"' gm-query street.gmg <<<"$(point -7.5 51.5 '"id":1,"pupils":30')"
    empty "$(gm-query street.gmg <<<$'id,node,lat,lon\n1,a,51.5,-7.5' 2>&1 >/dev/null)"
}

@test "headings as people write them" {
    street
    expected='{"customers":["d"],"labels":["Elm"]}'
    same "$(gm-query street.gmg <<<$'School,stop_lat,stop_lon\nElm,51.503,-7.5')" "$expected"
    same "$(gm-query --columns lat,lon street.gmg <<<$'name,lat,lon\nElm,51.503,-7.5')" "$expected"
    same "$(gm-query --weight 2021 street.gmg <<<$'place,2020,2021\na,2,4' | jq -c '[.customers, .weights]')" '[["a"],[4]]'
    same "$(gm-query street.gmg <<<'[{"name":"Elm","lat":51.503,"lon":-7.5}]')" "$expected"
}
