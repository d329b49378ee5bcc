/* Prepares every kind of body with sparse equalities, and its empty twin, over many seeds. A wrong
 * answer or a refusal fails, and so does leaving more than one body in a hundred uncertified.
 *
 *     verdicts [SEEDS [NODES]] */
#include "support/constrained.h"

#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    const long seeds = argc > 1 ? strtol(argv[1], NULL, 10) : 250;
    const int nodes = argc > 2 ? (int)strtol(argv[2], NULL, 10) : 300;
    sw_context *context = NULL;
    if (sw_context_create(&context) != SW_OK)
        return EXIT_FAILURE;
    long wrong = 0;
    long uncertified = 0;
    for (int kind = 0; kind < CONSTRAINED_KINDS; kind++)
        for (long k = 0; k < 2 * seeds; k++) {
            sw_context_clear_warnings(context);
            const constrained_outcome outcome =
                constrained_trial(context, kind, k % 2, (uint64_t)k / 2, nodes);
            wrong += outcome.fault != NULL;
            uncertified += !outcome.certified;
            if (outcome.fault || !outcome.certified)
                printf("%s%s, seed %ld: %s\n", constrained_kind_name(kind), k % 2 ? ", empty" : "",
                       k / 2, outcome.fault ? outcome.fault : sw_context_warning(context, 0));
        }
    const long bodies = 2 * seeds * CONSTRAINED_KINDS;
    printf("%ld bodies: %ld wrong or refused, %ld not certified\n", bodies, wrong, uncertified);
    sw_context_destroy(context);
    return wrong == 0 && 100 * uncertified <= bodies ? EXIT_SUCCESS : EXIT_FAILURE;
}
