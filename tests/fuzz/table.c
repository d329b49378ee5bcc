/* Correlation tables. What is read must have a cell below the diagonal for each variable. */
#include "support/round_trip.h"
#include "support/scratch.h"

#include <stdlib.h>
#include <string.h>

static bool is_sound(const sw_lmi *lmi)
{
    const sw_table_info *const table = sw_lmi_table(lmi);
    bool sound = table && sw_lmi_own_matrix_size(lmi) == table->size;
    for (int k = 0; sound && k < sw_lmi_dimension(lmi); k++)
        sound = table->column[k] >= 0 && table->column[k] < table->row[k] &&
                table->row[k] < table->size;
    for (int i = 0; sound && table->names && i < table->size; i++)
        sound = strchr(table->names[i], '\r') == NULL;
    return sound;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t bytes)
{
    sw_context *context;
    if (sw_context_create(&context) != SW_OK)
        abort();
    sw_lmi *lmi;
    const sw_status status = read_bytes(context, data, bytes, SW_FORMAT_TABLE, &lmi);
    if (status == SW_OK ? !is_sound(lmi)
                        : (status != SW_ERR_INPUT && status != SW_ERR_EMPTY) || lmi ||
                              !strstr(sw_context_message(context), "/proc/self/fd/")) {
        (void)fprintf(stderr, "%s: %s\n", sw_status_text(status), sw_context_message(context));
        abort();
    }
    sw_lmi_destroy(lmi);
    sw_context_destroy(context);
    return 0;
}
