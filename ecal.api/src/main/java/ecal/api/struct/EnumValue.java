package ecal.api.struct;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** The number that structs store for an enum constant. As in C, one without it counts on from the one before. */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.FIELD)
public @interface EnumValue {
    /** {@return the number, which must fit the enum's {@linkplain EcalEnum width}} */
    long value();
}
