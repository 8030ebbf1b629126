#!/usr/bin/env bats
# The formats that are tables, and the reader that they share.
load common
load convert.bash

@test "names are text, and a length of 1 stands in for no column" {
    same "$(edges "$FILES/edges-blanks.txt")" "7 a 1, 7 007 4, a b 2, b c 3.5, c d 1"
    same "$(printf 'u v\nv w\n' | edges 2>&1)" "u v 1, v w 1"
    same "$(printf 'New York,Boston\nBoston,Salem\n' | edges)" 'Salem Boston 1, Boston "New York" 1'
    same "$(printf '1 2\t3\n2\t\t3 4\n' | edges)" "1 2 3, 2 3 4"
    same "$(printf 'a b 1\nb c\t2\n' | edges) $(printf 'a\tb 1\nb\tc 2\n' | edges)" "a b 1, b c 2 a b 1, b c 2"
    same "$(printf 'a\tStore 1\nb\tStore 1\n' | edges) $(printf 'x,y,w\na,b,2\n' | edges)" 'a "Store 1" 1, b "Store 1" 1 a b 2'
}

@test "arcs that all have an equal reverse are undirected" {
    same "$(printf 'a b 1\nb a 1\n' | info .directed --directed) $(printf 'a b 1\nb a 2\n' | info .directed --directed)" "false true"
}

@test "a table is the same however it was saved" {
    clean=$FILES/edges-quoted.csv
    gm-convert "$clean" -o clean.gmg
    gm-convert "$FILES/edges-title-semicolons-cp1252.csv" | cmp - clean.gmg
    for encoding in UTF-16 UTF-16LE UTF-16BE; do iconv -f UTF-8 -t $encoding "$clean" | gm-convert | cmp - clean.gmg; done
    { echo sep=, && cat "$clean"; } | gm-convert | cmp - clean.gmg
    sed '1s/^/# /' "$clean" | gm-convert --columns FROM,to,length | cmp - clean.gmg
}

@test "odd names and lone nodes survive --to edges" {
    gm-convert "$FILES/edges-odd-names.tsv" -o odd.gmg
    same "$(info .nodes odd.gmg)" 6
    gm-convert --to edges odd.gmg | gm-convert | cmp - odd.gmg
}

@test "columns go by name or number, and an absent one lists those present" {
    printf 'Road,A,B,Toll,Span\nr1,x,y,1,5\nr2,y,z,2,6\n' >roads.csv
    same "$(edges --columns a,b,SPAN roads.csv 2>&1)" "x y 5, y z 6"
    same "$(edges --columns 2,3 roads.csv)" "x y 1, y z 1"
    fails 2 'no column "km"; the columns are "Road", "A", "B", "Toll", "Span"' gm-convert --columns a,b,km roads.csv
    fails 2 'give --columns' gm-convert roads.csv
    refuses 'no column "3"; the table has no header and 2 columns' 'a b\n' --columns 1,2,3
    refuses 'which column is the length' 'source,target,kind\na,b,road\n'
    refuses 'columns 3 and 4 are both headed' 'u,v,length,Length\na,b,1,2\n' --columns u,v,LENGTH
    same "$(printf 'Ruler,Heir\nAnn,Bob\n' | edges --columns heir,ruler --directed)" "Bob Ann 1"
}

@test "every guess is stated" {
    printf '0 5 6 1.5\n1 6 7 2.5\n' >numbered.txt
    says "took the columns 2,3,4 as U,V,LENGTH" numbered.txt
    same "$(edges numbered.txt)" "5 6 1.5, 6 7 2.5"
    printf '001\tis\t002\n002\thas\t003\n' >triples.txt
    same "$(edges triples.txt)" "001 002 1, 002 003 1"
    printf 'km,a,b\n3,x,y\n' >length-first.csv
    same "$(edges length-first.csv)" "x y 3"
    printf 'von nach weit\nx y 1\n' >foreign.txt
    says 'foreign.txt:1: took the row that starts with "von" for a header' foreign.txt
    printf 'a,b,1\n#2,b,1\n' >hash.csv
    says "hash.csv:2: skipped as a comment" hash.csv
    printf 'name,x,y\na,1,2\nTotal,1,2\n' >total.csv
    says '"Total", was read like any other' total.csv
}

