#!/usr/bin/env bats
# OpenStreetMap, GraphML and GeoJSON.
load common
load convert.bash

# way PROFILE KEY=VALUE...: the seconds along and against a way of 111.195 m, "-" where closed.
way() {
    local profile=$1 tag
    {
        echo '<osm><node id="1" lat="0" lon="0"/><node id="2" lat="0" lon="0.001"/><way id="1"><nd ref="1"/><nd ref="2"/>'
        for tag in "${@:2}"; do echo "<tag k='${tag%%=*}' v='${tag#*=}'/>"; done
        echo '</way></osm>'
    } >way.osm
    { gm-convert --profile "$profile" --cost time --to dimacs way.osm 2>/dev/null || true; } |
        awk 'BEGIN { t[1] = t[2] = "-" } $1 == "a" { t[$2] = sprintf("%.0f", $4) } END { print t[1], t[2] }'
}

@test "OpenStreetMap: ids, metres, one-way streets and ways cut at the border" {
    file=$FILES/osm-cut-at-border.osm
    same "$(edges "$file" | sed 's/ 111.195//g')" "1 2, 2 1, 2 3, 3 9000000000, 9000000000 1, 9000000000 3"
    same "$(info '[.metric, .unit]' "$file") $(info .unit --cost time "$file")" '["great-circle","metres"] seconds'
    same "$(distance 2 3 --cost time "$file")" 11.12
    same "$(info '[.nodes, .directed]' --profile foot "$file")" "[5,false]"
    gm-convert "$file" -o xml.gmg
    for pbf in "$FILES"/osm-*.pbf; do gm-convert "$pbf" | cmp - xml.gmg; done
}

@test "OpenStreetMap: nodes in any order, and an editor's new and deleted ways" {
    road='<tag k="highway" v="road"/></way>'
    echo "<osm><way id='1'><nd ref='-1'/><nd ref='5'/>$road<way id='2' action='delete'><nd ref='5'/><nd ref='3'/>$road
        <node id='5' lat='0' lon='0'/><node id='3' lat='1' lon='1'/><node id='-1' lat='0.001' lon='0'/></osm>" >edit.osm
    same "$(edges edit.osm)" "5 -1 111.195"
}

@test "OpenStreetMap: who may use a way" {
    same "$(way car highway=footway) $(way bike highway=footway) $(way foot highway=footway)" "- - - - 80 80"
    same "$(way car highway=motorway) $(way bike highway=motorway) $(way foot highway=trunk motorroad=yes)" "4 - - - - -"
    same "$(way bike highway=footway bicycle=yes) $(way bike highway=footway access=yes)" "27 27 - -"
    same "$(way car highway=service access=private) $(way car highway=service access=no motorcar=yes)" "- - 27 27"
    same "$(way car highway=road 'vehicle=agricultural;forestry') $(way foot highway=road vehicle=no)" "- - 80 80"
    same "$(way car highway=construction) $(way car highway=service area=yes)" "- - - -"
}

@test "OpenStreetMap: directions and speeds" {
    same "$(way car highway=road junction=roundabout) $(way foot highway=road junction=roundabout)" "10 - 80 80"
    same "$(way car highway=road oneway=-1) $(way car highway=motorway oneway=no)" "- 10 4 4"
    same "$(way bike highway=road oneway=yes) $(way bike highway=road oneway=yes oneway:bicycle=no)" "27 - 27 27"
    same "$(way bike highway=road oneway=yes cycleway=opposite_lane) $(way car highway=road oneway=reversible)" "27 27 - -"
    same "$(way car highway=road maxspeed=20) $(way car highway=road 'maxspeed=20 mph')" "20 20 12 12"
    same "$(way car highway=road maxspeed=DE:zone30 maxspeed:backward=10) $(way car highway=road maxspeed=0)" "13 40 10 10"
}

@test "OpenStreetMap: faults" {
    head -c -9 "$FILES/osm-dense.osm.pbf" >cut.pbf
    fails 2 "is cut off" gm-convert cut.pbf
    head -n 11 "$FILES/osm-cut-at-border.osm" >cut.osm
    fails 2 "cut off" gm-convert cut.osm
    refuses "limit of 32 MiB" '\0\0\0\x11\n\tOSMHeader\x18\xff\xff\xff\xff\x07'
    refuses "no way in this file is open" '<osm/>'
    refuses "download is incomplete" '<osm><remark> runtime error: Query timed out </remark></osm>'
}

@test "XML: entities are neither expanded nor read from elsewhere, and nesting has a limit" {
    echo 'b' >other.txt
    refuses "declarations of its own" '<!DOCTYPE osm [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><osm>&b;</osm>'
    refuses "declarations of its own" '<!DOCTYPE graphml [<!ENTITY a SYSTEM "other.txt">]><graphml>&a;</graphml>'
    refuses "nothing is fetched" '<!DOCTYPE graphml SYSTEM "other.txt"><graphml>&a;</graphml>'
    refuses "nested more than 100 deep" "<osm>$(printf '<a>%.0s' {1..100})"
}

@test "GraphML: numbers as strings, defaults, parallel and two-way edges" {
    file=$FILES/graphml-string-numbers.graphml
    same "$(edges "$file")" "a b&é 11, c a 4, c b&é 3, b&é c 3"
    same "$(info '[.metric, .unit]' "$file")" '["great-circle","metres"]'
    same "$(total c --columns travel_time --weight people "$file")" $((5 * 10 + 2 * 9))
    gm-convert "$file" -o plain.gmg
    for encoding in UTF-16 windows-1252; do
        sed "s/utf-8/$encoding/" "$file" | iconv -f UTF-8 -t $encoding | gm-convert | cmp - plain.gmg
    done
}

@test "GraphML: a missing length is never a hop count" {
    file=$FILES/graphml-string-numbers.graphml
    fails 2 'no attribute "km"; they have "length"' gm-convert --columns source,target,km "$file"
    sed 's|<data key="d4">4</data>||' "$file" >gap.graphml
    fails 2 'gap.graphml:16: this edge has no "length"' gm-convert gap.graphml
    sed 's/"length"/"span"/; s/"travel_time"/"toll"/' "$file" >other.graphml
    says "every edge is taken to have length 1" other.graphml
}

@test "GeoJSON: --join connects a line that stops short of another" {
    file=$FILES/geojson-t-junction.geojson
    same "$(edges "$file") $(info .components --join 0.2 "$file")" "1 2 222.39, 3 4 110.973 2"
    same "$(edges --join 0.3 "$file")" "1 5 111.195, 2 5 111.195, 3 4 110.973, 3 5 0.222"
}

@test "GeoJSON: a ring closes on itself, and a sequence of features is read" {
    ring='{"type":"LineString","coordinates":[[1000,0],[1010,0],[1010,10],[1000,10],[1000,1]]}'
    same "$(echo "$ring" | distance 1 5) $(echo "$ring" | distance 1 5 --join 2)" "39 1"
    printf '%s\n' "$ring" '{"type":"Point","coordinates":[1,2]}' >two.json
    says "not lines: 1" two.json
    says "taken to be on a plane" two.json
}

@test "GeoJSON: faults" {
    refuses "longitude first" '{"type":"LineString","coordinates":[[37.7,-122.4],[37.8,-122.4]]}'
    refuses "input:2: feature 1 has a position" '{"features":[\n{"type":"LineString","coordinates":[[1]]}]}'
    refuses "nested more than 100 deep" "{\"features\":[$(printf '[%.0s' {1..101})"
    head -n 3 "$FILES/geojson-t-junction.geojson" >cut.geojson
    fails 2 "cut off" gm-convert cut.geojson
}
