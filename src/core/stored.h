/* Structs that checkpoints hold byte for byte. */
#ifndef SW_CORE_STORED_H
#define SW_CORE_STORED_H

/* Follows the definition of such a struct, with its released size. Stored files must keep opening,
 * so new state goes into an optional record of its own (run/archive.h), and not into the struct. */
#define SW_ASSERT_STORED(type, bytes)                                                              \
    _Static_assert(sizeof(type) == (bytes), #type " is stored in checkpoints, and may not change")

#endif
