/* How often each place is chosen. The node that is chosen most often stands for all within a short trip of it, and so
 * on for those that are left. */
#include "libcommon/base/sort.h"
#include "libcommon/search/node_set.h"
#include "tools/show/comparison.h"
#include "tools/show/listing.h"
#include "tools/show/units.h"

/* Of the first answer's mean trip. Neighbouring sites are two or three mean trips apart, so theirs stay two places. */
static const double NEARBY = 0.5;

typedef struct {
    uint32_t title;
    uint32_t times;          /* that this very node is chosen */
    uint32_t centre;         /* the choice that stands for it, or NO_NODE */
    uint32_t answers, nodes; /* of a centre: how many have a site at its place, and how many nodes that has */
    uint32_t last_answer;    /* the number of the last of those */
    bool is_in_first;
} Chosen;

typedef struct {
    NodeSet *nodes;
    Chosen *choices; /* by node of that set */
    uint32_t answers;
} Tally;

static bool is_tallied(const Comparison *comparison, const ComparedAnswer *answer) {
    return answer->is_answered && (answer->is_noisy || !comparison->noisy_count);
}

/* The first answer's sites are listed even if no other has them. */
static Tally tally_nodes(const Comparison *comparison) {
    Tally tally = {node_set_borrow(comparison->space), NEW(Chosen, comparison->site_count), 0};
    for (size_t i = 0; i < comparison->count; i++) {
        const ComparedAnswer *answer = &comparison->answers[i];
        const bool counts = is_tallied(comparison, answer);
        tally.answers += counts;
        for (size_t at = 0; (counts || !i) && at < answer->site_count; at++) {
            const TitledSite *site = &comparison->sites[answer->first_site + at];
            if (site->fixed) continue;
            const uint32_t known = tally.nodes->count, index = node_set_add(tally.nodes, site->node);
            if (index == known) tally.choices[index] = (Chosen){.title = site->title, .centre = NO_NODE};
            tally.choices[index].times += counts;
            tally.choices[index].is_in_first |= !i;
        }
    }
    return tally;
}

/* A cost table of customers by sites has no trips between its sites. */
static double nearby_limit(const Comparison *comparison) {
    const double mean = comparison->answers[0].figures[MEAN_FIGURE];
    return comparison->space->traits.has_roles || isnan(mean) ? NAN : NEARBY * mean;
}

static void gather_around(const Comparison *comparison, Tally *tally, uint32_t centre, double limit) {
    const NodeList all = {tally->nodes->nodes, tally->nodes->count}, site = {all.nodes + centre, 1};
    Assignment *trips = isnan(limit) ? NULL : assign_customers(&comparison->baseline.problem, NULL, site, all, limit);
    for (uint32_t i = 0; i < all.count; i++) {
        Chosen *const choice = &tally->choices[i];
        if (choice->centre != NO_NODE || (i != centre && (!trips || trips[i].site == NO_NODE))) continue;
        choice->centre = centre;
        tally->choices[centre].nodes++;
        tally->choices[centre].is_in_first |= choice->is_in_first;
    }
    release(trips);
}

static void count_answers(const Comparison *comparison, Tally *tally) {
    for (size_t i = 0; i < comparison->count; i++) {
        const ComparedAnswer *answer = &comparison->answers[i];
        for (size_t at = 0; is_tallied(comparison, answer) && at < answer->site_count; at++) {
            const TitledSite *site = &comparison->sites[answer->first_site + at];
            if (site->fixed) continue;
            Chosen *const centre = &tally->choices[tally->choices[node_set_find(tally->nodes, site->node)].centre];
            centre->answers += centre->last_answer != answer->number;
            centre->last_answer = answer->number;
        }
    }
}

static void add_place(Sheet *sheet, const Comparison *comparison, const Tally *tally, uint32_t index) {
    const Chosen *place = &tally->choices[index];
    const Node node = tally->nodes->nodes[index];
    char digits[DIGITS_SIZE];
    sheet_put_name(sheet, names_get(&comparison->titles, place->title));
    sheet_put_number(sheet, (double)place->answers / tally->answers);
    sheet_put_number(sheet, place->answers);
    sheet_put_number(sheet, place->nodes);
    sheet_put_number(sheet, (double)place->times / tally->answers);
    sheet_put_flag(sheet, place->is_in_first);
    put_point(sheet, space_point(sheet->space, node), true);
    sheet_put_name(sheet, space_name(sheet->space, node, digits));
    put_point(sheet, space_point(sheet->space, node), false);
}

static void add_places(Sheet *sheet, const Comparison *comparison) {
    Tally tally = tally_nodes(comparison);
    const uint32_t count = tally.nodes->count;
    const double limit = nearby_limit(comparison);
    Keyed *order = NEW(Keyed, count);
    for (uint32_t i = 0; i < count; i++) order[i] = (Keyed){-(double)tally.choices[i].times, i};
    sort_keyed(order, count);
    for (uint32_t i = 0; i < count; i++)
        if (tally.choices[order[i].item].centre == NO_NODE) gather_around(comparison, &tally, order[i].item, limit);
    count_answers(comparison, &tally);
    for (uint32_t i = 0; i < count; i++) order[i].key = -(double)tally.choices[order[i].item].answers;
    sort_keyed(order, count);
    for (uint32_t i = 0; i < count; i++)
        if (tally.choices[order[i].item].centre == order[i].item) add_place(sheet, comparison, &tally, order[i].item);
    buffer_printf(&sheet->notes, "Of %s %s%s.", amount_figure(tally.answers).text,
                  comparison->noisy_count ? "noisy answer" : "answer", plural(tally.answers));
    if (!isnan(limit))
        buffer_printf(&sheet->notes, " A place takes in the nodes within %s of it.",
                      distance_figure(sheet->space, limit).text);
    buffer_add_char(&sheet->notes, '\n');
    RELEASE(order, tally.choices);
    node_set_return(tally.nodes);
}

Sheet chosen_sheet(const Comparison *comparison) {
    static const SheetColumn columns[] = {[CHOSEN_PLACE] = {"place", "place", .quantity = QUANTITY_TEXT},
                                          [CHOSEN_SHARE] = {"share", "chosen", .quantity = QUANTITY_SHARE},
                                          [CHOSEN_ANSWERS] = {"answers", "answers", .quantity = QUANTITY_EXACT},
                                          {"nodes", "nodes", .quantity = QUANTITY_EXACT},
                                          {"site_share", "this node", .quantity = QUANTITY_SHARE},
                                          {"in_first", "in the first", .quantity = QUANTITY_EXACT}};
    Sheet sheet = {.space = comparison->space};
    sheet_add_columns(&sheet, columns, COUNT_OF(columns));
    add_point_columns(&sheet, true);
    sheet_add_column(&sheet, (SheetColumn){"site", .quantity = QUANTITY_TEXT});
    add_point_columns(&sheet, false);
    if (comparison->count) add_places(&sheet, comparison);
    return sheet;
}
