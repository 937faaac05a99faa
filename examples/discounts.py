"""Prices, with declared ranges."""

from srfi94 import PositiveFloat, ProbabilityFloat, checked


@checked
def sale_price(price: PositiveFloat, discount: ProbabilityFloat) -> float:
    return price * (1 - discount)


if __name__ == "__main__":
    print(sale_price(80, discount=15))  # 15 per cent is 0.15.
