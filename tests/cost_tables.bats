#!/usr/bin/env bats
# Tables of costs as people lay them out, and what is said of those that may mean something else.
load common
load convert.bash

CASES=$FILES/cases
TOWNS='Ash,1200,2600,1900\nElm,3100,900,2400\nOak,1500,1100,2800\nYew,2200,1700,800\n'

# answers: each line of standard input is FILE|OPTIONS|SITE and COST|part of the one message, or nothing for none.
# FILE is a case, or else the text of a table, with \0174 for a bar.
answers() {
    local file options expected message
    while IFS='|' read -r file options expected message; do
        if [[ -f $CASES/$file ]]; then cp "$CASES/$file" table; else printf '%b' "$file" >table; fi
        # shellcheck disable=SC2086 # several words
        gm-convert $options table -o table.gmg 2>all || same "$file: $(cat all)" "converted"
        grep -v 'taken to be in the format' all >said || true
        same "$file: $(gm-exact --all table.gmg | jq -r '"\(.sites[0]) \(.cost)"')" "$file: $expected"
        if [[ $message ]]; then has "$(cat said)" "$message"; fi
        same "$file: $(wc -l <said) $(cat said)" "$file: $((${#message} > 0)) $(cat said)"
    done
}

@test "a row or column that is unlike the rest is pointed out, and a flag settles it" {
    answers <<END
matrix-weight-column/m.csv||Households 165|the column "Households" for a site
matrix-weight-column/m.csv|--weight households|South 245500|
matrix-helper-column/m.csv||Min 4000|the column "Min" for a site
matrix-helper-column/m.csv|--ignore min|South 6300|
matrix-site-row/m.csv||East 11900|the row "Rent" for a customer
matrix-site-row/m.csv|--ignore Rent|South 6300|
,North,South,Beste\nAsh,12,26,12\nElm,31,9,9\nOak,15,11,11\n||Beste 32|"Beste" for a site, though it is the least
,Beste,North,South\nAsh,12,12,26\nElm,9,31,9\nOak,11,15,11\n||Beste 32|"Beste" for a site, though it is the least
,North,Wohnungen,South\nAsh,1200,40,2600\nElm,3100,70,900\n||Wohnungen 110|"Wohnungen" for a site, though it is far below
,North,South,East\n${TOWNS}Pacht,9000,12000,4000\n||East 11900|"Pacht" for a customer, though it is far above
,North,South,East\n${TOWNS}Alle,8000,6300,7900\n||South 12600|"Alle" for a customer, though it is the sum
,North,South,East\n${TOWNS}Schnitt,2000,1575,1975\n||South 7875|"Schnitt" for a customer, though it is the mean
,North,South,Kinder\nAsh,1.5,2.5,2\nElm,3.5,1.5,3\nOak,2.5,1.5,1\nYew,1.5,3.5,2\n||Kinder 8|has whole numbers
,North,South,East\n${TOWNS}Chosen,1,0,0\n||South 6300|has only 0 and 1
Town,1,2,3\n$TOWNS||2 6302|"Town" for a customer, though it counts up
,A,B,C,Leute\nA,0,5,6,7\nB,5,0,3,4\nC,6,3,0,9\n||B 8|"Leute" for a site, though it has no row
,A,B,C,w\nAsh,1200,2600,1900,40\nElm,3100,900,2400,70\n||w 110|"w" for a site
Town,North,South,Distance\nAsh,12,26,12\nElm,31,9,9\n|--ignore distance|South 35|
customer,site,km,time\na,S,1,5\n|--ignore time|S 1|
,North,South\nAsh,5,9\nElm,4,9\nOak,6,9\nYew,20,30\n||North 35|
,North,South,East\n${TOWNS}Isle,9200,9900,9500\n||South 16200|
,Cost to North,Cost to South\nAsh,1,2\nElm,4,2\n|--from matrix|Cost to South 4|
,North,South\nDemand 1,1,2\nDemand 2,4,2\nDemand 3,400,2\n||South 6|
END
    refuses 'no row or column "Rnet" to ignore' ",North,South,East\n$TOWNS" --ignore Rnet
    printf '%b' ",North,South,East\n${TOWNS}Source: a survey,,,\n" >footnote.csv
    says "has no costs" footnote.csv
    refuses '--ignore does not apply to the format "edges"' 'a b 1\n' --from edges --ignore a
}

