/* Likelihoods, each read for a body of one, two and three variables. */
#include "support/round_trip.h"
#include "support/scratch.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t bytes)
{
    sw_context *context;
    if (sw_context_create(&context) != SW_OK)
        abort();
    const scratch file = scratch_file(data, bytes);
    for (int n = 1; n <= 3; n++) {
        sw_likelihood *likelihood;
        const sw_status status = sw_likelihood_read(context, file.path, n, &likelihood);
        if (status == SW_OK ? !likelihood
                            : status != SW_ERR_INPUT || likelihood ||
                                  !strstr(sw_context_message(context), file.path)) {
            (void)fprintf(stderr, "%s: %s\n", sw_status_text(status), sw_context_message(context));
            abort();
        }
        sw_likelihood_destroy(likelihood);
    }
    (void)fclose(file.stream);
    sw_context_destroy(context);
    return 0;
}
