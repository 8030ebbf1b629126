#!/usr/bin/env bats
# gm-show's areas, bands and gains, and its GeoPackages and workbooks.
load common
load areas

needs_gdal() {
    command -v ogr2ogr >/dev/null || skip "needs GDAL"
}

# A road of 1,000 m from west to east, with a node every 100 m, and a site at each end.
street() {
    seq 0 9 | awk '{ print "n" $1, "n" $1 + 1, 100 }' >street.txt
    seq 0 10 | awk 'BEGIN { print "node,x,y" } { print "n" $1 "," 1000 + 100 * $1 ",1000" }' >street.csv
    gm-convert --coords street.csv street.txt >street.gmg 2>/dev/null
    echo '{"customers":["n1","n4","n6","n9"],"sites":["n0","n10"]}' >plan.json
}

# whose LAYER COLUMN X...: the column's value at each of these places on the street, or "-".
whose() {
    local x cells=()
    for x in "${@:3}"; do cells+=("coalesce((select $2 from $1 where ST_Contains(geom, MakePoint($x, 1000))), '-')"); done
    sql plan.gpkg "select $(IFS=, && echo "${cells[*]}")"
}

@test "areas and bands are valid, do not overlap, and hold their customers" {
    needs_gdal
    for kind in "geometric 900" "grid 20 20" "points 400"; do
        # shellcheck disable=SC2086 # several words
        gm-gen $kind --seed 3 >map.gmg
        gm-gen queries map.gmg -n 1 -m 200 | jq -c '.sites = .customers[:9] | .fixed = .sites[:4] | .p = 9' >plan.json
        gm-show -o plan.gpkg map.gmg plan.json
        for layer in areas bands gains; do same "$kind $layer $(faults plan.gpkg $layer)" "$kind $layer 0 0"; done
        same "$(at_home plan.gpkg)" "200 200"
        same "$(sql plan.gpkg 'select count(*), sum(distance > coalesce(above, -1) and distance <= coalesce(up_to, 1e99))
            from customers c, bands b where ST_Contains(b.geom, c.geom)')" "200 200"
    done
}

@test "areas follow the roads, and stop a little beyond them" {
    needs_gdal
    street
    sed -i 's/n7 n8 100/n7 n8 520/' street.txt
    gm-convert --coords street.csv street.txt >street.gmg 2>/dev/null
    gm-show -o plan.gpkg --bands 250,450 street.gmg plan.json
    same "$(whose areas site 900 990 1650 1750 2010 2100)" "- n0 n0 n10 n10 -"
    same "$(whose bands up_to 1230 1270 1430 1470 1900)" "250 450 450 - 250"
    jq -c '.cutoff = 250' plan.json | gm-show -o plan.gpkg street.gmg
    same "$(whose areas site 1230 1270 1900)" "n0 - n10"
    echo '{"customers":["n0"],"sites":["n0"],"cutoff":60}' | gm-show -o plan.gpkg street.gmg
    same "$(whose areas site 980 1055 1070)" "- n0 -"
}

@test "areas follow the assignment, and their pieces are counted" {
    street
    jq -c '.site_capacity = 2 | .assignment = ["n0", "n10", "n0", "n10"]' plan.json >held.json
    fails 0 "districts: 2 of 2 are in pieces" gm-show --layer areas street.gmg held.json
    same "$(jq -c '[.features[].properties | [.kind, .site, .customers, .pieces]]' <<<"$output")" \
        '[["area","n0",2,2],["area","n10",2,2]]'
    has "$(gm-show --to svg --layer areas street.gmg held.json)" "2 of 2 are in pieces"
    needs_gdal
    gm-show -o plan.gpkg street.gmg held.json
    same "$(whose areas site 1100 1400 1600 1900)" "n0 n10 n0 n10"
}

@test "gains are against the fixed sites, or the first answer" {
    street
    gains() { gm-show --layer gains street.gmg "$@" 2>/dev/null | jq -c '[.features[].properties | [.gain, .customers]]'; }
    same "$(jq -c '.fixed = ["n0"]' plan.json | gains)" '[["no change",2],["shorter by up to 500",1],["shorter by over 500",1]]'
    same "$(jq -c '., .sites = ["n0"]' plan.json | gains --compare)" '[["longer trip",2],["no change",2]]'
    has "$(jq -c '., .sites = ["n0"]' plan.json | gm-show --compare --to svg --layer gains street.gmg)" "longer trip"
    fails 0 "nobody gains or loses" gm-show --layer gains street.gmg plan.json
}

@test "kept polygons are dissolved, and an overlap goes to one side" {
    needs_gdal
    street
    jq -c 'def box(a; b): {type: "Polygon", coordinates: [[[a, 900], [b, 900], [b, 1000], [a, 1000], [a, 900]]]};
        .customer_geometries = [box(1000; 1300), box(1300; 1550), box(1500; 1800), box(1800; 2000)]' plan.json |
        gm-show -o plan.gpkg street.gmg
    same "$(sql plan.gpkg 'select site, ST_Area(geom), ST_NumGeometries(geom) from areas')" $'n0 55000 1\nn10 45000 1'
}

