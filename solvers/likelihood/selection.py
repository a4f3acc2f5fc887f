"""Which law of errors and which systematic terms the data call for.

A model is judged by its evidence: the likelihood with the points and delays integrated out (by Laplace's
method), less a price for each term. From the plainest model, one change at a time is made while that rises.
"""

import dataclasses
import logging
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property, partial
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from edmbench.arrays import Floats
from edmbench.geometry import pair_lengths

from .bias import Bias, Term
from .firmness import Firmness
from .fitting import Fit, fit
from .laws import LogNormal, Normal, OneSided, Student
from .limits import unmeasured_cost
from .network import Network
from .noise import Noise
from .promise import Promise
from .resection import resected

#: All prices are in units of log-likelihood. A shared term pays this and half the log of the spare pairs
#: (Schwarz 1978), so it must stand out by 3 standard errors in a small network and by 4 in a large one.
_TERM_PRICE = 3.0
#: Under 10% noise the fit itself is biased by about 0.1% in scale, which a million pairs make significant.
#: So a shared term must also gain this much on each pair, four times what that bias was seen to.
_TERM_PRICE_PER_PAIR = 2e-5
#: Delays can mimic whatever else is peculiar to a device, such as a wall beside it, so their test is stiff.
#: Delays that gain less than the second price for each point are too slight to move any.
_DELAYS_PRICE, _DELAYS_PRICE_EACH = 10.0, 0.05
#: What each law pays for its parameters. The last has several more than Student's, and can mimic the others.
_LAW_PRICES = {Normal: 0.0, Student: 2.0, LogNormal: 3.5, OneSided: 6.5}
#: Stated errors are a claim that least squares is right, which takes this much more to overturn.
STATED_PRICE = 7.0
#: In a large network any slight flaw of a law is significant. A skewed one must gain this much on each pair.
_PRICE_PER_PAIR = 0.003
#: A change is fitted in full only if it promises this share of its price.
_PROMISING = 0.6
#: With fewer spare pairs than this, no term is taken unasked.
_LEAST_SPARE = 8
#: With more spare pairs than this, Student's law does as well as least squares wherever that is right.
FEW_SPARE = 50
#: Data that fit more closely than this share of the median distance are exact, and leave nothing to explain.
EXACT = 1e-7
#: Where more than this share of the pairs has upper bounds, it is unclear what a bias would apply to.
_BOUNDED = 0.25
#: A model that lost is kept as a rival if it has this probability.
_RIVAL = 0.01
_MAX_CHANGES, _MAX_RESECTIONS = 8, 3
_TRIAL_ROUNDS = 15

_log = logging.getLogger(__name__)


class Model(NamedTuple):
    law: type[Noise]
    terms: frozenset[Term]

    @classmethod
    def of(cls, found: Fit) -> "Model":
        return cls(type(found.noise), found.bias.terms)

    @property
    def names(self) -> set[str]:
        return {self.law.name, *self.terms}


