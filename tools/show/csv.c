/* CSV (RFC 4180) that a spreadsheet can open safely. */
#include "formats/io/number.h"
#include "formats/io/text.h"
#include "tools/show/view.h"

/* A spreadsheet runs a cell that starts with one of these, quoted or not. A negative number is harmless. */
static bool is_formula(Name text) {
    size_t at = 0;
    while (at < text.length && (uint8_t)text.text[at] <= ' ') at++;
    if (at == text.length || !strchr("=+-@", text.text[at])) return false;
    double value = 0;
    return text.text[0] != '-' || parse_number(text, &value);
}

static bool needs_quotes(Name text) {
    for (size_t at = 0; at < text.length; at++)
        if ((uint8_t)text.text[at] < ' ' || strchr(",;\"", text.text[at])) return true;
    return trimmed(text).length < text.length;
}

/* Each cell is followed by a comma, of which end_row() takes back the last. */
static void add_text(Buffer *out, Name text) {
    const bool formula = is_formula(text), quoted = formula || needs_quotes(text);
    if (quoted) buffer_add_text(out, formula ? "\"'" : "\"");
    for (size_t at = 0; at < text.length; at++) {
        const char c = text.text[at];
        if ((uint8_t)c < ' ' && c != '\t' && c != '\n' && c != '\r') {
            buffer_add_visible(out, (Name){&c, 1});
        } else {
            buffer_add(out, c == '"' ? "\"\"" : &c, c == '"' ? 2 : 1);
        }
    }
    buffer_add_text(out, quoted ? "\"," : ",");
}

static void add_number(Buffer *out, double value) {
    if (isfinite(value)) buffer_add_number(out, value);
    buffer_add_char(out, ',');
}

static Buffer *begin_row(View *view, const Plan *plan) {
    Buffer *const out = &view->output.pending;
    if (plan->id.length) {
        add_text(out, plan->id);
    } else {
        add_number(out, (double)plan->number);
    }
    return out;
}

static void end_row(View *view) {
    view->output.pending.bytes[view->output.pending.size - 1] = '\n';
    output_flow(&view->output);
}

static void add_customer(View *view, const Plan *plan, uint32_t j, Buffer *storage) {
    const Assignment to = plan->assignments[j];
    char name[DIGITS_SIZE];
    Figure label;
    Buffer *const out = begin_row(view, plan);
    add_text(out, space_name(view->space, plan->problem.listed.nodes[j], name));
    add_text(out, label_text(json_array_get(plan->labels, j), &label));
    add_number(out, plan->problem.listed.weights[j]);
    add_text(out, to.site == NO_NODE ? name_from("") : site_name(plan, to.site, storage));
    add_number(out, tidied(to.distance));
    end_row(view);
}

static void add_site(View *view, const Plan *plan, uint32_t i, Buffer *storage) {
    const Site *site = &plan->sites[i];
    Figure label;
    Buffer *const out = begin_row(view, plan);
    add_text(out, site_name(plan, i, storage));
    add_text(out, label_text(site->label, &label));
    add_number(out, site->load.customers);
    add_number(out, tidied(site->load.weight));
    add_number(out, tidied(mean_distance(site->load)));
    add_number(out, tidied(worst_distance(site->load)));
    add_text(out, name_from(site->fixed ? "true" : "false"));
    add_number(out, plan->site_count);
    add_number(out, site->at.x);
    add_number(out, site->at.y);
    end_row(view);
}

static void begin(View *view) {
    Buffer *const out = &view->output.pending;
    if (view->only_sites) {
        buffer_printf(out, "id,site,label,customers,load,mean_distance,max_distance,fixed,p,%s\n",
                      is_geographic(view->space->traits.metric) ? "lon,lat" : "x,y");
    } else {
        buffer_add_text(out, "id,customer,label,weight,site,distance\n");
    }
}

static void add(View *view, const Plan *plan) {
    Buffer storage = {0};
    const uint32_t rows = view->only_sites ? plan->site_count : plan->problem.listed.count;
    for (uint32_t row = 0; row < rows; row++) (view->only_sites ? add_site : add_customer)(view, plan, row, &storage);
    buffer_free(&storage);
}

const Form CSV_FORM = {.begin = begin, .add = add};
