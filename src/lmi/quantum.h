/* The entries of the families that describe two quantum systems. Row a * second + b of a matrix
 * stands for level a of the first system and level b of the second. */
#ifndef SW_LMI_QUANTUM_H
#define SW_LMI_QUANTUM_H

#include "lmi/builder.h"

/* The variables of the states of that size which lie off the diagonal, with the second system
 * transposed. The diagonal, and its size - 1 variables, stay as they are. */
void sw_put_partial_transpose(sw_builder *builder, int size, int second, bool hermitian);

/* The Choi matrices J, with the input first, whose trace over the output is the identity. That
 * fixes the entries whose row and column both have the output's last level. The others are the
 * variables: the diagonal, then the real parts above it by rows, then the imaginary parts. */
void sw_put_channels(sw_builder *builder, int input, int output);

/* In those variables. */
double sw_channels_log_volume(int input, int output);

#endif