@test "areas are cut at 180 degrees" {
    printf '%s\n' id,lon,lat a,179.8,-17 b,-179.9,-17 c,-179.5,-17.1 d,179.95,-17.05 e,179.99,-17 f,-179.99,-17 >fiji.csv
    gm-convert fiji.csv >fiji.gmg 2>/dev/null
    echo '{"customers":"all","sites":["d","c"]}' >plan.json
    for layer in areas bands; do
        same "$(gm-show --layer $layer fiji.gmg plan.json | jq -c '[.features[].geometry.coordinates[][] | map(.[0])] |
            [(map(max - min) | max < 1), (flatten | min, max)]')" "[true,-180,180]"
    done
    needs_gdal
    gm-show -o plan.gpkg fiji.gmg plan.json
    same "$(faults plan.gpkg areas), $(at_home plan.gpkg)" "0 0, 6 6"
    same "$(sql plan.gpkg 'select max(ST_Length(geom)) < 1 from routes')" 1
}

@test "no area is drawn across a map of the world" {
    awk 'BEGIN { print "lon,lat"; for (x = -175; x < 180; x += 10) print x ",0\n" x ",10" }' >world.csv
    gm-convert world.csv >world.gmg 2>/dev/null
    echo '{"customers":"all","sites":[30,10,50,70]}' | gm-show --to svg --layer areas world.gmg >world.svg
    same "$(sed -n "/id='areas'/,/<\/svg>/p" world.svg | grep -o 'l[-0-9. ]*z' | tr -c '0-9.' '\n' |
        awk '$1 > most { most = $1 } END { print (most > 0 && most < 400) }')" 1
}

@test "one place alone has an area" {
    printf 'x,y\n5,5\n' | gm-convert --from points >one.gmg 2>/dev/null
    same "$(echo '{"customers":"all","sites":[1]}' | gm-show --layer areas one.gmg 2>/dev/null |
        jq '.features[0].geometry.coordinates | length')" 1
}

@test "a map of many sites has areas, unless routes are asked for" {
    gm-gen geometric 300 >town.gmg
    drawn() { jq -nc "{customers: \"all\", sites: [range($1) + 1]}" | gm-show --to svg town.gmg "${@:2}" | awk "/id='areas'/ { n++ } END { print n + 0 }"; }
    same "$(drawn 24) $(drawn 25) $(drawn 25 --layer routes) $(drawn 3 --layer bands)" "0 1 0 1"
}

@test "a GeoPackage and a workbook have every table, with units, and text stays text" {
    needs_gdal
    gm-convert --cost time "$ROOT"/tests/data/town/*.osm* >town.gmg 2>/dev/null
    gm-gen queries town.gmg -n 1 -m 3 | jq -c '.sites = .customers[:1] | .weight_name = "people" | .customer_columns =
        {zip: ["007", "010", null], "a<\"b": ["=1+1", "x,\"y\"\nz", "é"], FID: [5, 5, 1.5], mixed: [1, "two", 3]}' >plan.json
    for file in plan.gpkg plan.xlsx; do
        jq -c '., .sites = .customers[:2]' plan.json | gm-show -o $file --compare --by zip --bands 1min town.gmg
        tables=$(ogrinfo -q $file | awk '{ print $2 }' | sort | xargs)
        rows=$(ogr2ogr -f GeoJSON /vsistdout/ $file customers | jq -c '[.features[:3][].properties]')
        same "$(jq -c 'map([.zip, .["a<\"b"], .FID // .FID_2, .mixed])' <<<"$rows")" \
            '[["007","=1+1",5,"1"],["010","x,\"y\"\nz",5,"two"],[null,"é",1.5,"3"]]'
        same "$(jq -c '.[0] | [.["distance (s)"], .["weight (people)"]]' <<<"$rows")" "[0,1]"
        has "$(ogrinfo -q $file summary)" OpenStreetMap
        if [[ $file == *.gpkg ]]; then
            same "$tables" "areas bands by_group by_length comparison customers gains routes sites summary"
            has "$(ogrinfo -so $file areas)" 'ID["EPSG",4326]'
        else
            same "$tables" "by_group by_length comparison customers sites summary"
        fi
    done
}

@test "-o writes any format, and only a whole file" {
    street
    gm-show -o plan.csv street.gmg plan.json
    same "$(<plan.csv)" "$(gm-show --to csv street.gmg plan.json)"
    fails 0 "plan.pdf: gets a table as plain text" gm-show -o plan.pdf street.gmg plan.json
    echo old >old.xlsx
    fails 2 "not written" gm-show --to csv -o old.xlsx street.gmg <<<'{"customers":["nobody"],"sites":["n0"]}'
    fails 2 "--to gpkg needs -o FILE" gm-show --to gpkg street.gmg plan.json
    mkdir bin
    fails 2 "install the package gdal-bin" env PATH="$PWD/bin" "$GM_BUILD/bin/gm-show" -o old.xlsx street.gmg plan.json
    printf '#!/bin/sh\necho half >made.xlsx\necho "ERROR 1: disk full" >&2\n' >bin/ogr2ogr
    chmod +x bin/ogr2ogr
    fails 2 "disk full" env PATH="$PWD/bin" "$GM_BUILD/bin/gm-show" -o old.xlsx street.gmg plan.json
    same "$(cat old.xlsx*)" old
}
