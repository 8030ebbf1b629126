#!/usr/bin/env bats
# gm-convert on public data, against what is published about it or what other programs find.
load common
load convert.bash

@test "every public network has its known size" {
    needs_data
    while read -r file expected; do
        same "$file $(info '[.nodes, .edges, .directed, .components]' "$DATA/$file")" "$file $expected"
    done <<'END'
roads/rome99.gr [3353,8859,true,1]
roads/OL.cedge [6105,7029,false,1]
networks/email-Enron.txt.gz [36692,183831,false,1065]
networks/WN18RR-train.txt [40559,71832,false,46]
networks/hep-th.graph [8361,15751,false,1332]
networks/lesmis.graph [77,254,false,1]
networks/test.mgraph [766,1314,false,1]
networks/chesapeake.mtx [39,170,false,1]
networks/Ragusa16.mtx [24,71,true,1]
gis/nijmegen-streets.geojson [936,936,false,21]
gis/soho_streets.geojson [226,189,false,44]
END
    fails 2 "is negative" gm-convert "$DATA/networks/cryg2500.mtx"
}

@test "New York and Oldenburg get their coordinates" {
    needs_data
    same "$(info '[.nodes, .metric]' "$DATA/roads/USA-road-d.NY.gr.gz" --coords "$DATA/roads/USA-road-d.NY.co.gz" 2>&1)" '[264346,"great-circle"]'
    same "$(info .metric "$DATA/roads/OL.cedge" --coords "$DATA/roads/OL.cnode")" euclidean
}

@test "OR-Library and TSPLIB files have the sizes that they state" {
    needs_data
    for file in "$DATA"/orlib/pmed*.txt; do
        same "$(info '"\(.nodes) \(.p)"' <"$file")" "$(awk '{ print $1, $3 + 0; exit }' "$file")"
    done
    for file in "$DATA"/tsplib/*.tsp; do
        same "$(info .nodes <"$file")" "$(awk '/^DIMENSION/ { print $NF + 0 }' "$file")"
    done
}

@test "ATT and GEO distances follow TSPLIB's own formulas" {
    needs_data
    for name in att48 burma14 ulysses16; do
        file=$DATA/tsplib/$name.tsp
        expected=$(awk '
            function radians(v) { return 3.141592 * (int(v) + 5 * (v - int(v)) / 3) / 180 }
            function geo(i, j,  q1, q2, q3, c) {
                q1 = cos(radians(y[i]) - radians(y[j])); q2 = cos(radians(x[i]) - radians(x[j])); q3 = cos(radians(x[i]) + radians(x[j]))
                c = ((1 + q1) * q2 - (1 - q1) * q3) / 2
                return int(6378.388 * atan2(sqrt(1 - c * c), c) + 1)
            }
            function att(i, j,  r, t) { r = sqrt(((x[i] - x[j]) ^ 2 + (y[i] - y[j]) ^ 2) / 10); t = int(r + 0.5); return t + (t < r) }
            /^EDGE_WEIGHT_TYPE/ { type = $NF }
            $1 ~ /^[0-9]+$/ { n = $1; x[n] = $2; y[n] = $3 }
            END { for (i = 1; i <= n; i++) { s = 0; for (j = 1; j <= n; j++) if (i != j) s += type == "GEO" ? geo(i, j) : att(i, j); print s } }' "$file")
        gm-convert "$file" -o g.gmg
        same "$(seq -f '{"customers":"all","sites":[%g]}' "$(info .nodes g.gmg)" | gm-solve -a given g.gmg | jq .cost)" "$expected"
    done
}

@test "the San Francisco table, unedited, gives the cost that spopt finds" {
    needs_data
    gm-convert "$DATA"/tables/SF_network_*.csv |
        gm-solve -a given - -e '{"customers":"all","p":4,"sites":["Store_2","Store_11","Store_12","Store_15"]}' |
        jq -e '.cost - 2848268129.7145 | fabs < 0.001'
}

@test "public tables of places have a point for each row" {
    needs_data
    for file in "$DATA"/tables/{SF_demand,SF_store,us-cities}*.csv "$DATA"/gis/soho_*.csv; do
        same "$(info '"\(.nodes) \(.metric)"' "$file")" "$(awk 'END { print NR - 1 }' "$file") great-circle"
    done
}

@test "Soho's streets join into one network, with the known least cost" {
    needs_data
    gm-convert --join 0.5 "$DATA/gis/soho_streets.geojson" -o soho.gmg
    same "$(info .components soho.gmg)" 1
    gm-query --weight deaths soho.gmg "$DATA/gis/soho_deaths.csv" | gm-exact soho.gmg | jq -e '.cost - 56854 | fabs < 2'
}

@test "OpenStreetMap's XML and PBF give the same graph, from a file or a pipe" {
    needs_data
    command -v osmium >/dev/null || skip "needs osmium"
    for case in monaco.osm.pbf:car:osm andorra.osm.pbf:bike:osm krems.osm.gz:foot:pbf; do
        IFS=: read -r name profile other <<<"$case"
        gm-convert --profile "$profile" --cost time "$DATA/osm/$name" -o file.gmg
        osmium cat -f "$other,add_metadata=false" "$DATA/osm/$name" | gm-convert --profile "$profile" --cost time | cmp - file.gmg
    done
}

@test "Piedmont's distances agree with networkx" {
    needs_data
    /usr/bin/python3 -c 'import networkx' 2>/dev/null || skip "needs networkx"
    file=$DATA/gis/piedmont-osmnx.graphml
    /usr/bin/python3 - "$file" >queries.jsonl <<'END'
import json, random, sys, networkx
graph = networkx.read_graphml(sys.argv[1], force_multigraph=True)
far = dict(networkx.all_pairs_dijkstra_path_length(graph, weight=lambda u, v, e: min(float(d["length"]) for d in e.values())))
nodes = sorted(max(networkx.strongly_connected_components(graph), key=len))
random.seed(1)
for size in range(2, 42):
    customers = random.sample(nodes, size)
    print(json.dumps({"customers": customers, "best": min(sum(far[c].get(s, 1e99) for c in customers) for s in graph)}))
END
    gm-convert "$file" | gm-exact - queries.jsonl | jq -se 'length == 40 and all((.cost - .best | fabs) < 1e-9 * .best)'
}
