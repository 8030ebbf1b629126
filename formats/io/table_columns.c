/* Finds a table's columns by their headings. */
#include "formats/io/number.h"
#include "formats/io/table.h"

#include <ctype.h>

enum { LONGEST_USUAL_HEADING = 32, MOST_LISTED = 30 };

/* The most usual first, in lower case and without punctuation. */
static const char *const USUAL[COLUMN_KINDS] = {
    [COLUMN_LONGITUDE] = "longitude lon long lng londeg longitudedeg decimallongitude",
    [COLUMN_LATITUDE] = "latitude lat latdeg latitudedeg decimallatitude",
    [COLUMN_X] = "x xcoord xcoordinate coordx pointx easting",
    [COLUMN_Y] = "y ycoord ycoordinate coordy pointy northing",
    [COLUMN_NODE] = "node nodeid nodename vertex vertexid osmid",
    [COLUMN_LABEL] = "id name label code key objectid fid",
    [COLUMN_DEMAND] = "demand weight population people",
    [COLUMN_TAIL] =
        "u from source src tail start origin fromnode fromnodeid fromid sourceid startnode startid originid "
        "node1 initnode",
    [COLUMN_HEAD] = "v to target dst dest head end destination tonode tonodeid toid targetid endnode endid "
                    "destinationid node2 termnode",
    [COLUMN_LENGTH] = "length distance dist len cost totalcost weight time traveltime duration lengthm distancem "
                      "lengthkm distancekm metres meters km miles minutes seconds w",
    [COLUMN_CUSTOMER] = "customer customerid customername client clientid demandpoint demandid",
    [COLUMN_SITE] = "site siteid sitename facility facilityid facilityname store depot warehouse candidate",
};

size_t heading_rank(Name heading, ColumnKind kind) {
    char letters[LONGEST_USUAL_HEADING];
    Name key = {letters, 0}, rest = name_from(USUAL[kind]), word;
    for (size_t at = 0; at < heading.length && !strchr("([", heading.text[at]); at++) { /* a unit may follow */
        const unsigned char c = (unsigned char)heading.text[at];
        if (key.length == sizeof letters) return SIZE_MAX;
        if (!isspace(c) && !strchr("_-.", c)) letters[key.length++] = (char)tolower(c);
    }
    for (size_t rank = 0; next_word(&rest, &word); rank++)
        if (name_compare(word, key) == 0) return rank;
    return SIZE_MAX;
}

void table_describe_column(const Table *table, size_t column, Buffer *out) {
    if (table->headings) {
        buffer_printf(out, "\"%.*s\"", NAME_ARGS(excerpt(table->headings[column])));
    } else {
        buffer_printf(out, "%zu", column + 1);
    }
}

void table_die_listing(const Table *table, const char *format, ...) {
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    format_message(message, format, arguments);
    va_end(arguments);
    const char *file = table->text.input->name;
    if (!table->headings)
        die("%s: %s; the table has no header and %zu column%s", file, message, table->width,
            table->width == 1 ? "" : "s");
    Buffer list = {0};
    for (size_t column = 0; column < MIN(table->width, MOST_LISTED); column++) {
        if (column) buffer_add_text(&list, ", ");
        table_describe_column(table, column, &list);
    }
    die("%s: %s; the columns are %s%s", file, message, buffer_text(&list), table->width > MOST_LISTED ? ", ..." : "");
}

static void refuse_twin(const Table *table, size_t found, size_t column) {
    if (found != NO_COLUMN)
        table_die_listing(table, "columns %zu and %zu are both headed \"%.*s\"", found + 1, column + 1,
                          NAME_ARGS(excerpt(table->headings[column])));
}

size_t table_usual_column(const Table *table, ColumnKind kind) {
    size_t best = SIZE_MAX, found = NO_COLUMN;
    for (size_t column = 0; table->headings && column < table->width; column++)
        best = MIN(best, heading_rank(table->headings[column], kind));
    for (size_t column = 0; best != SIZE_MAX && column < table->width; column++) {
        if (heading_rank(table->headings[column], kind) != best) continue;
        refuse_twin(table, found, column);
        found = column;
    }
    return found;
}

bool table_point_columns(const Table *table, PointColumns *columns) {
    *columns =
        (PointColumns){table_usual_column(table, COLUMN_LONGITUDE), table_usual_column(table, COLUMN_LATITUDE), true};
    if (columns->x == NO_COLUMN || columns->y == NO_COLUMN)
        *columns = (PointColumns){table_usual_column(table, COLUMN_X), table_usual_column(table, COLUMN_Y), false};
    return columns->x != NO_COLUMN && columns->y != NO_COLUMN;
}

static size_t find_heading(const Table *table, Name wanted, bool any_case) {
    size_t found = NO_COLUMN;
    for (size_t column = 0; table->headings && column < table->width; column++) {
        const Name heading = table->headings[column];
        if (any_case ? !names_alike(heading, wanted) : name_compare(heading, wanted) != 0) continue;
        refuse_twin(table, found, column);
        found = column;
    }
    return found;
}

size_t table_column(Table *table, Name wanted) {
    wanted = trimmed(wanted);
    uint64_t number = 0;
    const bool is_number = parse_count(wanted, &number);
    /* Whoever asks for a column by name says that there is a header. */
    const bool promoted = !is_number && !table->headings && !table->started && table_next_row(table);
    if (promoted) table_take_header(table);
    size_t found = find_heading(table, wanted, false);
    if (found == NO_COLUMN) found = find_heading(table, wanted, true);
    if (found != NO_COLUMN) {
        table->doubt_header = false;
        return found;
    }
    if (!is_number || !number || number > table->width)
        table_die_listing(table, "there is no column \"%.*s\"", NAME_ARGS(excerpt(wanted)));
    return (size_t)number - 1;
}
