/* Each table goes to a scratch folder as CSV, with a virtual data set (VRT) that gives each column its heading and
 * type, so GDAL guesses nothing. One run of ogr2ogr makes the file there. */
#include "tools/show/package.h"

#include "formats/draw/csv_text.h"
#include "formats/draw/svg.h"
#include "formats/gis/crs.h"
#include "formats/gis/gdal.h"
#include "formats/gis/scratch.h"
#include "formats/io/number.h"
#include "formats/io/text.h"
#include "tools/show/kept.h"
#include "tools/show/units.h"

#include <stdio.h>

enum { MOST_SHEET_ROWS = (1 << 20) - 1 };
static const char *const TABLE_NAMES[TABLES] = {"summary",   "comparison", "places",    "sites",  "rivals",
                                                "customers", "by_group",   "by_length", "routes", "covered",
                                                "areas",     "bands",      "gains"};

void package_expect_gdal(const Output *output) {
    if (!program_is_installed("ogr2ogr"))
        die("%s: this format is written through GDAL; install the package " GDAL_PACKAGE, output->name);
}

static bool is_written(const Listing *listing, size_t column) {
    return listing->sheet.columns[column].key && !(listing->has_shapes && column + 1 == listing->sheet.column_count);
}

/* One cell of text makes the whole column text. */
static const char *field_type(const Sheet *sheet, size_t column) {
    const Quantity quantity = sheet->columns[column].quantity;
    bool has_flags = false, has_numbers = false, is_whole = quantity == QUANTITY_EXACT;
    for (size_t row = 0; row < sheet_rows(sheet); row++) {
        const SheetCell *cell = sheet_cell(sheet, row, column);
        if (cell->type == CELL_TEXT) return "type='String'";
        has_flags |= cell->type == CELL_FLAG;
        has_numbers |= cell->type == CELL_NUMBER;
        if (cell->type == CELL_NUMBER)
            is_whole &= fabs(cell->number) < LARGEST_EXACT && cell->number == floor(cell->number);
    }
    return quantity == QUANTITY_TEXT ? "type='String'"
           : has_flags               ? "type='Integer' subtype='Boolean'"
           : has_numbers && is_whole ? "type='Integer64'"
                                     : "type='Real'";
}

static const char *unit_of(const Package *package, const Space *space, const SheetColumn *column) {
    if (column->quantity == QUANTITY_TRIP) return own_unit(space);
    if (name_is(name_from(column->key), "snap")) return space->traits.metric == METRIC_GREAT_CIRCLE ? "m" : "";
    return name_among(name_from(column->key), "weight load better_off worse_off") ? package->weight_name.text : "";
}

static void describe_fields(Buffer *out, const Package *package, const Listing *listing) {
    const Sheet *sheet = &listing->sheet;
    NameTable taken = {0};
    if (!package->is_workbook) {
        names_add(&taken, name_from("fid"));
        names_add(&taken, name_from("geom"));
    }
    Buffer wanted = {0}, heading = {0};
    for (size_t i = 0; i < sheet->column_count; i++, wanted.size = heading.size = 0) {
        if (!is_written(listing, i)) continue;
        const bool is_kept = i + listing->has_shapes + listing->kept.count >= sheet->column_count;
        const char *unit = is_kept ? "" : unit_of(package, sheet->space, &sheet->columns[i]);
        buffer_add_visible(&wanted, name_from(*sheet->columns[i].key ? sheet->columns[i].key : "column"));
        if (*unit) buffer_printf(&wanted, " (%s)", unit);
        add_free_heading(&heading, &taken, buffer_text(&wanted));
        buffer_printf(out, "<Field src='c%zu' %s name=\"", i, field_type(sheet, i));
        buffer_add_escaped(out, name_from(buffer_text(&heading)));
        buffer_add_text(out, "\"/>\n");
    }
    buffer_free(&wanted);
    buffer_free(&heading);
    names_free(&taken);
}

static void describe_table(Buffer *out, const Package *package, TableId id, const char *crs) {
    const PackageTable *table = &package->tables[id];
    buffer_printf(out,
                  "<OGRVRTLayer name='%s'><SrcDataSource relativeToVRT='1'>%s.csv</SrcDataSource>\n"
                  "<OpenOptions><OOI key='EMPTY_STRING_AS_NULL'>YES</OOI><OOI key='HEADERS'>YES</OOI>"
                  "<OOI key='MAX_LINE_SIZE'>-1</OOI></OpenOptions>\n<GeometryType>wkb%s</GeometryType>\n",
                  TABLE_NAMES[id], TABLE_NAMES[id], table->shape ? table->shape : "None");
    if (table->shape) buffer_add_text(out, "<GeometryField name='geom' encoding='WKT' field='shape'/>\n");
    if (table->shape && crs) {
        buffer_add_text(out, "<LayerSRS>");
        buffer_add_escaped(out, name_from(crs));
        buffer_add_text(out, "</LayerSRS>\n");
    }
    describe_fields(out, package, &table->listing);
    buffer_add_text(out, "</OGRVRTLayer>\n");
}

