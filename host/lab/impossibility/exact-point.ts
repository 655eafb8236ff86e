function gcd(a: bigint, b: bigint): bigint {
  while (b !== 0n) [a, b] = [b, a % b];
  return a < 0n ? -a : a;
}

function fraction(top: bigint, bottom: bigint): string {
  const common = gcd(top, bottom);
  return bottom === common ? `${top / common}` : `${top / common}/${bottom / common}`;
}

/** The complex number `(x + yi) / den`, in lowest terms, with `den > 0`. */
export class ExactPoint {
  readonly x: bigint;
  readonly y: bigint;
  readonly den: bigint;

  constructor(x: bigint, y: bigint, den = 1n) {
    const common = gcd(gcd(x, y), den);
    [this.x, this.y, this.den] = [x / common, y / common, den / common];
  }

  plus({ x, y, den }: ExactPoint): ExactPoint {
    return new ExactPoint(this.x * den + x * this.den, this.y * den + y * this.den, this.den * den);
  }

  minus({ x, y, den }: ExactPoint): ExactPoint {
    return this.plus(new ExactPoint(-x, -y, den));
  }

  times({ x, y, den }: ExactPoint): ExactPoint {
    return new ExactPoint(this.x * x - this.y * y, this.x * y + this.y * x, this.den * den);
  }

  equals({ x, y, den }: ExactPoint): boolean {
    return this.x === x && this.y === y && this.den === den;
  }

  get isShorterThanOne(): boolean {
    return this.x ** 2n + this.y ** 2n < this.den ** 2n;
  }

  /** Both coordinates as fractions, such as `125/2`. */
  toJSON(): [x: string, y: string] {
    return [fraction(this.x, this.den), fraction(this.y, this.den)];
  }

  toString(): string {
    return `(${this.toJSON().join(', ')})`;
  }
}
