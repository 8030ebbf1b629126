#!/usr/bin/env bats
# Markets and backup, from the files of gm-query to the reports of gm-show.
load common

# A straight street whose node nX lies at X, so that awk knows every distance.
street() {
    seq 0 19 | awk '{ print "n" $1, "n" $1 + 1, 1 }' >street.txt
    seq 0 20 | awk 'BEGIN { print "node,x,y" } { print "n" $1 "," $1 ",0" }' >places.csv
    gm-convert --coords places.csv street.txt >street.gmg 2>/dev/null
    printf '%s\n' node,people n1,100 n4,300 n4,50 n8,0 n10,200 n13,150 n19,200 >homes.csv
    printf '%s\n' name,node,area Old,n3,20 >ours.csv
    printf '%s\n' name,node,area Yard,n6,10 Dock,n12,40 Mill,n17,30 >lots.csv
    printf '%s\n' name,node,area Big,n9,50 Twin,n9,10 Far,n20,25 >theirs.csv
    printf '%s\n' name,node,area Dock,n12,40 >plan.csv
}

market() {
    gm-query --fixed ours.csv --rivals theirs.csv --attraction area --market power:2 "$@" street.gmg homes.csv
}

# huff FILE...: each site's trade, and each home's share for the files other than theirs.csv.
huff() {
    awk -F , 'FNR == 1 { next }
        FILENAME != "homes.csv" { name[++n] = $1; x[n] = substr($2, 2); area[n] = $3; ours[n] = FILENAME != "theirs.csv"; next }
        { sum = own = 0
          for (i = 1; i <= n; i++) { pull[i] = area[i] / (x[i] - substr($1, 2)) ^ 2; sum += pull[i]; own += ours[i] * pull[i] }
          for (i = 1; i <= n; i++) trade[i] += $2 * pull[i] / sum
          printf "home %.6f\n", own / sum }
        END { for (i = 1; i <= n; i++) printf "%s %.6f\n", name[i], trade[i] }' "$@" homes.csv
}

# figures SUFFIX: the same from GeoJSON, or with _was without the new sites.
figures() {
    gm-show --to geojson street.gmg answer.json | jq -r --arg a "share$1" --arg b "trade$1" '.features[].properties |
        if .kind == "customer" then "home \(.[$a])" elif .[$b] > 0 then "\(.label) \(.[$b])" else empty end' |
        awk '{ printf "%s %.6f\n", $1, $2 }'
}

@test "rivals and attractions come from files, and two rivals on a node stay two" {
    street
    market --add 1 --candidates lots.csv --keep area >query.json
    same "$(jq -cS '[.rival_sites, .rival_labels, .rival_attraction, .rival_columns, .site_attraction]' query.json)" \
        '[["n9","n9","n20"],["Big","Twin","Far"],[50,10,25],{"area":[50,10,25]},{"n12":40,"n17":30,"n3":20,"n6":10}]'
    { echo name,node,area,role && tail -qn +2 lots.csv | sed 's/$/,0/' && tail -qn +2 ours.csv | sed 's/$/,1/' &&
        tail -qn +2 theirs.csv | sed 's/$/,rival/'; } >all.csv
    same "$(gm-query --add 1 --candidates all.csv --role role --attraction area --market power:2 street.gmg homes.csv | jq -S .)" \
        "$(market --add 1 --candidates lots.csv | jq -S .)"
    same "$(gm-query -p 1 --rivals theirs.csv --attraction 3 street.gmg homes.csv | jq -c '[.site_attraction, .rival_attraction]')" '[3,null]'
}

@test "open sites on one node add their attractions, and of candidates the best counts" {
    street
    echo Annex,n3,5 >>ours.csv
    printf '%s\n' Shed,n6,15 Loft,n3,99 >>lots.csv
    same "$(market --add 1 --candidates lots.csv | jq -c '.site_attraction | [.n3, .n6]')" '[25,15]'
}

@test "without candidates a new site is as attractive as our median site" {
    street
    market --add 1 >query.json 2>errors
    has "$(cat errors)" 'a new site is taken to have the "area" 20, the median in ours.csv'
    same "$(jq -c '[.site_attraction, .rival_attraction]' query.json)" '[{"n3":1},[2.5,0.5,1.25]]'
}

