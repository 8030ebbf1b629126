/* The shortest-path format of the 9th DIMACS Implementation Challenge: "a TAIL HEAD LENGTH" for each arc. */
#include "formats/foreign/reader.h"

void read_dimacs(Input *input, const ReadOptions *options, Draft *draft) {
    Text text = text_from(input);
    (void)options;
    for (Name line, word; text_next_line(&text, &line);) {
        if (!next_word(&line, &word) || !name_is(word, "a")) continue;
        next_word(&line, &word);
        const Node tail = draft_numbered_node(draft, expect_count(&text, word, "node"));
        next_word(&line, &word);
        const Node head = draft_numbered_node(draft, expect_count(&text, word, "node"));
        next_word(&line, &word);
        draft_add_arc(draft, tail, head, expect_amount(&text, word, "length"));
    }
    text_close(&text);
}
