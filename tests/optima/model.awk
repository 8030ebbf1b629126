# Usage: awk -f model.awk DISTANCES FACTS
# Writes a query's textbook model in LP format, following gm-records(5). DISTANCES is from distances.awk, and FACTS is
# the query as remake.sh flattens it. In every model y_j is 1 where site j is open.
function term(factor, variable) {
    printf "%+.17g %s\n", factor, variable
}

function distance(i, node, pair) {
    pair = field["direction"] == "from-site" ? node SUBSEP customer[i] : customer[i] SUBSEP node
    return pair in trip && !("within" in field && trip[pair] > field["within"]) ? trip[pair] : NO_PATH
}

# What one unit of weight pays for a trip of d.
function price(d, shape) {
    if ("cutoff" in field && d > field["cutoff"]) d = field["cutoff"]
    if (!("utility" in field)) return d
    split(field["utility"], shape, ":")
    if (shape[1] == "cover") return d > shape[2] + 0
    if (shape[1] == "linear") return d > shape[2] + 0 ? 1 : d / shape[2]
    return d == NO_PATH ? 1 : 1 - exp(-d / shape[2])
}

function site_rows(j) {
    for (j = 1; j <= sites; j++) if (site[j] in fixed) print "y" j " = 1"
    for (j = 1; j <= sites; j++) term(1, "y" j)
    print "p" in field ? "= " field["p"] : ">= 1"
    print "Binaries"
    for (j = 1; j <= sites; j++) print "y" j
}

function of_site(key, j, otherwise) {
    return key in field ? field[key] : (key, site[j]) in by_site ? by_site[key, site[j]] : otherwise
}

# x_ij is 1 where site j serves customer i, and u_i where none does.
function total(i, j, unserved, serves, room) {
    unserved = price(NO_PATH)
    for (j = 1; j <= sites; j++) term(site[j] in fixed ? 0 : of_site("site_cost", j, 0), "y" j)
    for (i = 1; i <= customers; i++) {
        if (unserved < NO_PATH) term(weight[i] * unserved, "u" i)
        for (j = 1; j <= sites; j++) {
            serves[i, j] = price(distance(i, site[j])) < unserved
            if (serves[i, j]) term(weight[i] * price(distance(i, site[j])), "x" i "_" j)
        }
    }
    print "Subject To"
    for (i = 1; i <= customers; i++) {
        for (j = 1; j <= sites; j++) if (serves[i, j]) print "x" i "_" j " - y" j " <= 0"
        for (j = 1; j <= sites; j++) if (serves[i, j]) term(1, "x" i "_" j)
        term(unserved < NO_PATH, "u" i)
        print "= 1"
    }
    for (j = 1; j <= sites; j++) {
        if ((room = of_site("site_capacity", j, -1)) < 0) continue
        for (i = 1; i <= customers; i++) if (serves[i, j]) term(load[i], "x" i "_" j)
        term(-room, "y" j)
        print "<= 0"
        capacitated = 1
    }
    site_rows()
    for (i = 1; capacitated && i <= customers; i++) for (j = 1; j <= sites; j++) if (serves[i, j]) print "x" i "_" j
}

# u_i is 1 where customer i is not covered.
function fewest_sites(i, j, all) {
    for (j = 1; j <= sites; j++) term(1, "y" j)
    print "Subject To"
    for (i = 1; i <= customers; i++) {
        for (j = 1; j <= sites; j++) if (distance(i, site[j]) < NO_PATH) term(1, "y" j)
        print "+ u" i " >= 1"
    }
    for (i = 1; i <= customers; i++) {
        term(weight[i], "u" i)
        all += weight[i]
    }
    printf "<= %.17g\n", "cover_share" in field ? (1 - field["cover_share"]) * all : 0
    site_rows()
}

# The centre is t_j along edge j, or at a candidate, which counts as a loop of no length. Customer i comes by the edge's
# second end where s_i is 1, and is z_i beyond the radius r.
function radius(i, j, end, longest) {
    if (has_candidates) for (edges = 0; edges < sites; edges++) add_loop(edges + 1)
    sites = edges
    for (j = 1; j <= edges; j++) if (span[j] > longest) longest = span[j]
    term(field["alpha"] + 0, "r")
    for (i = 1; i <= customers; i++) term(weight[i] * ("beta" in field ? field["beta"] : 1), "z" i)
    print "Subject To"
    if ("radius" in field) print "r = " field["radius"]
    for (j = 1; j <= edges; j++) print "t" j " - " span[j] " y" j " <= 0"
    for (i = 1; i <= customers; i++) for (end = 0; end <= 1; end++) {
        for (j = 1; j <= edges; j++) {
            term(distance(i, ends[j, end]) + end * span[j], "y" j)
            term(end ? -1 : 1, "t" j)
        }
        # The two ways to a point of an edge differ by at most twice its length.
        term((end ? 2 : -2) * longest, "s" i)
        print "- r - z" i " <= " 2 * end * longest
    }
    site_rows()
    for (i = 1; i <= customers; i++) print "s" i
}

function add_loop(j) {
    ends[j, 0] = ends[j, 1] = site[j]
    span[j] = 0
}

function add_site(node) {
    if (!(node in is_site)) site[is_site[node] = ++sites] = node
}

BEGIN { NO_PATH = 1e30 }
$1 == "trip" { trip[$2, $3] = $4 + 0; if (!($3 in is_node)) node_at[is_node[$3] = ++nodes] = $3 }
$1 == "edge" { ends[++edges, 0] = $2; ends[edges, 1] = $3; span[edges] = $4 + 0 }
$1 == "customer" { customer[++customers] = $2; weight[customers] = $3; load[customers] = $4 }
$1 == "candidates" { add_site($2); has_candidates = 1 }
$1 == "fixed" { add_site($2); fixed[$2] = 1 }
$1 == "field" { field[$2] = $3 }
$1 == "by_site" { by_site[$2, $3] = $4 }

END {
    for (k = 1; !has_candidates && k <= nodes; k++) add_site(node_at[k])
    print "Minimize\ncost:"
    if (field["minimize"] == "sites") fewest_sites()
    else if ("alpha" in field || "radius" in field) radius()
    else total()
    print "End"
}
