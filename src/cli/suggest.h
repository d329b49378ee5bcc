/* What a mistyped name may have meant. */
#ifndef SW_CLI_SUGGEST_H
#define SW_CLI_SUGGEST_H

#include "cli/text.h"

/* "; did you mean <prefix><the nearest of `known`>?", or "" if none is near. */
const char *sw_cli_suggest(sw_cli_arena *arena, const char *typed, sw_cli_words known,
                           const char *prefix);

#endif