@test "no site is left without an attraction" {
    street
    local file
    for file in ours lots theirs; do
        cp $file.csv whole.csv
        cut -d , -f 1,2 whole.csv >$file.csv
        run -2 market --add 1 --candidates lots.csv
        has "$output" "$file.csv: "
        has "$output" '"area"'
        sed '2s/[0-9]*$//' whole.csv >$file.csv
        run -2 market --add 1 --candidates lots.csv
        has "$output" "$file.csv:2: "
        has "$output" 'has no "area"'
        sed '2s/[0-9]*$/0/' whole.csv >$file.csv
        run -2 market --add 1 --candidates lots.csv
        has "$output" 'has 0 for its "area"'
        mv whole.csv $file.csv
    done
    printf '%s\n' name,node Dock,n12 >plan.csv
    same "$(market --plan plan.csv --candidates lots.csv | jq .site_attraction.n12)" 40
    [[ $(market --plan plan.csv --candidates lots.csv 2>&1) != *"whose attraction"* ]]
    run -2 market --plan plan.csv
    has "$output" 'plan.csv: there is no column "area" for --attraction'
    run -2 gm-query --candidates lots.csv --attraction area street.gmg homes.csv
    has "$output" 'a column of --rivals'
    printf '%s\n' name,node Dock,n12 >ours.csv
    same "$(market --add 1 --candidates lots.csv | jq .site_attraction.n12)" 40
}

@test "attached rivals keep their places and their attractions" {
    street
    printf '%s\n' name,x,y,area Big,8.5,0,50 Twin,9.25,0,10 >theirs.csv
    market --plan plan.csv --attach copy.gmg | gm-solve -a given copy.gmg >answer.json
    same "$(jq -c .rival_sites answer.json)" '["Big","Twin"]'
    printf '%s\n' name,node,area Big,n8.5,50 Twin,n9.25,10 >theirs.csv
    same "$(jq .value answer.json | xargs printf %.3f)" \
        "$(huff ours.csv plan.csv theirs.csv | awk '/^(Old|Dock)/ { sum += $2 } END { printf "%.3f", sum }')"
}

@test "the summary of a market leads with our share, and says where the new trade comes from" {
    street
    market --plan plan.csv | gm-solve -a given street.gmg >answer.json
    gm-show street.gmg answer.json >report
    { huff ours.csv theirs.csv | sed 's/^/was/' && huff ours.csv plan.csv theirs.csv; } | awk '{ t[$1] = $2 } END {
        ours = t["Old"] + t["Dock"]; own = t["wasOld"] - t["Old"]
        printf "our share   %.1f%%: %.0f of 1,000 people\n", ours / 10, ours
        printf "before      %.1f%%: %.0f, with the fixed site alone\n", t["wasOld"] / 10, t["wasOld"]
        printf "new sites   draw %.0f: %.0f from rivals, %.0f (%.1f%%) from our fixed sites\n", t["Dock"], t["Dock"] - own, own, 100 * own / t["Dock"]
        printf "Big rival %.1f %.1f %.1f\n", t["Big"], t["wasBig"], t["Big"] - t["wasBig"] }' >expected
    same "$(head -n 3 report && awk '/^Big/ { printf "%s %s %.1f %.1f %.1f\n", $1, $2, $3, $4, $5 }' report)" "$(cat expected)"
    same "$(gm-show --wide street.gmg answer.json | awk -F , 'NR > 1 { printf "home %.6f\n", $(NF - 3) }')" \
        "$(huff ours.csv plan.csv theirs.csv | grep ^home)"
}

@test "trade that nobody had is not taken from anyone" {
    street
    gm-query --plan plan.csv --fixed ours.csv --rivals theirs.csv --market nearest --within 2 street.gmg homes.csv |
        gm-solve -a given street.gmg | gm-show street.gmg >report
    has "$(cat report)" 'new sites   draw 150: 0 from rivals, 0 (0.0%) from our fixed sites, 150 that had no site in reach'
}

