#include "tools/common/option_table.h"

#include "libcommon/base/threads.h"

#include <math.h>

/* A member of the wrong type for its kind does not compile. */
/* NOLINTNEXTLINE(bugprone-macro-parentheses): a type cannot be in parentheses here */
#define AT(member, type) .offset = _Generic(((Options *)0)->member, type : offsetof(Options, member))
#define FLAG(member) .kind = OPTION_FLAG, AT(member, bool)
#define TEXT(member) .kind = OPTION_TEXT, AT(member, const char *)
#define CHOICE(member, ...) \
    .kind = OPTION_CHOICE, AT(member, const char *), .choices = ((const char *const[]){__VA_ARGS__, NULL})
#define LIST(member) .kind = OPTION_LIST, AT(member, Words)
#define COUNT(member) .kind = OPTION_COUNT, AT(member, uint32_t), .least = 1, .most = UINT32_MAX
#define SEED(member) .kind = OPTION_SEED, AT(member, uint64_t)
#define AMOUNT(member, low, high) .kind = OPTION_AMOUNT, AT(member, double), .least = (low), .most = (high)
#define SIZE(member) .kind = OPTION_SIZE, AT(member, uint64_t)
#define QUERY_FIELD .kind = OPTION_FIELD
#define RANGE(member) .kind = OPTION_RANGE, AT(member, Range)

const char EVERYONE[] = "{\"customers\":\"all\"}";

