package ecal.api.struct;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** The fixed lengths of an array of arrays in an {@link EcalStruct}, as in {@code @Dimensions({6, 6}) double[][]}. */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.RECORD_COMPONENT)
public @interface Dimensions {
    /** {@return one length for each dimension, in the order of C's brackets} */
    int[] value();
}
