"""The options of a model file's `estimation` command."""

from dataclasses import dataclass

from dsge.model.model import Model
from ingest import InputError, suggest
from notes import Note

# These ask for what is done anyway, or concern the display.
_SILENT = """
    bayesian_irf graph graph_format mode_file nodiagnostic nodisplay nograph noprint
    plot_priors posterior_graph posterior_nograph print silent_optimizer smoother tex
"""
# These choose an algorithm, or other outputs, and leave the posterior as it is.
_UNUSED = """
    analytic_derivation analytic_derivation_mode ar conditional_variance_decomposition conf_sig
    consider_all_endogenous consider_all_endogenous_and_auxiliary consider_only_observed
    contemporaneous_correlation cova_compute diffuse_kalman_tol dirname dr dr_cycle_reduction_tol
    dr_logarithmic_reduction_maxiter dr_logarithmic_reduction_tol fast_kalman_filter
    filter_covariance filter_decomposition filter_step_ahead filtered_vars forecast geweke_interval
    huge_number irf_plot_threshold kalman_tol load_mh_file load_results_after_load_mh lyapunov
    lyapunov_doubling_tol lyapunov_fixed_point_tol mcmc_jumping_covariance mh_conf_sig mh_drop
    mh_init_scale mh_initialize_from_previous_mcmc mh_jscale mh_posterior_mode_estimation mh_recover
    mh_tune_guess mh_tune_jscale mode_check mode_check_neighbourhood_size
    mode_check_number_of_points mode_check_symmetric_plots mode_compute moments_varendo
    no_posterior_kernel_density nodecomposition optim posterior_max_subsample_draws
    posterior_sampler_options posterior_sampling_method qz_zero_threshold raftery_lewis_diagnostics
    raftery_lewis_qrs rescale_prediction_error_covariance selected_variables_only
    smoothed_state_uncertainty solve_algo sub_draws sylvester sylvester_fixed_point_tol taper_steps
    use_penalized_objective_for_hessian use_univariate_filters_if_singularity_is_detected
"""
WHOLE_NUMBERS = {  # the least and the most that are supported
    "first_obs": (1, None),
    "nobs": (1, None),
    "presample": (0, None),
    "prefilter": (0, 1),
    "lik_init": (1, 2),
    "order": (1, 1),
    "kalman_algo": (0, 2),
    "mh_replic": (0, None),
    "mh_nblocks": (1, None),
    "irf": (0, 10_000),
}
OTHERS = (
    "datafile",
    "xls_sheet",
    "prior_trunc",
    "qz_criterium",
    "irf_shocks",
    "loglinear",
    "logdata",
)
WIDE_VARIANCE = 10.0  # Dynare's first variance under lik_init=2


@dataclass(frozen=True)
class Settings:
    datafile: str | None = None
    sheet: str | None = None
    first_obs: int = 1
    nobs: int | None = None
    presample: int = 0
    prefilter: bool = False
    loglinear: bool = False
    take_logs: bool = False  # of the data
    first_variance: float = 0.0  # zero starts the filter from the stationary distribution
    criterion: float = 1 - 1e-6  # a larger root is unstable
    truncation: float = 1e-10
    draws: int = 20_000
    chains: int = 4
    notes: tuple[str, ...] = ()


def _whole_number(name: str, value: object, place: object) -> int:
    least, most = WHOLE_NUMBERS[name]
    if isinstance(value, int | float) and float(value).is_integer():
        if least <= value <= (most or value):
            return int(value)
        value = int(value)
    allowed = f"a whole number from {least}" + (f" to {most}" if most else "")
    raise InputError(
        f"{place}: estimation's {name}={value} is not supported. "
        f"It must be {least if least == most else allowed}."
    )


def _number_within(name: str, value: object, low: float, high: float, place: object) -> float:
    if isinstance(value, float) and low <= value < high:
        return value
    raise InputError(f"{place}: estimation's {name} must be from {low:g} to under {high:g} here.")


def read_settings(model: Model) -> Settings:
    """The file's settings. An option that would change the numbers, and is lacking, is refused."""
    if model.command is None or model.command.name != "estimation":
        return Settings()
    options, place = model.command.options, model.command.place
    known = [*WHOLE_NUMBERS, *OTHERS, *_SILENT.split(), *_UNUSED.split()]
    for name in options:
        if name not in known:
            hint = suggest(name, known)
            if name == "diffuse_filter":
                hint = "For a model with unit roots, use lik_init=2 with a presample."
            elif not hint.startswith("Did"):
                hint = "Remove it."
            raise InputError(
                f'{place}: estimation\'s option "{name}" is not supported, and ignoring it could '
                f"change the results. {hint}"
            )
    whole = {n: _whole_number(n, options[n], place) for n in WHOLE_NUMBERS if n in options}
    wide = whole.get("lik_init") == 2
    criterion = options.get("qz_criterium", 1 + 1e-6 if wide else Settings.criterion)
    truncation = options.get("prior_trunc", Settings.truncation)
    unused = [name for name in options if name in _UNUSED.split()]
    if whole.get("mh_replic") == 0:
        unused.append("mh_replic=0")
    note = Note("estimation.unused_options", place=place, options=unused)
    return Settings(
        datafile=str(options["datafile"]) if "datafile" in options else None,
        sheet=str(options["xls_sheet"]) if "xls_sheet" in options else None,
        first_obs=whole.get("first_obs", 1),
        nobs=whole.get("nobs"),
        presample=whole.get("presample", 0),
        prefilter=whole.get("prefilter") == 1,
        loglinear="loglinear" in options,
        take_logs="loglinear" in options and "logdata" not in options,
        first_variance=WIDE_VARIANCE if wide else 0.0,
        criterion=_number_within("qz_criterium", criterion, 0.5, 2 if wide else 1, place),
        truncation=_number_within("prior_trunc", truncation, 0, 0.5, place),
        draws=whole.get("mh_replic") or Settings.draws,
        chains=whole.get("mh_nblocks", Settings.chains),
        notes=(note,) if unused else (),
    )
