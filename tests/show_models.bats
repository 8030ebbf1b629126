#!/usr/bin/env bats
# gm-show on the worst trip, the fewest sites, opening costs and capacities.
load common
load show

# Ann is sent past b, which is full, to d.
FULL='{"customers":["a","c","e"],"labels":["Ann","Cy","Eve"],"weights":[1,2,3],"site_capacity":{"b":2,"d":5},
"sites":["b","d"],"assignment":["d","b","d"],"cost":220}'
FULL=${FULL//$'\n'/}

@test "the worst trip leads where it was the question, with whose it is" {
    road
    echo '{"customers":["a","e","c"],"labels":["Ann","Eve","Cy"],"weights":[9,1,1],"minimize":"worst","sites":["c"],"cost":70}' >answer
    same "$(gm-show road.gmg answer | sed -n 1p)" "worst trip  70, from Eve to c"
    has "$(gm-show --to svg road.gmg answer)" ">customer with the worst trip<"
    has "$(jq -c '.direction = "from-site"' answer | gm-show road.gmg)" "70, from c to Eve"
    jq -c '.weights = [9,0,1] | .customer_load = [1,1,1]' answer >loaded
    has "$(gm-show road.gmg loaded)" "70, from Eve"
}

@test "the fewest sites: the count, the limit, the share and who is outside" {
    road
    echo '{"customers":["a","c","e"],"weights":[4,4,2],"minimize":"sites","within":20,"cover_share":0.8,"sites":["b"],"cost":1}' >answer
    same "$(gm-show road.gmg answer | sed -n 1,5p)" "\
sites       1, to put 80% within 20
covered     80.0% within 20: 2 customers, weight 8
outside     20.0%: 1 customer, weight 2
            e (90)
mean trip   15, of those served (median 10, 90th percentile 20)"
    same "$(gm-show --to csv road.gmg answer | sed 1d | xargs)" "1,a,,4,b,10 1,c,,4,b,20 1,e,,2,,"
    same "$(features route .properties.load <answer)" '[4,4]'
    jq -c '.cover_share = 0.9' answer >short
    fails 1 "its sites cost inf" gm-show road.gmg short
}

@test "opening costs stand apart from travel, and a fixed site's is not paid" {
    road
    echo '{"customers":["a","e"],"site_cost":{"b":7,"d":100},"fixed":["d"],"sites":["b","d"],"cost":57}' >answer
    has "$(gm-show road.gmg answer)" "cost        57 (weight times distance): travel 50, opening 7"
    same "$(features site '.properties | [.site, .site_cost, .p]' <answer)" '[["b",7,2],["d",0,2]]'
    has "$(jq -c '.utility = "cover:10" | .cost = 8' answer | gm-show road.gmg)" "8 (weight not covered): customers 1, opening 7"
    has "$(jq -c '.utility = "linear:20" | .cost = 8.5' answer | gm-show road.gmg)" "value       0.5 (weight kept)"
}

@test "customers and routes follow the assignment, and sites say how full they are" {
    road
    same "$(gm-show --to csv road.gmg <<<"$FULL" | sed 1d | xargs)" "1,a,Ann,1,d,60 1,c,Cy,2,b,20 1,e,Eve,3,d,40"
    same "$(features route '[.properties.site, .properties.load, [.geometry.coordinates[][0]]]' <<<"$FULL")" \
        '[["b",2,[3,1]],["d",1,[0,1,3,6]],["d",3,[10,6]]]'
    has "$(gm-show road.gmg <<<"$FULL")" "capacity    85.7% used: 6 of 7; 1 of 2 sites full
not nearest 16.7%: 1 customer"
    has "$(gm-show --sites road.gmg <<<"$FULL" | xargs)" "d 2 4 66.7% 45 60 5 80.0%"
    has "$(gm-show --to svg road.gmg <<<"$FULL")" "<title>d: 2 customers, load 4, 80.0% full"
    same "$(jq -c '.customer_load = [0.5,1,1]' <<<"$FULL" | features site '.properties | [.load, .used, .capacity]')" \
        '[[2,1,2],[4,1.5,5]]'
}

@test "no site is shown above its capacity" {
    road
    fails 1 "above its capacity of 2" gm-show road.gmg <<<"$(jq -c '.assignment[0] = "b" | del(.cost)' <<<"$FULL")"
    fails 1 "the nearest sites cannot hold everyone" gm-show road.gmg <<<"$(jq -c 'del(.assignment, .cost)' <<<"$FULL")"
}

@test "the assignment of every node stays with its customers" {
    gm-gen geometric 40 >town.gmg
    gm-exact --all -p 4 --capacity 10 town.gmg >answer
    same "$(gm-show --to csv town.gmg answer | sed 1d | cut -d, -f2,5 | sort)" \
        "$(jq -r '.assignment | to_entries[] | .key + "," + .value' answer | sort)"
}

@test "every model's own answer passes the check of its cost, and any other cost fails it" {
    for kind in geometric points; do
        gm-gen $kind 30 >graph.gmg
        gm-gen queries graph.gmg -n 1 -m 14 --weights 1:3 | jq -c 'del(.p)' >query
        limit=$(gm-exact -p 3 --minimize worst graph.gmg query | jq .cost)
        for flags in "-p 3 --minimize worst" "--minimize sites --within $limit" "-p 3 --within $limit" \
            "--minimize sites --within $limit --cover-share 0.6" "--site-cost $limit" "--site-cost 1 --cover $limit" \
            "-p 3 --capacity 11 --from-site" "-p 2 --capacity 8 --cutoff $limit" "--capacity 9 --site-cost $limit" \
            "-p 2 --capacity 8 --cover $limit" "-p 2 --within $limit --cutoff 1e7"; do
            # shellcheck disable=SC2086 # several flags
            gm-solve $flags graph.gmg query
        done >answers
        empty "$(gm-show graph.gmg answers 2>&1 >/dev/null)"
        gm-show --to svg graph.gmg answers >map.svg
        jq -c '.cost += 1' answers >edited
        fails 1 "but on this graph" gm-show graph.gmg edited
        empty "$output"
    done
}

@test "a tour of each kind is one table, and a chart of what it makes best" {
    gm-gen geometric 25 >town.gmg
    while IFS=: read -r flags title; do
        # shellcheck disable=SC2086 # several flags
        gm-tour --all --min-p 3 --max-p 5 $flags town.gmg >stops
        same "$(gm-show town.gmg stops | grep -c "^[345] ")" 3
        has "$(gm-show --to svg town.gmg stops)" ">$title against the number of sites<"
    done <<'END'
--minimize worst:Worst trip
--capacity 10:Mean trip
--site-cost 3000:Cost
--cover 400:Share covered
END
}

@test "numbers have commas between their thousands, and a column has one number of decimals" {
    printf '%s\n' ,A,B a,4.07,99 b,14.5,99 c,99,3 | gm-convert --from matrix >costs.gmg
    echo '{"customers":["a","b","c"],"weights":[1000,0.5,1234567],"site_cost":{"A":0.25,"B":12},"sites":["A","B"]}' >answer
    same "$(gm-show costs.gmg answer | sed -n '4,5p; 8,$p')" "\
customers   3, weight 1,235,568
cost        3,707,790 (weight times distance): travel 3,707,778, opening 12.25
site  customers       load  share  mean  worst  opening
A             2      1,000   0.1%  4.08  14.50     0.25
B             1  1,234,567  99.9%  3.00   3.00    12.00"
    same "$(gm-show --to csv --sites costs.gmg answer | cut -d, -f5 | xargs)" "load 1000.5 1234567"
}

@test "a cover leads with the share covered, and a tour of the worst trip has no cost beside it" {
    road
    has "$(gm-exact --cover 20 road.gmg -e 'a c e' | gm-show road.gmg | sed -n 1p)" "covered     66.7% within 20"
    same "$(gm-tour --minimize worst --max-p 2 road.gmg -e 'a c e' | gm-show road.gmg | awk '{ print $1, $3, $4 }')" \
        $'p worst saving\n1 60.0 optimal\n2 20.0 40.0'
}
