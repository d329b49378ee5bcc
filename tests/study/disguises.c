/* Prepares every kind of awkward body in every disguise, over many seeds. A wrong answer fails, and
 * so do refusals of more than one body in a thousand.
 *
 *     disguises [SEEDS] */
#include "support/awkward.h"

#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    const uint64_t seeds = argc > 1 ? strtoull(argv[1], NULL, 10) : 200;
    sw_context *context = NULL;
    if (sw_context_create(&context) != SW_OK)
        return EXIT_FAILURE;
    long bodies = 0;
    long refused = 0;
    long wrong = 0;
    long *const certified = calloc((size_t)AWKWARD_DISGUISES, sizeof *certified);
    if (!certified)
        return EXIT_FAILURE;
    for (int kind = 0; kind < AWKWARD_KINDS; kind++)
        for (int disguise = 0; disguise < AWKWARD_DISGUISES; disguise++)
            for (uint64_t seed = 0; seed < seeds; seed++, bodies++) {
                const char *const fault =
                    awkward_trial(context, kind, disguise, seed, &certified[disguise]);
                if (!fault)
                    continue;
                ++*(fault == sw_context_message(context) ? &refused : &wrong);
                printf("%s, %s, seed %d: %.60s\n", awkward_kind_name(kind),
                       awkward_disguise_name(disguise), (int)seed, fault);
            }
    for (int disguise = 0; disguise < AWKWARD_DISGUISES; disguise++)
        printf("%-11s %ld of %ld certified\n", awkward_disguise_name(disguise), certified[disguise],
               bodies / AWKWARD_DISGUISES);
    free(certified);
    printf("%ld bodies: %ld refused, %ld wrong\n", bodies, refused, wrong);
    sw_context_destroy(context);
    return wrong == 0 && 1000 * refused <= bodies ? EXIT_SUCCESS : EXIT_FAILURE;
}
