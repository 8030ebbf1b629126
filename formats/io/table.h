/* The one reader of tables, as people save them: cells between blanks, tabs, commas, semicolons or bars, perhaps
 * quoted and spanning lines; a title, comments and empty rows; a header or none. Faults die with file and line. */
#ifndef GM_IO_TABLE_H
#define GM_IO_TABLE_H

#include "formats/io/duration.h"
#include "formats/io/headings.h"
#include "formats/io/text.h"

enum { MOST_COLUMNS = 1 << 20, LONGEST_ROW = 32 << 20 };
/* Separators that are not one character: runs of blanks, and none at all in a table of one column. */
enum { BY_BLANKS = ' ', BY_NOTHING = '\n' };

/* How one cell says where a row is. */
typedef enum {
    PLACE_NONE,
    PLACE_WKT, /* a point or a polygon; this form and the next two cover WKB too */
    PLACE_WKT_DEGREES,
    PLACE_WKT_LINE,
    PLACE_COMPASS, /* the rest are pairs of ordinates; here each has its N, S, E or W */
    PLACE_LAT_LON,
    PLACE_LON_LAT,
    PLACE_X_Y,
    PLACE_WHOLE_PAIR, /* two whole numbers, which need not be a place */
} PlaceForm;

/* What the first rows suggest of a column. */
typedef struct {
    bool empty;
    bool has_gaps;        /* some of its cells are empty */
    bool nonzero;         /* some are neither empty nor 0 */
    bool numeric;         /* most of its cells are numbers */
    bool durations;       /* most of its cells that are not numbers are lengths of time */
    bool angles;          /* some are like 48°12'N */
    bool only_words;      /* it has cells, and none is a number */
    bool fractional;      /* it is numeric, and some cell has a point or a comma */
    bool decimal_point;   /* some number can only be read with a decimal point */
    bool decimal_comma;   /* or a decimal comma */
    bool zero_padded;     /* some have leading zeros, as only a name would */
    bool serial;          /* it numbers the rows, from 0 or 1 */
    bool rounded;         /* some are like 1.23457E+11, as a spreadsheet saves a long id */
    PlaceForm place_form; /* where most of those that are not numbers are places */
    double sum;           /* of its plain numbers, if there are several */
} ColumnProfile;

/* What table_cost() has met so far. */
typedef struct {
    bool times, plain; /* lengths of time, which it gives in seconds, and numbers above 0 without a unit */
    bool warned_of_clock;
    uint64_t empty, first_empty_line;
} CostsRead;

typedef struct {
    Text text; /* for text_die(), which names the current row's last line */
    char separator;
    size_t width;             /* of the header, or else of the first row; 0 in an empty table */
    Name *headings;           /* NULL without a header */
    const Export *known;      /* the program whose headings these are, or NULL */
    bool header_is_uncertain; /* the header could be data; the first table_next_row() warns of that */
    Name *cells;              /* of the current row, valid until the next */
    size_t cell_count;
    ColumnProfile *profiles; /* for each column */
    Buffer first_cell;       /* of the first row of data */
    bool zero_diagonal;      /* the rows make a square with 0 all down its diagonal, as far as they were sampled */
    bool counts_columns;     /* the first row is 0, 1, 2 and so on, and others follow */
    bool square_below;       /* the rows after the first make a square with a zero diagonal */
    bool keeps_totals;       /* set by a caller that deals with rows of totals itself */
    size_t margin;           /* empty columns dropped at the left; the user's column numbers include them */
    Buffer banner;           /* what stands above the headings, as "Warehouses" may above their names */
    CostsRead costs_read;

    /* The rest is the reader's own. */
    Words no_routes;        /* the cells that the user says mean no route */
    DurationForm durations; /* the most telling form in the sample */
    uint64_t second_header; /* the line of a second row of headings, or 0 */
    size_t cell_room;
    Buffer heading_text, unquoted;
    Buffer sample; /* the first lines, from which the layout is judged, to be read again */
    size_t sample_at;
    bool sampling, started, warned_of_comment, warned_of_mark, warned_of_rounding, at_total;
    bool misquoted;                    /* a quote was met that does not enclose a cell */
    bool decimal_comma, decimal_point; /* some number can only be read so */
    const char *currency;              /* the first that a number had */
} Table;

/* Reads ahead to find the separator and the header. The table owns the text. */
Table table_open(Text text);
Table table_open_costs(Text text, Words no_routes);
void table_close(Table *table);

/* Skips comments, empty rows and a row of totals. A row may have fewer cells than the table is wide, but not more. */
bool table_next_row(Table *table);
/* Makes the current row the header, for a caller that knows better. */
void table_take_header(Table *table);

/* Without padding or quotes. Empty for NO_COLUMN and past the end of a short row. */
static inline Name table_cell(const Table *table, size_t column) {
    return column < table->cell_count ? table->cells[column] : (Name){"", 0};
}