@test "decimal commas and thousands are read where they are plain, and refused where not" {
    same "$(printf 'a b 1,5\nb c 1,250\n' | edges)" "a b 1.5, b c 1.25"
    same "$(printf 'a;b;1.234,5\n' | edges) $(printf 'a,b,"1,234.5"\nb,c,"2,000"\n' | edges)" "a b 1234.5 a b 1234.5, b c 2000"
    same "$(printf 'a;b;1\302\240234,5\nb;c;2\342\200\257000\n' | edges 2>&1)" "a b 1234.5, b c 2000"
    refuses 'input:1: the comma in the length "1,250" could mark decimals or thousands' 'a\tb\t1,250\n'
    same "$(printf 'a;b;1.250\nb;c;2,5\n' | edges 2>&1)" "a b 1250, b c 2.5"
    refuses 'input:2: the point in the length "1.250" could mark' 'u;v;length;x;y\na;b;1.250;2,5;0.5\n'
    printf 'a;b;1.250\n' >point.csv
    says "to mark decimals, not thousands" point.csv
    refuses "input:2: this row has 4 cells, but the header has 3" 'u,v,length\na,b,1,5\nb,c,2,5\n'
}

@test "a bad row gives its line and cause" {
    refuses 'input:1: the length "NaN" is not a number' 'a b NaN\nc d 1\n'
    refuses 'input:2: the length "1e999" is infinite' 'a b 1\nc d 1e999\n'
    refuses 'input:2: the length is missing' 'a b 1\nc d\ne f\n'
    refuses 'input:2: this row has 3 cells, but the first row has 2' 'a b\nc d 1\ne f 2\n'
    refuses 'input:2: a quoted cell is never closed' 'a,b,1\nb,"c,1\nc,d,1\nd,e,1\n'
    refuses 'input:3: the length "#N/A" is not a number' 'length,u,v\n1,a,b\n#N/A,b,c\n2,c,d\n'
    refuses 'input:301: the length "x\x1b" is not' "$(seq -f 'a %g 1' 300)\na b x\033\n"
}

@test "points: degrees by heading, a plane otherwise" {
    file=$FILES/points-latitude-first.csv
    same "$(distance Origin Côte --round nearest "$file") $(info '[.metric, .unit]' "$file")" '166793 ["great-circle","metres"]'
    same "$(total Origin --weight people --round nearest "$file")" $((30 * 166793 + 4 * 250189))
    same "$(distance 2 3 --columns lat,lon "$file")" "$(distance Côte Nord "$file")"
    same "$(printf '0 0\n3 4\n' | distance 1 2 --from points)" 5
    refuses 'input:2: longitude 37.7, latitude -122.4 is not on Earth; are they swapped?' 'lon,lat\n37.7,-122.4\n'
    refuses 'input:3: the name "a" comes twice' 'id,x,y\na,0,0\na,1,1\n' --id id
}

@test "costs: demands tell customers from sites, and an empty cell cannot serve" {
    file=$FILES/costs-site-first.csv
    same "$(info '[.space, .customers, .sites, .edges]' "$file") $(total S2 "$file")" '["costs",2,3,4] 75'
    same "$(total S2 --columns DestinationName,name,distance "$file")" 5.25
    fails 2 ':3: the customer "S1" had another weight' gm-convert --columns 2,3,1 --weight demand "$file"
    gm-convert --columns 3,2,1 "$file" -o plain.gmg
    gm-convert --to edges plain.gmg | gm-convert --from costs | cmp - plain.gmg
    refuses 'input:2: the cost "far" is not a number' 'customer,site,cost\na,b,far\n'
}

@test "matrix: names, numbers, weights and empty cells" {
    file=$FILES/matrix-empty-cell.csv
    same "$(edges --weight people "$file")" "Ash North 1.5, Ash South 4, Elm South 2.25, Oak North 3, Oak South 1000"
    same "$(total South --weight people "$file")" 5085
    says 'to use the column "people", give --weight' "$file"
    same "$(info .sites "$file")" 2
    same "$(printf '0 2\n3 0\n4 5\n' | edges --from matrix)" "1 1 0, 1 2 2, 2 1 3, 2 2 0, 3 1 4, 3 2 5"
    same "$(printf ',7,8\n1,2,3\n' | edges --from matrix)" "1 7 2, 1 8 3"
    same "$(printf 'a,2,3\nb,4,5\n' | edges --from matrix)" "a 1 2, a 2 3, b 1 4, b 2 5"
    same "$(printf 'A,B\n0,5\n4,0\n' | edges --from matrix)" "A A 0, A B 5, B A 4, B B 0"
    same "$(printf 'A,B\n1.5,5\n' | edges --from matrix)" "1 A 1.5, 1 B 5"
    refuses "input:3: the matrix is ragged" ',A,B\na,1,2\nb,1\nc,1,2\n'
    refuses 'input:3: the customer "a" comes twice' ',A,B\na,1,2\na,1,2\n'
}
