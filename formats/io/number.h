/* Numbers to and from text, in no locale. A "fault" is NULL, or what is wrong, worded to follow the value. */
#ifndef GM_IO_NUMBER_H
#define GM_IO_NUMBER_H

#include "libcommon/space/names.h"

extern const char NOT_A_NUMBER[];

/* Decimal, with an optional sign, point and exponent; finite and within LARGEST_NUMBER. */
const char *parse_number(Name text, double *value);
/* The same and not negative: a length, a weight or a cost. */
const char *parse_amount(Name text, double *value);
/* The same, or a percentage: 5% is 0.05. */
const char *parse_share(Name text, double *value);
const char *amount_fault(double value);
/* Whether it is 0, however that is written. */
bool is_zero(Name text);
/* Digits only. */
bool parse_count(Name text, uint64_t *value);

/* Rounds a product of short decimals back to a short decimal, so that 4.35km is 4350 and not just under. */
double without_binary_noise(double value);
/* Whole numbers as digits; others in the fewest of 15 to 17 digits that read back the same. */
void buffer_add_number(Buffer *buffer, double value);

#endif
