# Usage: awk -v name=NAME -f inputs.awk
# Writes one of the four inputs as CSV. It has its own generator, Park and Miller's, so that every awk writes the same.
function draw(low, high) {
    state = state * 16807 % 2147483647
    return low + state % (high - low + 1)
}

# A grid with about a third of the streets between its rows missing. Lengths are whole numbers.
function streets(rows, columns, i) {
    print "from,to,length"
    for (i = 1; i <= rows * columns; i++) {
        if (i % columns) print i, i + 1, draw(5, 60)
        if (i > columns && (i % columns == 1 || draw(0, 2))) print i, i - columns, draw(5, 60)
    }
}

# A one-way ring with random chords, which is nothing like a map. Lengths are decimal.
function arcs(n, i) {
    print "from,to,length"
    for (i = 1; i <= n; i++) {
        print i, i % n + 1, draw(50, 600) / 10
        print i, (i + draw(1, n - 2)) % n + 1, draw(200, 990) / 10
    }
}

function points(n, i, x) {
    print "id,x,y"
    for (i = 1; i <= n; i++) {
        x = draw(0, 500)
        print i, x, draw(0, 500)
    }
}

# The costs obey no triangle inequality, so that relaxations are fractional. An empty cell has no path.
function table(customers, sites, i, j, line) {
    for (j = 1; j <= sites; j++) line = line ",s" j
    print line
    for (i = 1; i <= customers; i++) {
        line = i
        for (j = 1; j <= sites; j++) line = line "," (draw(0, 19) ? draw(1, 300) : "")
        print line
    }
}

BEGIN {
    OFS = ","
    state = 12345
    if (name == "streets") streets(15, 20)
    if (name == "arcs") arcs(150)
    if (name == "points") points(100)
    if (name == "table") table(100, 24)
}
