#!/usr/bin/env bats
# gm-convert's options, and the formats that are lines of numbers.
load common
load convert.bash

# bats test_tags=sanitize
@test "written edges read back, tables read alike in any style, and --join agrees with brute force" {
    "$GM_BUILD/unit/foreign_test"
}

@test "every sample gives the same graph from its file, a gzipped pipe, --from and its own graph file" {
    for file in "$FILES"/{edges,orlib,metis,mtx,tsplib,points,costs,matrix,osm,graphml,geojson}-* "$FILES"/dimacs-*.gr; do
        name=${file##*/}
        [[ $name != *.seed ]] || continue # no graph, but a start for the fuzzer
        echo "$name"
        gm-convert "$file" -o file.gmg
        gzip -c "$file" | gm-convert | cmp - file.gmg
        gm-convert --from "${name%%-*}" - <"$file" | cmp - file.gmg
        gm-convert file.gmg | cmp - file.gmg
    done
}

@test "a clean conversion says nothing" {
    empty "$(gm-convert -o g.gmg "$FILES/edges-quoted.csv" 2>&1 && gm-convert --check g.gmg 2>&1)"
}

@test "--info describes a graph and --check finds damage" {
    same "$(info '[.space, .nodes, .edges, .directed, .components]' "$FILES/dimacs-repeated-arc.gr")" '["network",4,2,false,2]'
    gm-gen grid 60 60 >g.gmg
    printf 'XX' | dd of=g.gmg bs=1 seek=2000 conv=notrunc status=none
    fails 2 damaged gm-convert --check g.gmg
    fails 2 damaged gm-convert --to edges g.gmg
    fails 2 "not a graph file" gm-convert --info "$FILES/edges-blanks.txt"
}

@test "components are reported, and --largest keeps the largest strong one" {
    printf 'a b\nb c\nc a\nc d\nx y\n' >parts.txt
    says "2 components, of 4 and 2 nodes; --largest" parts.txt
    says "4 strongly connected components, of 3, 1, 1 and 1 nodes" --directed parts.txt
    same "$(edges --largest --directed parts.txt)" "a b 1, b c 1, c a 1"
}

@test "an option that does not apply is refused" {
    fails 2 '--join does not apply to the format "edges"' gm-convert --join 1 "$FILES/edges-blanks.txt"
    fails 2 '--weight does not apply' gm-convert --weight 3 "$FILES/edges-blanks.txt"
    fails 2 '--directed does not apply to the format "points"' gm-convert --directed "$FILES/points-latitude-first.csv"
    fails 2 'only to a network' gm-convert --largest "$FILES/tsplib-euclidean.tsp"
    fails 2 'take no options for converting' gm-convert --info --largest any.gmg
    fails 2 'car, bike or foot, not "boat"' gm-convert --profile boat "$FILES/osm-dense.osm.pbf"
    fails 2 '--from takes gmg, ' gm-convert --from shp "$FILES/edges-blanks.txt"
    fails 2 'no edges to write' gm-convert --to edges "$FILES/tsplib-euclidean.tsp"
}

@test "a failure leaves the file of -o as it was" {
    mkdir out && echo precious >out/g.gmg
    refuses 'input:2: the length "-1" is negative' 'a b 1\nb c -1\n' -o out/g.gmg
    same "$(cat out/*)" precious
}

@test "files of other kinds are named" {
    refuses "the file is empty" ''
    refuses "save the sheet as CSV" 'PK\03\04rest'
    refuses "not OpenStreetMap's, GraphML, KML, GML or GPX" '<svg></svg>'
    refuses "NUL bytes" 'a b\0c 1\n'
}

@test "DIMACS: the shortest arc counts, lone nodes stay, and the p line may be missing" {
    same "$(edges "$FILES/dimacs-repeated-arc.gr")" "1 2 5, 2 3 1, 4 4 0"
    same "$(info .directed "$FILES/dimacs-no-p-line.gr") $(edges "$FILES/dimacs-no-p-line.gr")" "true 1 2 3, 2 3 4, 3 1 5"
    same "$(printf 'p edge 3 2\ne 1 2\ne 2 3 4\n' | edges)" "1 2 1, 2 3 4"
    same "$(printf 'c a 1\na p 2\np c 3\n' | edges)" "a c 1, a p 2, c p 3"
}

@test "DIMACS: faults" {
    refuses "promises 3 arcs, but the file has 2; is it cut off?" 'p sp 3 3\na 1 2 1\na 2 3 1\n'
    refuses "input:2: the length is missing" 'p sp 3 1\na 1 2'
    refuses "input:2: node 4 is not among 1 to 3" 'p sp 3 1\na 1 4 1\n'
    fails 2 "goes after --coords" gm-convert "$FILES/dimacs-microdegrees.co"
}

@test "--to dimacs reads back, and says how it numbers other names" {
    gm-convert "$FILES/dimacs-repeated-arc.gr" -o g.gmg
    gm-convert --to dimacs g.gmg | gm-convert | cmp - g.gmg
    same "$(echo 'b a 1.5' | gm-convert --to dimacs)" $'p sp 2 2\nc node 1 "a"\nc node 2 "b"\na 1 2 1.5\na 2 1 1.5'
}

@test "--coords takes DIMACS millionths of a degree, or a table with weights" {
    printf 'Node;Lat;Lon;People\n3;41,1;-73,4;5\n2;41;-73,4;1\n1;41;-73,5;1\n4;0;0;1\n' >nodes.csv
    graph=$FILES/dimacs-repeated-arc.gr
    gm-convert "$graph" --coords "$FILES/dimacs-microdegrees.co" -o g.gmg
    gm-convert "$graph" --coords nodes.csv | cmp - g.gmg
    same "$(info .metric g.gmg)" great-circle
    same "$(total 1 "$graph" --largest --coords nodes.csv --weight people)" 35
    printf '1 0.5 0\n9 1 1\n' >few.txt
    says "no coordinates for 3 of the 4 nodes" "$graph" --coords few.txt
    says "left out 1 of its names" "$graph" --coords few.txt
    fails 2 "names none of the graph's nodes" gm-convert "$FILES/edges-quoted.csv" --coords few.txt
    head -n 3 "$FILES/dimacs-microdegrees.co" >cut.co
    fails 2 "cut off" gm-convert "$graph" --coords cut.co
}

@test "OR-Library: the last edge counts, p is kept, and the guess is stated" {
    file=$FILES/orlib-last-edge-counts.txt
    same "$(edges "$file") $(info .p "$file")" "1 2 9, 2 3 4, 3 4 5 2"
    says 'taken to be in the format "orlib"' "$file"
    same "$(edges --from edges "$file")" "1 2 3, 2 3 4, 3 4 5"
    { echo 20 40 5 && seq 15 | awk '{ print $1, $1 + 1, 3 }'; } >cut.txt
    fails 2 "cut off" gm-convert cut.txt
}

@test "METIS: a blank line is a lone node, and the first weight is the demand" {
    same "$(edges "$FILES/metis-blank-line.graph")" "1 2 5, 2 4 7, 3 3 0"
    same "$(total 1 "$FILES/metis-two-weights.graph")" 17
    refuses "cut off" '3 2\n2\n1 3\n' --from metis
    refuses "not listed alike" '2 1 1\n2 5\n1 6\n' --from metis
}

@test "Matrix Market: symmetric, general and pattern" {
    banner='%%MatrixMarket matrix coordinate'
    same "$(edges "$FILES/mtx-symmetric.mtx")" "1 2 1.5, 2 3 20"
    same "$(printf '%b' "$banner pattern general\n2 2 1\n2 1\n" | edges)" "2 1 1"
    refuses 'input:3: the length "-1" is negative' "$banner real general\n2 2 1\n2 1 -1\n"
    refuses "not square" "$banner real general\n2 3 0\n"
    refuses "not lengths" "$banner complex general\n"
    refuses "cut off" "$banner real general\n2 2 2\n2 1 1\n"
}

@test "TSPLIB: each type has its own rounding, which --round replaces" {
    file=$FILES/tsplib-euclidean.tsp
    same "$(distance 1 2 "$file") $(distance 1 2 --round floor "$file") $(distance 1 2 --round none "$file")" "3 2 2.8284271247461903"
    for case in CEIL_2D:48 MAN_2D:66 MAX_2D:38 ATT:15 EUC_2D:47; do
        same "$(sed "s/EUC_2D/${case%:*}/" "$file" | distance 2 3)" "${case#*:}"
    done
    same "$(distance 1 2 "$FILES/tsplib-geo-minutes.tsp")" 56 # 0.30 is half a degree
}

@test "TSPLIB: every layout of a matrix gives the same table" {
    table() { printf 'DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: %s\nEDGE_WEIGHT_SECTION\n%s\n' "$@" | edges; }
    full=$(table FULL_MATRIX "999 1 2 3 1 999 4 5 2 4 999 6 3 5 6 999")
    has "$full" "2 1 1, 2 2 0, 2 3 4, 2 4 5"
    for layout in UPPER_ROW LOWER_COL; do same "$(table $layout "1 2 3 4 5 6")" "$full"; done
    for layout in LOWER_ROW UPPER_COL; do same "$(table $layout "1 2 4 3 5 6")" "$full"; done
    for layout in UPPER_DIAG_ROW LOWER_DIAG_COL; do same "$(table $layout "0 1 2 3 0 4 5 0 6 0")" "$full"; done
    for layout in LOWER_DIAG_ROW UPPER_DIAG_COL; do same "$(table $layout "0 1 0 2 4 0 3 5 6 0")" "$full"; done
}

@test "TSPLIB: faults" {
    start='DIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n'
    refuses "cut off" "${start}EOF\n"
    refuses "input:5: this node already has coordinates" "${start}1 1 1\n"
    refuses "input:8: this node already has a demand" "${start}2 1 1\nDEMAND_SECTION\n1 5\n1 6\n"
    refuses "more than DIMENSION" "${start}2 1 1\n3 1 1\n"
    refuses '"EUC_3D" is none of' 'DIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_3D\n'
}

@test "headers that claim billions of nodes are refused" {
    refuses "more than the limit" 'p sp 4000000000 1\na 1 2 1\n'
    refuses "claims 1900000000 nodes, but the file names only 2" 'p sp 1900000000 1\na 1 1900000000 1\n'
    refuses "claims 1900000000 nodes" '1900000000 1 1\n1 2 1\n' --from orlib
    refuses "claims 1900000000 nodes" '%%MatrixMarket matrix coordinate real general\n1900000000 1900000000 0\n'
    refuses "cut off" '1900000000 1\n2\n1\n' --from metis
    refuses "cut off" 'DIMENSION: 1900000000\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n1\n'
}

@test "names and lines have limits" {
    name=$(printf '%4096s' '' | tr ' ' x)
    same "$(echo "$name b" | info .nodes)" 2
    refuses "limit of 4096 bytes" "y$name b\n"
    head -c 34000000 /dev/zero | tr '\0' x | gzip -1 >long.gz
    fails 2 "long.gz:1: the line is longer than 32 MiB" gm-convert long.gz
}
