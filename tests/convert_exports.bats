#!/usr/bin/env bats
# Tables as other programs export them: what they are taken for, their gaps, and their directions.
# shellcheck disable=SC2016 # a dollar sign is a currency here
load common
load convert.bash

CASES=$FILES/cases

# reads TEXT ARGUMENT...: the kind of space and its edges. Any message goes to the file `said`.
reads() {
    printf '%b' "$1" | gm-convert -o read.gmg "${@:2}" 2>said
    echo "$(gm-convert --info read.gmg | jq -r .space): $(edges read.gmg 2>/dev/null)"
}

# quietly EXPECTED TEXT ARGUMENT...
quietly() {
    same "$(reads "${@:2}")" "$1"
    empty "$(cat said)"
}

# noting PART EXPECTED TEXT ARGUMENT...: with one message, which holds PART.
noting() {
    same "$(reads "${@:3}")" "$2"
    has "$(cat said)" "$1"
    same "$(wc -l <said)" 1
}

# best P ARGUMENT...: the least cost of P sites.
best() {
    gm-convert "${@:2}" | gm-exact -p "$1" --all - | jq .cost
}

@test "the cost tables of routers" {
    same "$(best 1 "$CASES/od-r5r/od.csv" 2>&1) $(best 1 "$CASES/od-arcgis/od.csv" 2>&1)" "30 11"
    same "$(best 2 "$CASES/od-without-diagonal/od.csv" 2>&1) $(best 2 --from costs "$CASES/od-without-diagonal/od.csv")" "2 2"
    quietly "costs: 1 2 5" 'InputID,TargetID,Distance\n1,2,5\n'
    quietly "costs: a S 4, a T " 'origin_id,destination_id,entry_cost,network_cost,exit_cost,total_cost\na,S,1,2,1,4\na,T,,,,\n'
    quietly "costs: 1 2 5" 'OriginID,Destinatio,Destinat_1,Total_Trav,Shape_Leng\n1,2,1,5,900\n'
    quietly "costs: 0 0 0, 1 0 4, 1 1 0" ',from_id,to_id,travel_time\n0,0,0,0\n1,0,1,\n2,1,0,4.0\n3,1,1,0\n'
    quietly "costs: 1 2 1, 2 2 0, 2 3 3" ' start_vid | end_vid | agg_cost\n---+---+---\n 1 | 2 | 1\n 2 | 3 | 3\n(2 rows)\n'
    several='OriginOID,DestinationOID,Total_Distance,Total_Time\n1,2,9,5\n'
    noting '"Total_Time" as CUSTOMER,SITE,COST, and not "Total_Distance"' "costs: 1 2 5" "$several"
    quietly "costs: 1 2 9" "$several" --columns 1,2,total_distance
    noting 'not "travel_time_p25"' "costs: a b 2" 'from_id,to_id,travel_time_p25,travel_time_p50\na,b,1,2\n'
    noting '"time" as U,V,LENGTH, and not "distance"' "costs: 0 0 7, 0 1 9, 1 0 8" \
        'distance,time,to_index,from_index\n0.1,7,0,0\n0.2,9,1,0\n0.3,8,0,1\n,,1,1\n'
    refuses "steps of routes" 'seq,path_seq,start_vid,end_vid,node,edge,cost,agg_cost\n1,1,1,2,1,7,4,0\n'
}

@test "the tables of pandas" {
    same "$(best 1 --from matrix "$CASES/matrix-pandas/m.csv")" 30
    quietly "costs: 0 0 4, 0 1 9, 1 0 2, 1 1 3, 2 0 5, 2 1 6" ',0,1\n0,4,9\n1,2,3\n2,5,6\n'
    quietly "costs: a P 1.5, a Q 2.5" 'Unnamed: 0,P,Q\na,1.5,2.5\n'
    for header in level_0,level_1,0 ,,0 index,variable,value; do quietly "costs: a S 1, a T 2" "$header\na,S,1\na,T,2\n"; done
    same "$(printf '0,1,2\n0,5,6\n5,0,7\n6,7,0\n' | total 2)" 13
    same "$(printf '0,1,2\n1,0,1\n2,1,0\n' | total 2 --from matrix)" 2
}

