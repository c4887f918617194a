"""The exact solution of a sparse system from one factorisation in doubles.

Solve in doubles, round the solution's leading bits to integers, compute exactly what is left of
the right-hand side, scale that up, and repeat. Each step gives some 30 more bits at a cost that
does not grow, and the fractions are read off at the end (Wan, "An algorithm to solve integer
linear systems exactly using numerical methods", 2006). The sparse LU is that of HiGHS, which is
loaded anyway. Nothing here is believed: a solution is returned once it satisfies the equations.
"""

from collections.abc import Iterator, Sequence
from math import frexp, isfinite
from typing import Any

import numpy as np
from highspy import _core as highs

from certify.engine.lp import work
from certify.engine.lp.doubles import Array, SparseMatrix, new_highs, split
from certify.engine.lp.program import Effort, Vector
from certify.engine.lp.reconstruction import reconstruct
from certify.engine.problem import Form

_FIRST_ATTEMPT = 70  # bits after the point: enough for the short fractions of most bases
# Attempts to read off the fractions are dear, so each has that many more bits, or this part more.
_PART_BETWEEN_ATTEMPTS = 4
_DIGIT_BITS = 48  # a double's 53, less what a solve loses
_UNSETTLED_BITS = 2  # later digits may still change a sum by a few units
_SHORTEST_DIGIT = 24  # for which machine words still beat Python's integers
_RECOVERABLE_BITS = 110  # a word's 64 and a double's 53, less a margin for rounding
_LEAST_GAIN = 3  # bits a step; with fewer, the matrix is too ill-conditioned for doubles
_MOST_STALLS = 4  # steps in a row without that gain; a single one may be bad luck
_MAGNIFIED_BITS = 100  # of a residual, since HiGHS takes what is below 10⁻¹⁴ for zero
_WORD_BITS = 64
_WORD = 1 << _WORD_BITS

Digit = tuple[Array, int]  # integers, and the number of bits after the point at which they count