static void add_cell(Buffer *out, const Sheet *sheet, size_t row, size_t column) {
    const SheetCell *cell = sheet_cell(sheet, row, column);
    const Quantity quantity = sheet->columns[column].quantity;
    if (cell->type == CELL_TEXT) {
        csv_add_plain_text(out, cell_text(sheet, cell));
    } else if (cell->type != CELL_EMPTY) {
        buffer_add_number(out, quantity == QUANTITY_EXACT || quantity == QUANTITY_COORDINATE ? cell->number
                                                                                             : tidied(cell->number));
    }
}

static void add_rows(Buffer *out, const PackageTable *table) {
    const Sheet *sheet = &table->listing.sheet;
    Name geometries = {table->geometries.bytes, table->geometries.size}, geometry = name_from("");
    buffer_add_text(out, "shape");
    for (size_t i = 0; i < sheet->column_count; i++)
        if (is_written(&table->listing, i)) buffer_printf(out, ",c%zu", i);
    for (size_t row = 0; row < sheet_rows(sheet); row++) {
        if (table->shape) take_first_line(&geometries, &geometry);
        buffer_printf(out, "\n\"%.*s\"", NAME_ARGS(geometry));
        for (size_t i = 0; i < sheet->column_count; i++) {
            if (!is_written(&table->listing, i)) continue;
            buffer_add_char(out, ',');
            add_cell(out, sheet, row, i);
        }
    }
    buffer_add_char(out, '\n');
}

/* Empties the buffer. */
static void save(const ScratchFolder *scratch, const Output *output, Buffer *text, const char *name,
                 const char *ending) {
    Input *const input = input_from_memory(output->name, text->bytes, text->size);
    text->size = 0;
    buffer_printf(text, "%s.%s", name, ending);
    scratch_save(scratch, input, buffer_text(text));
    input_close(input);
    buffer_free(text);
}

static void save_tables(const Package *package, const Space *space, const ScratchFolder *scratch,
                        const Output *output) {
    char *const crs = crs_of_space(space);
    Buffer description = {0}, rows = {0};
    buffer_add_text(&description, "<OGRVRTDataSource>\n");
    for (TableId id = 0; id < TABLES; id++) {
        const Sheet *sheet = &package->tables[id].listing.sheet;
        if (!sheet->cell_count) continue;
        if (package->is_workbook && sheet_rows(sheet) > MOST_SHEET_ROWS)
            die("%s: a sheet holds %d rows, and \"%s\" has %zu; use --sites, --to gpkg or --to csv", output->name,
                MOST_SHEET_ROWS, TABLE_NAMES[id], sheet_rows(sheet));
        describe_table(&description, package, id, crs);
        add_rows(&rows, &package->tables[id]);
        save(scratch, output, &rows, TABLE_NAMES[id], "csv");
    }
    buffer_add_text(&description, "</OGRVRTDataSource>\n");
    save(scratch, output, &description, "tables", "vrt");
    release(crs);
}

void package_write(const Package *package, const Space *space, Output *output) {
    ScratchFolder scratch = scratch_open(output->name);
    save_tables(package, space, &scratch, output);
    const char *credit = space_note(space, NOTE_CREDIT), *made = package->is_workbook ? "made.xlsx" : "made.gpkg";
    Buffer text = {0};
    buffer_printf(&text, "DESCRIPTION=%s", credit ? credit : "");
    const char *arguments[] = {"ogr2ogr", made, "tables.vrt", package->is_workbook ? NULL : "-lco", text.bytes, NULL};
    SubprocessReport report = {0};
    Buffer said = gdal_run(output->name, arguments, scratch.path.bytes, &report);
    if (report.failed || strstr(buffer_text(&report.messages), "ERROR"))
        subprocess_die(output->name, "GDAL", &report.messages);
    gdal_pass_warning(output->name, &report);
    text.size = 0;
    buffer_printf(&text, "%s/%s", scratch.path.bytes, made);
    Input *const input = input_open_raw(text.bytes);
    for (; input_peek(input, 1); input_consume(input, input_size(input))) {
        buffer_add(&output->pending, input_bytes(input), input_size(input));
        output_flow(output);
    }
    input_close(input);
    RELEASE(said.bytes, text.bytes, report.messages.bytes);
    scratch_close(&scratch);
}
