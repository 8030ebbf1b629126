#!/usr/bin/env bats
# From public data, as it comes, to known answers and maps.
load common

soho() {
    needs_data
    gm-convert --join 0.5 "$DATA/gis/soho_streets.geojson" >soho.gmg
    gm-query --weight deaths "$@" soho.gmg "$DATA/gis/soho_deaths.csv" | gm-exact soho.gmg >answer
}

# The Broad Street pump is the ninth.
metres_from_the_pump() {
    gm-show --to csv --sites soho.gmg answer | awk -F, -v pump="$(sed -n 10p "$DATA/gis/soho_pumps.csv")" 'NR == 2 {
        split(pump, at); printf "%.0f", 111195 * sqrt((($10 - at[1]) * cos(at[2] / 57.29578)) ^ 2 + ($11 - at[2]) ^ 2) }'
}

@test "Soho: the best site for the deaths of 1854 is by the Broad Street pump" {
    soho
    jq -e '.optimal and .cost > 56852 and .cost < 56856' answer
    same "$(metres_from_the_pump)" 29
}

@test "Soho: of the pumps, it picks that one" {
    soho --candidates "$DATA/gis/soho_pumps.csv"
    same "$(gm-show --to csv --sites soho.gmg answer | sed 1d | cut -d, -f3,5)" 9,392
}

@test "San Francisco: the three tables, unedited, give spopt's answer" {
    needs_data
    gm-convert --from costs --columns DestinationName,name,distance "$DATA"/tables/SF_network_*.csv >sf.gmg
    gm-query -p 4 --weight POP2000 --candidates "$DATA"/tables/SF_store_*.csv sf.gmg "$DATA"/tables/SF_demand_*.csv |
        gm-exact sf.gmg >answer
    same "$(gm-show --to csv --sites sf.gmg answer | sed 1d | cut -d, -f2 | xargs)" "Store_2 Store_11 Store_12 Store_15"
    same "$(gm-show --to csv sf.gmg answer | awk -F, 'NR > 1 { sum += $4 * $6 } END { printf "%d %.3f", NR - 1, sum }')" \
        "205 2848268129.715"
}

@test "Monaco: from an extract and a spreadsheet to a map" {
    needs_data
    gm-convert --profile car --cost time --largest "$DATA/osm/monaco.osm.pbf" >monaco.gmg
    awk 'BEGIN { print "address,latitude,longitude,people"
        for (i = 0; i < 60; i++) print "home " i "," 43.728 + i * 0.00034 "," 7.412 + i * 0.0004 + i % 5 * 0.0006 "," 1 + i % 7 }' >homes.csv
    gm-query -p 3 --weight people monaco.gmg homes.csv | gm-exact monaco.gmg >answer
    gm-show --to svg monaco.gmg answer >map.svg
    for part in ">3 sites<" "proven optimal" ">60, with 234 people<" " min, from home " "© OpenStreetMap contributors"; do has "$(<map.svg)" "$part"; done
}

@test "New York: the map of every node stays under 5 MB" {
    needs_data
    gm-convert --coords "$DATA/roads/USA-road-d.NY.co.gz" "$DATA/roads/USA-road-d.NY.gr.gz" >ny.gmg
    jq -nc '{customers: "all", utility: "cover:20000", sites: [range(1; 264346; 264)]}' | gm-show --to svg ny.gmg >map.svg
    (($(wc -c <map.svg) < 5000000))
    has "$(tail -n 199 map.svg)" ">1,002 sites<"
}
