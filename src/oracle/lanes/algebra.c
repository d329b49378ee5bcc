/* Arithmetic on a batch's vectors, which are doubles whatever the kernel's precision. */
#include "oracle/lanes/vector.h"

#if SW_REAL_BITS == 64

static sw_dots dots(int dimension, const double *a, const double *b)
{
    vec aa[PACKS] = {0};
    vec ab[PACKS] = {0};
    vec bb[PACKS] = {0};
    for (int i = 0; i < dimension; i++, a += SW_LANES, b += SW_LANES) {
        UNROLL
        for (int pack = 0; pack < PACKS; pack++) {
            const vec of_a = load(a + first_lane(pack));
            const vec of_b = load(b + first_lane(pack));
            aa[pack] += of_a * of_a;
            ab[pack] += of_a * of_b;
            bb[pack] += of_b * of_b;
        }
    }
    sw_dots found;
    for (int pack = 0; pack < PACKS; pack++) {
        store(found.aa + first_lane(pack), aa[pack]);
        store(found.ab + first_lane(pack), ab[pack]);
        store(found.bb + first_lane(pack), bb[pack]);
    }
    return found;
}

static void add(int dimension, const double *factor, const double *x, double *y)
{
    vec factors[PACKS];
    for (int pack = 0; pack < PACKS; pack++)
        factors[pack] = load(factor + first_lane(pack));
    for (int i = 0; i < dimension; i++, x += SW_LANES, y += SW_LANES) {
        UNROLL
        for (int pack = 0; pack < PACKS; pack++) {
            const size_t at = first_lane(pack);
            store(y + at, load(y + at) + factors[pack] * load(x + at));
        }
    }
}

static void scale(int dimension, const double *factor, const double *x, double *y)
{
    vec factors[PACKS];
    for (int pack = 0; pack < PACKS; pack++)
        factors[pack] = load(factor + first_lane(pack));
    for (int i = 0; i < dimension; i++, x += SW_LANES, y += SW_LANES) {
        UNROLL
        for (int pack = 0; pack < PACKS; pack++)
            store(y + first_lane(pack), factors[pack] * load(x + first_lane(pack)));
    }
}

/* Two packs at a time, which is what the registers hold. */
static sw_dots arrive(int dimension, const double *time, const double *v, double *y,
                      sw_mask spheres, double *normal)
{
    sw_dots found;
    for (int first = 0; first < PACKS; first += 2) {
        vec times[2];
        flags chosen[2];
        vec aa[2] = {0};
        vec ab[2] = {0};
        vec bb[2] = {0};
        for (int k = 0; k < 2; k++) {
            times[k] = load(time + first_lane(first + k));
            chosen[k] = flags_of(spheres, first + k);
        }
        for (int i = 0; i < dimension; i++) {
            UNROLL
            for (int k = 0; k < 2; k++) {
                const size_t at = sw_at(i, 0) + first_lane(first + k);
                const vec of_v = load(v + at);
                const vec point = load(y + at) + times[k] * of_v;
                const vec of_normal = choose(chosen[k], point, load(normal + at));
                store(y + at, point);
                store(normal + at, of_normal);
                aa[k] += of_normal * of_normal;
                ab[k] += of_normal * of_v;
                bb[k] += of_v * of_v;
            }
        }
        for (int k = 0; k < 2; k++) {
            store(found.aa + first_lane(first + k), aa[k]);
            store(found.ab + first_lane(first + k), ab[k]);
            store(found.bb + first_lane(first + k), bb[k]);
        }
    }
    return found;
}

static void turn(int dimension, sw_mask lanes, const double *a, const double *normal,
                 const double *b, double *v, double *last)
{
    flags chosen[PACKS];
    vec of_normal[PACKS];
    vec of_v[PACKS];
    for (int pack = 0; pack < PACKS; pack++) {
        chosen[pack] = flags_of(lanes, pack);
        of_normal[pack] = load(a + first_lane(pack));
        of_v[pack] = load(b + first_lane(pack));
    }
    for (int i = 0; i < dimension; i++) {
        UNROLL
        for (int pack = 0; pack < PACKS; pack++) {
            const size_t at = sw_at(i, 0) + first_lane(pack);
            const vec old = load(v + at);
            store(last + at, choose(chosen[pack], old, load(last + at)));
            store(v + at, of_normal[pack] * load(normal + at) + of_v[pack] * old);
        }
    }
}

static void reflect(int dimension, sw_mask lanes, const double *normal, double *v)
{
    const sw_dots of = dots(dimension, normal, v);
    double factor[SW_LANES] = {0};
    SW_EACH_LANE_IN (lane, lanes)
        if (of.aa[lane] > 0.0)
            factor[lane] = -2.0 * of.ab[lane] / of.aa[lane];
    add(dimension, factor, normal, v);
}

static void copy(int dimension, sw_mask lanes, const double *from, double *to)
{
    flags chosen[PACKS];
    for (int pack = 0; pack < PACKS; pack++)
        chosen[pack] = flags_of(lanes, pack);
    for (int i = 0; i < dimension; i++, from += SW_LANES, to += SW_LANES) {
        UNROLL
        for (int pack = 0; pack < PACKS; pack++) {
            const size_t at = first_lane(pack);
            store(to + at, choose(chosen[pack], load(from + at), load(to + at)));
        }
    }
}

sw_direction_fn OF_SET(direction);

const sw_algebra OF_SET(algebra) = {.dots = dots,
                                    .add = add,
                                    .scale = scale,
                                    .arrive = arrive,
                                    .turn = turn,

                                    .reflect = reflect,
                                    .copy = copy,
                                    .direction = OF_SET(direction)};

#endif
