package ecal.tools.payload;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;

/** How far apart two numbers may be, and still count as equal. Immutable. */
public final class Tolerance {
    /** An exact distance between JSON's 1e999999999 and 1 would fill the heap. Rounding up never makes numbers equal. */
    private static final MathContext DISTANCE = new MathContext(100, RoundingMode.UP);

    private final BigDecimal limit;
    private final double binaryLimit;

    /** Throws an {@link IllegalArgumentException} for anything but a number from 0 up. */
    public Tolerance(String text) {
        if (!text.matches("(\\d{1,30}(\\.\\d{1,30})?|\\.\\d{1,30})([eE][-+]?\\d{1,2})?")) {
            throw new IllegalArgumentException("'" + text + "' is not a tolerance, such as 0.01 or 1e-6");
        }
        limit = new BigDecimal(text);
        binaryLimit = limit.doubleValue();
    }

    /** NaN equals NaN, and an infinity only itself. Integers and JSON's numbers keep all their digits. */
    boolean admits(Number a, Number b) {
        if (a.equals(b)) {
            return true;
        }
        if (isBinary(a) && isBinary(b)) {
            return Double.compare(a.doubleValue(), b.doubleValue()) == 0
                    || Math.abs(a.doubleValue() - b.doubleValue()) <= binaryLimit;
        }
        return isFinite(a)
                && isFinite(b)
                && exact(a).subtract(exact(b), DISTANCE).abs().compareTo(limit) <= 0;
    }

    private static boolean isBinary(Number number) {
        return number instanceof Double || number instanceof Float;
    }

    private static boolean isFinite(Number number) {
        return !isBinary(number) || Double.isFinite(number.doubleValue());
    }

    private static BigDecimal exact(Number number) {
        return isBinary(number) ? new BigDecimal(number.doubleValue()) : new BigDecimal(number.toString());
    }
}