@test "OSRM's table" {
    file=$FILES/osrm-two-tables.json
    same "$(edges "$file") $(info '[.unit, .coordinates]' "$file")" '1 site:1 3, 1 site:2 5.5, 2 site:2 1 ["seconds",true]'
    says 'not "distances"' "$file"
    same "$(edges --cost length "$file" 2>&1)" "1 site:1 30, 1 site:2 55, 2 site:2 10"
    places='[{"location":[1,2]},{"location":[1,3]}]'
    quietly "costs: 1 1 0, 1 2 5, 2 1 6, 2 2 0" "{\"durations\":[[0,5],[6,0]],\"sources\":$places,\"destinations\":$places}"
    refuses 'OSRM answered "NoTable": none' '{"code":"NoTable","message":"none"}'
    refuses "row 2 has 1 costs" '{"durations":[[0,5],[6]]}'
    refuses "row 1, column 2 is negative" '{"durations":[[0,-5]]}'
}

@test "the edge lists of routers" {
    same "$(best 1 "$CASES/edges-reverse-cost/ways.csv" 2>&1)" 2
    ways='source,target,cost,cost_s,reverse_cost,reverse_cost_s\n1,2,1,10,2,20\n2,3,-1,-1,-1,-1\n'
    noting 'not "cost_s"' "network: 1 2 1, 2 1 2" "$ways"
    quietly "network: 1 2 10, 2 1 20" "$ways" --columns source,target,cost_s
    quietly "network: a b 5, b a 7" 'from_id,to_id,d,d_weighted\na,b,5,6\nb,a,7,8\n'
    ways='source,target,length,foot,car_forward,car_backward\n1,2,5,Allowed,Primary,Forbidden\n1,2,7,Allowed,Forbidden,Trunk\n2,3,1,Allowed,Forbidden,Forbidden\n'
    quietly "network: 1 2 5, 2 1 7" "$ways"
    quietly "network: 1 2 5, 2 3 1" "$ways" --profile foot
    refuses "--profile does not apply" 'a b 1\n' --profile foot
    quietly "network: 1 2 3, 2 1 4" 'link_id,from_node_id,to_node_id,directed,length,capacity\n1,1,2,true,3,900\n2,1,2,false,4,900\n'
    quietly "network: 1 2 3, 2 1 4" 'from_node_id,to_node_id,dir_flag,length\n1,2,-1,3\n1,2,0,4\n'
    ways='u,v,key,oneway,length\n1,2,0,True,5\n2,1,0,False,9\n1,2,1,False,9\n'
    quietly "network: 1 2 5, 2 1 9" "$ways"
    quietly "network: 1 2 5" "$ways" --oneway none
    quietly "network: 1 2 9, 2 1 5" 'u,v,key,oneway,length,from,to\n1,2,0,True,5,2,1\n1,2,1,False,9,1,2\n'
}

@test "--oneway reads the usual codes" {
    street() { printf 'u,v,length,%s\na,b,1,%s\na,b,2,%s\n' "$@"; }
    for code in yes Y TRUE 1 t F FT; do quietly "network: a b 1, b a 2" "$(street dir $code B)" --oneway dir; done
    for code in -1 T TF; do quietly "network: a b 2, b a 1" "$(street dir $code '')" --oneway dir; done
    for code in no N False 0 f ''; do quietly "network: a b 1" "$(street dir "$code" yes)" --oneway dir; done
    quietly "network: a b 2, b a 3" "$(street dir N FT)\na,b,3,TF" --oneway dir
    quietly "network: a b 1, b a 2" "$(street two_way no yes)" --oneway two_way
    noting "false and true" "network: a b 1, b a 2" "$(street dir F T)" --oneway dir
    quietly "network: a b 1" "$(street oneway no no)"
    noting "--oneway reads it" "network: a b 1" "$(street 'One Way' yes no)"
    refuses 'input:2: the direction "maybe"' "$(street dir maybe no)" --oneway dir
    refuses "give one" "$(street dir no no)" --oneway dir --directed
}

