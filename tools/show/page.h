/* --to html: a report in one file. Each plan's words are written as it arrives, and the map once all are known. */
#ifndef GM_SHOW_PAGE_H
#define GM_SHOW_PAGE_H

#include "tools/show/areas.h"
#include "tools/show/comparison.h"
#include "tools/show/scene.h"
#include "tools/show/tour.h"

/* What the page keeps of a plan. Its buffers hold HTML. */
typedef struct {
    uint32_t answer; /* its number in a comparison */
    Buffer name, finding, facts, breakdowns, method;
    Sheet sites;
    uint32_t *site_order; /* the site of each row, whose number on the map is one more than the row's */
    Scene scene;
    Areas areas[AREA_KINDS]; /* {0} for a kind that it lacks */
    Dots described;          /* customers who can show their figures; a kind is where those start in `figures` */
    Buffer figures;          /* a line of headings and one for each of them, with tabs between, and NUL after each */
} PagePlan;

/* Start from {0}. */
typedef struct {
    PagePlan *plans;
    size_t count, room;
    size_t left_out;    /* answers for which there was no room */
    uint64_t customers; /* of all the plans */
    size_t opening;     /* the plan that the page opens on */
} Page;

/* Appends markup in which each %s is a text, which is escaped. There are no other conversions. */
void html_printf(Buffer *out, const char *format, ...) PRINTF_LIKE(2, 3);
/* Opens an element that belongs to one plan, and that the script shows only with it. */
void page_begin_part(Buffer *out, const Page *page, size_t plan, const char *class);

/* Each appends plain sentences as HTML. `baseline` says that the plan's `before` is another plan. */
void say_finding(Buffer *out, const Plan *plan, bool baseline);
void say_method(Buffer *out, const Plan *plan);
void say_data(Buffer *out, const Space *space);
/* These two may have nothing to say. They return the answer that the sentence ends on, or NULL. */
const ComparedAnswer *say_comparison(Buffer *out, const Comparison *comparison);
const TourStop *say_tour(Buffer *out, const CostCurves *tour, const Space *space);

void page_keep_customers(PagePlan *kept, const Plan *plan);
/* Appends the map with its controls and key, and colours each plan's markers. */
void page_write_map(Page *page, const Space *space, Buffer *out);
/* Appends the numbered symbol of the site in that row. */
void page_write_badge(Buffer *out, const PagePlan *kept, uint32_t row);

#endif
