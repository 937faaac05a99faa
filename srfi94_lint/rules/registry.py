"""Every rule, by its code."""

from srfi94_lint.rules.faults import (
    broken_refinement,
    cancelling_difference,
    degenerate_data,
    float_for_integer,
    inverse_out_of_range,
    negative_root,
    non_finite_to_integer,
    nonpositive_logarithm,
    not_a_real,
    not_an_integer,
    outside_domain,
    tensor_masked_gradient,
    tensor_misplaced_epsilon,
    tensor_nan_gradient,
    tensor_vanishing_epsilon,
    too_little_data,
    unbounded_growth,
    unclamped_cosine,
    underflow_to_zero,
    unreal_power,
    unused_noqa,
    zero_divisor,
)
from srfi94_lint.rules.rule import Rule

RULES: dict[str, Rule] = {
    module.RULE.code: module.RULE
    for module in (
        negative_root,
        nonpositive_logarithm,
        inverse_out_of_range,
        zero_divisor,
        unreal_power,
        outside_domain,
        too_little_data,
        not_an_integer,
        not_a_real,
        non_finite_to_integer,
        broken_refinement,
        unclamped_cosine,
        cancelling_difference,
        degenerate_data,
        underflow_to_zero,
        unbounded_growth,
        float_for_integer,
        tensor_vanishing_epsilon,
        tensor_misplaced_epsilon,
        tensor_nan_gradient,
        tensor_masked_gradient,
        unused_noqa,
    )
}
