#!/usr/bin/env bats
# gm-matrix.
load common

# brute FROM_SITE WITHIN NEAREST CUSTOMERS SITES: the table, by Floyd and Warshall, of the arcs in `arcs` on 60 nodes.
brute() {
    awk -v back="$1" -v within="$2" -v customers="$4" -v sites="$5" '
        { t = int($3 * 10 + 0.5); if (!(($1, $2) in d) || t < d[$1, $2]) d[$1, $2] = t }
        END {
            for (k = 1; k <= 60; k++) d[k, k] = 0
            for (k = 1; k <= 60; k++) for (i = 1; i <= 60; i++) if ((i, k) in d) for (j = 1; j <= 60; j++)
                if ((k, j) in d && (!((i, j) in d) || d[i, k] + d[k, j] < d[i, j])) d[i, j] = d[i, k] + d[k, j]
            for (c = customers; c >= 1; c--) for (s = 61 - sites; s <= 60; s++) {
                pair = back ? s SUBSEP c : c SUBSEP s
                if (pair in d && d[pair] <= within * 10) print c "," s "," d[pair] / 10
            }
        }' arcs | if (($3)); then LC_ALL=C sort -t , -k 1,1nr -k 3,3n -k 2,2n | awk -F , -v k="$3" '++n[$1] <= k'; else cat; fi
}

@test "every way to the distances agrees with brute force" {
    awk 'BEGIN { srand(5); for (v = 1; v <= 60; v++) { print v, v, 0
        for (k = 0; k < 3; k++) { w = v + int(rand() * 11) - 5; if (w >= 1 && w <= 60) print v, w, int(rand() * 9 + 1) / 10 } } }' >arcs
    gm-convert --from edges --directed arcs >plain.gmg
    gm-convert --index plain.gmg >indexed.gmg
    local back within nearest customers sites expected flags
    while read -r back within nearest customers sites; do
        jq -nc "{customers: ([range($customers; 0; -1)] + [1]), candidates: [range(61 - $sites; 60)], fixed: [60]}" >query
        expected=$(brute "$back" "$within" "$nearest" "$customers" "$sites") flags=()
        ((back == 0)) || flags+=(--from-site)
        ((nearest == 0)) || flags+=(--nearest "$nearest")
        [[ $within == 999 ]] || flags+=(--within "$within")
        same "$(gm-matrix -j1 "${flags[@]}" plain.gmg query | tail -n +2)" "$expected"
        same "$(gm-matrix -j3 "${flags[@]}" indexed.gmg query | tail -n +2)" "$expected"
    done <<'END'
0 999 0 60 60
1 999 0 60 3
0 2.4 0 60 3
1 1.2 0 9 60
0 999 2 60 60
1 999 3 60 9
0 3 20 53 41
END
}

@test "an answer's sites, in its order, and several records under one header" {
    printf 'a b 2\nb c 3\nx y 1\n' | gm-convert >g.gmg
    same "$(gm-matrix g.gmg -e '{"customers":["b","x"],"candidates":["a","b","c"],"sites":["c","a"]}' -e y | xargs)" \
        "customer,site,cost b,c,3 b,a,2 y,x,1 y,y,0"
    same "$(gm-matrix g.gmg -e '{"customers":["a"],"within":2}' | xargs)" "customer,site,cost a,a,0 a,b,2"
    fails 0 "--within is not used" gm-matrix --within 9 g.gmg -e '{"customers":["a"],"within":2}'
    has "$(gm-matrix --within 9 --override g.gmg -e '{"customers":["a"],"within":2}')" a,c,5
    fails 1 'no node named "q"' gm-matrix g.gmg -e q -e y
    has "$output" y,x,1
    fails 1 "boom" gm-matrix g.gmg -e '{"customers":["a"],"error":"boom"}'
    fails 2 "--nearest takes a whole number" gm-matrix --nearest 0 g.gmg -e a
}

@test "points, with their scale, and tables of costs" {
    printf 'name,x,y\na,0,0\nb,300,400\nc,600,800\n' | gm-convert --detour 1.5 >points.gmg
    same "$(gm-matrix points.gmg -e a | xargs)" "customer,site,cost a,a,0 a,b,750 a,c,1500"
    same "$(gm-matrix --nearest 2 points.gmg -e 'c b' | xargs)" "customer,site,cost c,c,0 c,b,750 b,b,0 b,a,750"
    same "$(gm-matrix --within 749 points.gmg -e b | xargs)" "customer,site,cost b,b,0"
    printf 'customer,site,cost\nu,s,0.30000000000000004\nu,t,0.1\nv,t,7\n' >costs.csv
    gm-convert costs.csv | gm-matrix --all - | cmp - costs.csv
}

@test "names stay text, and the table reads back" {
    printf 'from,to,length\n007,"#1",1\n"#1","a, ""b""",2\n"%%5",007,4\n' | gm-convert >g.gmg
    fails 0 "table.xlsx: gets CSV" gm-matrix --all g.gmg -o table.xlsx
    gm-matrix --all g.gmg -o table.csv
    has "$(<table.csv)" '"#1","a, ""b""",2'
    same "$(wc -l <table.csv)" 17
    gm-convert table.csv | gm-matrix --all - | cmp - table.csv
    has "$(printf 'from,to,length\n=1+1,b,1\n' | gm-convert | gm-matrix --all -)" "\"'=1+1\",b,1"
}

@test "more customers than one block holds" {
    seq 69999 | awk '{ print $1, $1 + 1, 1 }' | gm-convert >path.gmg
    gm-convert --index path.gmg >indexed.gmg
    jq -nc '{customers: "all", sites: [range(61) * 1000 + 9000]}' >query
    for graph in path.gmg indexed.gmg; do
        same "$(gm-matrix --nearest 1 $graph query | awk -F , 'NR > 1 { d = $1 - $2; d = d < 0 ? -d : d
            right += $1 == NR - 1 && $3 == d && (d <= 500 || $2 == ($1 < 9000 ? 9000 : 69000)) } END { print right }')" 70000
    done
}

@test "a table of many batches does not depend on the threads" {
    gm-gen grid 25 25 | gm-convert --index >g.gmg
    gm-matrix -j1 --all g.gmg >one
    same "$(wc -l <one)" $((625 * 625 + 1))
    gm-matrix -j4 --all g.gmg | cmp - one
}
