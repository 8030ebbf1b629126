/* Rows on one node are one site. Their capacities add up, and then so do their costs and least loads, since all of them
 * open. Without capacities one of them is enough, so the site costs and needs what the least of them does. */
#include "tools/query/sites.h"

#include "formats/draw/readable.h"
#include "libcommon/base/sort.h"
#include "libcommon/model/problem.h"

/* A key that two rows share if they have the same coordinates or name the same node, and with `by_id` the same id. */
static Name identity_of(const Rows *rows, const Row *row, bool by_id, Buffer *key) {
    const Point place = isnan(row->snap) ? (Point){INFINITY, row->node} : row->point;
    const Name id = by_id && row->has_id ? names_get(&rows->labels, row->label) : name_from("");
    key->size = 0;
    buffer_add(key, &place, sizeof place);
    buffer_add(key, id.text, id.length);
    return (Name){key->bytes, key->size};
}

void sort_sites_by_role(Rows *files) {
    static const size_t file_of[SITE_ROLES] = {CANDIDATES, FIXED, RIVALS, EXCLUDED};
    static const char *const nouns[SITE_ROLES] = {"candidates", "required sites", "rivals", "excluded sites"};
    Rows *const all = &files[CANDIDATES];
    if (!all->took_role) return;
    size_t counts[SITE_ROLES] = {0};
    for (size_t i = 0; i < all->count; i++) counts[all->rows[i].site_role]++;
    if (!counts[AS_CANDIDATE]) complain("%s: no row is a candidate, so new sites may open anywhere", all->file);
    for (SiteRole role = AS_REQUIRED; role < SITE_ROLES; role++) {
        Rows *const rows = &files[file_of[role]];
        if (!counts[role]) continue;
        if (rows->count)
            die("%s: marks %s, and %s lists more; put them in one file", all->file, nouns[role], rows->file);
        rows->file = all->file;
        rows->usual_limit = all->usual_limit;
        for (const Row *row = all->rows; row < all->rows + all->count; row++) {
            if (row->site_role != role) continue;
            Row *const moved = rows_adopt(rows, all, row);
            /* An excluded row is not attached, so without candidates it rules out the nearer end of its edge. */
            if (role == AS_EXCLUDED && row->node == NO_NODE)
                moved->node = row->foot.fraction <= 0.5 ? row->foot.tail : row->foot.head;
        }
    }
    /* Among candidates an excluded row stays one of them, as with --exclude. */
    const size_t count = all->count;
    all->count = 0;
    for (const Row *row = all->rows; counts[AS_CANDIDATE] && row < all->rows + count; row++)
        if (row->site_role == AS_CANDIDATE || row->site_role == AS_EXCLUDED) all->rows[all->count++] = *row;
}

static void fill_amounts(Row *site, const Row *repeat) {
    for (Amount amount = CAPACITY; amount < AMOUNTS; amount++)
        if (isnan(site->amounts[amount])) site->amounts[amount] = repeat->amounts[amount];
}

void find_repeated_sites(Rows *files) {
    Rows *const fixed = &files[FIXED], *const candidates = &files[CANDIDATES];
    const bool by_id = fixed->has_labels && candidates->has_labels;
    NameTable identities = {0};
    Buffer key = {0};
    size_t *const row_of = NEW(size_t, fixed->count);
    for (size_t i = 0; i < fixed->count; i++)
        row_of[names_add(&identities, identity_of(fixed, &fixed->rows[i], by_id, &key))] = i;
    for (size_t i = 0; fixed->count && i < candidates->count; i++) {
        Row *const row = &candidates->rows[i];
        const uint32_t identity = names_find(&identities, identity_of(candidates, row, by_id, &key));
        if (identity == NO_NODE || row_of[identity] == SIZE_MAX) continue;
        Row *const original = &fixed->rows[row_of[identity]];
        row_of[identity] = SIZE_MAX;
        row->repeated = original;
        fill_amounts(original, row);
    }
    release(row_of);
    buffer_free(&key);
    names_free(&identities);
}

/* Without --attach, rows on one node are in one place. */
static Name place_of(const Rows *rows, const Row *row, Buffer *key) {
    return rows->attach ? identity_of(rows, row, false, key) : (Name){(const char *)&row->node, sizeof row->node};
}

void find_excluded_sites(Rows *files) {
    Rows *const excluded = &files[EXCLUDED], *const candidates = &files[CANDIDATES];
    if (!excluded->count || !candidates->count) return;
    NameTable ruled_out = {0}, offered = {0};
    Buffer key = {0};
    for (size_t i = 0; i < excluded->count; i++) names_add(&ruled_out, place_of(excluded, &excluded->rows[i], &key));
    for (Row *row = candidates->rows; row < candidates->rows + candidates->count; row++) {
        const Name place = place_of(candidates, row, &key);
        row->is_excluded = names_find(&ruled_out, place) != NO_NODE;
        names_add(&offered, place);
    }
    const Row *first = NULL;
    size_t count = 0;
    for (const Row *row = excluded->rows; row < excluded->rows + excluded->count; row++)
        if (names_find(&offered, place_of(excluded, row, &key)) == NO_NODE && !count++) first = row;
    if (first)
        complain_of_row(excluded, first, "is at no candidate's %s (%zu of the %zu rows), so it excludes nothing",
                        excluded->attach ? "very coordinates" : "node", count, excluded->count);
    buffer_free(&key);
    names_free(&offered);
    names_free(&ruled_out);
}

