/* JSON objects as the rows of a table, so that the one reader of tables judges their columns and their numbers. */
#ifndef GM_FOREIGN_JSON_ROWS_H
#define GM_FOREIGN_JSON_ROWS_H

#include "formats/foreign/features.h"
#include "formats/io/table.h"

typedef struct {
    uint64_t line;
    size_t end; /* in `text` */
    uint32_t width;
} JsonRow;

/* Start from {0}. Any row may bring a new column, so the table is put together at the end. */
typedef struct {
    NameTable headings;
    JsonRow *rows;
    size_t count, room;
    Buffer text; /* each row's cells as CSV, as far as its last */

    Buffer *cells; /* of the current row, by column */
    size_t cell_room;
    uint32_t width;
    Buffer storage;
} JsonRows;

void json_rows_put(JsonRows *rows, Name heading, Name value);
/* Puts each member of an object, which may be NULL. */
void json_rows_put_members(JsonRows *rows, json_t *object);
/* The row keeps its line number in the table, unless earlier rows have taken that line. */
void json_rows_end_row(JsonRows *rows, const Text *where);
/* The table as CSV. Frees the rows. */
Input *json_rows_finish(JsonRows *rows, const char *file);
void json_rows_free(JsonRows *rows);

/* The amounts of GeoJSON's features, kept to be read again as a table: where they are text, only one such as "2.450,5"
 * shows what "1.280" means. Start from {0}. */
typedef struct {
    JsonRows rows;
    bool has_marks; /* some amount is not a plain number */
} FeatureAmounts;

/* The amount as far as it is known yet; dies if it is none. `what` names it, as in "weight". */
double feature_amount(FeatureAmounts *amounts, const Features *features, Name text, const char *what);
void feature_amounts_end_row(FeatureAmounts *amounts, const Features *features);
/* Frees them. Unless all were plain numbers, it opens them as a table with a row for each feature, and returns true. */
bool feature_amounts_finish(FeatureAmounts *amounts, const char *file, Table *table);
/* Sets the value, if the table's current row has that amount. */
void feature_amount_settle(Table *table, const char *what, double *value);

/* A JSON list of objects or of lists becomes a table. Any other input comes back with nothing consumed but a byte-order
 * mark. */
Input *json_rows_as_table(Input *input);

#endif
