#include "cli/suggest.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST_NAME = 32 };

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* The fewest insertions, deletions, changes and swaps of neighbours from one to the other. */
static size_t edit_distance(const char *typed, const char *name)
{
    const size_t rows = strlen(typed);
    const size_t columns = strlen(name);
    if (rows > LONGEST_NAME || columns > LONGEST_NAME)
        return SIZE_MAX;
    size_t cost[LONGEST_NAME + 1][LONGEST_NAME + 1] = {{0}};
    for (size_t i = 0; i <= rows; i++)
        for (size_t j = 0; j <= columns; j++) {
            cost[i][j] = i + j;
            if (i > 0 && j > 0)
                cost[i][j] = least(least(cost[i - 1][j], cost[i][j - 1]) + 1,
                                   cost[i - 1][j - 1] +
                                       (tolower((unsigned char)typed[i - 1]) != name[j - 1]));
            if (i > 1 && j > 1 && typed[i - 1] == name[j - 2] && typed[i - 2] == name[j - 1])
                cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    return cost[rows][columns];
}

const char *sw_cli_suggest(sw_cli_arena *arena, const char *typed, sw_cli_words known,
                           const char *prefix)
{
    const size_t length = strlen(typed);
    const char *nearest = NULL;
    size_t bound = 1 + (length + 1) / 3;
    for (size_t i = 0; i < known.count; i++) {
        const char *const name = known.items[i];
        const bool overlaps = length >= 3 && strlen(name) >= 3 &&
                              (strstr(name, typed) || strncmp(typed, name, strlen(name)) == 0);
        const size_t distance = least(edit_distance(typed, name), overlaps ? 1 : SIZE_MAX);
        if (distance < bound) {
            bound = distance;
            nearest = name;
        }
    }
    return nearest ? sw_cli_format(arena, "; did you mean %s%s?", prefix, nearest) : "";
}
