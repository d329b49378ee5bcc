/* After the magic, a version and a length comes a Python dictionary, such as
 * {'descr': '<f8', 'fortran_order': False, 'shape': (4, 2, 2), }. */
#include "io/npy_header.h"

#include <stdlib.h>
#include <string.h>

enum { MAGIC_BYTES = sizeof SW_NPY_MAGIC - 1, LONGEST_HEADER = 10000, LONGEST_STRING = 32 };

sw_status sw_npy_recognise(const sw_input *input, bool *found)
{
    char magic[MAGIC_BYTES] = {0};
    if (input->size >= MAGIC_BYTES)
        SW_TRY(sw_input_read(input, 0, magic, MAGIC_BYTES));
    *found = memcmp(magic, SW_NPY_MAGIC, MAGIC_BYTES) == 0;
    return SW_OK;
}

static bool take(const char **at, const char *word)
{
    *at += strspn(*at, " \t\r\n");
    if (strncmp(*at, word, strlen(word)) != 0)
        return false;
    *at += strlen(word);
    return true;
}

static bool take_string(const char **at, char out[LONGEST_STRING])
{
    if (!take(at, "'") && !take(at, "\""))
        return false;
    const char quote = (*at)[-1];
    size_t length = 0;
    for (; **at != quote; ++*at) {
        if (**at < ' ' || **at > '~' || length == LONGEST_STRING - 1)
            return false;
        out[length++] = **at;
    }
    out[length] = '\0';
    ++*at;
    return true;
}

static bool take_shape(const char **at, sw_npy_header *header)
{
    if (!take(at, "("))
        return false;
    for (header->axes = 0; !take(at, ")"); header->axes++) {
        if (**at < '0' || **at > '9')
            return false;
        char *end;
        const long long length = strtoll(*at, &end, 10);
        if (header->axes < 3)
            header->shape[header->axes] = length;
        *at = end + (*end == 'L'); /* Python 2 wrote 4L. */
        if (!take(at, ",") && **at != ')')
            return false;
    }
    return true;
}

static bool take_flag(const char **at, bool *flag)
{
    *flag = take(at, "True");
    return *flag || take(at, "False");
}

static bool parse_dictionary(const char *at, sw_npy_header *header, char type[LONGEST_STRING])
{
    bool has_type = false;
    bool has_order = false;
    bool has_shape = false;
    if (!take(&at, "{"))
        return false;
    while (!take(&at, "}")) {
        char key[LONGEST_STRING];
        if (!take_string(&at, key) || !take(&at, ":"))
            return false;
        bool taken = false;
        if (strcmp(key, "descr") == 0)
            taken = has_type = take_string(&at, type);
        else if (strcmp(key, "fortran_order") == 0)
            taken = has_order = take_flag(&at, &header->fortran_order);
        else if (strcmp(key, "shape") == 0)
            taken = has_shape = take_shape(&at, header);
        if (!taken || (!take(&at, ",") && *at != '}'))
            return false;
    }
    return has_type && has_order && has_shape;
}

static bool parse_type(const char *type, sw_npy_header *header)
{
    static const char *const known[] = {"b1", "i1", "i2", "i4", "i8", "u1", "u2",
                                        "u4", "u8", "f2", "f4", "f8", "c8", "c16"};
    for (size_t i = 0; type[0] && i < sizeof known / sizeof *known; i++)
        if (strcmp(type + 1, known[i]) == 0) {
            header->kind = type[1];
            header->bytes = (int)strtol(type + 2, NULL, 10);
            header->big_endian = type[0] == '>';
            return type[0] == '<' || type[0] == '>' || (type[0] == '|' && header->bytes == 1);
        }
    return false;
}

/* Sets header->data, and gives where the dictionary begins. */
static sw_status read_prefix(const sw_input *input, sw_npy_header *header, uint64_t *start)
{
    bool found;
    SW_TRY(sw_npy_recognise(input, &found));
    if (!found)
        return SW_BAD_INPUT(input, 0, "the file does not begin as a NumPy .npy file does");
    unsigned char prefix[6] = {1}; /* The version's two numbers, then a length of 2 or 4 bytes. */
    if (input->size >= MAGIC_BYTES + sizeof prefix)
        SW_TRY(sw_input_read(input, MAGIC_BYTES, prefix, sizeof prefix));
    if (prefix[0] < 1 || prefix[0] > 3)
        return SW_BAD_INPUT(input, 0, "version %d of the .npy format is not known", prefix[0]);
    const unsigned width = prefix[0] == 1 ? 2 : 4;
    uint64_t length = 0;
    for (unsigned i = 0; i < width; i++)
        length |= (uint64_t)prefix[2 + i] << (8 * i);
    *start = MAGIC_BYTES + 2 + width;
    header->data = *start + length;
    if (length > LONGEST_HEADER || header->data > input->size)
        return SW_BAD_INPUT(input, 0, "the .npy header is damaged or cut short");
    return SW_OK;
}

sw_status sw_npy_read_header(const sw_input *input, sw_npy_header *header)
{
    *header = (sw_npy_header){0};
    uint64_t start;
    SW_TRY(read_prefix(input, header, &start));
    char text[LONGEST_HEADER + 1] = "";
    SW_TRY(sw_input_read(input, start, text, (size_t)(header->data - start)));
    char type[LONGEST_STRING] = "";
    if (!parse_dictionary(text, header, type))
        return SW_BAD_INPUT(input, 0,
                            "the .npy header is damaged, or describes an array of records");
    if (!parse_type(type, header))
        return SW_BAD_INPUT(input, 0, "the array has type '%s': save it as float64 or complex128",
                            type);
    return SW_OK;
}
