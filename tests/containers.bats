#!/usr/bin/env bats
# The same rows in any container, the columns of streets and places that no option names, and a map's true scale.
load common
load convert

CASES=$FILES/cases

# outcome FILE COMMAND...: the output's hash and the messages, without the file's name and lines.
outcome() {
    "${@:2}" "$1" 2>messages | cksum
    sed -E "s/$1(:[0-9]+)?/FILE/; s/line [0-9]+/LINE/" messages
}

# quiet ARGUMENT...: the conversion has nothing to say.
quiet() {
    run -0 --separate-stderr gm-convert -o quiet.gmg "$@"
    # shellcheck disable=SC2154 # run sets it
    empty "$stderr"
}

# contain NAME OPTION...: NAME.csv as a GeoPackage, a shapefile and GeoJSON, in degrees.
contain() {
    for type in gpkg shp geojson; do
        ogr2ogr -q -overwrite -a_srs EPSG:4326 -oo KEEP_GEOM_COLUMNS=NO "${@:2}" "$1.$type" "$1.csv" 2>/dev/null
    done
}

# random_places SEED: names that may start with # or repeat; weights that are real numbers, or with an odd seed German text.
random_places() {
    awk -v seed="$1" 'BEGIN {
        srand(seed); print "name,lon,lat,people,capacity"
        for (i = 1; i <= 12; i++) {
            name = (i % 3 ? "" : "#") (i == 12 && seed % 4 > 1 ? 1 : i) " Elm"
            weight = sprintf(seed % 2 ? "%d.%d,5" : "%d.%d", 1 + rand() * 9, 100 + rand() * 899)
            printf "\"%s\",%.4f,%.4f,\"%s\",%d\n", name, 9.5 + rand() / 25, 47.1 + rand() / 999, weight, rand() * 9
        } }'
}

@test "containers: the same places give the same graph, record and messages" {
    gm-convert "$CASES/gis-files/road.geojson" >road.gmg
    for seed in 1 2; do
        mkdir $seed && cd $seed
        random_places $seed >p.csv
        printf 'String,Real,Real,%s,Real\n' "$( ((seed % 2)) && echo String || echo Real)" >p.csvt
        contain p -oo X_POSSIBLE_NAMES=lon -oo Y_POSSIBLE_NAMES=lat
        ogr2ogr p.xlsx p.csv
        jq '[.features[] | .properties + {lon: .geometry.coordinates[0], lat: .geometry.coordinates[1]}]' p.geojson >p.json
        graph=$(outcome p.csv gm-convert --weight people)
        record=$(outcome p.csv gm-query --id name ../road.gmg)
        has "$graph" '"capacity" is not read'
        for file in p.{xlsx,gpkg,shp,geojson,json}; do
            same "$(outcome "$file" gm-convert --weight people)" "$graph"
            same "$(outcome "$file" gm-query --id name ../road.gmg)" "$record"
        done
        cd ..
    done
}

@test "containers: the same streets give the same graph and messages" {
    awk 'BEGIN {
        srand(3); print "WKT,km,reverse_km,access,F_ZLEV,T_ZLEV"
        for (i = 0; i < 30; i++)
            printf "\"LINESTRING (9.%d 47.%d,9.%d 48.%d)\",%.2f,%.2f,%s,%d,%d\n", 1 + rand() * 3, 1 + rand() * 3,
                1 + rand() * 3, 1 + rand() * 3, rand() * 9 - 1, rand() * 9 - 2, i % 7 ? "yes" : "no", rand() * 1.2, 0
        }' >s.csv
    echo String,Real,Real,String,Real,Integer >s.csvt
    contain s
    ogr2ogr s.xlsx s.csv
    graph=$(outcome s.csv gm-convert --from lines --crs EPSG:4326 --columns km)
    has "$graph" '"access" restricts access to 5 of'
    has "$graph" 'took "F_ZLEV"'
    same "$(outcome s.xlsx gm-convert --from lines --crs EPSG:4326 --columns km)" "$graph"
    for file in s.{gpkg,shp,geojson}; do same "$(outcome "$file" gm-convert --columns km)" "$graph"; done
}

@test "containers: a sheet's text has thousands marks, and its rows may start with #" {
    gm-convert "$CASES/xlsx-thousands/m.csv" >m.gmg
    same "$(gm-query m.gmg "$CASES/xlsx-thousands/homes.xlsx" | jq -c .weights)" "[1280,160,2450.5,75]"
    gm-convert "$CASES/xlsx-row-starts-with-hash/road.geojson" >road.gmg
    same "$(gm-query road.gmg "$CASES/xlsx-row-starts-with-hash/homes.xlsx" | jq -c .labels)" '["#1 Elm","# 2 Oak","Ash"]'
    printf 'name,x,y\n# 2 Oak,1,2\nAsh,3,4\n' >p.csv
    says "skipped as a comment" p.csv
}

