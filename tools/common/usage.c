/* What a program says about its command line: --help, --version and usage errors. */
#include "formats/io/output.h"
#include "tools/common/option_table.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { HELP_COLUMN = 30 };

void usage_error(const char *format, ...) {
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    format_message(message, format, arguments);
    va_end(arguments);
    die("%s (see %s --help)", message, program_name);
}

void refuse_terminal_input(void) {
    if (isatty(STDIN_FILENO)) usage_error("no input: name a file or pipe one in, or give - to type it");
}

static bool is_pipe(const struct stat *status) {
    return S_ISFIFO(status->st_mode) || S_ISSOCK(status->st_mode);
}

/* In `gm-query --attach new.gmg ... | gm-exact new.gmg`, the graph is absent or stale until the first record comes. A
 * graph that is itself piped in is never stale, and its writer may be the one who then writes the records. */
static bool graph_may_come_late(const char *path) {
    struct stat status;
    return strcmp(path, "-") != 0 && (stat(path, &status) || !is_pipe(&status));
}

static void await_standard_input(void) {
    struct stat status;
    if (fstat(STDIN_FILENO, &status) || !is_pipe(&status)) return;
    struct pollfd input = {.fd = STDIN_FILENO, .events = POLLIN};
    while (poll(&input, 1, -1) < 0)
        if (errno != EINTR) die("standard input: cannot read: %s", strerror(errno));
}

Words files_after_graph(const Options *options) {
    if (!options->operands.count) usage_error("no graph given");
    const Words files = {options->operands.items + 1, options->operands.count - 1};
    bool reads_standard_input = !files.count && !options->records.count;
    if (reads_standard_input) refuse_terminal_input();
    for (size_t i = 0; i < files.count; i++) reads_standard_input |= strcmp(files.items[i], "-") == 0;
    if (reads_standard_input && strcmp(options->operands.items[0], "-") == 0)
        usage_error("the graph is on standard input, so the rest must come from elsewhere");
    if (reads_standard_input && graph_may_come_late(options->operands.items[0])) await_standard_input();
    return files;
}

RecordStream records_after_graph(const Options *options) {
    const Words files = files_after_graph(options);
    RecordStream stream = stream_open(options->records, files);
    struct stat status;
    if (files.count && !stat(files.items[0], &status) && is_pipe(&status) &&
        graph_may_come_late(options->operands.items[0]))
        stream_await(&stream);
    return stream;
}

static void list_choices(Buffer *text, const char *const *choices) {
    for (size_t i = 0; choices[i]; i++)
        buffer_printf(text, "%s%s", !i ? "" : choices[i + 1] ? ", " : " or ", choices[i]);
}

size_t choose(const char *option, const char *value, const char *const *choices) {
    for (size_t i = 0; choices[i]; i++)
        if (!value || strcmp(value, choices[i]) == 0) return i;
    Buffer list = {0};
    list_choices(&list, choices);
    usage_error("%s takes %s, not \"%s\"", option, buffer_text(&list), value);
}

static void describe_option(Buffer *text, const OptionRow *row) {
    const size_t start = text->size;
    if (row->letter) buffer_printf(text, "  -%c", row->letter);
    if (row->name[1]) buffer_printf(text, "%s--%s", row->letter ? ", " : "      ", row->name);
    if (row->argument) buffer_printf(text, " %s", row->argument);
    buffer_printf(text, "%*s%s", MAX(HELP_COLUMN - (int)(text->size - start), 1), "", row->help);
    const char *const *choices = row->kind == OPTION_FIELD ? field_choices(field_of_option(row)) : row->choices;
    if (choices && row->argument) {
        buffer_add_text(text, ": ");
        list_choices(text, choices);
    }
    if (row->by_default) buffer_printf(text, " (default %s)", row->by_default);
    if (row->default_rule) buffer_printf(text, " (default: %s)", row->default_rule);
    buffer_add_char(text, '\n');
}

static _Noreturn void print_and_exit(Buffer *text) {
    write_lines(text->bytes, text->size);
    buffer_free(text);
    exit(EXIT_ALL_DONE);
}

void print_help(const Program *program) {
    Buffer text = {0};
    for (const char *form = program->usage; *form;) {
        const size_t length = strcspn(form, "\n");
        buffer_printf(&text, "%s %s %.*s\n", text.size ? "      " : "Usage:", program->name, (int)length, form);
        form += length + (form[length] == '\n');
    }
    buffer_printf(&text, "\n%s\nOptions:\n", program->summary);
    for (const OptionRow *row = OPTION_TABLE; row < OPTION_TABLE + OPTION_ROWS; row++)
        if (program_offers(program, row)) describe_option(&text, row);
    buffer_printf(&text, "\nExample:\n%s\nSee %s(1) for the rest.\n", program->example, program->name);
    print_and_exit(&text);
}

void print_version(const Program *program) {
    Buffer text = {0};
    buffer_printf(&text, "%s %s\n", program->name, GM_VERSION);
    print_and_exit(&text);
}