@test "the side that is the sites" {
    answers <<END
matrix-sites-in-rows/m.csv||Customer 4 4700|--transpose
matrix-sites-in-rows/m.csv|--transpose|South 6300|
costs-warehouse-store/od.csv||Yew 4700|--transpose
costs-warehouse-store/od.csv|--transpose|South 6300|
costs-warehouse-store/od.csv|--columns store,warehouse,distance|South 6300|
,Ash,Elm\nDC 1,1,5\nDC 2,2,3\n||Ash 3|--transpose
Plant \\\\ Market,Ash,Elm\nNorth,1,5\nSouth,2,3\n||Ash 3|--transpose
,Customers,\n,Ash,Elm\nNorth,1,5\nSouth,2,3\n||Ash 3|--transpose
origin,destination,km\nDepot A,Ash,1\nDepot A,Elm,5\nDepot B,Ash,2\nDepot B,Elm,3\n||Ash 3|--transpose
origin,destination,km\nDepot A,Ash,1\nDepot A,Elm,5\nDepot B,Ash,2\nDepot B,Elm,3\n|--transpose|Depot B 5|
Store,Depot A,Depot B\nAsh,1,2\nElm,5,3\n||Depot B 5|
km to site,North,South\nAsh,1,2\nElm,5,3\n||South 5|
,Ash,Elm\nNorth,1,5\nSouth,2,3\nDemand,9,1\n|--transpose|North 14|took the row "demand"
,Ash,Elm\nHomes,9,1\nNorth,1,5\nSouth,2,3\n|--transpose --weight homes|North 14|
{"durations":[[1,5,1],[2,3,1]]}|--transpose|2 6|
END
    printf ',Ash,Elm,Capacity\nNorth,1,5,70\nSouth,2,3,80\n' >tableau.csv
    says "--transpose" tableau.csv
    refuses 'there is no row "Homes"' ',Ash,Elm\nNorth,1,5\n' --transpose --weight Homes
}

@test "a transposed table has the entries of the table that it mirrors" {
    for seed in 1 2 3 4; do
        for turned in 0 1; do
            awk -v seed=$seed -v turned=$turned 'BEGIN {
                srand(seed)
                for (c = 1; c <= 3 + seed; c++) for (s = 1; s <= 4; s++) {
                    cell[turned ? s : c, turned ? c : s] = rand() < 0.2 ? "" : int(rand() * 90)
                    cell[turned ? s : c, 0] = turned ? "s" s : "c" c
                    cell[0, turned ? c : s] = turned ? "c" c : "s" s
                }
                for (i = 0; (i, 1) in cell; i++) for (j = 0; j == 0 || (1, j) in cell; j++)
                    printf "%s%s", cell[i, j], (1, j + 1) in cell ? "," : "\n"
            }' >$turned.csv
        done
        same "$(gm-convert --to edges --transpose 1.csv | sort)" "$(gm-convert --to edges 0.csv | sort)"
    done
}