@test "containers: dBase's real and logical fields" {
    same "$(edges "$CASES/shp-real-ids/links.dbf")" "1 2 5, 2 3 5"
    same "$(info '[.edges, .directed]' --oneway oneway "$CASES/shp-real-oneway/streets.shp")" "[1,true]"
    for file in "$CASES"/shp-logical-oneway/streets.{shp,zip}; do
        same "$(edges --oneway oneway "$file")" "1 2 100, 2 3 100, 3 2 100"
    done
}

@test "containers: GML, GPX, MapInfo and SpatiaLite are read, and Parquet is read or named" {
    road=road.geojson
    jq '.features[].properties = {name: "a"}' "$CASES/gis-files/road.geojson" >$road
    ogr2ogr r.gml "$road"
    ogr2ogr r.gpx "$road" -dsco GPX_USE_EXTENSIONS=YES
    ogr2ogr r.mif "$road"
    ogr2ogr r.tab "$road" -lco BOUNDS=-100,-100,100,100
    ogr2ogr r.sqlite "$road" -dsco SPATIALITE=YES -dsco INIT_WITH_EPSG=NO
    for file in r.{gml,gpx,mif,tab,sqlite}; do same "$(edges "$file")" "$(edges "$road")"; done
    ogr2ogr p.gpx "$CASES/gis-files/c.gpkg" -select name
    quiet p.gpx
    rm r.mid
    fails 2 "needs its .mid file" gm-convert r.mif
    if ogrinfo --formats | grep -w Parquet; then
        same "$(gm-convert "$CASES/parquet-unnamed/od.parquet" | gm-exact --all - | jq .cost)" 6
    else
        fails 2 "the format Parquet" gm-convert "$CASES/parquet-unnamed/od.parquet"
    fi
}

@test "containers: JSON lists are tables, and Overpass's JSON is OpenStreetMap's" {
    same "$(gm-convert "$CASES/json-as-table/p.json" | gm-exact --all - | jq '.cost | round')" 32235
    same "$(total Ash --weight people "$FILES/json-rows.json" | jq round)" 13001
    same "$(edges "$FILES/json-matrix.json")" "a A 0, a B 2.5, b B 0"
    same "$(edges <<<'[{"from":"a","to":"b","km":2},{"km":3,"to":"c","from":"b"}]')" "a b 2, b c 3"
    same "$(edges <<<'[{"p":"a","q":"b"},{"p":"b","q":"p"}]')" "a b 1, b p 1"
    same "$(jq .features "$CASES/gis-files/road.geojson" | edges)" "$(edges "$CASES/gis-files/road.geojson")"
    refuses "input:3: the length" '[\n{"u":1,"v":2,"km":2},\n{"u":2,"v":3,"km":"far"}]'
    refuses "item 2 of this JSON list is not an object" '[{"u":1},2]'
    expected="1 2 111.195, 2 4 111.195, 4 2 111.195"
    same "$(edges "$FILES/osm-overpass.json")" "$expected"
    same "$(jq . "$FILES/osm-overpass.json" | edges)" "$expected"
    refuses "download is incomplete" '{"elements":[],"remark":"runtime error: Query timed out"}'
}

@test "streets: the way back, Overture's rules, and OSMnx's rows" {
    same "$(distance 2 1 --columns cost "$CASES/lines-reverse-cost/ways.gpkg")" 210
    says '"reverse_cost" is not read' "$CASES/lines-reverse-cost/ways.gpkg"
    overture=$CASES/overture-oneway/s.geojson
    same "$(distance 2 1 "$overture" | jq round)" 2349
    same "$(distance 2 1 --oneway none "$overture" | jq round)" 757
    sed 's/"heading": "backward"/&, "mode": ["hgv"]/' "$overture" >lorries.geojson
    says "restricts access to 1 of" lorries.geojson
    same "$(info .directed lorries.geojson)" false
    same "$(edges --columns u,v,travel_time "$CASES/edges-osmnx-uphill/edges.csv")" "1 2 10, 2 1 90"
    same "$(edges "$CASES/edges-osmnx-uphill/edges.csv")" "1 2 100"
    printf 'WKT,reversed,s\n"LINESTRING (400 0,500 0)",False,10\n"LINESTRING (500 0,400 0)",True,90\n' >rows.csv
    same "$(edges --from lines --columns s rows.csv)" "1 2 10, 2 1 90"
    for column in time_back:4 TF_Seconds:4 access:private Closed:Y; do
        printf 'from,to,length,%s\na,b,3,%s\n' "${column%:*}" "${column#*:}" >e.csv
        says "\"${column%:*}\"" e.csv
    done
    printf 'from,to,length,access,closed,lanes:backward\na,b,3,yes,no,2\n' >e.csv
    quiet e.csv
}

