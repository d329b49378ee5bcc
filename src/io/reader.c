#include "io/reader.h"

sw_status sw_reading_take(sw_reading *reading, const sw_source *source)
{
    sw_context *const context = reading->input.context;
    if (reading->footprint)
        return sw_lmi_measure(context, source, reading->footprint);
    sw_lmi_destroy(reading->lmi);
    return sw_lmi_build(context, source, &reading->lmi);
}
