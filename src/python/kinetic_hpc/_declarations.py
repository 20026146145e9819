# Generated from kinetic.h by build/bindings.py.
# fmt: off
"""The functions, structs and constants of the C library."""

import numpy as np

# After each name, a letter for each parameter: a pointer or handle, an int, a size_t or a double.
SIGNATURES = {
    "vector_bits": "p",
    "free": "p",
    "grid_uniform": "pppp",
    "grid_create": "pppzp",
    "grid_counts": "pp",
    "grid_axis": "pippz",
    "moment_count": "ip",
    "moment_index": "iiip",
    "calculator_create": "pip",
    "calculator_moments": "ppzpz",
    "state_length": "ip",
    "solver_create": "pip",
    "solver_solve": "ppzppzp",
    "solver_next_moments": "ppz",
    "solver_flux": "pipz",
    "solver_half_fluxes": "pippz",
    "solver_distribution": "ppz",
    "batch_create": "piip",
    "batch_solve": "ppzppzpzpzpz",
    "encoder_create": "pip",
    "encoder_max_length": "pp",
    "encode": "ppziddpzp",
    "decoder_create": "pp",
    "decode": "ppzpz",
    "file_open": "pp",
    "file_grid": "pp",
    "file_shape": "ppp",
    "file_id_count": "pp",
    "file_ids": "ppz",
    "file_cell": "pzpz",
    "cancel": "p",
    "grid_covering": "pzidp",
    "flow_create": "piidp",
    "flow_state_length": "pp",
    "flow_solve": "ppzpzppzp",
    "flow_batch_create": "piidip",
    "flow_batch_solve": "ppzpzppzpz",
    "maxwellian_create": "pip",
    "maxwellian_moments": "pppzpz",
    "maxwellian_fluxes": "ppippzpz",
    "collisions_create": "piidp",
    "collisions_factor": "pp",
    "collisions_moments": "pppzpz",
    "collisions_distributions": "ppzpzpz",
    "wall_create": "piiidpp",
    "wall_reflect": "pppzpz",
    "transform": "ppzpzpzz",
    "quantities_of": "pzipz",
    "encode_request": "ppzppzp",
    "tile_sides": "ppip",
    "tile_encoder_create": "piip",
    "tile_encoder_max_length": "pp",
    "tile_encode": "ppzpppzp",
    "tile_decoder_create": "pip",
    "tile_decode": "ppzpz",
    "writer_create": "pipiip",
    "writer_save": "pppzpp",
    "writer_dimensions": "pp",
    "writer_coordinate": "pppipz",
    "writer_attribute": "pppipz",
    "writer_encode": "ppzppp",
    "writer_tiles": "ppzpz",
    "writer_result": "pp",
    "file_descending": "pp",
    "file_tiles": "pppz",
    "chunk_length": "pzp",
    "chunk_decode": "pzpzpz",
    "recovery_create": "piip",
    "recovery_solve": "ppzppzp",
    "collision_batch_create": "piidip",
    "collisions_relax": "ppzipzipz",
    "maxwell_wall_create": "piiidpdp",
    "pieces_create": "pppzp",
    "pieces_covering": "pziip",
    "pieces_counts": "pp",
    "pieces_cuts": "pipz",
    "pieces_flow_create": "piiddp",
    "pieces_flow_batch_create": "piiddip",
    "pieces_sum": "ppzpzz",
    "pieces_transform": "pppzpzpzz",
    "axis_hermite": "ddppz",
    "axis_half_range_hermite": "dppz",
    "axis_panels": "pzppz",
    "axis_stretched": "dddpzppz",
    "pieces_refined": "pziiip",
    "pieces_density": "pp",
    "pieces_with_density": "pdp",
    "flow_create_with": "ppp",
    "flow_batch_create_with": "ppp",
    "writer_descending": "pp",
    "letters_of": "pp",
    "axis_through": "pppz",
    "attribute_is_reserved": "pip",
    "flow_batch_solve_along": "ppzpzipzppzpzppzpz",
    "flow_batch_accelerate": "ppzpzpzpzpzpz",
    "flow_batch_distributions": "ppzpzpz",
    "pieces_carry": "ppzpzpzz",
    "maxwellian_fluxes_along": "pppzppzpz",
    "oblique_wall_create": "pipdpdp",
    "wall_reflect_carried": "ppzdppzpz",
    "wall_loads": "pppzpz",
    "species_named": "pp",
    "species_scales": "pppzpz",
    "species_diffusion": "ppddp",
    "rotation_create": "pipip",
    "rotation_relax": "ppzpzpzpz",
    "mixture_create": "ppziip",
    "mixture_relax": "ppzpzpz",
    "mixture_transport": "ppdppz",
}
OPTIONS = np.dtype([
    ("lambda", "f8"),
    ("threshold", "f8"),
    ("tolerance", "f8"),
    ("max_steps", "i4"),
], align=True)
RESULT = np.dtype([
    ("status", "i4"),
    ("stage", "i4"),
    ("iterations", "i4"),
    ("moment_error", "f8"),
    ("lambda", "f8"),
    ("threshold", "f8"),
    ("blend", "f8"),
    ("resolution", "f8"),
    ("containment", "f8"),
], align=True)
RECOVERED = np.dtype([
    ("stop", "i4"),
    ("iterations", "i4"),
    ("numbers", "i4"),
    ("moment_error", "f8"),
], align=True)
ENCODED = np.dtype([
    ("length", "u8"),
    ("error", "f8"),
    ("moment_error", "f8"),
    ("is_lossless", "i4"),
    ("signed_cells", "i4"),
], align=True)
REQUEST = np.dtype([
    ("bound", "i4"),
    ("tolerance", "f8"),
    ("floor_value", "f8"),
    ("moment_tolerance", "f8"),
], align=True)
FLOW_OPTIONS = np.dtype([
    ("dimensions", "i4"),
    ("order", "i4"),
    ("entropy", "i4"),
    ("threads", "i4"),
    ("density", "f8"),
    ("tolerance", "f8"),
], align=True)
FLOW_RESULT = np.dtype([
    ("status", "i4"),
    ("swept", "i4"),
    ("distance", "f8"),
], align=True)
GAS = np.dtype([
    ("density", "f8"),
    ("velocity_x", "f8"),
    ("velocity_y", "f8"),
    ("velocity_z", "f8"),
    ("temperature", "f8"),
], align=True)
QUANTITIES = np.dtype([
    ("density", "f8"),
    ("velocity_x", "f8"),
    ("velocity_y", "f8"),
    ("velocity_z", "f8"),
    ("temperature", "f8"),
    ("pressure", "f8"),
    ("stress_xx", "f8"),
    ("stress_xy", "f8"),
    ("stress_xz", "f8"),
    ("stress_yy", "f8"),
    ("stress_yz", "f8"),
    ("stress_zz", "f8"),
    ("heat_flux_x", "f8"),
    ("heat_flux_y", "f8"),
    ("heat_flux_z", "f8"),
], align=True)
LOAD = np.dtype([
    ("pressure", "f8"),
    ("shear_x", "f8"),
    ("shear_y", "f8"),
    ("shear_z", "f8"),
    ("heat_flux", "f8"),
], align=True)
ROTATION_MODEL = np.dtype([
    ("collision_number", "f8"),
    ("parker_temperature", "f8"),
    ("schmidt", "f8"),
    ("omega0", "f8"),
    ("omega1", "f8"),
], align=True)
SPECIES = np.dtype([
    ("mass", "f8"),
    ("diameter", "f8"),
    ("omega", "f8"),
    ("reference_kelvin", "f8"),
    ("collision_number", "f8"),
    ("parker_temperature", "f8"),
], align=True)
SCALES = np.dtype([
    ("temperature", "f8"),
    ("viscosity", "f8"),
    ("mean_free_path", "f8"),
    ("collision_time", "f8"),
], align=True)
CODES = [
    "ok",
    "argument",
    "damaged",
    "memory",
    "busy",
    "not-found",
    "io",
    "unsupported",
    "internal",
    "cancelled",
]
STATUSES = [
    "converged",
    "empty",
    "invalid",
    "blended",
    "lambda-lowered",
    "threshold-lowered",
    "inexact",
    "step-limit",
    "pressed",
]
STAGES = [
    "none",
    "warm-start",
    "newton",
    "rescue",
    "equilibrium",
]
AXES = [
    "x",
    "y",
    "z",
]
BOUNDS = [
    "l2",
    "pointwise",
]
FAST = 256
NON_NEGATIVE = 512
RELATIVE_TO_MAXWELLIAN = 1024
ENTROPIES = [
    "flow",
    "all",
]
MODELS = [
    "bgk",
    "es-bgk",
    "shakhov",
    "capped-shakhov",
]
STEPS = [
    "exact",
    "implicit",
]
SIDES = [
    "lower",
    "upper",
]
STOPS = [
    "converged",
    "step-limit",
    "stalled",
    "invalid",
]
CONSERVED = -1
TYPES = [
    "doubles",
    "integers",
    "texts",
]