@test "repeated pairs, and costs that are none" {
    answers <<END
costs-repeated-pairs/od.csv||South 63|12 of the rows repeat a pair
costs-repeated-pairs/od.csv|--ignore walk|South 63|
od-repeated-pairs/od.csv||x 10|repeat a pair
customer,site,cost\na,S,1\na,S,1\n||S 1|
matrix-error-cells/m.csv|--no-route #DIV/0!|S2 27|
,P,Q\na,closed,9\nb,closed,9\nc,4,9\n|--no-route Closed|Q 27|
customer,site,cost\na,P,-1.0\na,Q,5\n|--no-route -1|Q 5|
,P,Q\na,0,9\nb,1,9\n|--no-route 0|Q 18|
,P,Q\na,9999,9\nb,1,9\n||Q 18|give --no-route 9999
customer,site,cost\n"#N/A",P,1\nb,P,2\n||P 3|took "#N/A" for a place
END
    fails 2 ':3: the cost "#DIV/0!" is not a number; a formula has failed' gm-convert "$CASES/matrix-error-cells/m.csv"
    refuses 'the cost "#WERT!" is not a number' ';P;Q\na;#WERT!;9\nb;#WERT!;9\nc;4;9\n'
    refuses 'the cost "far" is not a number; if it means that there is no route' ',P,Q\na,far,9\nb,far,9\nc,4,9\n'
    refuses 'the cost "-1" is negative; if it means' 'customer,site,cost\na,P,-1\n'
    printf 'origin,destination,km\na,b,1\nb,a,1\na,b,2\nb,a,2\na,a,0\nb,b,0\n' >modes.csv
    says "repeat a pair" modes.csv
}

