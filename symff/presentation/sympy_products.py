"""Pair functions in SymPy: one class of function for each product of sines and K.

SymPy's algorithms assume that an unknown function is regular and slowly varying, and then give
wrong answers. So each class tells it the function's poles, zeros and behaviour at infinity.
"""

import hashlib
import re
from collections.abc import Callable
from dataclasses import replace
from math import factorial
from typing import Any, ClassVar

import numpy as np
import sympy
from flint import acb
from sympy.core.function import ArgumentIndexError
from sympy.core.function import PoleError as NoExpansion

from symff.evaluation.normalised import NormalisedProduct, block_product
from symff.evaluation.precision import to_mpmath, wanted_bits
from symff.evaluation.taylor import taylor_ratios
from symff.io.rapidities import read_rapidity
from symff.io.special_functions import block_angles
from symff.presentation.sympy_functions import REPR_PREFIX, from_ball, g, h, is_precise
from symff.presentation.sympy_tails import tail_of
from symff.presentation.to_sympy import constant_expression
from symff.special.from_sympy import has_infinity
from symff.special.identities import in_one_field
from symff.special.products import SineProduct

Spec = tuple[Any, ...]  # plain numbers that define a function, for `srepr` and pickles


class ProductFunction(sympy.Function):  # type: ignore[misc]
    """The base of the classes that `function_of` makes."""

    nargs = 1
    label: ClassVar[str]
    latex_label: ClassVar[str]
    function: ClassVar[NormalisedProduct]

    @classmethod
    def related(cls, **changes: Any) -> Any:
        return function_of(cls.label, cls.latex_label, replace(cls.function, **changes))

    @classmethod
    def spec(cls) -> Spec:
        function, p = cls.function, cls.function.product
        parts = (p.divisions, p.sign, p.sines, p.k_powers, function.anchor, function.derivative)
        return (cls.label, cls.latex_label, *parts)

    @classmethod
    def steps_to(cls, theta: Any) -> int | None:
        """k, if θ = iπk/N."""
        steps = sympy.expand_mul(theta * cls.function.product.divisions / (sympy.I * sympy.pi))
        return int(steps) if steps.is_Integer else None

    @classmethod
    def eval(cls, theta: Any) -> Any:
        """The values that SymPy must see at once: at infinity, at poles and zeros, and 1."""
        function, product = cls.function, cls.function.product
        if theta in (sympy.oo, -sympy.oo):
            if product.growth > 0:
                return sympy.zoo
            is_zero = product.growth < 0 or function.derivative
            return sympy.S.Zero if is_zero else cls.asymptotic_factor(1 if theta > 0 else -1)
        if has_infinity(theta):
            return sympy.nan
        steps = cls.steps_to(theta)
        if steps is None:
            return None
        shifted = product.shifted(steps)
        if shifted.order < 0:
            return sympy.zoo
        is_odd = shifted.reflected() == replace(
            shifted, sign=-shifted.sign * (-1) ** function.derivative
        )
        if function.derivative < shifted.order or is_odd:
            return sympy.S.Zero
        return sympy.S.One if steps == function.anchor and not function.derivative else None

    @classmethod
    def asymptotic_factor(cls, side: int) -> Any:
        """c in c e^{g|θ|}."""
        turns = side * sympy.Rational(cls.function.product.phase_turns)
        return sympy.exp(2 * sympy.pi * sympy.I * turns) * constant_expression(
            cls.function.divisor**-1
        )

    @classmethod
    def _imp_(cls, theta: Any) -> Any:
        if not is_precise(theta):
            return cls.function.array(np.asarray(theta), read_rapidity, cls.label)[()]
        ball = cls.function.ball(read_rapidity(theta), wanted_bits(), cls.label)
        return to_mpmath(acb(0) if ball is None else ball)

    def _eval_evalf(self, prec: int) -> Any:
        if self.free_symbols:
            return None
        return from_ball(
            self.function.ball(read_rapidity(self.args[0], prec), prec, self.label), prec
        )

    def fdiff(self, argindex: int = 1) -> Any:
        if argindex != 1:
            raise ArgumentIndexError(self, argindex)
        return self.related(derivative=self.function.derivative + 1)(self.args[0])

    def _eval_conjugate(self) -> Any:
        return (-1) ** self.function.derivative * self.func(-sympy.conjugate(self.args[0]))

    def _eval_is_finite(self) -> bool | None:
        return True if self.args[0].is_number and self.args[0].is_finite else None

    def _with_derivatives(self, of: Callable[[Any], Any]) -> Any:
        """Another form of the undifferentiated function, differentiated as often as this one."""
        if not self.function.derivative:
            return of(self.args[0])
        t = sympy.Dummy()
        return of(t).diff(t, self.function.derivative).xreplace({t: self.args[0]})

    def without_pole_at(self, point: Any) -> Any:
        """The same function, with any pole at this argument written as a power of a sinh."""
        product = self.function.product
        steps = self.steps_to(point)
        order = 0 if steps is None else product.shifted(steps).order
        if steps is None or order >= 0:
            return self
        regular = replace(
            self.function,
            product=product * SineProduct.of(product.divisions, [(-steps, -order)]),
            derivative=0,
        )
        factor = constant_expression(regular.divisor / self.function.divisor)
        function = function_of(self.label + "_reg", rf"\tilde{{{self.latex_label}}}", regular)
        return self._with_derivatives(
            lambda t: factor * function(t) * (-2 * sympy.I * sympy.sinh((t - point) / 2)) ** order
        )

    def _centre(self, x: Any) -> Any:
        centre = self.args[0].limit(x, 0)
        if centre.has(sympy.oo, -sympy.oo, sympy.zoo, sympy.nan, sympy.Limit, sympy.AccumBounds):
            raise NoExpansion(f"{self.label} has no power series at infinity")
        return centre

    def _eval_nseries(self, x: Any, n: Any, logx: Any, cdir: int = 0) -> Any:
        centre = self._centre(x)
        if (explicit := self.without_pole_at(centre)) != self:
            return explicit._eval_nseries(x, n, logx, cdir)
        step = (self.args[0] - centre).nseries(x, n=max(n, 1) + 1, logx=logx)
        count = int(sympy.ceiling(n / (self.args[0] - centre).leadterm(x, logx=logx)[1]))
        terms = (
            self.related(derivative=self.function.derivative + k)(centre) * step**k / factorial(k)
            for k in range(count)
        )
        return _expanded(sympy.Add(*terms)) + sympy.Order(x**n, x)

    def _eval_as_leading_term(self, x: Any, logx: Any = None, cdir: int = 0) -> Any:
        centre = self._centre(x)
        if (explicit := self.without_pole_at(centre)) != self:
            return explicit.as_leading_term(x, logx=logx, cdir=cdir)
        k = 0
        while (value := self.related(derivative=self.function.derivative + k)(centre)) == 0:
            k += 1
        return value * (self.args[0] - centre).as_leading_term(x, logx=logx) ** k / factorial(k)

    def _eval_rewrite_as_tractable(self, theta: Any, limitvar: Any = None, **_: Any) -> Any:
        """For limits: an exponential, times a function of e^−|θ| that has a series."""
        if limitvar is None or not theta.has(limitvar):
            return None
        offset, moving = sympy.expand_mul(theta).as_independent(limitvar, as_Add=True)
        end = sympy.limit(moving, limitvar, sympy.oo)
        if end.is_finite:
            return None
        if end not in (sympy.oo, -sympy.oo) or not moving.is_extended_real:
            raise NoExpansion(f"{self.label} is known at infinity only along the real axis")
        side = 1 if end > 0 else -1
        product = self.function.product
        tail = tail_of(product if side > 0 else product.reflected())

        def far_form(t: Any) -> Any:
            growth = sympy.exp(side * sympy.Rational(product.growth) * t)
            return (
                self.asymptotic_factor(side)
                * growth
                * tail(sympy.exp(-side * (t - offset)), side * offset, 0)
            )

        return self._with_derivatives(far_form)

    def _eval_expand_func(self, **_: Any) -> Any:
        """At a multiple of iπ/N, the closed form."""
        steps = self.steps_to(self.args[0])
        if steps is None:
            return self
        shifted = self.function.product.shifted(steps)
        derivative = self.function.derivative

        def cotangent(k: int) -> Any:
            return sympy.cot(sympy.pi * sympy.Rational(k, 2 * shifted.divisions)) if k else None

        count = derivative - shifted.order + 1
        ratio = taylor_ratios(shifted, count, sympy.pi, cotangent, sympy.S.Zero, sympy.Rational)[-1]
        leading, divisor = in_one_field(shifted.leading(), self.function.divisor)
        scale = (
            (2 * sympy.pi) ** shifted.order
            * factorial(derivative)
            / (2 * sympy.pi * sympy.I) ** derivative
        )
        return constant_expression(leading / divisor) * scale * ratio

    def _sympystr(self, printer: Any) -> str:
        return f"{self.label}{self._primes()}({printer.doprint(self.args[0])})"

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        text = rf"{self.latex_label}{self._primes()}\left({printer.doprint(self.args[0])}\right)"
        return text if exp is None else f"{text}^{{{exp}}}"

    def _pretty(self, printer: Any) -> Any:
        from sympy.printing.pretty.stringpict import prettyForm

        named = sympy.Function(self.label + self._primes())(*self.args)
        return prettyForm(printer.doprint(named), binding=prettyForm.FUNC)

    def _mcode(self, printer: Any) -> str:
        """Mathematica's names hold only letters and digits."""
        name = re.sub(r"[\W_]", "", self.label.replace("*", "star").replace("/", "over"))
        if self.function.derivative:
            name = f"Derivative[{self.function.derivative}][{name}]"
        return f"{name}[{', '.join(map(printer.doprint, self.args))}]"

    def _primes(self) -> str:
        return "'" * self.function.derivative

    def _sympyrepr(self, printer: Any) -> str:
        return f"{REPR_PREFIX}product_function{self.spec()!r}({printer.doprint(self.args[0])})"

    def __reduce_ex__(self, protocol: Any) -> Any:
        return _unpickled, (self.spec(), self.args[0])