@test "headings and shape tell a network from a table of costs" {
    rows='a,S,1\na,T,5\nb,S,2\nb,T,1\nc,S,4\nc,T,4\n'
    entries="a S 1, a T 5, b S 2, b T 1, c S 4, c T 4"
    quietly "costs: $entries" "origin,destination,minutes\n$rows"
    for header in from,to,minutes tract,clinic,minutes; do noting "--from edges" "costs: $entries" "$header\n$rows"; done
    for header in 'source,target,weight\n' ''; do
        noting "--from costs" "network: S a 1, S b 2, S c 4, T a 5, T b 1, T c 4" "$header$rows"
    done
    for header in origin,destination,km from_id,to_id,travel_time; do
        noting "--from costs" "network: a b 1, b c 2" "$header\na,b,1\nb,c,2\n"
    done
    square='origin,destination,km\na,b,1\nb,a,1\nb,c,1\nc,b,1\na,c,2\nc,a,2\n'
    quietly "network: a b 1, a c 2, b c 1" "$square"
    same "$(printf '%b' "${square//2/9}" | distance a c)" 9
    same "$(printf '%b' "${rows/5/NA}" | info '[.space, .edges]')" '["costs",5]'
}

@test "words for no route" {
    for word in NA NaN NULL None n/a Inf '#N/A' - ''; do
        same "$(sed "s,NA,$word," "$CASES/od-na/od.csv" | best 1 2>&1)" 6
        quietly "costs: a S 1, b S 5, b T 1" ",S,T\na,1,$word\nb,5,1\n"
    done
    quietly "costs: a T 2, b S 1" 'a,S,NULL\na,T,2\nb,S,1\n' --from costs
}

@test "a missing diagonal is 0 where the customers are the sites" {
    for gap in '' NA - x; do
        noting "for 0 and not for no route" "costs: A A 0, A B 1, B A 2, B B 0" ",A,B\nA,$gap,1\nB,2,$gap\n"
    done
    noting "for 0" "costs: a a 0, a b 1, b a 3, b b 0, c b 2" 'customer,site,cost\na,b,1\nb,a,3\nc,b,2\n'
    noting "if they are one place" "costs: 1 2 1, 2 3 1, 3 4 1, 4 1 1" 'customer,site,cost\n1,2,1\n2,3,1\n3,4,1\n4,1,1\n'
    quietly "costs: 1 1 4, 1 2 1, 2 1 2" 'customer,site,cost\n1,1,4\n1,2,1\n2,1,2\n'
}

@test "half of a symmetric table" {
    whole="costs: A A 0, A B 1, A C 5, B A 1, B B 0, B C 2, C A 5, C B 2, C C 0"
    for half in ',A,B,C\nA,0,1,5\nB,,0,2\nC,,,0\n' ',A,B,C\nA\nB,1\nC,5,2\n' ',A,B,C\nA,0,1,5\nB,0,0,2\nC,0,0,0\n' \
        'customer,site,cost\nA,B,1\nA,C,5\nB,C,2\n'; do
        noting "half of a symmetric table" "$whole" "$half"
    done
    quietly "costs: 1 2 1, 1 3 5, 2 2 0, 2 3 2" 'start_vid,end_vid,agg_cost\n1,2,1\n1,3,5\n2,3,2\n'
}

@test "remarks, totals and currencies do not defeat a matrix" {
    costs="costs: a P 1.5, a Q 1200, b P 3, b Q 2"
    quietly "$costs" ',P,Q,Notes\na,$1.50,"$1,200",far off\nb,$3,$2\n'
    noting 'left out the column "Info", the column "Summe", the row "Summe"' "$costs" \
        ';P;Q;Info;Summe\na;1,50 €;1.200 €;weit;1.201,50 €\nb;3 €;2 €;nah;5 €\nSumme;4,50 €;1.202 €;;\n'
    noting 'the row "Capacity"' "$costs" ',P,Q\na,1.5,1200\nb,3,2\nCapacity,9,9\n'
    noting 'took the row "Total" for a customer' "costs: a P 5, a Q 5, Total P 1, Total Q 9" ',P,Q\na,5,5\nTotal,1,9\n'
    noting 'left out the row "Total"' "costs: a S 1, b S 2" 'customer,site,cost\na,S,1\nb,S,2\nTotal,,3\n'
    refuses 'amounts in both $ and £' ',P,Q\na,$1,£2\n'
    same "$(printf ',P,Q,demand\na,1,2,30\nb,2,1,40\n' | best 1)" 100
}

@test "the cost that was taken is named, and so is a column that would change the problem" {
    noting '"drive_time" as CUSTOMER,SITE,COST, and not "Shape_Length"' "costs: a S 5" \
        'customer,site,Shape_Length,drive_time\na,S,900,5\n'
    noting 'and not "WalkTime"' "network: a b 1" 'u,v,length,WalkTime\na,b,1,4\n'
    noting '"capacity" is not read' "costs: a S 1" 'customer,site,cost,capacity\na,S,1,5\n'
    noting '"capacity" is not read' "network: a b 1" 'u,v,length,capacity\na,b,1,5\n'
    says 'the column "z" is not read' "$CASES/points-third-coordinate/p.csv"
    empty "$(printf 'id,x,y,z\nA,0,0,0\nB,1,0,0\n' | gm-convert -o flat.gmg 2>&1)"
}

@test "names that differ only in letter case or Unicode form" {
    says '"North" and "north" differ only in letter case' "$CASES/name-case/costs.csv"
    says '"Inn" and "INN"' "$CASES/name-case/edges.csv"
    for pair in 'Z\0303\0274rich Zu\0314\0210rich:Unicode form' 'ÉVRY évry:letter case' 'Inn Inn.:a final period'; do
        printf '%b 1\n' "${pair%:*}" >pair.txt
        says "${pair#*:}" pair.txt
    done
    quietly "costs: a A 1, a B 2" ',A,B\na,1,2\n'
}

@test "the whole table shows the decimal mark" {
    { echo 'u;v;length' && seq -f '0;%g;1.000' 300 && echo '1;2;2,5'; } >late.csv
    same "$(distance 0 7 late.csv 2>&1)" 1000
    quietly "network: a b 1250" 'u\tv\tlength\tgrade\na\tb\t1,250\t0.5\n'
    same "$(printf 'id;lat;lon;people\na;47,123;9,512;5.696\nb;47,123;9,512;1\n' |
        gm-convert --weight people 2>&1 | gm-convert --info - | jq .checksum)" \
        "$(printf 'id,lat,lon,people\na,47.123,9.512,5696\nb,47.123,9.512,1\n' | info '.checksum | tojson' --weight people)"
}

