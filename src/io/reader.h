/* What the reader of a format is given, and the readers. None is collective. */
#ifndef SW_IO_READER_H
#define SW_IO_READER_H

#include "io/scanner.h"
#include "lmi/builder.h"

typedef struct sw_reading {
    sw_input input;
    sw_format format; /* As the caller asked. */
    sw_pool pool;     /* For the reader's own arrays. */
    sw_scanner *scanner;
    sw_footprint *footprint; /* If not NULL, the LMI is measured and not built. */
    sw_lmi *lmi;
} sw_reading;

/* A reader parses its header, and then passes this a source that parses the rest. */
sw_status sw_reading_take(sw_reading *reading, const sw_source *source);

sw_status sw_sdpa_read(sw_reading *reading);
sw_status sw_ine_read(sw_reading *reading);
sw_status sw_npy_read(sw_reading *reading);
sw_status sw_table_read(sw_reading *reading);

/* Whether the content is of that format. */
sw_status sw_ine_recognise(sw_reading *reading, bool *found);
bool sw_table_recognise(sw_reading *reading); /* It may change the context's message. */

#endif