/* Empty for NO_COLUMN, and in a table without a header. */
static inline Name table_heading(const Table *table, size_t column) {
    return table->headings && column != NO_COLUMN ? table->headings[column] : (Name){"", 0};
}

/* Each returns a cell's value or dies; `what` names it, as in "length". Decimal commas, thousands separators and a
 * currency are understood, and refused where they could be either. An amount is not negative. */
Name table_name(Table *table, size_t column, const char *what);
double table_number(Table *table, size_t column, const char *what);
double table_amount(Table *table, size_t column, const char *what);
bool mentions_currency(Name text);
/* The cell as parse_number() takes it, or else as it is. */
Name table_respelt(Table *table, size_t column, const char *what, Buffer *storage);
/* Whether the text is written as a number in any of those ways, or as NaN or infinity. */
bool looks_numeric(Name text);
/* False where table_number() could die. It says nothing. */
bool table_try_number(const Table *table, size_t column, double *value);
/* Whether it is one of the words that programs write where there is no route, such as NA, NULL or Inf. */
bool means_no_route(Name text);
/* The same, or one of the table's own. */
bool table_means_no_route(const Table *table, Name cell);
/* Whether it is what a spreadsheet shows for a formula that failed, such as #DIV/0!. */
bool is_error_value(Name cell);
/* Whether it is what people write on a matrix's diagonal, such as x. */
bool is_crossed_out(Name text);
/* An amount, a length of time in seconds, or NaN where the cell is empty or means no route. */
double table_cost(Table *table, size_t column, const char *what);

/* Columns count from 0 here and from 1 for users. Look them all up before reading the first row. */

/* The column with that heading, in any letter case, or else that number. Dies with a list of those present. */
size_t table_column(Table *table, Name wanted);
bool table_has_heading(const Table *table, Name wanted);
/* Appends its heading in quotes, or else its number. */
void table_describe_column(const Table *table, size_t column, Buffer *out);
/* Dies with "file: message; the columns are ...". */
_Noreturn void table_die_listing(const Table *table, const char *format, ...) PRINTF_LIKE(2, 3);

bool table_is_headed(const Table *table, size_t column, ColumnKind kind);
/* The column with the most usual heading of that kind, or NO_COLUMN. */
size_t table_usual_column(const Table *table, ColumnKind kind);

/* The same for the keys of heading_match(). */
size_t table_matching_column(const Table *table, const char *keys);
/* Whether it has no heading, or "Unnamed: 0", as pandas and R write above their row numbers. */
bool table_is_unnamed(const Table *table, size_t column);

typedef struct {
    size_t x, y;
    bool geographic; /* known to be longitude and latitude, and not merely x and y */
    PlaceForm form;  /* PLACE_NONE unless `x` and `y` are one column */
} PointColumns;

/* False unless the table has coordinates. */
bool table_point_columns(const Table *table, PointColumns *columns);
/* Two columns that the user gave as X and Y, or as a latitude and then a longitude. */
PointColumns table_chosen_point(const Table *table, size_t x, size_t y);
/* False unless the column holds both coordinates. */
bool table_one_point_column(const Table *table, size_t column, PointColumns *columns);
/* The number of the system that a cell of WKT or WKB states, or 0. */
uint64_t place_srid(Name cell);
/* Whether only custom says that a cell's latitude comes first. */
bool table_order_is_guessed(const Table *table, PointColumns columns);
/* By its heading. */
bool table_is_coordinate(const Table *table, size_t column);
/* The current row's point. The first dies if it has none, and the second returns false. */
Point table_point(Table *table, PointColumns columns);
bool table_try_point(const Table *table, PointColumns columns, Point *point);

/* Internal to the table reader, and to the detectors of formats. */
bool table_read_line(Table *table, Name *line);
bool table_is_comment(Name line);
/* Whether it is one of the lines that psql, MySQL or Markdown draw round a table. */
bool is_frame_line(Name line);
/* Takes the margin off the current row, and Markdown's bold type off its cells. */
void table_unframe_row(Table *table);
/* Without blanks or no-break spaces at its ends. */
Name unpadded(Name cell);
void table_split(Table *table, Name line);
/* Sets the `text` of names that have only their lengths, and lie one after another in the buffer. */
void point_into(Name *names, size_t count, Buffer *text);
size_t table_filled_cells(const Table *table);
/* While the layout is judged: the sample's next row, and some more lines for the sample. Each is false at the end. */
bool table_next_sample_row(Table *table);
bool table_lengthen_sample(Table *table);
void table_find_layout(Table *table);
void table_profile_columns(Table *table, bool sampled_all);
PlaceForm place_form_of(Name cell);
enum { EITHER_MARK = '?' };
/* The decimal mark with which the text is a number, EITHER_MARK if both will do, or 0 if neither. A `small` number has
 * no thousands. */
char only_decimal_mark(Name text, bool small);
/* Whether the text is like 1.23457E+11, as a spreadsheet saves a long id. */
bool is_rounded_id(Name text);

#endif
