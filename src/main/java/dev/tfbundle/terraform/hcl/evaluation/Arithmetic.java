package dev.tfbundle.terraform.hcl.evaluation;

import dev.tfbundle.terraform.hcl.EvaluationLimit;
import dev.tfbundle.terraform.hcl.SourcePosition;
import dev.tfbundle.terraform.hcl.UncatchableFailure;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;

/**
 * Computes as Terraform does: in binary floating point with 512 bits, written as the shortest
 * decimal that reads back the same.
 */
final class Arithmetic {
  private static final int BITS = 512;
  private static final int MOST_DIGITS = 160;
  private static final int STEPS_PER_RESULT = 200;

  private Arithmetic() {}

  /** {@code symbol} is one of + - * / and %. */
  static BigDecimal apply(SourcePosition at, String symbol, BigDecimal left, BigDecimal right) {
    if (right.signum() == 0 && (symbol.equals("/") || symbol.equals("%"))) {
      throw new UncatchableFailure(at, "This divides by zero.");
    }
    BigDecimal a = nearest(left);
    BigDecimal b = nearest(right);
    BigDecimal result =
        switch (symbol) {
          case "+" -> nearest(a.add(b));
          case "-" -> nearest(a.subtract(b));
          case "*" -> nearest(a.multiply(b));
          case "/" -> quotient(a, b);
          default ->
              nearest(
                  a.subtract(nearest(b.multiply(quotient(a, b).setScale(0, RoundingMode.DOWN)))));
        };
    return shortest(at, result);
  }

  /** The exact value of the nearest binary number. */
  private static BigDecimal nearest(BigDecimal number) {
    return isSmallInteger(number) ? number : quotient(number, BigDecimal.ONE);
  }

  private static boolean isSmallInteger(BigDecimal number) {
    return number.scale() <= 0 && number.toBigInteger().bitLength() < BITS;
  }

  private static BigDecimal quotient(BigDecimal dividend, BigDecimal divisor) {
    int scale = Math.max(dividend.scale(), divisor.scale());
    BigInteger above = dividend.setScale(scale).unscaledValue().abs();
    BigInteger below = divisor.setScale(scale).unscaledValue().abs();
    // Scaled by this power of two, the whole part of the quotient has just BITS bits.
    int shift = BITS - above.bitLength() + below.bitLength();
    if (above.shiftLeft(Math.max(0, shift)).divide(below.shiftLeft(Math.max(0, -shift))).bitLength()
        > BITS) {
      shift--;
    }
    BigDecimal power = BigDecimal.valueOf(2).pow(Math.abs(shift));
    return (shift >= 0
            ? dividend
                .multiply(power)
                .divide(divisor, 0, RoundingMode.HALF_EVEN)
                .multiply(BigDecimal.valueOf(5, 1).pow(shift))
            : dividend.divide(divisor.multiply(power), 0, RoundingMode.HALF_EVEN).multiply(power))
        .stripTrailingZeros();
  }

  private static BigDecimal shortest(SourcePosition at, BigDecimal exact) {
    if (isSmallInteger(exact)) {
      return exact;
    }
    EvaluationLimit.spend(at, STEPS_PER_RESULT);
    int tooFew = 0;
    int enough = MOST_DIGITS;
    while (enough - tooFew > 1) {
      int digits = (tooFew + enough) / 2;
      if (nearest(exact.round(new MathContext(digits, RoundingMode.HALF_EVEN))).compareTo(exact)
          == 0) {
        enough = digits;
      } else {
        tooFew = digits;
      }
    }
    return exact.round(new MathContext(enough, RoundingMode.HALF_EVEN));
  }
}
