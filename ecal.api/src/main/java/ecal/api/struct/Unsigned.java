package ecal.api.struct;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Makes an integer in an {@link EcalStruct}, or each element of an array, unsigned for C and for dynamic subscribers.
 * The Java type holds the same bits; widen it with a method such as {@link Integer#toUnsignedLong}.
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.RECORD_COMPONENT)
public @interface Unsigned {}
