"""The series of a product of sines and K at large θ, for SymPy's limits."""

from functools import lru_cache
from typing import Any, ClassVar

import sympy
from sympy.core.function import PoleError as NoExpansion

from symff.special.products import SineProduct


class _Tail(sympy.Function):  # type: ignore[misc]
    """A product over its asymptote, at θ = offset − log u, after (u d/du)^times."""

    product: ClassVar[SineProduct]

    def fdiff(self, argindex: int = 1) -> Any:
        u, offset, times = self.args
        return self.func(u, offset, times + 1) / u

    def _eval_nseries(self, x: Any, n: Any, logx: Any, cdir: int = 0) -> Any:
        (u, offset, times), product = self.args, self.product
        count = int(sympy.ceiling(n / u.leadterm(x, logx=logx)[1]))
        if product.field.replicas and product.k_powers:
            raise NoExpansion(
                "with this number of replicas, only the leading term at infinity is known"
            )
        v, logarithm = sympy.Dummy(), sympy.Dummy()
        w = (offset - logarithm) / (2 * sympy.pi * sympy.I)
        slopes = [
            j * _log_coefficient(product, j, w) * sympy.exp(-j * offset) for j in range(1, count)
        ]
        terms = [sympy.S.One]
        for j in range(1, count):
            terms.append(sum(slopes[i] * terms[j - 1 - i] for i in range(j)) / j)
        series = sympy.Add(*(term * v**j for j, term in enumerate(terms)))
        for _ in range(times):
            series = v * series.diff(v) + series.diff(logarithm)
        log_u = sympy.expand_log(sympy.log(u), force=True)
        series = series.xreplace(
            {v: u, logarithm: log_u if logx is None else log_u.subs(sympy.log(x), logx)}
        )
        return sympy.expand_mul(series) + sympy.Order(x**n, x)

    def _eval_as_leading_term(self, x: Any, logx: Any = None, cdir: int = 0) -> Any:
        if not self.args[2]:
            return sympy.S.One
        order = self.args[0].leadterm(x, logx=logx)[1]
        return self._eval_nseries(x, 2 * order, logx).removeO().as_leading_term(x, logx=logx)


def _log_coefficient(product: SineProduct, j: int, w: Any) -> Any:
    """Return the coefficient of e^{−jθ} in the logarithm of a product, at large θ = 2πiw."""
    total = sympy.S.Zero
    sines, k_powers = dict(product.sines), dict(product.k_powers)
    for k in sines.keys() | k_powers.keys():
        angle = product.field.angle_expression(k)
        moved = w + angle / 2 + 1 / (2 * sympy.pi * sympy.I * j)
        phase = sympy.exp(-sympy.pi * sympy.I * j * angle)
        total -= phase * (sines.get(k, 0) + k_powers.get(k, 0) * moved) / j
    return total


@lru_cache(maxsize=512)
def tail_of(product: SineProduct) -> Any:
    metaclass: Any = type(_Tail)
    return metaclass("Tail", (_Tail,), {"product": product})
