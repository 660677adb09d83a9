package ecal.api.struct;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Makes a record a struct with a C compiler's layout, little-endian and with zeroed padding.
 *
 * <p>For a record {@code Table}, the {@code ecal.codegen} processor generates {@code TableStruct} with the codecs and
 * constants, {@code TableWriter}, {@code TableView} and the C header {@code Table.h}. A component is a primitive, an
 * enum, another struct, a {@code String}, or an array of any of these but {@code String}.
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.TYPE)
public @interface EcalStruct {
    /** {@return the name of the C struct, of the announced type, and at the start of the generated classes' names} By default it is the record's. */
    String name() default "";

    /** {@return whether the fields follow each other without padding} */
    boolean packed() default false;

    /** {@return an alignment above the natural one: a power of two up to 4096, or 0 for the natural one} */
    int alignment() default 0;
}
