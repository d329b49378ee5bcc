#include "walk/choice.h"

static const sw_walk_type *hamiltonian(sw_density_kind density, sw_integrator integrator)
{
    if (integrator == SW_INTEGRATOR_COLLOCATION && density != SW_DENSITY_UNIFORM)
        return &sw_collocation_walk;
    if (integrator == SW_INTEGRATOR_AUTO && density == SW_DENSITY_BOLTZMANN)
        return &sw_parabola_walk;
    return &sw_leapfrog_walk;
}

sw_status sw_walk_choose(sw_context *context, sw_walk walk, sw_density_kind density,
                         sw_integrator integrator, const sw_walk_type **out)
{
    if ((unsigned)walk > SW_WALK_BALL)
        return SW_FAIL(context, SW_ERR_USAGE, "there is no walk %d", (int)walk);
    if ((unsigned)integrator > SW_INTEGRATOR_COLLOCATION)
        return SW_FAIL(context, SW_ERR_USAGE, "there is no integrator %d", (int)integrator);
    if (walk == SW_WALK_AUTO) {
        const bool plain = density == SW_DENSITY_UNIFORM && integrator == SW_INTEGRATOR_AUTO;
        walk = plain ? SW_WALK_BILLIARD : SW_WALK_HMC;
    }
    if (walk == SW_WALK_BILLIARD && density != SW_DENSITY_UNIFORM)
        return SW_FAIL(context, SW_ERR_USAGE,
                       "the billiard walk serves only the uniform density: take the walk hmc, hnr, "
                       "cdhr or ball");
    if (walk != SW_WALK_HMC && integrator != SW_INTEGRATOR_AUTO)
        return SW_FAIL(context, SW_ERR_USAGE, "only the walk hmc has an integrator");

    const sw_walk_type *const types[] = {[SW_WALK_BILLIARD] = &sw_billiard_walk,
                                         [SW_WALK_HNR] = &sw_hit_and_run_walk,
                                         [SW_WALK_CDHR] = &sw_coordinate_walk,
                                         [SW_WALK_HMC] = hamiltonian(density, integrator),
                                         [SW_WALK_BALL] = &sw_ball_walk};
    *out = types[walk];
    return SW_OK;
}
