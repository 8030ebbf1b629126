#include "tools/gen/generate.h"

#include "formats/io/number.h"
#include "formats/records/json.h"
#include "formats/records/record.h"
#include "libcommon/search/breadth_first.h"
#include "libcommon/search/walk.h"

#include <assert.h>

/* How often to try another centre when one lies in too small a component. */
enum { MOST_CENTRES = 1000 };

typedef struct {
    const Options *options;
    const Space *space;
    Random random;
    NodeSet *pool; /* what customers are drawn from */
    Walk walk;
    Customers drawn;
} QueryGenerator;

static void gather_by_length(QueryGenerator *generator, Node centre, uint64_t count) {
    walk_start(&generator->walk, centre, FORWARD);
    Visit visit;
    while (generator->pool->count < count && walk_next(&generator->walk, &visit))
        node_set_add(generator->pool, visit.node);
}

static void gather_neighbourhood(QueryGenerator *generator) {
    const Options *options = generator->options;
    for (int tries = 0; tries < MOST_CENTRES; tries++) {
        node_set_clear(generator->pool);
        const Node centre = (Node)random_below(&generator->random, generator->space->traits.node_count);
        if (options->near) gather_by_length(generator, centre, options->near);
        if (options->hops) breadth_first_nearest(generator->space, centre, options->hops, generator->pool);
        if (generator->pool->count >= options->customers) return;
    }
    die("found no part of the graph with %u connected nodes", options->customers);
}

/* A partial Fisher-Yates shuffle of the pool's list. The set's positions go stale, but are not used before it is
 * cleared. */
static void draw_customers(QueryGenerator *generator) {
    assert(generator->drawn.count <= generator->pool->count);
    Node *const nodes = generator->pool->nodes;
    const Range weights = generator->options->weights;
    for (uint32_t i = 0; i < generator->drawn.count; i++) {
        const uint64_t pick = i + random_below(&generator->random, generator->pool->count - i);
        generator->drawn.nodes[i] = nodes[pick];
        nodes[pick] = nodes[i];
        nodes[i] = generator->drawn.nodes[i];
        generator->drawn.weights[i] = weights.given ? draw_from(&generator->random, weights) : 1;
    }
}

static void write_json(const QueryGenerator *generator, uint64_t id, Buffer *out) {
    const Customers *drawn = &generator->drawn;
    buffer_add_char(out, '{');
    json_put_number(out, "id", (double)id);
    json_add_key(out, "customers");
    json_add_nodes(out, generator->space, (NodeList){drawn->nodes, drawn->count});
    if (generator->options->weights.given) json_put_numbers(out, "weights", drawn->weights, drawn->count);
    if (generator->options->p) json_put_number(out, "p", generator->options->p);
    buffer_add_text(out, "}\n");
}

/* False where a name would not read back: one with a blank, or one that makes the line a comment or JSON. */
static bool write_plain(const QueryGenerator *generator, Buffer *out) {
    const Customers *drawn = &generator->drawn;
    const size_t line_start = out->size;
    for (uint32_t i = 0; i < drawn->count; i++) {
        char digits[DIGITS_SIZE];
        const Name name = space_name(generator->space, drawn->nodes[i], digits);
        const size_t start = out->size;
        buffer_add(out, name.text, name.length);
        if (strpbrk(buffer_text(out) + start, " \t\r\n") || (!i && strchr("#{", name.text[0]))) return false;
        if (generator->options->weights.given) {
            buffer_add_char(out, ':');
            buffer_add_number(out, drawn->weights[i]);
            if (space_find(generator->space, (Name){out->bytes + start, out->size - start}) != NO_NODE) return false;
        }
        buffer_add_char(out, i + 1 < drawn->count ? ' ' : '\n');
    }
    return !starts_array((Name){out->bytes + line_start, out->size - 1 - line_start});
}

static void check_options(const Options *options, const Traits *traits) {
    const uint64_t reach = options->near + options->hops;
    if (!options->count || !options->customers) usage_error("queries needs -n COUNT and -m CUSTOMERS");
    if (options->near && options->hops) usage_error("give --near or --hops, not both");
    if (options->plain && options->p) usage_error("a plain record cannot hold p; give -p to the solver");
    if (reach && reach < options->customers) usage_error("-m is more than the nodes that it is drawn from");
    if (options->hops && traits->kind != SPACE_NETWORK) usage_error("--hops needs a network");
    if (options->near && traits->has_roles)
        usage_error("--near needs distances between customers; this table has none");
}

void generate_queries(const Options *options, const Space *space, Output *output) {
    check_options(options, &space->traits);
    const bool local = options->near || options->hops;
    QueryGenerator generator = {options, space, random_stream(options->seed, 1), node_set_borrow(space), {0}, {0}};
    for (Node node = 0; !local && node < space->traits.node_count; node++)
        if (space_has_role(space, node, ROLE_CUSTOMER)) node_set_add(generator.pool, node);
    const uint32_t available = local ? space->traits.node_count : generator.pool->count;
    if (options->customers > available) usage_error("-m is more than the graph's %u customers", available);
    generator.drawn = (Customers){NEW(Node, options->customers), NEW(double, options->customers), options->customers};
    walk_begin(&generator.walk, space, NULL);
    for (uint64_t id = 1; id <= options->count; id++) {
        if (local) gather_neighbourhood(&generator);
        draw_customers(&generator);
        const size_t start = output->pending.size;
        if (!options->plain || !write_plain(&generator, &output->pending)) {
            output->pending.size = start;
            write_json(&generator, id, &output->pending);
        }
        output_flow(output);
    }
    walk_end(&generator.walk);
    node_set_return(generator.pool);
    RELEASE(generator.drawn.nodes, generator.drawn.weights);
}
