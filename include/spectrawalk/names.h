/* The words for the values of the library's enumerations, as the program's options and JSON have
 * them. A binding for another language needs no lists of its own. */
#ifndef SPECTRAWALK_NAMES_H
#define SPECTRAWALK_NAMES_H

#include <spectrawalk/context.h>

/* Each stands for the type of that name: SW_ENUM_WALK for sw_walk. */
typedef enum sw_enum {
    SW_ENUM_BLOCK_KIND = 0,
    SW_ENUM_FORMAT = 1,
    SW_ENUM_FAMILY = 2,
    SW_ENUM_BODY_STATUS = 3,
    SW_ENUM_WALK = 4,
    SW_ENUM_KERNEL = 5,
    SW_ENUM_SIMD = 6,
    SW_ENUM_PRECISION = 7,
    SW_ENUM_DENSITY_KIND = 8,
    SW_ENUM_INTEGRATOR = 9,
    SW_ENUM_LOCATION = 10,
    SW_ENUM_ESTIMATOR = 11,
    SW_ENUM_DETERMINANT_OF = 12,
    SW_ENUM_BLOCK_ROLE = 13,
    SW_ENUM_FRACTION_METHOD = 14
} sw_enum;

/* Such as "billiard" for SW_WALK_BILLIARD, or NULL if there is no such value. The values of each
 * type run from 0 without a gap, so counting up to the first NULL lists them. */
SW_API const char *sw_enum_name(sw_enum type, int value);

#endif
