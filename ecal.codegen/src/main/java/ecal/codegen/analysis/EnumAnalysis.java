package ecal.codegen.analysis;

import com.palantir.javapoet.ClassName;
import ecal.codegen.model.ElementType;
import ecal.codegen.model.Scalar;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.lang.model.element.Element;
import javax.lang.model.element.TypeElement;

/** Finds the numbers that stand for an enum's constants. */
final class EnumAnalysis {
    private static final Map<Integer, Scalar> BY_WIDTH =
            Map.of(1, Scalar.BYTE, 2, Scalar.SHORT, 4, Scalar.INT, 8, Scalar.LONG);

    private EnumAnalysis() {}

    static ElementType.Enumeration of(TypeElement type, List<Element> declared, Findings findings) {
        int bytes = Annotations.value(type, Annotations.ENUM, "bytes", Integer.class, Integer.BYTES, findings);
        boolean unsigned = Annotations.value(type, Annotations.ENUM, "unsigned", Boolean.class, false, findings);
        Scalar signed = BY_WIDTH.get(bytes);
        if (signed == null) {
            findings.mistake(
                    type, "The enum " + type.getSimpleName() + " cannot have " + bytes + " bytes; choose 1, 2, 4 or 8");
            signed = Scalar.LONG;
        }
        int bits = Math.min((int) signed.size() * Byte.SIZE - (unsigned ? 0 : 1), Long.SIZE - 1);
        long max = (1L << bits) - 1;
        long min = unsigned ? 0 : -max - 1;

        Map<Long, String> nameByValue = new HashMap<>();
        List<ElementType.Enumeration.Constant> constants = new ArrayList<>();
        String fallback = null;
        BigInteger next = BigInteger.ZERO;
        boolean resolved = true;
        for (Element constant : declared) {
            String name = constant.getSimpleName().toString();
            String subject = type.getSimpleName() + "." + name;
            Object given = Annotations.has(constant, Annotations.ENUM_VALUE)
                    ? Annotations.value(constant, Annotations.ENUM_VALUE, "value")
                            .orElse("")
                    : next;
            resolved &= given instanceof Number;
            BigInteger value = resolved ? new BigInteger(given.toString()) : BigInteger.valueOf(constants.size());
            String other = nameByValue.putIfAbsent(value.longValue(), name);
            if (!resolved) {
                findings.incomplete();
            } else if (value.compareTo(BigInteger.valueOf(min)) < 0 || value.compareTo(BigInteger.valueOf(max)) > 0) {
                findings.mistake(
                        constant,
                        subject + " has the value " + value + ", but its enum holds " + min + " to " + max
                                + "; change the value, or bytes or unsigned in @EcalEnum");
            } else if (other != null) {
                findings.mistake(
                        constant,
                        subject + " and " + other + " both have the value " + value + "; give one another @EnumValue");
            }
            if (Annotations.has(constant, Annotations.FALLBACK)) {
                if (fallback != null) {
                    findings.mistake(constant, subject + " and " + fallback + " both have @Fallback; remove one");
                }
                fallback = name;
            }
            constants.add(new ElementType.Enumeration.Constant(name, value.longValue()));
            next = value.add(BigInteger.ONE);
        }
        return new ElementType.Enumeration(
                ClassName.get(type),
                type.getSimpleName().toString(),
                unsigned ? signed.unsigned().orElseThrow() : signed,
                List.copyOf(constants),
                fallback);
    }
}
