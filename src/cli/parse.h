/* Values read strictly from text. The program never leaves the C locale. */
#ifndef SW_CLI_PARSE_H
#define SW_CLI_PARSE_H

#include <stdbool.h>
#include <stdint.h>

/* Each is false unless the whole text is what it asks for. */
bool sw_cli_read_real(const char *text, double *out);     /* Finite and decimal. */
bool sw_cli_read_whole(const char *text, uint64_t *out);  /* 1000000 or 1e6 */
bool sw_cli_read_duration(const char *text, double *out); /* Seconds, or [D-]HH:MM:SS. */
bool sw_cli_read_switch(const char *text, bool *out);     /* on, true, yes, 1, or the opposites. */

#endif
