/* What is drawn round a table: the rules of psql, MySQL and Markdown, and an empty margin at the left. */
#include "formats/io/number.h"
#include "formats/io/table.h"

#include <ctype.h>

/* psql ends with "(12 rows)". */
static bool counts_rows(Name line) {
    uint64_t count = 0;
    Name rest = name_after(line, 1), word;
    return next_word(&rest, &word) && parse_count(word, &count) && name_among(trimmed(rest), "rows) row)");
}

/* A rule is like ---+---, +===+===+ or |:--|--:|. In "- | - | -" the dashes are cells. */
bool is_frame_line(Name line) {
    if (isalnum((unsigned char)*line.text)) return false;
    if (*line.text == '(') return counts_rows(line);
    size_t joints = 0, strokes = 0;
    for (size_t at = 0; at < line.length; at++) {
        const char c = line.text[at];
        if (!c || !strchr("|+-=: ", c)) return false;
        joints += c == '|' || c == '+';
        strokes += c == '-' || c == '=';
    }
    return joints && strokes && (strchr("|+:", *line.text) || name_contains(line, "---") || name_contains(line, "-+-"));
}

static Name without_bold(Name cell) {
    const bool is_bold = cell.length > 4 && name_starts_with(cell, "**") && name_ends_with(cell, "**");
    return is_bold ? (Name){cell.text + 2, cell.length - 4} : cell;
}

/* Beside a header, what stands in the margin has no heading, and so is a remark. */
void table_unframe_row(Table *table) {
    const size_t margin = MIN(table->margin, table->cell_count);
    for (size_t column = 0; column < margin && !table->headings && !table->sampling; column++)
        if (table->cells[column].length)
            text_die(&table->text, "\"%.*s\" stands to the left of the table",
                     NAME_ARGS(excerpt(table->cells[column])));
    table->cell_count -= margin;
    for (size_t column = 0; column < table->cell_count; column++) {
        const Name cell = table->cells[column + margin];
        table->cells[column] = table->separator == '|' ? without_bold(cell) : cell;
    }
}
