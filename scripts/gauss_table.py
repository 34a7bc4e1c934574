"""Print the table of Gauss-Legendre rules: python3 scripts/gauss_table.py > lib/gauss_table.inc"""

import math
from decimal import Decimal, getcontext

LARGEST_COUNT = 64


def legendre(degree: int, x: Decimal) -> tuple[Decimal, Decimal]:
    """The Legendre polynomial's value and slope."""
    before, value = Decimal(1), x
    for k in range(1, degree):
        before, value = value, ((2 * k + 1) * x * value - k * before) / (k + 1)
    return value, degree * (before - x * value) / (1 - x * x)


def node_and_weight(count: int, index: int) -> tuple[float, float]:
    """One point of the rule on [0, 1], by Newton's method."""
    x = Decimal(math.cos(math.pi * (index + 0.75) / (count + 0.5)))
    for _ in range(8):
        value, slope = legendre(count, x)
        x -= value / slope
    return float((1 - x) / 2), float(1 / ((1 - x * x) * slope * slope))


def main() -> None:
    getcontext().prec = 60
    print("/* Written by scripts/gauss_table.py: {node, weight} for the nodes up to 1/2 of each rule. */")
    for count in range(1, LARGEST_COUNT + 1):
        print(f"/* {count} */")
        pairs = ["{{{!r}, {!r}}},".format(*node_and_weight(count, i)) for i in range((count + 1) // 2)]
        for start in range(0, len(pairs), 2):
            print(" ".join(pairs[start : start + 2]))


if __name__ == "__main__":
    main()