/* A plan often calls a place by another name than the list of candidates does, so only the place counts. */
static void match_planned_sites(Rows *planned, Rows *others) {
    NameTable places = {0};
    Buffer key = {0};
    Row **const row_at = NEW(Row *, others->count);
    for (size_t i = others->count; i-- > 0;)
        row_at[names_add(&places, place_of(others, &others->rows[i], &key))] = &others->rows[i];
    for (Row *row = planned->rows; row < planned->rows + planned->count; row++) {
        const uint32_t place = row->repeated ? NO_NODE : names_find(&places, place_of(planned, row, &key));
        if (place == NO_NODE) continue;
        Row *const other = row_at[place];
        if (others->kind == EXCLUDED || other->is_excluded) {
            complain_of_row(planned, row, "is in a place that is excluded");
            die("%s: a plan cannot have an excluded site", planned->file);
        }
        row->repeated = other;
        fill_amounts(other, row);
        if (islessgreater(row->amounts[ATTRACTION], other->amounts[ATTRACTION]))
            complain_of_row(planned, row, "is a site of %s, whose attraction of %g counts", others->file,
                            other->amounts[ATTRACTION]);
        if (others->kind == FIXED && !isnan(row->snap) &&
            (row->point.x != other->point.x || row->point.y != other->point.y))
            complain_of_row(planned, row, "shares a fixed site's node, so it adds nothing; --attach keeps them apart");
    }
    release(row_at);
    buffer_free(&key);
    names_free(&places);
}

void find_planned_sites(Rows *files) {
    if (!files[PLANNED].count) return;
    match_planned_sites(&files[PLANNED], &files[FIXED]);
    match_planned_sites(&files[PLANNED], &files[CANDIDATES]);
    if (!files[PLANNED].attach) match_planned_sites(&files[PLANNED], &files[EXCLUDED]);
}

uint32_t sites_of_plan(const Rows *files) {
    const Rows *planned = &files[PLANNED], *fixed = &files[FIXED];
    NameTable sites = {0};
    for (const Rows *rows = planned; rows; rows = rows == planned ? fixed : NULL)
        for (size_t i = 0; i < rows->count; i++) {
            const Row *row = rows->rows[i].repeated ? rows->rows[i].repeated : &rows->rows[i];
            const uint32_t identity = rows->attach ? row->kept : row->node;
            names_add(&sites, (Name){(const char *)&identity, sizeof identity});
        }
    const uint32_t count = sites.count;
    names_free(&sites);
    return count;
}

void offer_planned_sites(Rows *files) {
    const Rows *planned = &files[PLANNED];
    for (size_t i = 0; files[CANDIDATES].count && i < planned->count; i++)
        if (!planned->rows[i].repeated)
            rows_adopt(&files[CANDIDATES], planned, &planned->rows[i])->repeated = &planned->rows[i];
}

/* Sorted and distinct. */
static NodeList nodes_of(const Rows *rows) {
    Node *nodes = NEW(Node, rows->count);
    for (size_t i = 0; i < rows->count; i++) nodes[i] = rows->rows[i].node;
    return (NodeList){nodes, rows->count ? sort_distinct(nodes, (uint32_t)rows->count) : 0};
}

uint32_t distinct_sites(const Rows *rows) {
    if (rows->attach) return (uint32_t)rows->count;
    const NodeList list = nodes_of(rows);
    release(list.nodes);
    return list.count;
}

static bool is_given(const Rows *files, Amount amount) {
    return files[CANDIDATES].choices.amounts[amount].text;
}

static const char *advice_to_attach(const Rows *rows) {
    return rows->space->traits.kind == SPACE_COSTS ? "" : "; --attach keeps them apart";
}

static void report_shared_nodes(const Rows *files, size_t file) {
    const Rows *rows = &files[file];
    const uint32_t distinct = distinct_sites(rows);
    if (distinct == rows->count) return;
    const bool has_costs = file != FIXED && is_given(files, SITE_COST);
    const char *effect = amount_column(rows, ATTRACTION) ? (file == CANDIDATES ? ", each as attractive as its best row"
                                                                               : ", whose attractions are added up")
                         : !is_given(files, CAPACITY)    ? (has_costs ? ", each at its cheapest row's cost" : "")
                         : has_costs                     ? ", whose capacities and costs are added up"
                                                         : ", whose capacities are added up";
    complain("%s: some rows share a node, so its %zu rows are only %u different site%s%s%s", rows->file, rows->count,
             distinct, plural(distinct), effect, advice_to_attach(rows));
}

