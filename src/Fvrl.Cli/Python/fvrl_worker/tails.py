"""A generator whose draws the tool can force into the tails, to find steps too rare to be drawn.

numpy draws by rejection, so no seed leads to a chosen quantile. Here each value is instead the quantile of one of the
tool's uniforms. Once those are used up, and for the laws that are not listed, the draws are numpy's own.
"""

from __future__ import annotations

import math
from statistics import NormalDist
from typing import Any, Callable

import numpy as np

_NORMAL = NormalDist()
_NEAREST_TO_ZERO = 1e-17


def _exponential(u: float) -> float:
    return -math.log1p(-u)


def _normal(u: float) -> float:
    return _NORMAL.inv_cdf(u)


def _gamma(u: float, shape: float, scale: float = 1.0) -> float:
    """Wilson and Hilferty's cube in the middle, a power law near 0, and in the tail Newton's step on its asymptote."""
    if shape == 0:
        return 0.0
    x = shape * max(0.0, 1 - 1 / (9 * shape) + _normal(u) / (3 * math.sqrt(shape))) ** 3
    if x > 2 * (shape + 1):
        log_tail = shape * math.log(x) - x - math.lgamma(shape) - math.log(x - shape + 1)
        x += (_exponential(u) + log_tail) * x / (x - shape + 1)
    return scale * max(x, math.exp((math.log(u) + math.lgamma(shape + 1)) / shape))


def _laplace(u: float, loc: float = 0.0, scale: float = 1.0) -> float:
    return loc + scale * (math.log(2 * u) if u < 0.5 else -math.log(2 * (1 - u)))


def _geometric(u: float, p: float) -> int:
    return 1 if p == 1 else min(2**62, max(1, math.ceil(math.log1p(-u) / math.log1p(-p))))


# Each takes a uniform, and then the parameters of numpy's method of the same name.
_QUANTILES: dict[str, Callable[..., Any]] = {
    "random": lambda u: u,
    "uniform": lambda u, low=0.0, high=1.0: low + u * (high - low),
    "standard_exponential": _exponential,
    "exponential": lambda u, scale=1.0: scale * _exponential(u),
    "standard_normal": _normal,
    "normal": lambda u, loc=0.0, scale=1.0: loc + scale * _normal(u),
    "lognormal": lambda u, mean=0.0, sigma=1.0: math.exp(mean + sigma * _normal(u)),
    "pareto": lambda u, a: math.expm1(min(700.0, _exponential(u) / a)),
    "weibull": lambda u, a: _exponential(u) ** (1 / a) if a > 0 else 0.0,
    "power": lambda u, a: u ** (1 / a),
    "gamma": _gamma,
    "standard_gamma": lambda u, shape: _gamma(u, shape),
    "standard_cauchy": lambda u: math.tan(math.pi * (u - 0.5)),
    "laplace": _laplace,
    "gumbel": lambda u, loc=0.0, scale=1.0: loc - scale * math.log(-math.log(u)),
    "logistic": lambda u, loc=0.0, scale=1.0: loc + scale * math.log(u / (1 - u)),
    "geometric": _geometric,
}


class InvertingGenerator(np.random.Generator):
    """Makes its first values from the given uniforms, and counts how many it has `used`."""

    def __init__(self, bits: np.random.BitGenerator, uniforms: list[float]) -> None:
        super().__init__(bits)
        self._uniforms = uniforms
        self.used = 0

    def replace(self, drawn: Any, quantile: Callable[..., float], parameters: dict[str, Any]) -> Any:
        """What numpy drew, with its first values replaced by quantiles."""
        values = drawn if isinstance(drawn, np.ndarray) else np.array(drawn)
        spread = {name: np.broadcast_to(value, values.shape) for name, value in parameters.items()}
        for index, uniform in zip(range(values.size), self._uniforms[self.used:]):
            own = {name: float(value.flat[index]) for name, value in spread.items()}
            values.flat[index] = quantile(max(uniform, _NEAREST_TO_ZERO), **own)
            self.used += 1
        return values if values is drawn else values.item()


def _inverted(name: str, quantile: Callable[..., float]) -> Callable[..., Any]:
    names = quantile.__code__.co_varnames[1:quantile.__code__.co_argcount]

    def method(self: InvertingGenerator, *arguments: Any, **keywords: Any) -> Any:
        # numpy's own method checks the arguments, and gives the shape and the type.
        drawn = getattr(np.random.Generator, name)(self, *arguments, **keywords)
        given = {**dict(zip(names, arguments)), **{key: keywords[key] for key in names if key in keywords}}
        is_single = getattr(drawn, "dtype", None) == np.float32
        return drawn if is_single else self.replace(drawn, quantile, given)

    return method


for _name, _quantile in _QUANTILES.items():
    setattr(InvertingGenerator, _name, _inverted(_name, _quantile))
