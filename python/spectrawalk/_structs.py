"""The structs of the C headers. Each class has its C type's name, and its members in order."""

from ctypes import (
    CFUNCTYPE,
    POINTER,
    Structure,
    c_bool,
    c_char,
    c_char_p,
    c_double,
    c_int,
    c_int64,
    c_size_t,
    c_uint,
    c_uint32,
    c_uint64,
    c_void_p,
)

c_enum = c_int
c_doubles = POINTER(c_double)

sw_naming_fn = CFUNCTYPE(c_bool, c_char_p, POINTER(c_char))
sw_batch_fn = CFUNCTYPE(c_bool, c_void_p, c_int, c_size_t, c_void_p, c_void_p, c_void_p)
sw_buffer_fn = CFUNCTYPE(c_void_p, c_void_p, c_uint64, c_uint64, c_int)


class sw_entry(Structure):
    _fields_ = [
        ("matrix", c_int),
        ("block", c_int),
        ("row", c_int),
        ("column", c_int),
        ("real", c_double),
        ("imaginary", c_double),
    ]


class sw_objective(Structure):
    _fields_ = [("coefficients", c_doubles), ("constant", c_double), ("maximize", c_bool)]


class sw_table_info(Structure):
    _fields_ = [
        ("size", c_int),
        ("names", POINTER(c_char_p)),
        ("row", POINTER(c_int)),
        ("column", POINTER(c_int)),
    ]


class sw_body_options(Structure):
    _fields_ = [
        ("size", c_size_t),
        ("rounding", c_bool),
        ("reserved", c_char * 7),
        ("prove_bounds", c_bool),
    ]


class sw_body_info(Structure):
    _fields_ = [
        ("status", c_enum),
        ("dimension", c_int),
        ("matrix_size", c_int),
        ("affine_dimension", c_int),
        ("center", c_doubles),
        ("ray", c_doubles),
        ("certified", c_bool),
        ("residual", c_double),
        ("hidden", c_int),
    ]


class sw_run_options(Structure):
    _fields_ = [
        ("size", c_size_t),
        ("seed", c_uint64),
        ("draw_seed", c_bool),
        ("chains", c_int),
        ("kernel", c_enum),
        ("simd", c_enum),
        ("precision", c_enum),
        ("time_limit", c_double),
        ("checkpoint", c_char_p),
        ("checkpoint_every", c_double),
        ("resume", c_bool),
    ]


class sw_run_report(Structure):
    _fields_ = [
        ("seed", c_uint64),
        ("chains", c_int),
        ("ranks", c_int),
        ("idle_ranks", c_int),
        ("kernel", c_enum),
        ("simd", c_enum),
        ("precision", c_enum),
        ("walk", c_enum),
        ("seconds", c_double),
        ("converged", c_bool),
        ("points", c_uint64),
        ("segments", c_uint64),
        ("reflections", c_uint64),
        ("rejected_steps", c_uint64),
        ("oracle_fallbacks", c_uint64),
        ("threads", c_int),
        ("idle_threads", c_int),
    ]


class sw_sampler_options(Structure):
    _fields_ = [
        ("size", c_size_t),
        ("density", c_enum),
        ("temperature", c_double),
        ("objective", c_doubles),
        ("mean", c_doubles),
        ("sigma", c_double),
        ("power", c_double),
        ("potential", c_void_p),
        ("boundary", c_bool),
        ("walk", c_enum),
        ("integrator", c_enum),
        ("degree", c_int),
        ("walk_length", c_uint64),
        ("step_length", c_double),
        ("max_reflections", c_uint64),
        ("start", c_doubles),
        ("burn_in", c_int64),
        ("whole_draws", c_bool),
        ("factors", c_uint),
        ("determinant_of", c_enum),
        ("likelihood", c_void_p),
    ]


class sw_sample_options(Structure):
    _fields_ = [
        ("size", c_size_t),
        ("count", c_uint64),
        ("ess", c_double),
        ("output", c_char_p),
        ("stream", c_void_p),
        ("point", c_void_p),
        ("point_data", c_void_p),
        ("buffer", sw_buffer_fn),
        ("buffer_data", c_void_p),
        ("matrices", c_char_p),
        ("lmi", c_void_p),
        ("auto_thin", c_bool),
    ]


class sw_sample_result(Structure):
    _fields_ = [
        ("run", POINTER(sw_run_report)),
        ("count", c_uint64),
        ("dimension", c_int),
        ("mean", c_doubles),
        ("sd", c_doubles),
        ("mean_se", c_doubles),
        ("min_ess", c_double),
        ("max_rhat", c_double),
        ("walk_length", c_uint64),
    ]