@test "backup gives the weight covered once and twice" {
    street
    printf '%s\n' name,node Yard,n6 Dock,n12 >plan.csv
    gm-query --plan plan.csv --fixed ours.csv --cover 4 --backup 0.5 street.gmg homes.csv | gm-solve -a given street.gmg >answer.json
    gm-show street.gmg answer.json | tr -s ' ' >report
    has "$(cat report)" 'twice 55.0%: 3 customers, with 550 people'
    has "$(cat report)" 'worth 71.7% of what full backup'
    has "$(cat report)" $'once 5 800 80.0% 45.0%\ntwice 3 550 55.0% 0.0%'
    same "$(gm-show --wide street.gmg answer.json | awk -F , '{ print $(NF - 1) }' | xargs)" 'in_reach 1 2 2 2 2 1 0'
}

@test "GeoJSON has every share and every site's and rival's trade, before and after" {
    street
    market --plan plan.csv --keep area | gm-solve -a given street.gmg >answer.json
    same "$(figures '' | sort)" "$(huff ours.csv plan.csv theirs.csv | sort)"
    same "$(figures _was | sort)" "$(huff ours.csv theirs.csv | sort)"
    same "$(gm-show --layer rivals street.gmg answer.json | jq -c '[.features[] | [.properties.area, .geometry.coordinates[0]]]')" \
        '[[50,9],[10,9],[25,20]]'
    jq -c '.rival_labels = ["one"]' answer.json >bad.json
    fails 1 '"rival_labels" has 1 labels for 3 names' gm-show street.gmg bad.json
}

@test "a map marks rivals with triangles, and shades customers by our share" {
    street
    sed -i 's/^Far/<Far>/' theirs.csv
    market --plan plan.csv | gm-solve -a given street.gmg | gm-show --to svg street.gmg >map.svg
    same "$(grep -c '(rival): trade .*<path' map.svg)" 3
    has "$(cat map.svg)" '&lt;Far&gt; (rival)'
    same "$(sed -n "/id='customers'/,/<\/g>/p" map.svg | grep -c '#0b4a80')" \
        "$(huff ours.csv plan.csv theirs.csv | paste - <(tail -n +2 homes.csv) | awk '/^home/ && $2 >= 0.75 && !seen[$2]++' | wc -l)"
}

@test "tours and comparisons of a market go by our share" {
    street
    local share
    share=$(huff ours.csv lots.csv theirs.csv | awk '/^(Old|Yard|Dock|Mill)/ { sum += $2 } END { printf "%.2f%%", sum / 10 }')
    market --candidates lots.csv | gm-tour --max-p 4 street.gmg >tour.json
    gm-show street.gmg tour.json >report
    has "$(head -n 1 report)" 'our share'
    has "$(grep '^ *+3' report)" "$share"
    has "$(gm-show --to svg street.gmg tour.json)" 'Our market share against'
    market --plan lots.csv | gm-vary --close street.gmg | gm-solve -a given street.gmg >closures.json
    has "$(gm-show --compare street.gmg closures.json | grep plan)" "$share"
    same "$(gm-show --compare --to csv street.gmg closures.json | awk -F , 'NR > 1 { printf "%.3f\n", 1000 * $7 }')" \
        "$(jq .value closures.json | sort -gr | xargs printf '%.3f\n')"
}

@test "a breakdown gives our share of each group" {
    street
    market --plan plan.csv --keep node | gm-solve -a given street.gmg >answer.json
    same "$(gm-show --by node --to csv street.gmg answer.json | awk -F , '$2 == "n4" { printf "%.6f\n%.6f\n", $(NF - 1), $NF }')" \
        "$(huff ours.csv plan.csv theirs.csv | sed -n '2s/home //p' && huff ours.csv theirs.csv | sed -n '2s/home //p')"
}

@test "a gap is in points of our share" {
    street
    market --add 1 --candidates lots.csv | gm-exact street.gmg | jq -c '.optimal = false | .bound = .cost - 20' >answer.json
    has "$(gm-show street.gmg answer.json)" \
        "at most 2 points, proven: no other sites capture more than $(jq '(.value + 20 | ceil) / 10' answer.json)%"
}
