/* What a user most likely meant by a formula that cannot be read. */
#ifndef KW_PROBLEM_ADVICE_H
#define KW_PROBLEM_ADVICE_H

#include "solver/problem/reader.h"

/* A line to add to the message about the fault at text[offset]; empty if there is nothing to say. */
void kw_advise(const kw_reader *reader, kw_use use, const char *text, size_t offset, char *advice,
               size_t size);

#endif
