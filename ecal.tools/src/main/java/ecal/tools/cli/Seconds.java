package ecal.tools.cli;

import java.math.BigDecimal;
import java.time.Duration;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads an option's value as a time in seconds. */
public final class Seconds implements ITypeConverter<Duration> {
    Seconds() {}

    @Override
    public Duration convert(String text) {
        if (!text.matches("\\d{1,9}(\\.\\d{1,9})?|\\.\\d{1,9}")) {
            throw new TypeConversionException("'" + text + "' is not a time in seconds, such as 5 or 0.2");
        }
        return Duration.ofNanos(new BigDecimal(text).movePointRight(9).longValue());
    }
}
