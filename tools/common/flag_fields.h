/* A solver's flags fill in the fields that each record lacks, and with --override replace the rest. */
#ifndef GM_TOOLS_FLAG_FIELDS_H
#define GM_TOOLS_FLAG_FIELDS_H

#include "tools/common/query_flags.h"

typedef struct {
    const QueryFlags *given;
    DefaultP default_p;
    Buffer text;
    Record record;               /* what the flags say, but for p */
    const Field *fields[FIELDS]; /* in that record, or NULL */
} FlagFields;

/* With --override, --all replaces the customers of the other records, if there may be any. Then this takes it out of
 * the options' records, and returns true. */
bool take_overriding_all(Options *options);
FlagFields flag_fields_from(const QueryFlags *given, DefaultP default_p, const Space *space, bool all_overrides);

/* Returns the fields whose flags the record overrules. The record then points into the flags' text too. */
FieldSet apply_flags(const FlagFields *flags, Record *record);
/* Whether the problem has another p than -p or --add asks for. */
bool record_overrules_p(const FlagFields *flags, const Problem *problem);
/* Writes a warning of MESSAGE_SIZE bytes. */
void describe_overruled_flag(const FlagFields *flags, const Record *record, FieldId field, char *warning);

#endif
