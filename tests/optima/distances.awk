# Usage: awk -F , -v name=NAME -f distances.awk NAME.csv
# Prints "trip FROM TO DISTANCE" for each pair with a path, and "edge A B LENGTH" for each edge of an undirected network.
function trip(from, to, distance) {
    printf "trip %s %s %.17g\n", from, to, distance
}

function add_arc(from, to, cost) {
    tail[++arcs] = from + 0
    head[arcs] = to + 0
    cost_of[arcs] = cost + 0
    if (from > nodes) nodes = from + 0
}

function bellman_ford(source, d, changed, a, v) {
    for (v = 1; v <= nodes; v++) d[v] = v == source ? 0 : 1e30
    for (changed = 1; changed;) {
        changed = 0
        for (a = 1; a <= arcs; a++) {
            if (d[tail[a]] + cost_of[a] >= d[head[a]]) continue
            d[head[a]] = d[tail[a]] + cost_of[a]
            changed = 1
        }
    }
    for (v = 1; v <= nodes; v++) if (d[v] < 1e30) trip(source, v, d[v])
}

NR == 1 { split($0, heading); next }
name == "table" { for (j = 2; j <= NF; j++) if ($j != "") trip($1, heading[j], $j) }
name == "points" { x[$1] = $2; y[$1] = $3; points++ }
name == "streets" || name == "arcs" { add_arc($1, $2, $3) }
name == "streets" { add_arc($2, $1, $3); print "edge", $1, $2, $3 }

END {
    for (i = 1; i <= nodes; i++) bellman_ford(i)
    for (i = 1; i <= points; i++) for (j = 1; j <= points; j++) trip(i, j, sqrt((x[i] - x[j]) ^ 2 + (y[i] - y[j]) ^ 2))
}
