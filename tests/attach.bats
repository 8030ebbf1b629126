#!/usr/bin/env bats
# gm-query --attach, and where rows go without it.
# shellcheck disable=SC2154 # run sets stderr
load common

CASES=$ROOT/tests/data/cases

# trip GRAPH FROM TO
trip() {
    jq -nc --arg from "$2" --arg to "$3" '{customers: [$from], sites: [$to]}' | gm-solve -a given "$1" | jq .cost
}

# A road from a to c along y = 0, where a unit of x costs 2 up to b and 1 beyond. With --directed it runs one way.
road() {
    printf '%s\n' node,x,y a,0,0 b,10,0 c,20,0 >nodes.csv
    printf '%s\n' 'a b 20' 'b c 10' | gm-convert --from edges --coords nodes.csv "$@" >road.gmg 2>/dev/null
}

# A street of 36 km/h along the equator, 1,112 m long.
street() {
    gm-convert --from osm "$@" >street.gmg 2>/dev/null <<<'<osm version="0.6">
        <node id="1" lon="0" lat="0"/><node id="2" lon="0.005" lat="0"/><node id="3" lon="0.01" lat="0"/>
        <way id="1"><nd ref="1"/><nd ref="2"/><nd ref="3"/>
        <tag k="highway" v="residential"/><tag k="maxspeed" v="36"/><tag k="name" v="High Street"/></way></osm>'
}

@test "distances between attached rows agree with a computation that splits no edge" {
    shapes=('0 1000' '1 0.05' '0 3' '1 30' '0 50000')
    for seed in $(seq "${ROUNDS:-12}"); do
        read -r on_earth size <<<"${shapes[seed % 5]}"
        awk -v seed="$seed" -v on_earth="$on_earth" -v size="$size" -f "$ROOT/tests/attach_oracle.awk" >expected
        gm-convert --from edges --directed --coords nodes.csv arcs.txt >old.gmg 2>/dev/null
        gm-query --attach new.gmg --max-snap 1e9 old.gmg rows.csv >/dev/null 2>&1
        awk '{ printf "{\"customers\":[\"%s\"],\"sites\":[\"%s\"],\"cutoff\":1e15}\n", $1, $2 }' expected |
            gm-solve -j1 -a given new.gmg | jq '.cost | if . < 1e15 then . else -1 end' | paste expected - >both
        same "seed $seed: $(awk -v slack="$(awk '$3 > most { most = $3 } END { print most * 1e-6 }' arcs.txt)" '
            NF == 4 && ($3 - $4) ^ 2 <= slack ^ 2 { right++; next } { print } END { print right }' both)" "seed $seed: 342"
    done
}