class Lifter:
    """A square matrix without empty rows or columns."""

    def __init__(self, rows: Sequence[Form], effort: Effort) -> None:
        self._effort = effort
        self._matrix = matrix = SparseMatrix(rows, len(rows))
        row_shifts = -sum(matrix.row_range(np.zeros(len(rows), np.int64))) // 2
        column_shifts = -sum(matrix.column_range(row_shifts)) // 2
        row_shifts = -matrix.row_range(column_shifts)[1]
        column_shifts = -matrix.column_range(row_shifts)[1]
        self._shifts = row_shifts, column_shifts
        self._factors = _factorise(matrix, matrix.scaled(row_shifts, column_shifts))
        self._equations: dict[bool, _Equations] = {}
        effort.spend(work.factorising(len(matrix.entries)))

    def solve(self, sides: list[int], transposed: bool, precision: int | None) -> Vector | None:
        """The solution, or `None` if doubles cannot find it."""
        if self._factors is None:
            return None
        if transposed not in self._equations:
            self._equations[transposed] = _Equations(self._matrix, self._shifts, transposed)
        equations = self._equations[transposed]
        digits: list[Digit] = []
        wanted = _FIRST_ATTEMPT
        for digit, bits, settled in self._digits(equations, sides, transposed):
            digits.append((digit, bits))
            if settled < wanted:
                continue
            digits = [_joined(digits)]
            values, bits = digits[0]
            values = _shifted(values, equations.unknown_shifts + (wanted - bits)).tolist()
            guess = reconstruct(values, wanted, self._effort)
            if guess is not None and equations.hold(*guess, sides):
                return Vector(*guess)
            if precision is not None and wanted >= precision:
                return Vector(values, 1 << wanted, wanted)
            if wanted > 2 * equations.determinant_bits + 2 * _FIRST_ATTEMPT:
                break
            wanted += max(wanted // _PART_BETWEEN_ATTEMPTS, _FIRST_ATTEMPT)
        return None

    def _digits(
        self, equations: "_Equations", sides: list[int], transposed: bool
    ) -> Iterator[tuple[Array, int, float]]:
        """Ever finer digits, each with the bits after the point that are right without it."""
        assert self._factors is not None
        model, order = self._factors
        residual = _Residual(equations, sides)
        slack = int(equations.unknown_shifts.max()) + _UNSETTLED_BITS
        last, stalls = None, 0
        while stalls < _MOST_STALLS:
            scaled, exponent = residual.leading()
            if transposed:
                _, solution = model.getBasisTransposeSolve(scaled[order])
            else:
                solution = np.empty(len(order))
                solution[order] = model.getBasisSolve(scaled)[1]
            largest = float(np.abs(solution).max())
            if not isfinite(largest):
                return
            if not largest:
                yield solution.astype(np.int64), residual.bits, float("inf")
                continue
            size = frexp(largest)[1]
            digit = np.rint(np.ldexp(solution, equations.digit_bits - size)).astype(np.int64)
            bits = equations.digit_bits - size - exponent
            stalls = stalls + 1 if last is not None and bits < last + _LEAST_GAIN else 0
            last = bits if last is None else max(bits, last)
            extra = residual.subtract(digit, bits)
            self._effort.spend(work.lifting_digit(len(equations.entries)) + extra)
            yield digit, bits, bits - equations.digit_bits - slack


class _Equations:
    """The matrix or its transpose, with each unknown in the unit that the factors use.

    The true unknowns are these times `2^unknown_shifts`. Equation `i` of the factorised matrix is
    this one's times `2^equation_shifts[i]`.
    """

    def __init__(self, matrix: SparseMatrix, shifts: tuple[Array, Array], transposed: bool) -> None:
        lines = (matrix.columns, matrix.rows) if transposed else (matrix.rows, matrix.columns)
        order = np.argsort(lines[0], kind="stable")
        self.unknowns = lines[1][order].astype(np.intp)
        self.starts = np.searchsorted(lines[0][order], np.arange(matrix.height))
        self.unknown_shifts = shifts[not transposed]
        self.original = np.array(matrix.entries, object)[order]

        # Each equation is multiplied by the power of two that keeps its entries whole.
        moves = self.unknown_shifts[self.unknowns]
        self.side_shifts = -np.minimum.reduceat(moves, self.starts)
        moves = moves + self.side_shifts[lines[0][order]]
        self.entries = self.original << moves.astype(object)
        self.equation_shifts = shifts[transposed] - self.side_shifts

        exponents = matrix.exponents[order]
        lengths = np.frexp(np.diff(self.starts, append=len(order)))[1]
        self.determinant_bits = int((np.maximum.reduceat(exponents, self.starts) + lengths).sum())
        widest = int((np.maximum.reduceat(exponents + moves, self.starts) + lengths).max())
        self.fits_words = _RECOVERABLE_BITS - widest >= _SHORTEST_DIGIT
        self.digit_bits = _DIGIT_BITS
        if self.fits_words:
            self.digit_bits = min(_DIGIT_BITS, _RECOVERABLE_BITS - widest)
            self.words = _words(self.entries)
            self.doubles = np.ldexp(matrix.mantissas[order], exponents + moves)

    def times(self, entries: Array, vector: Array) -> Array:
        return np.add.reduceat(entries * vector[self.unknowns], self.starts)

    def hold(self, numerators: list[int], denominator: int, sides: list[int]) -> bool:
        sums = self.times(self.original, np.array(numerators, object))
        return all(total == side * denominator for total, side in zip(sums, sides, strict=True))


class _Residual:
    """What the digits so far leave of the right-hand side, times `2^bits`.

    It starts as Python's integers. Once it is short, it is kept modulo 2⁶⁴ and as doubles: the
    words give the low bits, which cancellation takes from the doubles, and the doubles the rest.
    """

    def __init__(self, equations: _Equations, sides: list[int]) -> None:
        self.bits = max(0, -int(equations.side_shifts.min()))
        self._equations = equations
        self._integers = _shifted(np.array(sides, object), equations.side_shifts + self.bits)
        self._words: Array = None
        self._doubles: Array = None

    def leading(self) -> tuple[Array, int]:
        """Doubles and an exponent that give the residual, in the scale of the factors."""
        if self._words is None:
            mantissas, exponents = split(self._integers)
        else:
            mantissas, exponents = np.frexp(self._doubles)
        exponents = exponents + self._equations.equation_shifts
        present = exponents[mantissas != 0]
        top = (int(present.max()) if len(present) else 0) - _MAGNIFIED_BITS
        return np.ldexp(mantissas, exponents - top), top - self.bits

    def subtract(self, digit: Array, bits: int) -> int:
        """Take off a digit's share, and return the extra work that long integers cost."""
        equations, shift = self._equations, bits - self.bits
        if self._words is None and shift >= 0 and equations.fits_words:
            self._words, self._doubles = _words(self._integers), self._integers.astype(float)
        if self._words is not None and shift < 0:
            self._integers, self._words = self._recovered(), None
        self.bits = max(bits, self.bits)
        if self._words is None:
            share = equations.times(equations.entries, digit.astype(object))
            self._integers = (self._integers << max(shift, 0)) - (share << max(-shift, 0))
            return work.long_residual(len(equations.entries))
        moved = self._words << shift if shift < _WORD_BITS else 0
        self._words = moved - equations.times(equations.words, digit)
        share = equations.times(equations.doubles, digit.astype(float))
        carries = np.rint((np.ldexp(self._doubles, shift) - share - self._words) / float(_WORD))
        self._doubles = carries * float(_WORD) + self._words
        return 0

    def _recovered(self) -> Array:
        carries = np.rint((self._doubles - self._words) / float(_WORD)).tolist()
        return np.array([int(carry) * _WORD for carry in carries], object) + self._words.tolist()


def _factorise(matrix: SparseMatrix, entries: Array) -> tuple[Any, Array] | None:
    """HiGHS with every column basic, and the order in which it holds them."""
    size = matrix.height
    model = new_highs()
    model.setOptionValue("simplex_scale_strategy", 0)
    zeros = np.zeros(size)
    model.addVars(size, zeros, zeros)
    model.addRows(size, zeros, zeros, len(entries), matrix.starts, matrix.columns, entries)
    basis = highs.HighsBasis()
    basis.col_status = [highs.HighsBasisStatus.kBasic] * size
    basis.row_status = [highs.HighsBasisStatus.kLower] * size
    basis.alien = False
    if model.getNumRow() != size or model.setBasis(basis) != highs.HighsStatus.kOk:
        return None
    status, order = model.getBasicVariables()
    return (model, order) if status == highs.HighsStatus.kOk and order.min() >= 0 else None


def _joined(digits: list[Digit]) -> Digit:
    """The sum of the digits, by halves so that few of the additions are long."""
    if len(digits) == 1:
        return digits[0][0].astype(object), digits[0][1]
    half = len(digits) // 2
    (first, first_bits), (second, second_bits) = _joined(digits[:half]), _joined(digits[half:])
    if first_bits > second_bits:
        return first + (second << first_bits - second_bits), first_bits
    return (first << second_bits - first_bits) + second, second_bits


def _shifted(values: Array, shifts: Array) -> Array:
    return values << np.maximum(shifts, 0).astype(object) >> np.maximum(-shifts, 0).astype(object)


def _words(values: Array) -> Array:
    return (values & _WORD - 1).astype(np.uint64).view(np.int64)
