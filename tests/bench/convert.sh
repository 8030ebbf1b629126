#!/usr/bin/env bash
# gm-convert: the size of its files, and its time and memory on large text and on OpenStreetMap's PBF.
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"

new_york_size() {
    local work="New York's .gmg, against its .gr.gz" text=$DATA/roads/USA-road-d.NY.gr.gz ours theirs
    [[ -f $text ]] || { skipped "$work" "needs DATA" && return; }
    ours=$(gm-convert "$text" | wc -c)
    theirs=$(wc -c <"$text")
    row "$work" "$(calc "100 * $ours / $theirs" %.0f)%" "≤ 70%" "$ours <= 0.7 * $theirs"
}

# convert_grid SIDE RUNS
convert_grid() {
    gm-gen grid "$1" "$1" | gm-convert --to edges >"$WORK/grid.txt"
    fastest "$2" gm-convert "$WORK/grid.txt"
    rm "$WORK/grid.txt" "$WORK/out"
}

grid_from_text() {
    convert_grid 1000 3
    local small=$ELAPSED
    convert_grid 3163 1
    row "convert a 10M-node grid from text: memory" "$PEAK_MB MB" "≤ 2 GB" "$PEAK_MB <= 2048"
    row "the same: time, against a grid a tenth the size" "$(calc "$ELAPSED" %.1f) s, $(calc "$ELAPSED / $small" %.1f)×" \
        "linear (≤ 15×)" "$ELAPSED <= 15 * $small"
}

# town OTHERS: prints the path of a PBF file with a 300 × 300 grid of streets, and OTHERS nodes that are on none.
town() {
    local path=$WORK/town-$1.osm.pbf
    [[ -f $path ]] || awk -v others="$1" -v side=300 'BEGIN {
        for (n = 0; n < side * side; n++) printf "n%d x%.7f y%.7f\n", n + 1, n % side / 1000, int(n / side) / 1000
        for (; n < side * side + others; n++) printf "n%d x%.7f y%.7f\n", n + 1, rand() * 0.3, rand() * 0.3
        for (w = 0; w < 2 * side; w++) {
            printf "w%d Thighway=residential N", w + 1
            for (i = 0; i < side; i++) printf "%sn%d", i ? "," : "", 1 + (w < side ? w * side + i : i * side + w - side)
            print ""
        }
    }' | osmium cat -F opl -f pbf,add_metadata=false >"$path"
    echo "$path"
}

# against_osmium NAME FILE
against_osmium() {
    local work="PBF, $1: time against osmium cat" theirs
    [[ -f $2 ]] || { skipped "$work" "needs DATA" && return; }
    fastest 5 osmium cat -f pbf "$2"
    theirs=$ELAPSED
    fastest 5 gm-convert "$2" --largest
    row "$work" "$(calc "$ELAPSED" %.3f) s, $(calc "$ELAPSED / $theirs" %.2f)×" "≤ 2×" "$ELAPSED <= 2 * $theirs"
}

pbf() {
    command -v osmium >/dev/null || { skipped "PBF" "needs osmium" && return; }
    against_osmium Monaco "$DATA/osm/monaco.osm.pbf"
    against_osmium Andorra "$DATA/osm/andorra.osm.pbf"
    measure gm-convert "$(town 0)"
    local streets_only=$PEAK_MB
    against_osmium "streets and 5M other nodes" "$(town 5000000)"
    row "the same: memory, against the streets alone" "$PEAK_MB MB, $streets_only MB" "≤ 1.25×" \
        "$PEAK_MB <= 1.25 * $streets_only"
}

parts new_york_size grid_from_text pbf
