#!/usr/bin/env bats
# gm-show --to html: what the page says, and how it behaves in Chromium.
load common
load show

TOWN=$ROOT/tests/data/town

# browse CHECK FILE...: see browser/report.mjs. Once CHROMIUM is set, a missing browser is a failure.
browse() {
    node "$ROOT/tests/browser/report.mjs" "$@"
}

needs_browser() {
    [[ ${CHROMIUM:-} ]] || { command -v chromium && command -v node; } >/dev/null || skip "needs chromium and node"
}

# said FLAG...: the sentences that open the report of the answers on standard input, for the road.
said() {
    gm-show --to html "$@" road.gmg | sed -n '/^<header>/,/^<\/header>/p' | sed 's/<[^>]*>//g' | tr '\n' ' '
}

# asked FIELDS: the same for the best answer to a query in which a has weight 2, and c and e have 1.
asked() {
    gm-exact road.gmg -e "{\"customers\":[\"a\",\"c\",\"e\"],\"weights\":[2,1,1],$1}" | said
}

town() {
    gm-convert --cost time --speeds typical --largest "$TOWN/town.osm.pbf" >roads.gmg 2>/dev/null
    gm-query --add 2 --fixed "$TOWN/stores.csv" --candidates "${1:-$TOWN/lots.csv}" --weight people --keep all \
        --attach town.gmg roads.gmg "${2:-$TOWN/census.csv}" >query.json 2>/dev/null
}

@test "the report opens on what the question was about" {
    road
    has "$(asked '"candidates":["b"]')" "With one site, at b, the average trip is 32.5 and the longest 90. These sites were given"
    has "$(asked '"p":2,"fixed":["a"]')" "With one new site, at e, beside the one already there, the average trip falls from \
32.5 to 7.5. Trips get shorter for 25.0% of the demand. It is proven that no other choice of as many sites does better."
    has "$(asked '"minimize":"worst"')" "With one site, at d, the longest trip is 60 and the average 47.5."
    has "$(asked '"utility":"cover:20"')" "at b, a site is within 20 of 75.0% of the demand."
    has "$(asked '"minimize":"sites","within":20')" "everyone is within 20 of a site. It is proven that fewer sites cannot"
    has "$(asked '"candidates":["b","d"],"rival_sites":["e"],"market_rule":"nearest"')" "we can expect 75.0% of the market."
    has "$(asked '"site_cost":4,"site_budget":9')" "no other choice within the budget does better."
    has "$(asked '"trip_cost":"power:2"')" "does better, if long trips count for more."
    has "$(asked '"cutoff":15')" "does better, if no trip counts for more than 15."
    has "$(gm-solve -a given road.gmg -e '{"customers":["a","y"],"sites":["b"],"cutoff":99}' | said)" \
        "among those who have a trip, the average trip is 10 and the longest 10. No site serves 50.0% of the customers."
    has "$(gm-solve -a given road.gmg -e '{"customers":["a","e"],"sites":["s"]}' | said)" "It is not proven"
}

@test "the report of several answers opens on what they show together" {
    road
    local query='"customers":["a","c","e"],"weights":[2,1,1]'
    gm-solve -a given road.gmg -e "{$query,\"sites\":[\"e\"]}" | gm-exact road.gmg >answer
    has "$(said --compare <answer)" "Of the 2 plans compared, exact has the shortest average trip: 32.5, against 67.5 for the first."
    has "$(gm-tour --max-p 3 road.gmg -e "{$query}" | said)" "Going from 1 to 3 sites takes the average trip from 32.5 to 0."
    gm-exact road.gmg -e "{$query,\"p\":2,\"fixed\":[\"a\",\"e\"]}" | gm-vary --close road.gmg | gm-solve -a given road.gmg >closures
    has "$(said --compare <closures)" "the least harmful is without e, and the most harmful without a."
    gm-exact road.gmg -e '{"customers":["a","c"],"weights":[99,1]}' | gm-vary --noise 10% -n 5 road.gmg | gm-exact road.gmg >noisy
    has "$(said --compare <noisy)" "In 5 trials with the demand varied at random, no place is chosen more often than a, in 100.0%"
    gm-exact road.gmg -e "{$query,\"minimize\":\"worst\"}" >>answer
    [[ $(said --compare <answer) != *"plans compared"* ]]
}