const OptionRow OPTION_TABLE[] = {
    {"method", 'a', "METHOD", "how to solve", TEXT(method)},
    {"p", 'p', "P", "how many sites", COUNT(p), .ceiling = MOST_NODES},
    {"add", 0, "N", "how many sites besides the fixed ones", AMOUNT(query.add, 0, MOST_NODES)},
    {"minimize", 0, "WHAT", "the total distance, the worst trip or the number of sites", QUERY_FIELD,
     .by_default = "total"},
    {"within", 0, "DISTANCE", "serve nobody from farther than this, as in 8min or 2.5km", QUERY_FIELD},
    {"cover-share", 0, "SHARE", "with --minimize sites, how much of the weight must be within", QUERY_FIELD},
    {"site-cost", 0, "COST", "what each new site adds to the total of weight times distance", QUERY_FIELD},
    {"budget", 0, "COST", "the most that the new sites may cost together, which is then no part of the total",
     QUERY_FIELD},
    {"rate", 0, "COST/UNIT", "what one weight costs to travel, as in 0.35/km, so that the total is money", QUERY_FIELD},
    {"currency", 0, "TEXT", "what reports call that money", QUERY_FIELD},
    {"trip-cost", 0, "SHAPE", "make long trips count for more: power:K, exp:S or beyond:R", QUERY_FIELD},
    {"capacity", 0, "LOAD", "the most that a site may serve", QUERY_FIELD},
    {"min-load", 0, "LOAD", "the least that an open site must serve", QUERY_FIELD},
    {"split", 0, NULL, "let sites share a customer", QUERY_FIELD, .implied = "true"},
    {"cover", 0, "DISTANCE", "bring the most weight within this distance", QUERY_FIELD},
    {"utility", 0, "SHAPE", "keep the most weight, which is lost with distance: cover:R, linear:R or exp:S",
     QUERY_FIELD},
    {"backup", 0, "WORTH", "with --cover, what a second site in reach is worth, if the first is worth 1", QUERY_FIELD},
    {"busy", 0, "SHARE", "with --cover, how much of the time each site is busy", QUERY_FIELD},
    {"market", 0, "RULE", "how customers divide between us and the rivals: nearest, power:K or exp:S", QUERY_FIELD},
    {"attraction", 0, "X", "how strongly each of our sites draws, where a rival draws 1", QUERY_FIELD},
    {"cutoff", 0, "DISTANCE", "count any longer trip, or no path, as this distance", QUERY_FIELD},
    {"from-site", 0, NULL, "trips go from the site to the customer", QUERY_FIELD, .implied = "from-site"},
    {"sites-on", 0, "WHERE", "open sites only where one can live, or on any road", QUERY_FIELD},
    {"override", 0, NULL, "these flags and --all replace what a record says", FLAG(query.override)},
    {"record", 'e', "RECORD", "solve this record; may be repeated", LIST(records)},
    {"all", 0, NULL, "solve with every node a customer", LIST(records), .implied = EVERYONE},
    {"warm", 0, NULL, "start from the record's own sites", FLAG(warm)},
    {"gap", 0, "G", "stop at this proven relative gap, such as 0.01 or 1%", AMOUNT(gap, 0, INFINITY), .is_share = true,
     .by_default = "0"},
    {"min-p", 0, "P", "the fewest sites to answer for", COUNT(min_p), .ceiling = MOST_NODES},
    {"max-p", 0, "P", "the most sites to answer for", COUNT(max_p), .ceiling = MOST_NODES},
    {"fractional", 0, NULL, "also write the tour's fractional stops", FLAG(fractional)},
    {"threads", 'j', "N", "threads to use", COUNT(threads), .ceiling = MOST_THREADS,
     .default_rule = "one for each available core"},
    {"time-limit", 0, "SECONDS", "for each record; the best answer so far is written", AMOUNT(time_limit, 0, INFINITY)},
    {"memory", 0, "SIZE", "working memory, as in 500M or 4G", SIZE(memory), .default_rule = "half of what is allowed"},
    {"seed", 0, "S", "seed for random choices", SEED(seed), .by_default = "1"},
    {"verbose", 'v', NULL, "report each record's work on standard error", FLAG(verbose)},

    {"from", 0, "FORMAT", "the input's format", TEXT(from), .default_rule = "detect it"},
    {"to", 0, "FORMAT", "the output's format", TEXT(to)},
    {"output", 'o', "FILE", "write here, replacing the file only on success", TEXT(output)},
    {"directed", 0, NULL, "edges run one way", FLAG(read.directed)},
    {"oneway", 0, "COLUMN", "the column that says which way each edge runs", TEXT(read.oneway)},
    {"columns", 0, "A,B,...", "which columns to read, by name or by number from 1", TEXT(read.columns)},
    {"weight", 0, "COLUMN", "the column of demand weights", TEXT(read.weight)},
    {"coords", 0, "FILE", "coordinates for the nodes; may be repeated", LIST(read.coords)},
    {"site-coords", 0, "FILE", "the same for a cost table's sites, if they are numbered like its customers",
     LIST(read.site_coords)},
    {"transpose", 0, NULL, "a cost table's sites and customers change places", FLAG(read.transpose)},
    {"ignore", 0, "NAME", "leave this row or column out of a cost table; may be repeated", LIST(read.ignore)},
    {"no-route", 0, "VALUE", "a cost that means no route, as in -1; may be repeated", LIST(read.no_route)},
    {"largest", 0, NULL, "keep only the largest (strongly) connected component", FLAG(largest)},
    {"index", 0, NULL, "store a hierarchy, which makes queries on a large map far faster", FLAG(index)},
    {"no-index", 0, NULL, "leave out the hierarchy of a graph file that has one", FLAG(no_index)},
    {"round", 0, "RULE", "round distances", CHOICE(read.round, "none", "floor", "nearest", "ceil")},
    {"layer", 0, "NAME", "the layer or sheet to read; in gm-show, the layer to write", TEXT(read.layer)},
    {"crs", 0, "CRS", "the coordinates' system where the file states none, as in EPSG:25832", TEXT(read.crs)},
    {"speed", 0, "COLUMN", "with --cost time, the lines' speed in km/h or mph, or one number for all",
     TEXT(read.speed)},
    {"speeds", 0, "limit|typical|FILE", "speeds on roads: at the limit, as people drive, or km/h by class of road",
     TEXT(read.speeds), .default_rule = "limit"},
    {"class", 0, "COLUMN", "with --speeds, the lines' class of road", TEXT(read.road_class)},
    {"speed-factor", 0, "F", "multiply all speeds by this", AMOUNT(read.speed_factor, 0.001, 1000)},
    {"kmh", 0, "N", "one speed for walkers, bikes, points, or lines without their own", AMOUNT(read.kmh, 0.001, 10000)},
    {"detour", 0, "F", "between points, roads are this many times the straight line", AMOUNT(read.detour, 1, 1000)},
    {"join", 0, "METRES", "connect lines that pass this close to each other", AMOUNT(read.join, 0, INFINITY)},
    {"profile", 0, "WHO", "whose OpenStreetMap ways", CHOICE(read.profile, "car", "bike", "foot"), .by_default = "car"},
    {"cost", 0, "WHAT", "what a road costs", CHOICE(read.cost, "length", "time"), .by_default = "length"},
    {"info", 0, NULL, "describe a graph in one JSON line", FLAG(info)},
    {"check", 0, NULL, "verify every block of a graph", FLAG(check)},

    {"lengths", 0, "LOW:HIGH", "edge lengths", RANGE(lengths), .by_default = "1:1000"},
    {"count", 'n', "COUNT", "how many records", COUNT(count)},
    {"customers", 'm', "CUSTOMERS", "how many customers in each", COUNT(customers)},
    {"near", 0, "K", "draw them from the K nodes nearest a random node", COUNT(near)},
    {"hops", 0, "K", "the same, by edge count", COUNT(hops)},
    {"weights", 0, "LOW:HIGH", "give them random weights", RANGE(weights)},
    {"plain", 0, NULL, "write plain records, not JSON", FLAG(plain)},

    {"json", 0, NULL, "a JSON line for each method", FLAG(json)},
    {"each", 0, NULL, "a JSON line for each answer", FLAG(each)},
    {"max", 0, "RATIO", "exit 1 if any ratio is above this", AMOUNT(max_ratio, 0, INFINITY)},
    {"baseline", 0, "METHOD", "measure (cost - best) / (this method's cost - best)", TEXT(baseline)},
    {"svg", 0, "FILE", "also draw quality against time", TEXT(svg)},

    {"close", 0, NULL, "the plan without each of its sites in turn", FLAG(close)},
    {"phases", 0, NULL, "the plan's new sites opened one at a time, the most useful first", FLAG(phases)},
    {"avoid", 0, "DISTANCE", "for each new site, the query with nothing allowed this near it", TEXT(avoid)},
    {"set", 0, "FLAG=V,V...", "every combination of query flags' values; may be repeated", LIST(settings)},
    {"noise", 0, "SHARE", "20 copies, or -n, with each weight varied at random by about this", TEXT(noise)},

    {"id", 0, "COLUMN", "the column or attribute that names each row or node", TEXT(read.id)},
    {"group", 0, "COLUMN", "write one record for each value of this column", TEXT(group)},
    {"candidates", 0, "FILE", "the only places that may be opened", TEXT(candidates)},
    {"fixed", 0, "FILE", "sites that are already open", TEXT(fixed)},
    {"exclude", 0, "FILE", "places that may not be opened", TEXT(exclude)},
    {"plan", 0, "FILE", "your own new sites, for gm-solve -a given", TEXT(plan)},
    {"rivals", 0, "FILE", "competitors' sites, for --market", TEXT(rivals)},
    {"role", 0, "COLUMN", "marks each of --candidates as required, candidate, rival or excluded", TEXT(role)},
    {"keep", 0, "COLUMN,...", "carry these columns, or all, and with geometry the polygons, to gm-show", TEXT(keep)},
    {"load", 0, "COLUMN", "what each customer takes of a capacity", TEXT(load), .default_rule = "its weight"},
    {"attach", 0, "FILE", "write a copy of the graph in which each row is a node, and a query for it", TEXT(attach)},
    {"access", 0, "free|KMH", "with --attach, what the way from a row to its road costs", TEXT(access),
     .default_rule = "what that road does"},
    {"max-snap", 0, "DISTANCE", "how far a point may lie from its node or road", AMOUNT(max_snap, 0, INFINITY)},
    {"skip-bad", 0, NULL, "leave out rows that cannot be placed, and list them", FLAG(skip_bad)},
    {"sites", 0, NULL, "describe the sites, not the customers", FLAG(sites)},
    {"wide", 0, NULL, "more CSV columns: labels, coordinates, other sites, kept columns", FLAG(wide)},
    {"title", 0, "TEXT", "a heading for the summary or the picture", TEXT(title)},
    {"compare", 0, NULL, "a row for each answer, against the first", FLAG(compare)},
    {"by", 0, "COLUMN", "break the trips down by a column that gm-query kept", TEXT(by)},
    {"bands", 0, "D,D...", "break the trips down by length, as in 10min,20min", TEXT(bands)},

    {"nearest", 0, "K", "only each customer's K nearest sites", COUNT(nearest)},

    {"help", 'h', NULL, "show this help", .kind = OPTION_HELP},
    {"version", 0, NULL, "show the version", .kind = OPTION_VERSION},
};
const size_t OPTION_ROWS = COUNT_OF(OPTION_TABLE);

