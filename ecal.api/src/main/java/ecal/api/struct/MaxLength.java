package ecal.api.struct;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Lets an array or string in an {@link EcalStruct} vary in length. Only the used part travels: the struct holds an
 * offset and a count, and the data follows it.
 *
 * {@snippet :
 * @EcalStruct
 * record Image(int width, @MaxLength(32) String camera, @MaxLength(1920 * 1080 * 3) byte[] data) {}
 * }
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.RECORD_COMPONENT)
public @interface MaxLength {
    /** {@return the most elements; for a string, the most bytes of UTF-8} */
    int value();
}
