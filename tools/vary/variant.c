#include "tools/vary/variant.h"

#include "formats/records/reply.h"
#include "formats/records/result.h"
#include "formats/records/row_keys.h"

void variant_drop(Varying *varying, const char *key) {
    names_add(&varying->replaced, name_from(key));
}

Buffer *variant_put(Varying *varying, const char *key) {
    variant_drop(varying, key);
    if (!varying->changes.size) buffer_add_char(&varying->changes, '{');
    json_add_key(&varying->changes, key);
    return &varying->changes;
}

/* A variant of a variant is named for both, as in "add=2, noise 7". */
static void put_scenario(Varying *varying, const char *kind, Node site) {
    Buffer whole = {0};
    const Name before = field_label(record_field(&varying->record, "scenario"));
    if (before.length) buffer_printf(&whole, "%.*s, ", NAME_ARGS(before));
    buffer_add(&whole, varying->scenario.bytes, varying->scenario.size);
    json_put_name(&varying->line, "scenario", (Name){whole.bytes, whole.size});
    json_put_text(&varying->line, "scenario_kind", kind);
    buffer_free(&whole);
    if (site == NO_NODE) return;
    json_add_key(&varying->line, "scenario_site");
    json_add_node(&varying->line, varying->space, site);
}

void variant_write(Varying *varying, const Record *record, const char *kind, Node site) {
    Buffer *const out = &varying->line;
    out->size = 0;
    buffer_add_char(out, '{');
    put_scenario(varying, kind, site);
    for (size_t i = 0; i < record->count; i++) {
        const Field *field = &record->fields[i];
        const Name key = json_name(field->key);
        if (!is_answer_field(&varying->record, field) && names_find(&varying->replaced, key) == NO_NODE &&
            !name_among(key, "earlier scenario scenario_kind scenario_site"))
            copy_field(out, field);
    }
    if (varying->changes.size) {
        buffer_add_char(out, ',');
        buffer_add(out, varying->changes.bytes + 1, varying->changes.size - 1);
    }
    buffer_add_text(out, "}\n");
    write_lines(out->bytes, out->size);
    variant_forget(varying);
}

void variant_forget(Varying *varying) {
    names_free(&varying->replaced);
    varying->changes.size = varying->scenario.size = 0;
}

void varying_free(Varying *varying) {
    record_free(&varying->record);
    names_free(&varying->replaced);
    buffer_free(&varying->changes);
    buffer_free(&varying->scenario);
    buffer_free(&varying->line);
}

static Name key_of(const Node *node) {
    return (Name){(const char *)node, sizeof *node};
}

SiteLabels site_labels(const Varying *varying, NodeList sites) {
    static const RowKeys *const keys[] = {&FIXED_ROWS, &PLANNED_ROWS, &CANDIDATE_ROWS};
    SiteLabels found = {.labels = NEW_ZEROED(const json_t *, sites.count)};
    for (uint32_t i = 0; i < sites.count; i++) names_add(&found.nodes, key_of(&sites.nodes[i]));
    for (size_t source = 0; source < COUNT_OF(keys); source++) {
        const json_t *labels = record_value(&varying->record, keys[source]->labels);
        NodeList list = {0};
        char error[MESSAGE_SIZE];
        if (labels && query_read_nodes(&varying->record, keys[source]->names, varying->space, &list, error))
            for (uint32_t i = 0; i < list.count; i++) {
                const uint32_t site = names_find(&found.nodes, key_of(&list.nodes[i]));
                if (site != NO_NODE && !found.labels[site]) found.labels[site] = json_array_get(labels, i);
            }
        release(list.nodes);
    }
    return found;
}

void add_site_label(Buffer *out, const SiteLabels *labels, const Space *space, Node site) {
    const json_t *label = labels->labels[names_find(&labels->nodes, key_of(&site))];
    char digits[DIGITS_SIZE];
    Name name = json_is_string(label) ? json_name(label) : name_from("");
    if (!name.length && space->traits.kind == SPACE_NETWORK && !space_is_attached(space, site))
        name = space_node_street(space, site).name;
    if (!name.length) name = space_name(space, site, digits);
    buffer_add(out, name.text, name.length);
}

void site_labels_free(SiteLabels *labels) {
    names_free(&labels->nodes);
    release(labels->labels);
}
