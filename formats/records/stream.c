#include "formats/records/stream.h"

#include "formats/gmg/gmg.h"
#include "formats/records/record.h"

#include <assert.h>
#include <errno.h>
#include <unistd.h>

RecordStream stream_open(Words literals, Words paths) {
    static const char *standard_input[] = {"-"};
    for (size_t i = 0; i < paths.count; i++)
        if (strcmp(paths.items[i], "-") != 0 && access(paths.items[i], R_OK))
            die("%s: cannot open: %s", paths.items[i], strerror(errno));
    return (RecordStream){.literals = literals,
                          .paths = literals.count || paths.count ? paths : (Words){standard_input, 1}};
}

static const char *take_first(Words *words) {
    assert(words->count > 0);
    words->count--;
    return *words->items++;
}

static bool open_next_source(RecordStream *stream) {
    if (stream->literals.count) {
        const char *literal = take_first(&stream->literals);
        stream->text = text_from(input_from_memory("-e", literal, strlen(literal)));
        stream->text.line_number = stream->literals_done++;
        return true;
    }
    if (!stream->paths.count) return false;
    Input *const input = input_open(take_first(&stream->paths));
    if (gmg_detect(input)) die("%s: is a graph file, where records were expected", input->name);
    stream->text = text_from(input);
    return true;
}

void stream_await(RecordStream *stream) {
    assert(!stream->text.input);
    open_next_source(stream);
}

/* The depth of brackets at the end of a line of JSON. A string cannot span two lines, so one left open gives 0. */
static size_t depth_after(Name line, size_t depth) {
    bool in_string = false;
    for (size_t at = 0; at < line.length; at++) {
        const char c = line.text[at];
        at += in_string && c == '\\';
        in_string ^= c == '"';
        if (!in_string && (c == '{' || c == '[')) depth++;
        if (!in_string && (c == '}' || c == ']') && depth) depth--;
    }
    return in_string ? 0 : depth;
}

/* After a record that was merely cut off, the next one must still be read. */
static bool goes_on_with_json(const RecordStream *stream, Name whole, Name line) {
    if (!stream->open_brackets) return false;
    if (strchr("\"[]},", *line.text) || (*line.text == '{' && stream->in_array)) return true;
    return line.text > whole.text && (stream->open_brackets > 1 || stream->in_array);
}

bool stream_next(RecordStream *stream, Name *line, Origin *origin) {
    while (stream->text.input || open_next_source(stream)) {
        if (!text_next_line(&stream->text, line)) {
            text_close(&stream->text);
            stream->open_brackets = 0;
            continue;
        }
        const Name whole = *line;
        *line = trimmed(whole);
        *origin = (Origin){stream->text.input->name, stream->text.line_number};
        if (!line->length || line->text[0] == '#') continue;
        if (goes_on_with_json(stream, whole, *line)) {
            stream->open_brackets = depth_after(*line, stream->open_brackets);
            continue;
        }
        stream->in_array = starts_array(*line);
        const bool may_be_open = stream->in_array || (*line->text == '{' && line->text[line->length - 1] != '}');
        stream->open_brackets = may_be_open ? depth_after(*line, 0) : 0;
        return true;
    }
    return false;
}

bool stream_may_have_more(const RecordStream *stream) {
    const Input *input = stream->text.input;
    return stream->literals.count || stream->paths.count || (input && (!input->ended || input_size(input)));
}

void stream_close(RecordStream *stream) {
    text_close(&stream->text);
}

void complain_at(Origin origin, const char *message) {
    complain("%s:%llu: %s", origin.file, (unsigned long long)origin.line, message);
}
