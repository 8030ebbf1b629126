#!/usr/bin/env bats
# Files that releases wrote: a graph NAME.gmg, its answers NAME.jsonl, and gm-show's CSV of those. Never write them again.
# version-1 is from release 0.1.
load common

declare -gA CHECKSUMS=(
    [version-1/network]=ad4abb68e55812b4 [version-1/directed]=08fdfefc42a1bc2e
    [version-1/points]=edaf9826eff4edf7 [version-1/costs]=340f392307875431
    [version-1/town]=172debb5bc39585c [version-1/tree]=a63b0c85da18d09a
    [release-0.2/models]=ad4abb68e55812b4 [release-0.2/streets]=c537c9e17e6f852a
    [release-0.2/town]=10c8f88adfcaaae0 [release-0.2/lines]=1924a7bd48f054c0
    [release-0.3/models]=ad4abb68e55812b4 [release-0.3/town]=f411990c37dd730b
    [release-0.3/scaled]=ca775639e8bfa559 [release-0.3/feet]=0348237890451e77
)

# holds NAME GRAPH: on that graph, the released records keep their problem, cost and CSV.
holds() {
    local file=$ROOT/tests/data/$1
    same "$(gm-convert --check --info "$2" | jq -r .checksum)" "${CHECKSUMS[$1]}"
    gm-exact "$2" "$file.jsonl" >again
    same "$(jq -c '[.problem, .optimal, (.cost - .earlier[-1].cost | fabs) <= 1e-9 * .cost]' again)" \
        "$(jq -c '[.problem, true, true]' "$file.jsonl")"
    gm-ratio --max 1.000000001 "$file.jsonl" >/dev/null
    gm-show "$2" "$file.jsonl" >/dev/null
    gm-show --to csv "$2" "$file.jsonl" | diff - "$file.csv"
    gm-show --to csv --sites "$2" "$file.jsonl" | diff - "$file-sites.csv"
}

@test "released graph files keep their checksum, and their records their problem, cost and CSV" {
    for name in "${!CHECKSUMS[@]}"; do holds "$name" "$ROOT/tests/data/$name.gmg"; done
}

@test "so they do with an index added, or taken away" {
    for pair in version-1/network:--index version-1/directed:--index \
        release-0.2/{models,streets,town}:--no-index release-0.3/town:--no-index; do
        gm-convert "${pair#*:}" "$ROOT/tests/data/${pair%:*}.gmg" >copy.gmg
        same "$(gm-convert --info copy.gmg | jq '.index == true')" "$([[ $pair == *:--index ]] && echo true || echo false)"
        holds "${pair%:*}" copy.gmg
    done
}

@test "the index, streets and notes survive --largest, --index and --attach" {
    local file=$ROOT/tests/data/release-0.2/streets.gmg
    gm-convert --largest "$file" >largest.gmg
    gm-convert --index "$file" >indexed.gmg
    printf 'id,lon,lat\nhome,0.0025,0.0001\n' | gm-query --attach attached.gmg "$file" >/dev/null
    for copy in largest indexed attached; do
        same "$(gm-convert --check --info $copy.gmg | jq -c '[.index, .streets, .credit]')" \
            '[true,true,"© OpenStreetMap contributors"]'
    done
}

@test "released graphs keep their notes and scale, also when they are written again" {
    while read -r name expected; do
        gm-convert --no-index "$ROOT/tests/data/$name.gmg" >copy.gmg
        for file in "$ROOT/tests/data/$name.gmg" copy.gmg; do has "$(gm-convert --info "$file")" "$expected"; done
    done <<'END'
release-0.2/lines "crs":"EPSG:25832"
release-0.2/lines "numbered":"vertices"
release-0.3/town "times":"Times are for driving at typical speeds
release-0.3/scaled "scale":0.93599
release-0.3/feet "unit_metres":"0.3048
END
}

@test "a released graph still tells its attached rows from its roads" {
    local file=$ROOT/tests/data/release-0.3/town.gmg
    same "$(gm-exact "$file" -e '{"customers":["Block 2"]}' | jq -r '.sites[0]')" "Block 2"
    same "$(gm-exact "$file" -e '{"customers":["Block 2"],"sites_on":"roads"}' | jq '.sites[0] != "Block 2"')" true
}

@test "some released record has each query field" {
    sed -n 's/^ *\[FIELD_[A-Z_]*\] *=//; T; /{/!N; s/^[^"]*"\([a-z_]*\)".*/\1/p' "$ROOT/libcommon/model/fields.c" | sort >fields
    same "$(wc -l <fields)" "$(grep -c '^    FIELD_[A-Z_]*,$' "$ROOT/libcommon/model/fields.h")"
    for name in "${!CHECKSUMS[@]}"; do jq -r 'keys[]' "$ROOT/tests/data/$name.jsonl"; done | sort -u >held
    empty "$(comm -23 fields held)"
}

@test "some released graph has each section that gmg(5) describes" {
    for name in "${!CHECKSUMS[@]}"; do
        gzip -dc <"$ROOT/tests/data/$name.gmg" >plain
        count=$(od -A n --endian=little -t u4 -j 84 -N 4 plain)
        od -A n --endian=little -t u2 -w8 -v -j 88 -N $((8 * count)) plain | awk '{ print $1 }'
    done >held
    same "$(sort -nu held)" "$(sed -n 's/^\.B \([0-9]*\), .*/\1/p' "$ROOT/man/gmg.5" | sort -n)"
}