def _expanded(series: Any) -> Any:
    return series.expand(deep=False).expand(
        func=False, power_exp=False, power_base=False, log=False
    )


_CLASSES: dict[tuple[str, str, NormalisedProduct], Any] = {}


def function_of(label: str, latex_label: str, function: NormalisedProduct) -> Any:
    """The SymPy function. Its class has a name of its own, which `lambdify` relies on."""
    key = label, latex_label, function
    if key not in _CLASSES:
        name = "R" + hashlib.sha256(repr(key).encode()).hexdigest()[:12]
        members = {"label": label, "latex_label": latex_label, "function": function}
        metaclass: Any = type(ProductFunction)
        _CLASSES.setdefault(key, metaclass(name, (ProductFunction,), members))
    return _CLASSES[key]


def product_function(label: str, latex_label: str, *numbers: Any) -> Any:
    """The function that `ProductFunction.spec` describes."""
    divisions, sign, sines, k_powers, anchor, derivative = numbers
    factors = (tuple((int(k), int(n)) for k, n in powers) for powers in (sines, k_powers))
    product = SineProduct(int(divisions), int(sign), *factors)
    anchor = None if anchor is None else int(anchor)
    return function_of(label, latex_label, NormalisedProduct(product, anchor, int(derivative)))


def _unpickled(spec: Spec, theta: Any) -> Any:
    return product_function(*spec)(theta)


def block_function(name: str, alpha: Any, theta: Any) -> Any:
    """h_α(θ) or g_α(θ) in SymPy."""
    if hasattr(alpha, "free_symbols") and not alpha.is_Rational:
        return (h if name == "h" else g)(alpha, theta)
    angles = block_angles(name, alpha)
    function = block_product(angles)
    angle = sympy.Rational(angles[0])
    if function is None:
        return (h if name == "h" else g)(angle, theta)
    return function_of(f"{name}_{{{angle}}}", f"{name}_{{{angle}}}", function)(theta)