@test "DIMACS edges without a p line, and the names in igraph's GraphML" {
    same "$(edges "$CASES/dimacs-e-without-p/in.col" 2>&1)" "1 2 1, 2 3 1"
    quietly "network: 1 e 2, 1 f 3" 'e 1 2\nf 1 3\n'
    file=$CASES/graphml-igraph-names/ig.graphml
    same "$(edges --id name "$file") $(edges "$file")" "Ash Elm 2 n0 n1 2"
    refuses 'the name "Ash" comes twice' "$(sed s/Elm/Ash/ "$file")" --id name
    refuses 'the node "n1" has no "name"' "$(sed 's|<data key="v_name">Elm</data>||' "$file")" --id name
}

@test "R's write.table() has no heading above the rows' names" {
    quietly "network: a b 5, b c 7" '"from" "to" "length"\n"1" "a" "b" 5\n"2" "b" "c" 7\n'
    quietly "costs: A A 0, A B 2, B A 3, B B 0" 'A\tB\nA\t0\t2\nB\t3\t0\n'
    refuses "this row has 4 cells, but the header has 3" '"from","to","length"\n"a","b",1,5\n"b","c",2,5\n'
}

@test "a ragged triangle is a whole table, with or without a header" {
    for text in '0\n2 0\n3 4 0\n5 6 7 0\n' '0,2,3,5\n0,4,6\n0,7\n0\n' '1,0\n2,2,0\n3,3,4,0\n4,5,6,7,0\n' \
        ',1,2,3,4\n1,0,2,3,5\n2,0,4,6\n3,0,7\n4,0\n'; do
        printf '%b' "$text" >half.txt
        same "$(total 2 half.txt) $(total 4 half.txt)" "12 18"
    done
}

@test "a lower triangle may be longer than the sample" {
    awk 'BEGIN { for (i = 1; i <= 203; i++) { for (j = 1; j < i; j++) printf "%d ", i - j; print 0 } }' >half.txt
    same "$(total 203 half.txt)" $((202 * 203 / 2))
    awk '{ print "n" NR, $0 }' half.txt >named.txt
    same "$(total n202 named.txt)" $((201 * 202 / 2 + 1))
}

@test "TNTP's links run one way" {
    links='<NUMBER OF NODES> 3\t\t\n<ORIGINAL HEADER>~ \tInit node \tTerm node \tCapacity \tLength \tFree Flow Time \t;\n'
    links+='<END OF METADATA>\t\t\n\n~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\t;\n'
    links+='\t1\t2\t90\t6\t1\t;\n\t2\t1\t90\t7\t1\t;\n\t2\t3\t90\t4\t1\t;\n\t3\t1\t90\t5\t1\t;\n'
    refuses "TNTP file; --from edges" "$links"
    noting 'not "free_flow_time"' "network: 1 2 6, 2 1 7, 2 3 4, 3 1 5" "$links" --from edges
}