@test "with money, the report opens on the total, and a tour on its cheapest plan" {
    road
    local money='"site_cost":50,"trip_rate":1,"cost_currency":"€"'
    # Sites at a and e cost 100, and c travels 30. One site costs 50 + 130, and three cost 150.
    has "$(asked "$money")" "the cost is €130 in all, and the average trip 7.5. Opening the sites costs €100. \
It is proven that no other choice costs less in all."
    has "$(asked "$money,\"p\":1")" "no other choice of as many sites costs less in all."
    has "$(asked "$money,\"p\":1,\"site_budget\":100")" "the cost is €130 for travel, and the average trip 32.5. Opening the \
sites costs €50. It is proven that no other choice of as many sites within the budget does better."
    gm-tour --max-p 3 road.gmg -e "{\"customers\":[\"a\",\"c\",\"e\"],\"weights\":[2,1,1],$money}" >tour
    has "$(said <tour)" "Of the plans with 1 to 3 sites, the one with 2 costs least: €130."
    has "$(gm-show --to html road.gmg tour)" "<option selected>2 sites"
    has "$(gm-show road.gmg tour)" "Of these, p = 2 costs least."
    has "$(jq -c 'select(.p < 3)' tour | said)" "Going from 1 to 2 sites takes the cost from €180 to €130."
}

@test "the report says which answers it has no room for, and is not written without any" {
    road
    printf 'a c\n%.0s' {1..43} | gm-exact road.gmg >answers
    run -0 --separate-stderr gm-show --to html road.gmg answers
    # shellcheck disable=SC2154 # run sets it
    has "$stderr" "leaves out those of 3 more"
    has "$output" "no room for the maps and tables of 3 more"
    fails 2 "no answers to report" gm-show --to html road.gmg /dev/null
    empty "$output"
}

@test "every control of the report works, and users' text stays text" {
    needs_browser
    local odd='</script></template><img src=x><b>"&lt;%s'\' cell
    cell=${odd//\"/\"\"}
    for file in lots census; do
        CELL=$cell awk -F , -v OFS=, 'NR > 1 { $1 = "\"" ENVIRON["CELL"] $1 "\""; if (NF > 4) $5 = $1 } 1' "$TOWN/$file.csv" >$file.csv
    done
    town lots.csv census.csv
    gm-vary --set add=1,2 town.gmg query.json | gm-exact town.gmg | jq -c --arg odd "$odd" '.id = $odd | .weight_name = "<i>\""' |
        gm-show --to html --compare --by district --title "$odd" town.gmg >report.html
    has "$(browse opens report.html)" "$odd|Of the 2 plans compared, $odd: add=2 has"
    browse controls report.html >seen
    has "$(grep '^customer' seen)" "customer: ${odd}Block"
    has "$(grep '^plan' seen | head -n 1)" "plan: 2 2 With one new site, at $odd"
    has "$(grep '^plan' seen | tail -n 1)" "plan: 3 3 With 2 new sites, at $odd"
}

@test "each model's report opens cleanly, fits a phone, and can be read without scripts" {
    needs_browser
    town
    # page NAME FILTER: of the town's query, changed by jq.
    page() {
        jq -c "$2" query.json | gm-exact town.gmg | gm-show --to html town.gmg >"$1.html"
    }
    page cover '.utility = "cover:200"'
    page worst '.minimize = "worst"'
    page capacity '.site_capacity = 1300'
    page market '.rival_sites = [.customers[0]] | .market_rule = "power:2"'
    gm-tour --max-p 3 town.gmg query.json | gm-show --to html town.gmg >tour.html
    echo 'a b 1' | gm-convert >bare.gmg
    gm-exact bare.gmg -e 'a b' | gm-show --to html bare.gmg >no-map.html
    printf '%s\n' name,lon,lat a,179.9,0 b,-179.9,0.1 c,-179.8,0 | gm-convert --from points >points.gmg
    gm-exact -p 2 --all points.gmg | gm-show --to html points.gmg >points.html
    same "$(browse opens ./*.html | grep -c '|\(With\|Going\) ')" 7
}