@test "tables as they are laid out" {
    rows=$(printf '%b' "$TOWNS" | sed 's/^/,/' | tr '\n' '~') rows=${rows//\~/\\n}
    answers <<END
markdown-costs/m.txt||South 6300|
\0174 **Town** \0174 P \0174 **Q** \0174\n\0174-\0174-\0174-\0174\n\0174 a \0174 3 \0174 2 \0174\n||Q 2|
+---+---+---+\n\0174 customer \0174 site \0174 km \0174\n+---+---+---+\n\0174 a \0174 S \0174 2 \0174\n+---+---+---+\n||S 2|
Distances,,,,\n,,,,\n,,North,South,East\n${rows}Source: a survey,,,,\n||South 6300|
,,a,S,2\n,,b,S,3\n|--from costs --columns 3,4,5|S 5|
\0174 Town \0174 7 \0174 9 \0174\n\0174-\0174-\0174-\0174\n\0174 a \0174 3 \0174 2 \0174\n\0174 b \0174 3 \0174 2 \0174\n||9 4|
,,To,\n,,P,Q\nFrom,a,3,2\n,b,3,1\n||Q 3|
Time (min),North,South,East\n$TOWNS||South 6300|
Town,North,South,East\n(name),(m),(m),(m)\n$TOWNS||South 6300|second row of headings
From,To site,,\n,North,South,East\n$TOWNS||South 6300|
Unit,km,,\nFrom,To site,,\n,North,South,East\n$TOWNS||South 6300|
Town,North,South,East\n,-,-,-\n$TOWNS||South 6300|second row of headings
Town,Site,,\n,1,2,3\n$TOWNS||2 6300|
,km,km,km\n,North,South,East\n$TOWNS||South 6300|
Sum of km,Column Labels,,\nRow Labels,North,South,East\n$TOWNS||South 6300|
Town,North,South,East\n,m,m,m\n$TOWNS||South 6300|:2: took this row for a second row of headings
Customer,Site,Trip,\n,,Minutes,Toll\na,S,4,1\n||S 4|
Town,Car,,Walk,\n,P,Q,P,Q\na,2,1,4,3\n||Q (Car) 1|second row of headings
,P,Q,,Name,Homes\na,1,2,,x,7\nb,4,1,,y,8\n,,,,z,9\n||Q 3|left out the column "Name", the column "Homes"
headings-in-brackets/od.csv||South 63|and not "Time (walk)"
headings-in-brackets/od.csv|--columns 1,2,4|South 315|
customer,site,"Time(car,min)",Time(walk)\na,S,1,5\n|--columns 1,2,Time(car,min)|S 1|
END
    refuses 'either "x (m)" or "x (ft)" could be meant' 'id,x (m),x (ft),y\na,1,3,2\n'
    refuses 'are both headed "time"' 'customer,site,time,time\na,S,1,2\n'
    refuses 'input:2: the cost "far"' 'customer,site,cost\na,S,far\nb,S,1\nc,S,2\n'
}

@test "costs that are written as times" {
    for time in '1h 6 min' '1 hour 6 mins' 1h06 66min 1.1h 3960s 1:06:00 '0 days 01:06:00' PT1H6M '1 Std. 6 Min.'; do
        same "$time: $(printf ',P,Q\na,%s,0\n' "$time" | edges 2>&1)" "$time: a P 3960, a Q 0"
    done
    answers <<END
costs-as-durations/od.csv|--from costs --columns 2,1,3|South 3120|for a header
,P,Q\na,1h 6m,50m\nb,12m,20m\n||Q 4200|
customer,site,drive_time\na,S,1:06\n||S 3960|"1:06" for hours and minutes
customer,site,time\na,S,1:06\nb,S,1:00:00\n||S 3666|"1:06" for minutes and seconds
customer,site,time (mm:ss)\na,S,1:06\n||S 66|
,P,Q,Opens\na,1,2,08:00\nb,4,1,09:00\n||Q 3|left out the column "Opens"
END
    same "$(printf 'u,v,time\na,b,2 min\n' | info .unit) $(printf ',P,Q\na,2 min,3 min\n' | info .unit)" "seconds seconds"
    refuses 'input:3: the cost "7" has no unit' 'customer,site,time\na,S,5 min\nb,S,7\n'
    for time in 12m '5 min 1 h' 1:75 '1,200 min'; do refuses "\"$time\" is not a number" "customer;site;time\na;S;$time\n"; done
}

@test "the tables of more routers" {
    verbose='[[{"time":60,"distance":1.001},{"time":null,"distance":null}],[{"time":30,"distance":2},{"time":1,"distance":1}]]'
    places='[{"lon":9,"lat":47},{"lon":9.1,"lat":47}]'
    answers <<END
r5r-expanded/od.csv||South 46|
od-arcgis-truck/od.csv||2 9|"Total_TruckTravelTime" as CUSTOMER,SITE,COST
OriginID,DestinationID,Total_Miles,Total_RuralDrivingTime\n1,7,2,5\n||7 5|and not "Total_Miles"
ors-units/m.json||2 5300|
{"distances":[[2]],"metadata":{"query":{"units":"mi"}}}||1 3218.688|
{"sources_to_targets":$verbose,"sources":$places,"targets":$places,"units":"kilometers"}|--cost length|1 3001|
{"sources_to_targets":$verbose,"sources":[$places],"targets":[$places]}||1 90|not "distances"
{"sources_to_targets":{"durations":[[9]],"distances":[[2]]},"units":"miles"}|--cost length|1 3218.688|
{"durations":[[4,null]],"sources":[{"location":[9,47]}],"destinations":[{"location":[9,48]},null]}||1 4|no road near
END
    refuses 'unknown unit "rods"' '{"distances":[[2]],"units":"rods"}'
}

@test "workbooks and layers of costs" {
    answers <<END
matrix-offset/m.xlsx||South 6300|
matrix-two-headers/m.xlsx||South 6300|
tables-side-by-side/d.xlsx|--from costs --columns 2,1,3|South 3500|
xlsx-unsaved-formula/m.xlsx||East 7900|1 of the costs, first in row 3. A formula
xlsx-unsaved-formula/m.xlsx|--no-route=|East 7900|
xlsx-formula-without-value/od.xlsx|--columns customer,site,minutes|S2 20|A formula with no saved value
od-lines-layer/od.gpkg.gz||12 20|
END
    gzip -dc "$CASES/od-lines-layer/od.gpkg.gz" >od.gpkg
    ogr2ogr od.geojson od.gpkg
    gm-convert od.geojson 2>&1 | cmp - <(gm-convert od.gpkg)
    sed 's/OriginID/customer/; s/DestinationID/site/' od.geojson >trips.geojson
    says "give --from costs" trips.geojson
    same "$(edges --from costs trips.geojson)" "$(edges od.gpkg)"
    says "give --from costs" --columns Total_Minutes "$CASES/od-lines-layer/od.gpkg.gz"
}
