/* Flight with reflections, and how it recovers when a kernel has missed a wall. */
#include "support/chains.h"
#include "support/check.h"
#include "support/dense_lmi.h"
#include "support/exact_bodies.h"
#include "walk/flight.h"

#include <math.h>

/* Flights from the centre of a ball, which is |y| <= radius. */
typedef struct fixture {
    sw_body *body;
    sw_ensemble *ensemble;
    sw_batch batch;
    sw_flyer *flyer;
    sw_flight *flight;
    sw_advance_request request;
    sw_walk_counts counts;
    double radius;
    double watched; /* The length of lane 0's chords. */
} fixture;

enum { N = 4 };

static void watch(void *data, const sw_batch *batch, const sw_chords *chords)
{
    (void)batch;
    ((fixture *)data)->watched += chords->weight[0] * (chords->to[0] - chords->from[0]);
}

static void take_off(sw_context *context, fixture *f, double radii)
{
    *f = (fixture){.body = prepare_body(context, exact_family(context, SW_FAMILY_BALL, N).lmi)};
    f->ensemble = open_chains(context, f->body, NULL);
    f->batch = *sw_ensemble_batch(f->ensemble, 0);
    f->radius = 1.0 / sw_ensemble_unit(f->ensemble);
    f->flyer = sw_flyer_new(&sw_ensemble_run(f->ensemble)->pool, sw_ensemble_setting(f->ensemble));
    f->flight = sw_pool_array(&sw_ensemble_run(f->ensemble)->pool, 1, sw_flight_bytes(N));
    f->request = (sw_advance_request){.data = f, .chords = watch};
    sw_flight_enter(f->flyer, &f->batch, f->flight, &f->request, &f->counts);
    sw_flight_velocity(f->flight)[0] = 1.0;
    sw_flight_launch(f->flyer, 0, radii * f->radius);
}

static void tear_down(fixture *f)
{
    close_chains(f->ensemble);
    sw_body_destroy(f->body);
}

static sw_mask one_pass(sw_context *context, fixture *f)
{
    sw_mask inside;
    sw_mask ended;
    assert_ok(context, sw_flight_confirm(f->flyer, 1, &inside));
    assert_ok(context, sw_flight_fly(f->flyer, inside, &ended));
    return ended;
}

static void fly_to_the_end(sw_context *context, fixture *f)
{
    for (int pass = 0; !one_pass(context, f); pass++)
        assert_in_range(pass, 0, 30);
}

static void reflects_at_the_wall_itself(void **state)
{
    fixture f;
    take_off(*state, &f, 3.25);
    fly_to_the_end(*state, &f);
    assert_close(f.batch.y[0] / f.radius, -0.75, 1e-12);
    assert_close(f.watched / f.radius, 3.25, 1e-12);
    assert_int_equal(f.counts.reflections, 2);
    assert_int_equal(f.counts.fallbacks, 0);
    tear_down(&f);
}

static void redoes_a_segment_that_went_too_far(void **state)
{
    fixture f;
    take_off(*state, &f, 3.25);
    one_pass(*state, &f);
    const double extra = 0.3 * f.radius;
    f.batch.y[0] += extra;
    f.watched += extra;
    f.flight->behind[0] += extra;
    f.flight->owed[0] = f.flight->left[0] -= extra;
    sw_flight_enter(f.flyer, &f.batch, f.flight, &f.request, &f.counts);
    fly_to_the_end(*state, &f);
    assert_close(f.batch.y[0] / f.radius, -0.75, 1e-12);
    assert_close(f.watched / f.radius, 3.25, 1e-12);
    assert_int_equal(f.counts.fallbacks, 1);
    tear_down(&f);
}

static void pulls_in_a_point_just_outside(void **state)
{
    fixture f;
    take_off(*state, &f, 0.5);
    f.batch.y[0] = -f.radius * (1.0 + 1e-11);
    fly_to_the_end(*state, &f);
    assert_close(f.batch.y[0] / f.radius, -0.5, 1e-9);
    assert_int_equal(f.counts.fallbacks, 1);
    tear_down(&f);
}

static void a_lost_chain_is_an_error(void **state)
{
    fixture f;
    take_off(*state, &f, 0.5);
    f.batch.y[0] = 100.0 * f.radius;
    sw_status status = SW_OK;
    for (int pass = 0; pass < 30 && status == SW_OK; pass++)
        status = sw_flight_confirm(f.flyer, 1, &(sw_mask){0});
    assert_status(*state, status, SW_ERR_NUMERIC);
    assert_message(*state, "chain 0 left the body");
    tear_down(&f);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(reflects_at_the_wall_itself), context_test(redoes_a_segment_that_went_too_far),
        context_test(pulls_in_a_point_just_outside), context_test(a_lost_chain_is_an_error)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
