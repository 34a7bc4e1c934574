/* Holding a command's output against what a page of the docs shows. */
#ifndef KW_TESTS_CLI_TRANSCRIPT_H
#define KW_TESTS_CLI_TRANSCRIPT_H

/* The first line of `shown` that `printed` does not bear out, or NULL. Each line must be there, in order;
 * "..." stands for any lines, and so does the end of `shown`. Numbers agree to the digits that both have.
 * What varies between machines is let pass: times, the adaptive basis, and the size of error estimates within
 * a factor of 100. */
const char *first_difference(const char *shown, const char *printed);

#endif
