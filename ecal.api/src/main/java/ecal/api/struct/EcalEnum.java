package ecal.api.struct;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Chooses the integer in which structs store an enum. Without it, that has 4 bytes and a sign.
 *
 * {@snippet :
 * @EcalEnum(bytes = 1, unsigned = true)
 * enum Gear { @Fallback NONE, @EnumValue(0x10) FORWARD, REVERSE }
 * }
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.TYPE)
public @interface EcalEnum {
    /** {@return the width: 1, 2, 4 or 8} */
    int bytes() default 4;

    /** {@return whether the integer has no sign} */
    boolean unsigned() default false;
}
