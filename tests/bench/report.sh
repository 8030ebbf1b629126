#!/usr/bin/env bash
# What gm-show makes for a client: its areas, and its files.
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=../areas.bash
source "$BENCH/../areas.bash"

NEW_YORK_PLACES=$DATA/roads/USA-road-d.NY.co.gz
PORTO_ALEGRE=$DATA/osm/porto-alegre.osm.pbf
HEXAGONS=$DATA/tables/porto-alegre-hexagons.csv

new_york_map() {
    graph ny-placed gm-convert --coords "$NEW_YORK_PLACES" "$NEW_YORK"
}

# 50,000 random customers, of whom the first 500 have the sites.
new_york_plan() {
    gm-gen queries "$(new_york_map)" -n 1 -m 50000 | jq -c '.sites = .customers[:500] | .p = 500'
}

porto_alegre_map() {
    graph porto-alegre-foot gm-convert --profile foot --cost time --largest "$PORTO_ALEGRE"
}

porto_alegre_plan() {
    gm-query --weight population --max-snap 4000 "$(porto_alegre_map)" "$HEXAGONS" 2>/dev/null |
        gm-solve -p 8 "$(porto_alegre_map)"
}

# area_rows PLACE GRAPH PLAN
area_rows() {
    local inside all invalid overlaps
    fastest 3 gm-show --layer areas "$2" "$3"
    row "areas, $1" "best of 3" "$(duration "$ELAPSED"), $(figure "$(wc -c <"$WORK/out") / 1e6") MB of GeoJSON"
    measure gm-show -o "$WORK/report.gpkg" "$2" "$3"
    row "the same: a GeoPackage of every layer" "one run" "$(duration "$ELAPSED")"
    read -r inside all < <(at_home "$WORK/report.gpkg")
    read -r invalid overlaps < <(faults "$WORK/report.gpkg" areas)
    row "the same: customers in their own site's area" "$all customers" \
        "$(calc "100 * $inside / $all" %.2f)%; $invalid invalid, $overlaps overlaps" "≥ 99%" \
        "$inside >= 0.99 * $all && $invalid + $overlaps == 0"
}

areas() {
    if needs "areas, Porto Alegre" ogr2ogr "$PORTO_ALEGRE" "$HEXAGONS"; then
        area_rows "Porto Alegre, 8 sites" "$(porto_alegre_map)" "$(cached report-porto-alegre.json porto_alegre_plan)"
    fi
    needs "areas, New York" ogr2ogr "$NEW_YORK" "$NEW_YORK_PLACES" || return 0
    area_rows "New York, 500 sites" "$(new_york_map)" "$(cached report-ny.json new_york_plan)"
}

# page_row PLACE GRAPH PLAN SECONDS MEGABYTES
page_row() {
    local bytes
    fastest 3 gm-show --to html "$2" "$3"
    bytes=$(wc -c <"$WORK/out")
    row "the HTML report, $1" "best of 3" "$(duration "$ELAPSED"), $(figure "$bytes / 1e6") MB" "≤ $4 s and $5 MB" \
        "$ELAPSED <= $4 && $bytes <= $5 * 1e6 && $(grep -c 'data-row=[0-9]' "$WORK/out") == $(jq '.sites | length' "$3")"
}

page() {
    local panning="the same: panning in Chromium, without a GPU" times
    if needs "the HTML report, Porto Alegre" "$PORTO_ALEGRE" "$HEXAGONS"; then
        page_row "Porto Alegre, 8 sites" "$(porto_alegre_map)" "$(cached report-porto-alegre.json porto_alegre_plan)" 3 5
    fi
    needs "the HTML report, New York" "$NEW_YORK" "$NEW_YORK_PLACES" || return 0
    page_row "New York, 50,000 customers, 500 sites" "$(new_york_map)" "$(cached report-ny.json new_york_plan)" 15 10
    needs "$panning" chromium node || return 0
    mv "$WORK/out" "$WORK/report.html"
    times=$(node "$BENCH/../browser/report.mjs" frames "$WORK/report.html")
    row "$panning" "120 frames at each of 3 zooms" "a frame in ${times% *} ms; 95% within ${times#* } ms" \
        "95% at 30 a second" "${times#* } <= 34"
}

parts areas page