@test "streets: levels keep lines apart, or are pointed out where lines cross" {
    same "$(distance 1 6 "$CASES/lines-levels/s.geojson" | jq round)" 3383
    printf 'WKT,bridge\n"LINESTRING (400 0,410 0,420 0)",no\n"LINESTRING (410 9,410 0,410 -9)",yes\n' >over.csv
    says '"bridge" is not read' --from lines --crs EPSG:25832 over.csv
    sed -i 's/,410 -9//' over.csv
    quiet --from lines --crs EPSG:25832 over.csv
}

@test "streets: a side street meets an arc at its middle point" {
    ogr2ogr -a_srs EPSG:25832 -select name s.gpkg "$CASES/gpkg-curve-junction/streets.csv"
    same "$(info .components s.gpkg)" 1
    same "$(distance 1 2 s.gpkg | jq '. < 10')" true
    printf 'name,WKT\na,"GEOMETRYCOLLECTION (POINT (1 2))"\nb,"POINT (4 6)"\n' >c.csv
    same "$(distance a b c.csv)" 5
}

@test "points: strays, unread weights and repeated names" {
    says '"Dock", at 0, 0' "$CASES/points-stray-row/p.csv"
    sed 's/^Dock.*/Dock,9.1,48.05/' "$CASES/points-stray-row/p.csv" >swapped.csv
    says '"Dock"' swapped.csv
    sed 's/^Dock.*/Dock,48.5,9.9/' "$CASES/points-stray-row/p.csv" >near.csv
    quiet near.csv
    says '"estimated_population"' "$CASES/points-weight-unread/p.csv"
    sed s/estimated_population/pop_density/ "$CASES/points-weight-unread/p.csv" >density.csv
    quiet density.csv
    same "$(gm-convert "$CASES/points-repeated-names/p.csv" | gm-exact --all - | jq '.cost | round')" 32235
}

@test "systems: a stretched map gives true lengths, and one in feet knows its unit" {
    project() {
        ogr2ogr -overwrite -s_srs EPSG:4326 -t_srs "$1" -oo X_POSSIBLE_NAMES=lon -oo Y_POSSIBLE_NAMES=lat \
            -oo KEEP_GEOM_COLUMNS=NO "$2" "$CASES/crs-world-projection/towns.csv"
    }
    for crs in ESRI:54009 EPSG:6933; do
        project $crs t.gpkg
        same "$(distance A B t.gpkg | jq round)" 1112
    done
    project EPSG:32615 far.gpkg
    says "distorts lengths here by up to 3%" far.gpkg
    project EPSG:32618 own.gpkg
    quiet own.gpkg
    same "$(info .metric quiet.gmg)" euclidean
    gm-convert "$CASES/crs-feet/streets.shp" >feet.gmg
    # The street is 5,000 feet long, or 1.524 km.
    for limit in 1mi:0 1.53km:0 1.52km:1; do same "$(gm-exact --all --cover "${limit%:*}" feet.gmg | jq .cost)" "${limit#*:}"; done
    gm-exact --all feet.gmg >answer
    has "$(gm-show feet.gmg answer)" "worst trip  5,000 ft"
    gm-show -o feet.xlsx feet.gmg answer
    same "$(ogr2ogr -f GeoJSON /vsistdout/ feet.xlsx sites | jq '.features[0].properties["max_distance (ft)"] | round')" 5000
}

@test "limits: every compression has a limit on inflation, and no name can turn a terminal's text round" {
    head -c 80000000 /dev/zero | tr '\0' '\n' | zstd -1 >blank.zst
    fails 2 "the zstd data inflates to more than" gm-convert blank.zst
    refuses '"\xe2\x80\xaefar"' 'u,v,length\na,b,\xe2\x80\xaefar\n'
    gm-convert "$CASES/csv-c1-control/road.geojson" >road.gmg
    { cat "$CASES/csv-c1-control/homes.csv" && printf 'b\xe2\x80\xae\x7f,9.001,48.001\n'; } >homes.csv
    shown=$(gm-query road.gmg homes.csv | gm-exact road.gmg | gm-show --to csv road.gmg)
    has "$shown" 'a\xc2\x9b31m'
    has "$shown" 'b\xe2\x80\xae\x7f'
}
