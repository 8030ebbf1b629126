#!/usr/bin/env bats
# Speeds, detours, and the note on how times were made.
load common
load convert.bash

# km KEY=VALUE...: writes km.osm, a way of 1 km with these tags.
km() {
    local tag
    {
        echo '<osm><node id="1" lat="0" lon="0"/><node id="2" lat="0.0089932" lon="0"/><way><nd ref="1"/><nd ref="2"/>'
        for tag; do echo "<tag k='${tag%%=*}' v='${tag#*=}'/>"; done
        echo '</way></osm>'
    } >km.osm
}

# seconds ARGUMENT...: the edges' times, rounded, or "closed".
seconds() {
    { gm-convert --cost time --to edges "$@" 2>/dev/null || true; } |
        awk '{ printf "%s%.0f", (NR > 1 ? " " : ""), $3 } END { if (!NR) print "closed" }'
}

# typical KEY=VALUE...: the seconds for 1 km by car, by bike and on foot.
typical() {
    local profile
    km "$@"
    for profile in car bike foot; do seconds --speeds typical --profile $profile km.osm && echo; done | xargs
}

# layer PROPERTIES...: writes lines.geojson, with a line of 1 km for each.
layer() {
    local at=0 properties
    for properties; do
        echo "{\"type\":\"Feature\",\"properties\":{$properties},\"geometry\":{\"type\":\"LineString\",
            \"coordinates\":[[$((++at)),0],[$at,0.0089932]]}}"
    done >lines.geojson
}

@test "cars at the limit say so, unless that was asked for" {
    km highway=residential maxspeed=50
    says "--speeds typical" --cost time km.osm
    has "$(info .times --cost time km.osm)" "driving at the speed limit"
    empty "$(gm-convert --cost time --speeds limit km.osm 2>&1 >limit.gmg)"
    cmp limit.gmg said.gmg
    empty "$(gm-convert km.osm 2>&1 >metres.gmg)$(gm-convert --cost time --profile foot km.osm 2>&1 >foot.gmg)"
    same "$(info .times km.osm)" null
}

@test "typical speeds, rough ground and mountain paths" {
    same "$(typical highway=residential maxspeed=50)" "90 240 720"
    same "$(typical highway=residential)" "144 240 720"
    same "$(typical highway=primary surface=gravel)" "90 600 960"
    same "$(typical highway=primary maxspeed=100 surface=gravel smoothness=very_bad)" "180 600 960"
    same "$(typical highway=path sac_scale=hiking)" "closed 277 720"
    same "$(typical highway=path sac_scale=mountain_hiking)" "closed closed 1800"
    same "$(typical highway=path sac_scale=alpine_hiking)" "closed closed closed"
    same "$(typical highway=path sac_scale=alpine_hiking foot=yes)" "closed closed 1800"
    same "$(typical route=ferry duration=10)" "600 600 600"
}

@test "the stem of a T and a signal delay, in XML, in PBF and from a pipe" {
    local road='<tag k="highway" v="tertiary"/></way>'
    echo "<osm version='0.6'><node id='1' lat='0' lon='-0.0089932'/><node id='2' lat='0' lon='0'/>
        <node id='3' lat='0' lon='0.0089932'><tag k='highway' v='traffic_signals'/></node>
        <node id='4' lat='0' lon='0.0179864'/><node id='5' lat='0.00089932' lon='0'/><node id='6' lat='0.0089932' lon='0'/>
        <way id='1'><nd ref='1'/><nd ref='2'/><nd ref='3'/><nd ref='4'/>$road
        <way id='2'><nd ref='6'/><nd ref='5'/><nd ref='2'/>$road</osm>" >t.osm
    local typical=(--cost time --speeds typical)
    same "$(edges "${typical[@]}" t.osm)" "1 2 90.011, 2 3 91.011, 2 5 9.375, 3 4 91, 5 6 84.375"
    same "$(seconds --speeds typical --profile foot t.osm)" "720 721 72 721 648"
    same "$(seconds --speeds typical --speed-factor 0.5 t.osm)" "180 182 19 182 169"
    gm-convert "${typical[@]}" t.osm >t.gmg
    gm-convert "${typical[@]}" < <(cat t.osm) | cmp - t.gmg
    command -v osmium >/dev/null || skip "needs osmium"
    osmium cat -f pbf t.osm | gm-convert "${typical[@]}" | cmp - t.gmg
}

