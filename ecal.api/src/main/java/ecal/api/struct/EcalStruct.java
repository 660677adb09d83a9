package ecal.api.struct;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Makes a record a struct with a C compiler's layout, little-endian and with zeroed padding.
 *
 * {@snippet :
 * @EcalStruct
 * record Table(int version, @Length(15) byte[] cells) {}
 * }
 *
 * {@snippet :
 * Publisher<Table> tables = ecal.publisher("table", TableStruct.CODEC);
 * ecal.subscriber("table", TableStruct.VIEW).onMessage(sample -> System.out.println(sample.value().version()));
 * }
 *
 * <p>For a record {@code Table}, the {@code ecal.codegen} processor generates {@code TableStruct} with the codecs and
 * constants, {@code TableWriter}, {@code TableView}, and {@code Table.h}, {@code Table.py} and {@code Table.rs} for
 * other languages. A component is a primitive, an
 * enum, an {@code Instant}, a {@code Duration}, another struct, a {@code String}, or an array of any of these but {@code
 * String}. Arrays and strings need {@link Length}, {@link MaxLength} or {@link Dimensions}.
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

    /** {@return the name of the C struct alone, such as {@code can_frame_t}} By default it is the {@link #name()}. */
    String cName() default "";

    /**
     * {@return whether subscribers accept versions of this struct with more or fewer fields at its end} They then also
     * accept more or fewer constants at the end of each enum in it.
     */
    boolean extensible() default false;
}