class sw_expect_options(Structure):
    _fields_ = [
        ("size", c_size_t),
        ("count", c_uint64),
        ("abs_error", c_double),
        ("confidence", c_double),
        ("quantiles", c_doubles),
        ("quantile_count", c_int),
    ]


class sw_estimate(Structure):
    _fields_ = [
        ("name", c_char_p),
        ("mean", c_double),
        ("se", c_double),
        ("low", c_double),
        ("high", c_double),
        ("ess", c_double),
        ("rhat", c_double),
        ("sd", c_double),
        ("quantile_count", c_int),
        ("quantiles", c_doubles),
        ("quantile_se", c_doubles),
    ]


class sw_expect_result(Structure):
    _fields_ = [
        ("run", POINTER(sw_run_report)),
        ("count", c_uint64),
        ("estimate_count", c_int),
        ("estimates", POINTER(POINTER(sw_estimate))),
    ]


class sw_volume_options(Structure):
    _fields_ = [
        ("size", c_size_t),
        ("error", c_double),
        ("confidence", c_double),
        ("walk", c_enum),
        ("ratio_low", c_double),
        ("ratio_high", c_double),
        ("relative", c_bool),
        ("reserved", c_uint32),
        ("estimator", c_enum),
    ]


class sw_phase(Structure):
    _fields_ = [
        ("radius", c_double),
        ("ratio", c_double),
        ("ratio_se", c_double),
        ("segments", c_uint64),
    ]


class sw_volume_result(Structure):
    _fields_ = [
        ("run", POINTER(sw_run_report)),
        ("log_volume", c_double),
        ("log_volume_se", c_double),
        ("log_volume_low", c_double),
        ("log_volume_high", c_double),
        ("phase_count", c_int),
        ("phases", POINTER(POINTER(sw_phase))),
        ("estimator", c_enum),
    ]


class sw_fraction_options(Structure):
    _fields_ = [
        ("size", c_size_t),
        ("error", c_double),
        ("confidence", c_double),
        ("method", c_enum),
    ]


class sw_fraction_result(Structure):
    _fields_ = [
        ("run", POINTER(sw_run_report)),
        ("log_fraction", c_double),
        ("log_fraction_se", c_double),
        ("log_fraction_low", c_double),
        ("log_fraction_high", c_double),
        ("affine_dimension", c_int),
        ("method", c_enum),
        ("phase_count", c_int),
        ("phases", POINTER(POINTER(sw_phase))),
        ("log_body_volume", c_double),
        ("log_intersection_volume", c_double),
        ("certified", c_bool),
    ]


class sw_integrate_options(Structure):
    _fields_ = [
        ("size", c_size_t),
        ("error", c_double),
        ("confidence", c_double),
        ("relative", c_bool),
    ]


class sw_integrate_result(Structure):
    _fields_ = [
        ("run", POINTER(sw_run_report)),
        ("log_integral", c_double),
        ("log_integral_se", c_double),
        ("log_integral_low", c_double),
        ("log_integral_high", c_double),
        ("phase_count", c_int),
    ]


class sw_optimize_options(Structure):
    _fields_ = [
        ("size", c_size_t),
        ("error", c_double),
        ("abs_error", c_double),
        ("objective", c_doubles),
        ("maximize", c_bool),
        ("minimize", c_bool),
        ("walk", c_enum),
        ("walk_length", c_int),
        ("target", c_double),
        ("max_iterations", c_int),
    ]


class sw_iteration(Structure):
    _fields_ = [
        ("temperature", c_double),
        ("best", c_double),
        ("mean", c_double),
        ("bound", c_double),
    ]


class sw_optimize_result(Structure):
    _fields_ = [
        ("run", POINTER(sw_run_report)),
        ("objective", c_double),
        ("point", c_doubles),
        ("bound", c_double),
        ("maximize", c_bool),
        ("stop", c_enum),
        ("iterations", c_int),
        ("history", POINTER(POINTER(sw_iteration))),
        ("certified", c_bool),
    ]


class sw_oracle_options(Structure):
    _fields_ = [
        ("size", c_size_t),
        ("point", c_doubles),
        ("degree", c_int),
        ("curve", c_doubles),
        ("tolerance", c_double),
        ("kernel", c_enum),
        ("simd", c_enum),
    ]


class sw_oracle_result(Structure):
    _fields_ = [
        ("location", c_enum),
        ("min_eigenvalue", c_double),
        ("t_minus", c_double),
        ("t_plus", c_double),
        ("hit", c_doubles),
        ("normal", c_doubles),
        ("reflected", c_doubles),
        ("kernel", c_enum),
    ]