@test "lines in a table, as WKB or in any spelling of WKT" {
    zero=0000000000000000 three=0000000000000840 far=0000000000007940 further=0000000000407940
    line=010200000002000000$zero$far$three$further
    table="id,geom\n1,$line\n2,010500000001000000010200000002000000$three$further$three$far\n"
    refuses "give --from lines" "$table"
    noting "on a plane" "network: 1 2 5, 2 3 4" "$table" --from lines
    refuses "input:2: the WKB is broken or cut off" "id,geom\n1,${line:0:70}\n" --from lines
    table='id;wkt\n1;LINESTRING (0 400,3 404)\n2;MultiLineStringZ ((3 404 1,3 400 1))\n3;CIRCULARSTRING (0 0,1e1 1,2 0)\n4;?\n'
    same "$(reads "$table" --from lines)" "network: 1 2 5, 2 3 4"
    has "$(cat said)" "not lines: 2"
}

@test "a matrix may have its names in the last column" {
    printf '%s\n' S1,S2,S3,name 1,2,3,Ash 4,5,6,Elm >last.csv
    says "took the last column for the customers' names" last.csv
    same "$(distance Elm S1 last.csv)" 4
}

@test "near tables, ORS Tools' matrices and AequilibraE's links" {
    printf '%s\n' OBJECTID,IN_FID,NEAR_FID,NEAR_DIST,NEAR_RANK 1,1,7,5.5,1 2,2,7,3,1 >near.csv
    same "$(edges near.csv)" "1 7 5.5, 2 7 3"
    printf '%s\n' FROM_ID,TO_ID,DURATION_H,DIST_KM 1,1,0.5,5 1,2,2,9 2,1,3,11 2,2,1,4 >ors.csv
    same "$(total 1 ors.csv)" 3.5
    printf '%s\n' link_id,a_node,b_node,direction,distance 1,1,2,1,5 2,1,2,-1,9 >links.csv
    same "$(edges links.csv)" "1 2 5, 2 1 9"
}

@test "points and polygons in hexadecimal WKB" {
    one=000000000000F03F zero=0000000000000000 two=0000000000000040
    square=01030000000100000005000000$zero$zero$two$zero$two$two$zero$two$zero$zero
    printf '%s\n' id,geom "a,0101000000$one$one" "b,$square" c,000000000140100000000000004014000000000000 >wkb.csv
    same "$(distance a b wkb.csv) $(distance a c wkb.csv)" "0 5"
    printf '%s\n' id,geom "a,0101000020E6100000$two$two" >wkb.csv
    same "$(info .metric wkb.csv)" great-circle
    refuses "broken or cut off" "id,geom\na,${square:0:90}\n"
}

@test "a column that might have named the points is pointed out" {
    printf '%s\n' City,State,lat,lon Salem,OR,44.9,-123 Salem,MA,42.5,-70.9 >cities.csv
    says 'unlike "City"' cities.csv
    sed -i 2s/Salem/Bend/ cities.csv
    says 'such as "City"' cities.csv
}

@test "GeoJSON without lines is a points graph" {
    jq -nc '{type: "FeatureCollection", features: [["a", 0, 0, 2], ["b", 3, 4, 7]] | map({type: "Feature",
        properties: {name: .[0], people: .[3]}, geometry: {type: "Point", coordinates: .[1:3]}})}' >points.geojson
    same "$(info '[.space, .metric]' --weight people points.geojson)" '["points","great-circle"]'
    same "$(total a --weight people --crs EPSG:25832 points.geojson)" 35
    says 'to use the column "people"' points.geojson
    fails 2 'there is no column "pupils"' gm-convert --weight pupils points.geojson
    printf '%s\n' '{"type":"Point","coordinates":[]}' '{"type":"LineString","coordinates":[[0,0],[1,0]]}' >mixed.geojson
    same "$(info .space mixed.geojson)" network
}

@test "repeated rows do not make a network look like a full table" {
    quietly "network: a b 1, a d 2, b c 4" 'from,to,length\na,a,1\nb,b,3\nb,a,1\nc,b,4\nd,a,2\na,a,2\n'
}
