#!/usr/bin/env bats
load common

# recipe WORD: runs the first section of gm-recipes(7), and the one with WORD in its heading, as a reader would.
recipe() {
    awk -v word="$1" '/^\.SH/ { wanted = /THE ROADS/ || index($0, word) } wanted' "$ROOT/man/gm-recipes.7" >page.7
    same "$(grep -c '^\.SH' page.7)" 2
    "$ROOT/tests/examples.sh" page.7
}

@test "the best meeting point" {
    recipe MEET
}

@test "two more stores" {
    recipe STORES
}

@test "a new store against rivals" {
    recipe RIVALS
}

@test "double coverage" {
    recipe TWICE
}

@test "warehouses from one workbook" {
    command -v ogr2ogr >/dev/null || skip "needs GDAL"
    recipe WAREHOUSES
}

@test "the most coverage for a budget" {
    recipe BUDGET
}

@test "a fairer plan" {
    recipe FAIRER
}

@test "which schools to keep" {
    recipe "WHICH SCHOOLS"
}

@test "the fewest stations within eight minutes" {
    recipe "FEW STATIONS"
}

@test "my plan against the best" {
    recipe "MY PLAN"
}

@test "which school can close" {
    recipe CLOSE
}

@test "a second choice" {
    recipe SECOND
}

@test "the order to build in" {
    recipe ORDER
}

@test "how sure the answer is" {
    recipe SURE
}

@test "trips by district" {
    recipe DISTRICTS
}

@test "the six recipes of a study work on Porto Alegre" {
    needs_data
    ln -s "$DATA/osm/porto-alegre.osm.pbf" town.osm.pbf
    # rows CONDITION: those hexagons, in the town's columns.
    rows() {
        awk -F , "BEGIN { print \"name,lat,lon,people,pupils,district\" }
            NR > 1 && ($1) { print \$1 \",\" \$3 \",\" \$2 \",\" \$4 + 0 \",\" int(\$4 / 7) \",\" (\$3 > -30.05 ? \"North\" : \"South\") }" \
            "$DATA/tables/porto-alegre-hexagons.csv"
    }
    rows 1 | tee census.csv >homes.csv
    # shellcheck disable=SC2016
    rows '$5 > 1' >schools.csv
    rows 'NR % 300 == 1' >stores.csv
    rows 'NR % 10 == 5' >lots.csv
    rows 'NR == 100 || NR == 700' >ours.csv
    # The commands of those sections, without the town's output.
    awk '/^\.SH/ { wanted = /THE ROADS|MY PLAN|CLOSE|SECOND|ORDER|SURE|DISTRICTS/ }
        wanted && (/^\$ / || goes_on) { goes_on = /(\||\\e)$/; sub(/^\$ /, ""); print }' "$ROOT/man/gm-recipes.7" |
        sed 's/\\-/-/g; s/\\e/\\/; s/ | head -n .$//' >commands
    bash -eo pipefail commands >report
    same "$(grep -c '^ *[0-9][0-9]*  without ' report)" "$(($(wc -l <schools.csv) - 1))"
    same "$(grep -cE '^(away from|phase [123]|North|South) ' report)" 7
    has "$(cat report)" chosen
    jq -e '.optimal and .p == 6 and .cost < .earlier[-1].cost' ours.json
    same "$(gm-vary --phases order.gmg order.json | gm-solve -a given order.gmg | jq -s 'map(.cost) | . == (sort | reverse)')" true
}

@test "a table from r5r or ArcGIS" {
    recipe R5R
}

@test "buildings and schools out of an extract" {
    command -v osmium >/dev/null || skip "needs osmium"
    recipe "ONLY THE MAP"
}

@test "the result into QGIS" {
    command -v ogr2ogr >/dev/null || skip "needs GDAL"
    recipe QGIS
}

@test "from Python" {
    command -v python3 >/dev/null || skip "needs python3"
    recipe PYTHON
}

@test "from R" {
    Rscript -e 'library(jsonlite)' 2>/dev/null || skip "needs Rscript, with the package jsonlite"
    recipe "FROM R?"
}

@test "every recipe has a test" {
    same "$(grep -c '^\.SH .*?$' "$ROOT/man/gm-recipes.7")" "$(grep -c '^    recipe ' "$BATS_TEST_FILENAME")"
}

# Those for markets need rivals, and have a recipe of their own.
@test "the options that stand for ArcGIS's and spopt's problem types give proven answers" {
    gm-convert "$ROOT/tests/data/town/r5r.csv" >times.gmg
    awk -F '\t' '$3 ~ /^\\-/ && !/market/ { print $3 }' "$ROOT/man/gm-recipes.7" |
        sed 's/\\//g; s/P/2/; s/D/20/; s/C/2/' | xargs -L 1 gm-exact --all times.gmg >answers
    same "$(jq -sc 'map([.cost, .optimal])' answers)" \
        '[[45,true],[45,true],[45,true],[0,true],[0,true],[2,true],[17,true],[2.25,true],[0.004,true]]'
}
