"""The rules on maps, in the order in which they are tried."""

from . import function_rules, grade_rules, mean_rules, series_rules, symmetry_rules

#: Each stage adds its rules to the earlier ones, and makes one step of a proof.
STAGES = (
    (
        grade_rules.one_grade,
        grade_rules.first_error,
        series_rules.one_term,
        series_rules.taylor_series,
    ),
    (
        function_rules.functions_of_id,
        function_rules.functions_of_one_map,
        function_rules.bilinearity,
    ),
    (
        grade_rules.shortest_words,
        grade_rules.filters_inward,
        grade_rules.truncations,
        grade_rules.top_power,
        grade_rules.finite_series,
        symmetry_rules.reversal_by_antipode,
        symmetry_rules.involutions,
        symmetry_rules.sign,
    ),
    (
        function_rules.eulerian,
        symmetry_rules.cuts,
        symmetry_rules.morphisms,
        symmetry_rules.inverse_morphism,
        symmetry_rules.dynkin_twice,
        symmetry_rules.top_of_bracket,
        symmetry_rules.antipode_of_bracket,
    ),
    (
        mean_rules.odd_grades,
        mean_rules.constants,
        mean_rules.reversed_mean,
        mean_rules.signed_mean,
        mean_rules.antipodal_mean,
    ),
)

#: Tried only if the others fail, since they are slow or make a proof hard to read.
LAST_RESORT = (grade_rules.short_words, function_rules.scalar_identity)

RULES = [rule for stage in STAGES for rule in stage]
