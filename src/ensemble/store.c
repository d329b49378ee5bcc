/* Storing an ensemble's chains, in memory and in checkpoints. */
#include "ensemble/inside.h"
#include "ensemble/stored_map.h"

#include <string.h>

size_t sw_ensemble_batch_bytes(const sw_ensemble *ensemble)
{
    return ensemble->batch_bytes;
}

void sw_ensemble_save(const sw_ensemble *ensemble, void *memory)
{
    memcpy(memory, ensemble->memory, (size_t)ensemble->shape.batches * ensemble->batch_bytes);
}

void sw_ensemble_restore(sw_ensemble *ensemble, const void *memory, sw_tuning tuning, double radius)
{
    memcpy(ensemble->memory, memory, (size_t)ensemble->shape.batches * ensemble->batch_bytes);
    ensemble->setting.tuning = tuning;
    ensemble->setting.radius = radius;
}

sw_status sw_ensemble_archive(sw_ensemble *ensemble, sw_archive *archive)
{
    sw_pool pool = {0};
    sw_affine_map to_pencil = ensemble->to_pencil;
    const sw_status status =
        sw_archive_map(ensemble->run->context, ensemble->body, archive, &pool, &to_pencil);
    if (status == SW_OK && sw_archive_reading(archive))
        sw_ensemble_adopt_map(ensemble, &to_pencil, &pool);
    sw_pool_release(&pool);
    SW_TRY(status);

    sw_walk_setting *const setting = &ensemble->setting;
    sw_archive_shared(archive, "tuning", &setting->tuning, sizeof setting->tuning);
    sw_archive_shared(archive, "radius", &setting->radius, sizeof setting->radius);
    sw_archive_shared(archive, "last leg", &ensemble->counts, sizeof ensemble->counts);
    sw_archive_shared(archive, "least steps", &ensemble->least_steps, sizeof ensemble->least_steps);
    sw_ensemble_archive_batches(ensemble, archive, "chains", ensemble->memory,
                                ensemble->batch_bytes);
    return sw_archive_status(archive);
}

void sw_ensemble_archive_batches(const sw_ensemble *ensemble, sw_archive *archive, const char *name,
                                 void *data, size_t bytes)
{
    sw_archive_batches(archive, name, ensemble->total_batches, data, bytes);
}