@test "a file of speeds for OpenStreetMap, however it is written" {
    km highway=primary maxspeed=50
    local text
    for text in 'primary,90' 'class,kmh\nprimary,90\ntrack,5' 'class;speed\r\nprimary;90,0\r\n' 'primary 90' \
        'highway,mph\nprimary,55.92' 'primary,55.92 mph\ntrack,3 mph' 'class,speed\nprimary,90 km/h' \
        'class,note,kmh\nprimary,main road,90' 'kmh,class\n90,primary' ',class,kmh\n,primary,90'; do
        printf '%b\n' "$text" >speeds.csv
        same "$text $(seconds --speeds speeds.csv km.osm)" "$text 40"
    done
    echo primary,0 >closed.csv
    fails 2 "no way in this file is open" gm-convert --speeds closed.csv km.osm
    echo primery,90 >typo.csv
    says 'has the class "primery"' --cost time --speeds typo.csv km.osm
    says 'does not list "primary"' --cost time --speeds typo.csv km.osm
    same "$(seconds --speeds typo.csv km.osm)" 72
    says "only closes roads" --speeds speeds.csv km.osm
}

@test "bad speeds are refused" {
    km highway=primary
    local text part
    while IFS='|' read -r text part; do
        printf '%b' "$text" >speeds.csv
        fails 2 "$part" gm-convert --cost time --speeds speeds.csv km.osm
    done <<'END'
class,kmh\nprimary,50\ntrack,-5\n|speeds.csv:3:
primary,-5\n|negative
class,kmh\nprimary,50\ntrack,fast\n|speeds.csv:3:
class,kmh\nprimary,50\ntrack,\n|speeds.csv:3:
primary,50\nprimary,60\n|had another speed
primary,1e-80\n|must be from
class,car,bike\nprimary,50,15\n|two columns
class,kmh\n|no classes
|no classes
END
    fails 2 "limit, typical or a file" gm-convert --cost time --speeds typcal km.osm
    fails 2 "--speed-factor takes a number" gm-convert --cost time --speed-factor 0 km.osm
    fails 2 "--speed-factor needs times" gm-convert --speed-factor 2 km.osm
    fails 2 "--kmh takes a number" gm-convert --cost time --profile foot --kmh -4 km.osm
    fails 2 "--kmh goes with --cost time" gm-convert --profile foot --kmh 4 km.osm
    fails 2 "--kmh is for --profile bike or foot" gm-convert --cost time --kmh 40 km.osm
    fails 2 "--detour does not apply" gm-convert --detour 1.3 km.osm
}

@test "one speed for walkers and bikes, and a factor for all" {
    km highway=residential surface=sand
    same "$(seconds --profile foot --kmh 4 km.osm) $(seconds --profile bike --kmh 20 km.osm)" "900 180"
    same "$(seconds --profile foot --kmh 4 --speeds typical km.osm)" 1800
    gm-convert --cost time --profile foot --kmh 4 km.osm | gm-convert --speed-factor 2 >quick.gmg
    same "$(edges quick.gmg)" "1 2 450"
    same "$(info .times quick.gmg)" \
        "Times are for walking at 4 km/h, with no delay at junctions or in traffic; all speeds are multiplied by 2."
}

