#!/usr/bin/env bash
# Market share and backup: Haase and Müller's problems, New York, and San Francisco.
source "$(dirname "$0")/lib.sh"

# published_queries TABLE: a record for each published problem on the table, with its value as "published".
published_queries() {
    published market "$1" | jq -Rc --argjson sites "${1#hm}" 'split("\t") | {
        customers: "all", candidates: [range($sites) | "s\(. + 1)"], rival_sites: [.[0]], market_rule: "exp:\(.[1])",
        p: (.[2] | tonumber), published: (.[3] | tonumber)}'
}

haase_mueller() {
    local work="Haase and Müller's 216 problems" table total=0 right=0
    needs "$work" "$DATA/market/hm100.csv.gz" || return 0
    for table in hm25 hm100; do
        published_queries "$table" >"$WORK/queries"
        fastest 3 gm-exact --memory 1G --time-limit 30 "$(graph "$table" gm-convert --from matrix "$DATA/market/$table.csv.gz")" "$WORK/queries"
        total=$(calc "$total + $ELAPSED")
        right=$((right + $(jq -s 'map(select(.optimal and .value >= .published * (1 - 1e-8))) | length' "$WORK/out")))
    done
    row "$work" "best of 3" "$right proven and not below the published value, in $(duration "$total")" "all, ≤ 3 s" \
        "$right == 216 && $total <= 3"
}

# city_query MAP CUSTOMERS CANDIDATES RIVALS: random nodes in each role; 0 for every node as a candidate, or for no rivals.
city_query() {
    {
        gm-gen queries "$1" -n 1 -m "$2" --seed 1
        gm-gen queries "$1" -n 1 -m 500 --seed 2
        gm-gen queries "$1" -n 1 -m 40 --seed 3
    } | jq -sc --argjson candidates "$3" --argjson rivals "$4" '
        {customers: .[0].customers, candidates: .[1].customers[:$candidates], rival_sites: .[2].customers[:$rivals]} |
        with_entries(select(.value != []))'
}

# city WORK PERCENT SECONDS CUSTOMERS CANDIDATES RIVALS FLAG...: one row. The gap is a share of the value, and --gap one
# of the cost, so a first answer by greedy says what to ask for. Its time is not counted, and its sites are not used.
city() {
    local work="New York, $1" percent=$2 seconds=$3 map asked gap result
    needs "$work" "$NEW_YORK" || return 0
    map=$(graph ny-indexed gm-convert --index "$NEW_YORK")
    city_query "$map" "$4" "$5" "$6" >"$WORK/queries"
    asked=$(gm-solve -a greedy "${@:7}" "$map" "$WORK/queries" | jq "$percent / 100 * .value / .cost")
    measure gm-exact --memory 1G --time-limit "$seconds" --gap "$asked" "${@:7}" "$map" "$WORK/queries"
    gap=$(answer '100 * (.cost - .bound) / .value')
    result="a gap of $(figure "$gap")%"
    if (($(proven))); then result=proven; fi
    row "$work" "one query, with the index" "$result in $(duration "$ELAPSED") and $PEAK_MB MB" "≤ $percent% in $seconds s" \
        "$gap <= $percent && $ELAPSED <= $seconds && $PEAK_MB <= 1024"
}

city_small() {
    city "2,000 customers, 500 candidates, p = 5, power:2" 0 2 2000 500 40 -p 5 --market power:2
}

city_large() {
    city "20,000 customers, 500 candidates, p = 10, power:2" 2 30 20000 500 40 -p 10 --market power:2
}

city_anywhere() {
    city "5,000 customers, every node, p = 5, exp:20000" 1 30 5000 0 40 -p 5 --market exp:20000
}

city_busy() {
    city "5,000 customers, 500 candidates, p = 50, cover 80,000, busy 0.3" 1 10 5000 500 0 -p 50 --cover 80000 --busy 0.3
}

san_francisco() {
    local work="San Francisco, 3 sites within 8,000, backup 0.001" map once twice
    local table=$DATA/tables/SF_network_distance_candidateStore_16_censusTract_205_new.csv
    needs "$work" "$table" || return 0
    map=$(graph san-francisco-tracts gm-convert --columns DestinationName,name,distance "$table" 2>/dev/null)
    measure gm-exact --all -p 3 --cover 8000 --backup 0.001 "$map"
    once=$(answer '.value | floor') twice=$(answer '(.value - (.value | floor)) * 1000 | round')
    row "$work" "one run" "$once tracts once and $twice twice, in $(duration "$ELAPSED")" "205 and 140" \
        "$(proven) && $once == 205 && $twice == 140"
}

parts haase_mueller city_small city_large city_anywhere city_busy san_francisco
