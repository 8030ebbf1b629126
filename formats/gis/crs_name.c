#include "formats/gis/crs_name.h"

#include "formats/io/text.h"
#include "libcommon/base/utf8.h"

#include <ctype.h>

/* A name is one argument of a program, and a note in a graph file. */
enum { LONGEST_CRS_NAME = 30000 };

bool is_crs_wkt(Name text) {
    const char *bracket = memchr(text.text, '[', text.length);
    return bracket && name_among(trimmed((Name){text.text, (size_t)(bracket - text.text)}),
                                 "GEOGCRS GEODCRS PROJCRS COMPOUNDCRS BOUNDCRS ENGCRS GEOGCS PROJCS COMPD_CS LOCAL_CS");
}

char *wkt_on_one_line(Name wkt) {
    Buffer line = {0};
    bool in_quotes = false;
    for (size_t at = 0; at < wkt.length; at++) {
        const bool space = isspace((unsigned char)wkt.text[at]);
        in_quotes ^= wkt.text[at] == '"';
        if (!space || in_quotes) buffer_add_char(&line, (char)(space ? ' ' : wkt.text[at]));
    }
    return buffer_text(&line);
}

size_t wkt_element_length(const char *element) {
    size_t at = 0, depth = 0;
    for (bool in_quotes = false; element[at]; at++) {
        in_quotes ^= element[at] == '"';
        depth += !in_quotes && element[at] == '[';
        if (!in_quotes && element[at] == ']' && depth && !--depth) return at + 1;
    }
    return at;
}

/* The next run of letters, digits, dots and underscores. */
static bool next_token(Name *rest, Name *token) {
    while (rest->length && !isalnum((unsigned char)*rest->text)) *rest = name_after(*rest, 1);
    *token = (Name){rest->text, 0};
    while (token->length < rest->length && (isalnum((unsigned char)rest->text[token->length]) ||
                                            rest->text[token->length] == '.' || rest->text[token->length] == '_'))
        token->length++;
    *rest = name_after(*rest, token->length);
    return token->length;
}

static const char *authority_in(Name token) {
    static const char *const AUTHORITIES[] = {"EPSG", "ESRI", "IGNF", "OGC"};
    for (size_t i = 0; i < COUNT_OF(AUTHORITIES); i++)
        if (names_alike(token, name_from(AUTHORITIES[i]))) return AUTHORITIES[i];
    return name_alike_among(token, "epsg.xml epsg.io") ? "EPSG" : NULL;
}

/* The first code that follows an authority, past any version. In a compound system that is the horizontal one. */
static char *code_in(Name rest) {
    const char *authority = NULL;
    uint64_t number = 0;
    if (name_is_number(rest, &number)) authority = "EPSG";
    for (Name token; next_token(&rest, &token);) {
        if (name_among(token, "CRS84 CRS84h crs84")) return duplicate(WGS84, sizeof WGS84, 1);
        if (name_among(token, "CRS83 CRS27")) authority = "OGC";
        if (authority_in(token)) authority = authority_in(token);
        const bool is_version =
            memchr(token.text, '.', token.length) || name_is(token, "0") ||
            (name_starts_with(rest, ":") && rest.length > 1 && isdigit((unsigned char)rest.text[1]));
        if (!authority || authority_in(token) || is_version || name_among(token, "def crs")) continue;
        Buffer code = {0};
        const bool is_wgs84 = !strcmp(authority, "EPSG") && name_is(token, "4979"); /* with heights */
        buffer_printf(&code, "%s:%.*s", authority, NAME_ARGS(is_wgs84 ? name_from("4326") : token));
        return buffer_text(&code);
    }
    return NULL;
}

/* The code in the outermost element's own ID, or else the WKT itself. */
static char *name_of_wkt(Name wkt) {
    char *const line = wkt_on_one_line(wkt), *code = NULL;
    const char *at = strchr(line, '[') + 1;
    for (bool in_quotes = false; *at && !code; at++) {
        in_quotes ^= *at == '"';
        if (in_quotes) continue;
        if (!strncmp(at, ",ID[", 4) || !strncmp(at, ",AUTHORITY[", 11))
            code = code_in((Name){at, wkt_element_length(at)});
        if (*at == '[') at += wkt_element_length(at) - 1;
    }
    if (!code) return line;
    release(line);
    return code;
}

/* Without a slash or a colon, it can name no address, and no file outside PROJ's own. */
static bool is_plain_proj_string(Name text) {
    for (size_t at = 0; at < text.length; at++)
        if (!isalnum((unsigned char)text.text[at]) && !strchr("+-=.,_@ ", text.text[at])) return false;
    for (Name word; next_word(&text, &word);)
        if (*word.text != '+' || word.length < 2 || !islower((unsigned char)word.text[1])) return false;
    return true;
}

char *crs_name(Name stated) {
    if (!stated.length || stated.length > LONGEST_CRS_NAME || !utf8_is_text(stated.text, stated.length)) return NULL;
    stated = trimmed(stated);
    if (names_alike(stated, name_from("WGS84")) || names_alike(stated, name_from("WGS 84"))) stated = name_from(WGS84);
    if (is_crs_wkt(stated)) return name_of_wkt(stated);
    if (!name_contains(stated, "+proj=")) return code_in(stated);
    if (!is_plain_proj_string(stated)) return NULL;
    Buffer name = {0};
    buffer_add_name(&name, stated);
    return buffer_text(&name);
}

Name crs_title(const char *name) {
    const char *quote = strchr(name, '"');
    return excerpt(quote ? (Name){quote + 1, strcspn(quote + 1, "\"")} : name_from(name));
}
