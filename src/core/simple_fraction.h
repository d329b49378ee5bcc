/* The fraction that a double most likely stood for before it was rounded. */
#ifndef SW_CORE_SIMPLE_FRACTION_H
#define SW_CORE_SIMPLE_FRACTION_H

/* Two whole numbers in lowest terms. The denominator is positive. */
typedef struct sw_quotient {
    double numerator;
    double denominator;
} sw_quotient;

/* Dividing the result in floating point gives the finite `value` back. So 0.1 is 1/10, and 1.0 / 3
 * is 1/3. A value with no short form is, where both parts stay below 2^63, its exact binary
 * fraction. The denominator is infinite if a double cannot hold it, which needs |value| < 2^-971.
 */
sw_quotient sw_simple_fraction(double value);

#endif
