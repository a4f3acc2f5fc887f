import pytest

import edmbench
from edmbench import Problem, Status


def shapes_found(dim, solver, **options):
    instances = [edmbench.generate("completion", seed, n=200, dim=dim, oversampling=1.5) for seed in range(5)]
    solutions = [edmbench.solve(instance.problem, solver, **options) for instance in instances]
    return sum(edmbench.score(*both)["success"] for both in zip(instances, solutions, strict=True))


def test_it_finds_shapes_from_pairs_too_few_for_a_local_fit():
    assert shapes_found(3, "lifted") >= 4
    assert shapes_found(3, "cmds", refine=True) <= 1


def test_the_extra_dimensions_help_where_the_pairs_are_fewest():
    assert shapes_found(2, "lifted") > shapes_found(2, "lifted", extra=0)


@pytest.mark.parametrize("unit", [1e-9, 1.0, 1e9])
def test_enough_exact_pairs_give_every_point_in_any_unit(unit):
    instance = edmbench.generate("completion", n=60, oversampling=4)
    problem = Problem.from_pairs(60, instance.problem.pairs, unit * instance.problem.distances, 3)
    solution = edmbench.solve(problem, "lifted", refine=False)
    assert solution.status is Status.CONVERGED
    assert edmbench.score(edmbench.Instance(problem, unit * instance.truth), solution)["rmsd"] < 1e-6 * unit


def test_a_light_weight_keeps_a_wrong_distance_from_mattering():
    instance = edmbench.generate("completion", n=40, oversampling=4)
    pairs, distances = instance.problem.pairs, instance.problem.distances.copy()
    distances[0] += 3
    errors = []
    for weight in (1.0, 1e-6):
        problem = Problem.from_pairs(40, pairs, distances, 3, weights=[weight] + [1] * (len(pairs) - 1))
        errors.append(edmbench.score(instance, edmbench.solve(problem, "lifted", refine=False))["rmsd"])
    assert errors[1] < 0.01 * errors[0]


def test_leftover_tells_when_the_points_need_more_dimensions():
    solid = edmbench.generate("completion", n=60, oversampling=4).problem
    flattened = Problem.from_pairs(60, solid.pairs, solid.distances, 2)
    assert edmbench.solve(solid, "lifted").info["leftover"] < 1e-3
    assert edmbench.solve(flattened, "lifted").info["leftover"] > 0.05


def test_a_fit_that_is_cut_short_says_so():
    problem = edmbench.generate("snla", n=60).problem
    assert edmbench.solve(problem, "lifted", refine=False, max_iterations=1).status is Status.ITERATION_LIMIT
