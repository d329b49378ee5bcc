/* cdd and lrs V-representations. The keyword is put first, so that no mutation loses it. */
#include "support/round_trip.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t bytes)
{
    static const char KEYWORD[] = "V-representation\n";
    const size_t length = sizeof KEYWORD - 1;
    uint8_t *const text = malloc(length + bytes);
    if (!text)
        abort();
    memcpy(text, KEYWORD, length);
    memcpy(text + length, data, bytes);
    fuzz_reader(text, length + bytes, SW_FORMAT_INE);
    free(text);
    return 0;
}