@dataclasses.dataclass(frozen=True)
class Selection:
    network: Network
    #: True or False for each term or law that is forced or forbidden, by name.
    wishes: Mapping[str, bool]
    rounds: int

    def first(self, points: Floats, noise: Noise, bias: Bias | None = None) -> Fit:
        """The fit, from this start, of the plainest model that the wishes allow."""
        start = Fit(points, noise, 0, False, bias or Bias())
        forced = [law for law in (OneSided, LogNormal) if self.wishes.get(law.name)]
        if self.wishes.get("exponent"):
            forced.append(LogNormal)
        model = self._model(forced[0] if forced else type(noise), start.bias.terms)
        return self._reconsidered(self._fitted(model, start, self.rounds))

    def best(self, found: Fit) -> Fit:
        """The fit of the best model that single changes lead to from that of `found`."""
        start, fits = found, {Model.of(found): found}
        evidence: dict[Model, float] = {}
        for _ in range(_MAX_CHANGES):
            models = [model for model in dict.fromkeys(self._changes(found)) if model not in fits]
            if not models:
                break
            _log.info("testing for systematic errors")
            fits |= {model: self._fitted(model, found, min(_TRIAL_ROUNDS, self.rounds)) for model in models}
            evidence |= {model: self.evidence(fits[model]) for model in fits if model not in evidence}
            if (better := fits[max(evidence, key=evidence.__getitem__)]) is found:
                break
            found = better
        chosen = Model.of(found)
        if found is not start:
            found = self._reconsidered(found if found.converged else self._fitted(chosen, found, self.rounds))
        chances = zip(evidence, softmax(list(evidence.values()) or [0.0]), strict=False)
        rivals = [
            (chance, fits[model].points) for model, chance in chances if model != chosen and chance > _RIVAL
        ]
        return dataclasses.replace(found, rivals=tuple(rivals))

    def _reconsidered(self, found: Fit) -> Fit:
        """The fit after single points have moved to better places, for as long as the evidence rises."""
        for _ in range(_MAX_RESECTIONS if found.noise.averaged or self.network.known is not None else 0):
            corrected = found.bias.corrected(self.network)
            if (points := resected(corrected, found.points, found.noise)) is None:
                break
            again = self.refitted(found, points)
            if self.evidence(again) <= self.evidence(found):
                break
            found = again
        return found

    def refitted(self, found: Fit, points: Floats) -> Fit:
        """The fit of the same model from other points, which it takes for right."""
        corrected, moved = found.bias.corrected(self.network), (points != found.points).any(axis=1)
        sites = found.sites and found.sites.at_rest(corrected, points, found.noise, moved)
        start = dataclasses.replace(found, points=points, sites=sites)
        return self._fitted(Model.of(found), start, self.rounds)

    def may_take(self, term: Term) -> bool:
        """Whether the wishes leave room for this term of a law that is not of logarithms."""
        return self._allows(
            self._model(OneSided if self.wishes.get("one_sided") else Student, frozenset([term]))
        )

    def evidence(self, found: Fit) -> float:
        network, (points, noise, bias) = self.network, (found.points, found.noise, found.bias)
        corrected, lengths = bias.corrected(network), pair_lengths(points, network.pairs)
        verdict = found.verdict(corrected)
        firmness = Firmness.of(network, points, verdict.stiffness, bias.reach(lengths))
        cost = verdict.cost.sum() + bias.log_stretch(network.measured.distances, corrected.measured.distances)
        cost += unmeasured_cost(network, points, noise)
        cost += firmness.log_shrinkage + (bias.delays.cost(firmness.of_delays) if bias.delays else 0.0)
        return -float(cost) - self._price(Model.of(found)) - noise.surcharge

    def _price(self, model: Model) -> float:
        network = self.network
        price = _LAW_PRICES[model.law]
        if "delays" in model.terms:
            price += _DELAYS_PRICE + _DELAYS_PRICE_EACH * network.n
        each = max(_TERM_PRICE + np.log(max(network.spare, 1)) / 2, _TERM_PRICE_PER_PAIR * len(network.pairs))
        price += each * len(model.terms - {"delays"})
        if network.stated_spread and model.law is not Normal:
            price += STATED_PRICE
        return price + _PRICE_PER_PAIR * len(network.pairs) * (model.law in (OneSided, LogNormal))

    def _changes(self, found: Fit) -> Iterator[Model]:
        """The models one change away that the wishes allow: plainer ones, and richer ones that promise."""
        return (model for model in self._neighbours(found) if self._allows(model))

    def _neighbours(self, found: Fit) -> Iterator[Model]:
        network, (law, terms) = self.network, Model.of(found)
        yield from (Model(law, terms - {term}) for term in sorted(terms))
        if found.plain and not self.learnable:
            return
        if network.stated_spread or network.spare <= FEW_SPARE:
            yield self._model(Normal, terms)
        yield self._model(Student, terms)
        if not self.learnable or found.noise.spread(1.0) < EXACT:
            return
        promise, price = Promise.of(network, found), self._price(Model(law, terms))

        def pays(model: Model, gain: Callable[[], float]) -> bool:
            return self._allows(model) and gain() > _PROMISING * (self._price(model) - price)

        missing = [term for term in found.bias.possible[:2] if self._allows(Model(law, terms | {term}))]
        missing = [term for term in missing if term not in terms]
        # An offset and a scale can hide each other, and delays can hide both from the quick test.
        for added in map(frozenset, [*combinations(missing, 1), *combinations(missing, 2)]):
            if "delays" in terms or pays(Model(law, terms | added), partial(promise.of_shared, added)):
                yield Model(law, terms | added)
        # Among anchors all round, either can also pass for the other.
        if len(missing) == 1 and (taken := terms - {"delays"}):
            yield Model(law, terms - taken | {*missing})
        if "delays" not in terms and pays(richer := Model(law, terms | {"delays"}), promise.of_delays):
            yield richer
        for other in (OneSided, LogNormal):
            if other is not law and pays(skewed := self._model(other, terms), partial(promise.of_law, other)):
                yield skewed
        # Where most paths are blocked, their mean passes for an offset or a scale, which hides the skew.
        if law is not OneSided and promise.may_be_detours(network):
            yield self._model(OneSided, terms & {"delays"})
        # Ranges that were corrected by their mean error hide both that offset and the detours behind it.
        if law is not OneSided and promise.may_be_centred_detours:
            yield self._model(OneSided, terms & {"delays"} | {"offset"})

    @cached_property
    def learnable(self) -> bool:
        """Whether the data could show a term or a skewed law at all."""
        upper = self.network.measured.upper
        return self.network.spare >= _LEAST_SPARE and (upper is None or np.isfinite(upper).mean() <= _BOUNDED)

    def _model(self, law: type[Noise], terms: frozenset[Term]) -> Model:
        """With the forced terms, and without those that the law has no place for."""
        possible = Bias(logarithmic=law.logarithmic).possible
        return Model(law, frozenset(term for term in possible if self.wishes.get(term, term in terms)))

    def _allows(self, model: Model) -> bool:
        wished = all((name in model.names) == wanted for name, wanted in self.wishes.items())
        return wished and ("scale" not in model.terms or self.network.has_scale)

    def _fitted(self, model: Model, start: Fit, rounds: int) -> Fit:
        same = type(start.noise) is model.law
        noise, sites = (start.noise, start.sites) if same else (model.law.unlearned(), None)
        bias = start.bias.with_terms(model.terms, model.law.logarithmic)
        return fit(self.network, start.points, noise, rounds, final=True, bias=bias, sites=sites)