bool program_offers(const Program *program, const OptionRow *row) {
    return row->kind == OPTION_HELP || row->kind == OPTION_VERSION ||
           name_among(name_from(row->name), program->options) ||
           (row->kind == OPTION_FIELD && name_among(name_from("fields"), program->options));
}

FieldId field_of_option(const OptionRow *row) {
    for (FieldId field = 0; field < FIELDS; field++)
        if (FIELD_TABLE[field].flags && name_among(name_from(row->name), FIELD_TABLE[field].flags)) return field;
    die("--%s stands for no field", row->name);
}

const char *const *field_choices(FieldId field) {
    const FieldRow *row = &FIELD_TABLE[field];
    return row->type == VALUE_CHOICE ? row->words + !*row->words[0] : NULL;
}

/* These are the options of version 0.1.0, and the lists never grow: a later option must be spelt in full, so that it
 * cannot make an abbreviation in someone's script ambiguous. */
const char *abbreviable_options(const Program *program) {
    static const char *const lists[][2] = {
        {"gm-convert", "from to output directed columns weight coords largest round join profile cost info check "
                       "threads help version"},
        {"gm-exact", "method warm gap record all threads time-limit memory seed verbose help version"},
        {"gm-gen", "lengths count customers near hops weights plain seed output threads help version"},
        {"gm-query", "id weight group columns candidates fixed max-snap help version"},
        {"gm-ratio", "json each max baseline svg help version"},
        {"gm-show", "to sites help version"},
        {"gm-solve", "method warm record all threads time-limit memory seed verbose help version"},
        {"gm-tour", "min-p max-p fractional record all threads time-limit memory seed verbose help version"},
    };
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        if (strcmp(lists[i][0], program->name) == 0) return lists[i][1];
    return "";
}