@test "a home above a tunnel joins its street, with and without --attach" {
    cp "$CASES"/snap-to-tunnel/* .
    gm-convert --largest roads.osm >old.gmg
    same "$(gm-query --candidates clinic.csv old.gmg home.csv | gm-exact old.gmg | jq .cost)" 111.195
    same "$(gm-query --attach new.gmg --candidates clinic.csv old.gmg home.csv | gm-exact new.gmg | jq '.cost | round')" 134
    fails 2 "is 22.24 m from the nearest node" gm-query --max-snap 15 old.gmg home.csv
    grep -v residential roads.osm | gm-convert --from osm >tunnel.gmg
    same "$(gm-query tunnel.gmg home.csv | jq -c .customers)" '["2"]'
    same "$(gm-query --attach new.gmg tunnel.gmg home.csv | jq -c .customer_snaps)" '[11.12]'
}

@test "the copy keeps the streets that nobody lives on, the credit and the index" {
    cp "$CASES"/snap-to-tunnel/* .
    gm-convert --index roads.osm >old.gmg
    gm-query --attach new.gmg old.gmg <<<$'name,lon,lat\nfarm,0.01,0.0004' >/dev/null
    gm-convert --check new.gmg
    kept='del(.nodes, .edges, .arcs, .checksum, .lengths, .shortest, .longest, .weights, .bytes)'
    same "$(gm-convert --info new.gmg | jq -c "$kept")" "$(gm-convert --info old.gmg | jq -c "$kept")"
    same "$(gm-query new.gmg home.csv | jq -c .customers)" '["4"]'
}

@test "two homes in the middle of a long road are as far apart as they stand" {
    cp "$CASES"/snap-mid-edge/* .
    gm-convert road.geojson >old.gmg
    fails 0 "--attach OUT.gmg keeps them where they are" gm-query old.gmg homes.csv
    fails 0 "the largest snap distance is 0 m" gm-query --attach new.gmg old.gmg homes.csv
    same "$(gm-query --attach new.gmg old.gmg homes.csv | gm-exact new.gmg | jq '.cost * 100 | round')" 22239
}

@test "--attach is not recommended for rows that hardly move" {
    street
    run --separate-stderr gm-query street.gmg <<<$'lon,lat\n0,0.0001\n0.01,0.0001'
    same "$stderr" "gm-query: standard input: snapped 2 points; the largest snap distance is 11.1 m, at line 2"
}

@test "among points a row is added where it is, however far away" {
    cp "$CASES"/snap-candidates-on-points/* .
    gm-convert towns.csv >old.gmg
    fails 0 "--attach" gm-query --candidates sites.csv old.gmg towns.csv
    same "$(gm-query --attach new.gmg --candidates sites.csv old.gmg towns.csv | gm-exact new.gmg | jq -c '[.sites, .cost]')" \
        '[["Near"],27]'
    fails 0 "is 5000 from the nearest point" gm-query --attach new.gmg old.gmg <<<$'id,x,y\nport,0,5000'
    same "$(jq -c 'del(.attached_checksum)' <<<"$output")" '{"customers":["port"],"labels":["port"]}'
    same "$(trip new.gmg port A)" 5000
    fails 2 "this graph has none" gm-query --attach new.gmg --access free old.gmg towns.csv
}

@test "--add counts the fixed sites as they end up" {
    cp "$CASES"/snap-two-on-one-node/* .
    gm-convert road.geojson >old.gmg
    same "$(gm-query --add 2 --fixed stores.csv old.gmg homes.csv | gm-exact old.gmg | jq '.sites | length')" 3
    same "$(gm-query --attach new.gmg --add 2 --fixed stores.csv old.gmg homes.csv | gm-exact new.gmg |
        jq -c '[.p, .sites - (.sites - ["Coop", "Denner"])]')" '[4,["Coop","Denner"]]'
}

@test "a record warns when a later query has replaced its copy, but not when the copy was indexed" {
    road
    gm-query --attach new.gmg road.gmg <<<$'x,y\n4,3' >first
    same "$(jq -r .attached_checksum first)" "$(gm-convert --info new.gmg | jq -r .checksum)"
    gm-convert --index new.gmg >indexed.gmg
    empty "$(gm-exact indexed.gmg first 2>&1 >/dev/null)"
    gm-query --attach new.gmg road.gmg <<<$'x,y\n15,1' >second
    fails 0 'wrote this record with another graph' gm-exact new.gmg first
}

@test "without candidates a site opens on the road, and all customers are the same as before" {
    road
    gm-query --attach new.gmg road.gmg <<<$'id,x,y,weight\nhall,4,3,100\nhut,15,1,1' >query
    same "$(gm-exact new.gmg query | jq -c '[.sites, .cost, .customer_snaps, .candidates_are_roads]')" \
        '[["hall/road"],618,[3,1],true]'
    same "$(jq -c '.candidates | sort' query)" '["a","b","c","hall/road","hut/road"]'
    same "$(gm-exact --all new.gmg | jq .cost)" "$(gm-exact --all road.gmg | jq .cost)"
}

@test "no site opens inside a motorway tunnel, unless --sites-on allows all roads" {
    cp "$CASES"/site-in-a-tunnel/* .
    gm-convert --cost time m.osm >old.gmg
    gm-query --minimize worst --attach new.gmg old.gmg c.csv >listed
    same "$(jq -c '.candidates | sort' listed)" '["1","2","4","5"]'
    gm-query --minimize worst --sites-on streets --attach new.gmg old.gmg c.csv >short
    same "$(jq -c '[.sites_on, .candidates, .candidates_are_roads]' short)" '["streets",null,null]'
    same "$(gm-exact new.gmg short | jq -c '[.problem, .cost]')" "$(gm-exact new.gmg listed | jq -c '[.problem, .cost]')"
    fails 0 '--sites-on is not used, because the record has "candidates";' gm-exact --sites-on roads new.gmg listed
    same "$(gm-exact --sites-on roads --override new.gmg listed | jq -c '[.sites, .candidates, .candidates_are_roads]')" \
        '[["3"],null,null]'
    same "$(gm-exact --all -p 4 --sites-on streets old.gmg | jq -c .sites)" '["1","2","4","5"]'
}

@test "the listed candidates are the streets of the copy, on a town with one-way roads and tunnels" {
    cp "$CASES"/snap-to-tunnel/* .
    sed 's|<tag k="highway" v="residential"/>|&<tag k="oneway" v="yes"/>|' roads.osm | gm-convert --from osm >old.gmg
    problem() { gm-query --cutoff 1e6 --attach new.gmg "$@" old.gmg home.csv | gm-exact new.gmg | jq .problem; }
    same "$(problem)" "$(problem --sites-on streets)"
    [[ $(problem) != "$(problem --sites-on roads)" ]]
}

@test "attached rows stay no part of the roads when the copy is indexed, cut down or attached to again" {
    road
    gm-query --attach new.gmg --sites-on roads road.gmg <<<$'id,x,y,weight\nhall,4,3,100\nhut,15,1,1' >query
    gm-convert --largest --index new.gmg >indexed.gmg
    gm-convert --check indexed.gmg
    same "$(gm-exact indexed.gmg query | jq -c '[.sites, .cost]')" '[["hall/road"],618]'
    has "$(gm-exact indexed.gmg query | gm-show indexed.gmg)" "the road by hall"
    same "$(gm-query --attach again.gmg new.gmg <<<$'id,x,y\nmill,20,0' | jq -c '.candidates | sort')" \
        '["a","b","c","hall/road","hut/road"]'
    jq -c --arg sum "$(gm-convert --info road.gmg | jq -r .checksum)" '{customers: ["a"], sites_on, attached_checksum: $sum}' query >old
    fails 1 "attach them again" gm-exact road.gmg old
}

@test "--exclude rules out nodes, or the attached candidates in the same places" {
    road
    printf '%s\n' id,x,y home,9,1 >home.csv
    printf '%s\n' id,x,y near,9,2 next,9,3 far,19,1 >sites.csv
    printf '%s\n' x,y 9,2 >not.csv
    outcome() { gm-exact "$1" | jq -c '[.excluded_sites, .sites]'; }
    same "$(gm-query --exclude not.csv road.gmg home.csv | outcome road.gmg)" '[["b"],["c"]]'
    same "$(gm-query --exclude not.csv --candidates sites.csv road.gmg home.csv | outcome road.gmg)" '[["b","b"],["c"]]'
    same "$(gm-query --exclude not.csv --attach new.gmg road.gmg home.csv | outcome new.gmg)" '[["b"],["home/road"]]'
    same "$(gm-query --exclude not.csv --candidates sites.csv --attach new.gmg road.gmg home.csv | outcome new.gmg)" \
        '[["near"],["next"]]'
    fails 0 "so it excludes nothing" gm-query --exclude home.csv --candidates sites.csv --attach new.gmg road.gmg home.csv
    fails 2 "would replace an input" gm-query --exclude not.csv --attach not.csv road.gmg home.csv
    fails 2 "not both" gm-query --sites-on roads --candidates sites.csv road.gmg home.csv
}

@test "names never collide, and a row keeps its id where it can" {
    road
    printf '%s\n' id,x,y Coop,1,1 Coop,2,1 'Coop#2,3,1' Coop/road,4,1 >fixed.csv
    printf '%s\n' id,x,y a,5,1 a,6,1 customer-a,7,1 Coop,8,1 $'"two\nlines",9,1' "$(printf %05000d 0)x,9,2" >homes.csv
    same "$(gm-query --attach new.gmg --fixed fixed.csv road.gmg homes.csv | jq -c '[.fixed, .customers]')" \
        '[["Coop","Coop#3","Coop#2","Coop/road"],["customer-a#2","customer-a#3","customer-a","customer-Coop","customer-5","customer-6"]]'
    same "$(trip new.gmg Coop 'Coop/road#2') $(trip new.gmg Coop Coop/road)" "2 10"
    same "$(gm-query --attach new.gmg road.gmg <<<$'name,x,y\n,1,1\nElm,2,1' | jq -c .customers)" '["customer-1","Elm"]'
}

@test "rows at one point, or at the node that they name, are no distance from it" {
    road
    printf '%s\n' id,x,y school,4,3 >sites.csv
    gm-query --attach new.gmg --candidates sites.csv --fixed <(echo b) road.gmg <<<$'id,x,y\nflat,4,3\nover,4,-3' >/dev/null
    same "$(trip new.gmg flat school) $(trip new.gmg over school) $(trip new.gmg fixed-1 b)" "0 12 0"
    printf 'a b 3\n' | gm-convert >bare.gmg
    same "$(gm-query --attach new.gmg bare.gmg <<<$'a\nb' | gm-exact new.gmg | jq -c '[.customers, .cost]')" \
        '[["customer-1","customer-2"],3]'
}

@test "--access prices the leg" {
    street --cost time
    printf '%s\n' id,lon,lat home,0.002,0.001 >home.csv
    gm-query --attach new.gmg street.gmg home.csv >/dev/null
    same "$(jq -n "$(trip new.gmg home home/road) / $(trip street.gmg 1 2) * 1000 | round")" 200
    gm-query --attach new.gmg --access 3.6 street.gmg home.csv >/dev/null
    same "$(trip new.gmg home home/road)" 111.195
    gm-query --attach new.gmg --access free street.gmg home.csv >/dev/null
    same "$(trip new.gmg home home/road)" 0
    fails 2 "a speed in km/h above 0" gm-query --attach new.gmg --access 0 street.gmg home.csv
    fails 2 "applies only with --attach" gm-query --access 5 street.gmg home.csv
    street
    fails 2 "a speed needs a graph in seconds" gm-query --attach new.gmg --access 5 street.gmg home.csv
}

@test "a remote row gets advice, or pays for its way, or is said not to" {
    street
    printf '%s\n' id,lon,lat near,0.005,0 hut,0.005,0.03 >rows.csv
    fails 2 "--skip-bad leaves such rows out; --attach keeps remote rows" gm-query street.gmg rows.csv
    fails 0 "for free, by 1668 m on average and up to 3336 m" gm-query --max-snap 4000 street.gmg rows.csv
    fails 0 'row "hut": is 3336 m from the nearest road' gm-query --attach new.gmg street.gmg rows.csv
    same "$(trip new.gmg hut near)" 3335.852
    fails 0 "that far for nothing" gm-query --attach new.gmg --access free street.gmg rows.csv
    fails 2 "from the nearest road, and --max-snap is 3000 m" gm-query --attach new.gmg --max-snap 3000 street.gmg rows.csv
    fails 2 "from the nearest road" gm-query --attach new.gmg street.gmg <<<$'lon,lat\n1,1'
}

@test "a row on a one-way dead end gets a warning" {
    road --directed
    fails 0 'row "x": is on a one-way edge, with no way both' gm-query --attach new.gmg road.gmg <<<$'id,x,y\nx,4,1'
}

@test "groups share one copy" {
    road
    same "$(gm-query --attach new.gmg --group day road.gmg <<<$'id,x,y,day\np,1,1,Mon\nq,15,2,Tue\np,3,0,Mon' |
        gm-exact new.gmg | jq -c '[.id, .customers, .cost]' | paste -s)" $'["Mon",["p","p#2"],6]\t["Tue",["q"],2]'
}

@test "the copy replaces no input and no other kind of file, and a failure leaves nothing" {
    road
    printf '%s\n' x,y 1,1 >homes.csv
    ln -s road.gmg link.gmg
    before=$(cksum ./*)
    for path in road.gmg link.gmg homes.csv; do fails 2 "would replace an input" gm-query --attach $path road.gmg homes.csv; done
    fails 2 "is not a graph" gm-query --attach nodes.csv road.gmg homes.csv
    fails 2 "a file of its own" gm-query --attach - road.gmg homes.csv
    fails 2 "cannot write" gm-query --attach no/new.gmg road.gmg homes.csv
    fails 2 "could not be placed" gm-query --attach new.gmg --max-snap 0 road.gmg homes.csv
    fails 2 "give a plain number" gm-query --attach new.gmg --within 5km road.gmg homes.csv
    fails 2 "a cost table has no costs" gm-query --attach new.gmg <(gm-convert --from costs <<<'a S 1') homes.csv
    same "$(cksum ./*.gmg ./*.csv | sort)" "$(sort <<<"$before")"
    empty "$(compgen -G 'new*' || :)"
}

@test "whoever reads piped records waits for the copy, however late gm-query starts" {
    road
    gm-query --attach new.gmg road.gmg <<<$'id,x,y\np,1,1' >/dev/null
    cp new.gmg named.gmg
    late() { sleep "$1" && gm-query --attach "$2" road.gmg <<<$'id,x,y\np,1,4' 2>/dev/null; }
    same "$(late 2.2 new.gmg | gm-exact new.gmg | jq .cost)" 8
    same "$(gm-tour named.gmg <(late 0.2 named.gmg) | jq .cost)" 8
    has "$(late 0.2 absent.gmg | gm-solve absent.gmg | gm-show absent.gmg)" "p/road"
    : | fails 2 "cannot open" gm-exact never.gmg
}

@test "one writer may pipe in the graph and then the records" {
    road
    mkfifo graph
    same "$({ cat road.gmg >graph && echo a c; } | timeout 20 gm-exact graph | jq .cost)" 30
}

@test "the pieces of a split edge keep its street" {
    street
    gm-query --attach new.gmg street.gmg <<<$'id,lon,lat\np,0.001,0.0001\nq,0.002,0.0001\nr,0.003,0.0001' >/dev/null
    has "$(gm-solve -a given new.gmg -e '{"customers":["p"],"sites":["q/road"]}' | gm-show --sites new.gmg)" "High Street"
}