static void report_candidates_on_fixed(const Rows *files) {
    const Rows *rows = &files[CANDIDATES];
    const NodeList fixed = nodes_of(&files[FIXED]);
    const Row *first = NULL;
    size_t count = 0;
    for (size_t i = 0; !rows->attach && i < rows->count; i++)
        if (!rows->rows[i].repeated && node_list_has(fixed, rows->rows[i].node) && !count++) first = &rows->rows[i];
    release(fixed.nodes);
    if (first)
        complain_of_row(
            rows, first, "shares a fixed site's node (%zu of the %zu rows do%s), so it counts as open%s%s%s", count,
            rows->count, count == 1 ? "es" : "", is_given(files, SITE_COST) ? ", at no cost" : "",
            is_given(files, CAPACITY) ? ", and adds its capacity to that site's" : "", advice_to_attach(rows));
}

static void report_gaps(const Rows *rows, Amount amount, const char *effect) {
    const Row *first = NULL;
    size_t count = 0;
    for (size_t i = 0; amount_column(rows, amount) && i < rows->count; i++)
        if (!rows->rows[i].repeated && isnan(rows->rows[i].amounts[amount]) && !count++) first = &rows->rows[i];
    if (first)
        complain_of_row(rows, first, "has no \"%s\" (%zu of the %zu rows %s none), so it %s",
                        amount_column(rows, amount), count, rows->count, count == 1 ? "has" : "have", effect);
}

void report_sites(const Rows *files) {
    for (size_t file = PLANNED; file <= FIXED; file++) {
        report_shared_nodes(files, file);
        report_gaps(&files[file], CAPACITY,
                    "has no limit and could serve everyone; fill in its capacity, or 0 for none");
        report_gaps(&files[file], LEAST_LOAD, "may open with any load");
    }
    for (size_t file = PLANNED; file <= CANDIDATES; file++)
        report_gaps(&files[file], SITE_COST, "costs nothing to open");
    report_candidates_on_fixed(files);
    if (amount_column(&files[FIXED], CAPACITY) && !files[CANDIDATES].count)
        complain("without --candidates only the %s sites have a capacity, and any %s site has no limit",
                 files[PLANNED].count ? "fixed and planned" : "fixed", files[PLANNED].count ? "other" : "new");
}

static double amount_of(const Rows *rows, const Row *row, Amount amount) {
    const double value = amount_column(rows, amount) ? row->amounts[amount] : rows->choices.amounts[amount].number;
    return !isnan(value) ? value : amount == CAPACITY ? INFINITY : 0;
}

/* An entry for each node that has rows, in the order of the nodes. */
static SiteAmounts merge_rows(const Rows *files, Amount amount) {
    const size_t room = files[PLANNED].count + files[CANDIDATES].count + files[FIXED].count;
    Keyed *const order = NEW(Keyed, room);
    double *const values = NEW(double, room);
    uint32_t count = 0;
    for (const Rows *rows = &files[PLANNED]; rows <= &files[amount == SITE_COST ? CANDIDATES : FIXED]; rows++)
        for (size_t i = 0; i < rows->count; i++) {
            if (rows->rows[i].repeated) continue;
            values[count] = amount_of(rows, &rows->rows[i], amount);
            order[count] = (Keyed){rows->rows[i].node, count};
            count++;
        }
    sort_keyed(order, count);
    SiteAmounts merged = {NEW(Node, count), NEW(double, count), 0, false};
    for (uint32_t i = 0; i < count; i++) {
        const double value = values[order[i].item];
        if (i && order[i].key == order[i - 1].key) {
            double *const held = &merged.values[merged.count - 1];
            *held = is_given(files, CAPACITY) ? tidied(*held + value) : fmin(*held, value);
        } else {
            merged.nodes[merged.count] = (Node)order[i].key;
            merged.values[merged.count++] = value;
        }
    }
    RELEASE(values, order);
    return merged;
}

/* A record has one capacity for all sites or one for each, so an exception makes it list every site. */
static void add_other_sites(SiteAmounts *amounts, const Space *space, double value) {
    RESIZE(amounts->nodes, space->traits.node_count);
    RESIZE(amounts->values, space->traits.node_count);
    const NodeList listed = {amounts->nodes, (uint32_t)amounts->count};
    for (Node node = 0; node < space->traits.node_count; node++) {
        if (!space_has_role(space, node, ROLE_SITE) || node_list_has(listed, node)) continue;
        amounts->nodes[amounts->count] = node;
        amounts->values[amounts->count++] = value;
    }
}

SiteAmounts site_amounts(const Rows *files, Amount amount) {
    const double number = files[CANDIDATES].choices.amounts[amount].number;
    SiteAmounts amounts = merge_rows(files, amount);
    amounts.is_uniform = !isnan(number);
    for (size_t i = 0; i < amounts.count; i++) amounts.is_uniform &= amounts.values[i] == number;
    if (!isnan(number) && !amounts.is_uniform && !files[CANDIDATES].count)
        add_other_sites(&amounts, files->space, number);
    return amounts;
}