@test "a line goes at its own speed, or its class's, or the common one" {
    printf 'class,kmh\nprimary,60\nfootway,0\n' >speeds.csv
    layer '"fclass":"primary","maxspeed":100' '"fclass":"primary","maxspeed":0' '"fclass":"footway","maxspeed":5' '"fclass":"track"'
    same "$(seconds --speeds speeds.csv --kmh 10 lines.geojson)" "60 60 360"
    same "$(seconds --speeds speeds.csv --kmh 10 --speed maxspeed lines.geojson)" "36 60 360"
    same "$(seconds --kmh 10 --speed maxspeed lines.geojson)" "36 360 720 360"
    same "$(info .nodes --speeds speeds.csv lines.geojson)" 6
    fails 2 'does not list the class "track"' gm-convert --cost time --speeds speeds.csv lines.geojson
    fails 2 'no line has the property "maxsped"' gm-convert --cost time --kmh 10 --speed maxsped lines.geojson
    fails 2 "for OpenStreetMap's own files" gm-convert --cost time --speeds typical lines.geojson
    fails 2 "only to points" gm-convert --detour 1.3 lines.geojson
    printf 'wkt,kind\n"LINESTRING (0 0,0 0.0089932)",primary\n' >lines.csv
    fails 2 "--class names" gm-convert --from lines --cost time --speeds speeds.csv lines.csv
    same "$(seconds --from lines --speeds speeds.csv --class kind lines.csv)" 60
    printf 'kind,kmh\nprimary,30\n' >speeds.csv
    same "$(seconds --from lines --speeds speeds.csv lines.csv)" 120
}

@test "a heading may say miles an hour" {
    layer '"SPEED_MPH":30,"speed_kmph":30' '"SPEED_MPH":"30 km/h","speed_kmph":"30 mph"'
    same "$(seconds --speed SPEED_MPH lines.geojson), $(seconds --speed speed_kmph lines.geojson)" "75 120, 120 75"
    says "miles an hour" --cost time --speed speed_mph lines.geojson
    printf 'wkt,Limit (mph)\n"LINESTRING (0 0,0 0.0089932)",30\n' >lines.csv
    same "$(seconds --from lines --speed 'Limit (mph)' lines.csv)" 75
}

@test "points with a detour and a speed" {
    printf 'name,lat,lon\na,0,0\nb,0.0089932,0\n' >points.csv
    same "$(distance a b --detour 1.3 --round nearest points.csv)" 1300
    same "$(distance a b --detour 1.3 --cost time --kmh 60 --speed-factor 2 --round nearest points.csv)" 39
    same "$(info '[.unit, .scale, .times]' --detour 1.3 points.csv)" \
        '["metres",1.3,"Distances are estimated as 1.3 times the straight line."]'
    same "$(info .checksum --detour 1 points.csv)" "$(info .checksum points.csv)"
    [[ $(info .checksum --detour 1.3 points.csv) != "$(info .checksum --detour 1.4 points.csv)" ]]
    echo '{"type":"Feature","properties":{},"geometry":{"type":"Point","coordinates":[1,2]}}' >point.geojson
    same "$(info '[.space, .unit, .scale]' --cost time --kmh 36 point.geojson)" '["points","seconds",0.1]'
    fails 2 "--detour takes a number from 1" gm-convert --detour 0.9 points.csv
    fails 2 "needs --kmh" gm-convert --cost time points.csv
    printf 'name,x,y\na,0,0\nb,3000,4000\n' >plane.csv
    says "takes the coordinates for metres" --cost time --kmh 60 plane.csv
}

@test "a scale survives converting and attaching, and snapping stays in metres" {
    printf 'name,lat,lon\na,0,0\nb,0.0089932,0\n' | gm-convert --cost time --kmh 60 --round nearest >timed.gmg
    gm-convert timed.gmg | cmp - timed.gmg
    gm-convert --check timed.gmg
    printf 'name,lat,lon\nhome,-0.00089932,0\n' >home.csv
    fails 0 "snap distance is 100 m" gm-query timed.gmg home.csv
    same "$(gm-query --attach copy.gmg timed.gmg home.csv | gm-matrix copy.gmg | xargs)" \
        "customer,site,cost home,a,6 home,b,66 home,home,0"
    same "$(info .times copy.gmg)" "Times are estimated from the straight line at 60 km/h."
    # Releases refuse a flag above 32.
    (($(gzip -dc <timed.gmg | od -A n -t u1 -j 20 -N 1) & 64))
}
