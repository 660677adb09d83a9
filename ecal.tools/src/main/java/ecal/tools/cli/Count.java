package ecal.tools.cli;

import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads an option's value as a number that is not negative. */
public final class Count implements ITypeConverter<Long> {
    Count() {}

    @Override
    public Long convert(String text) {
        if (!text.matches("\\d{1,18}")) {
            throw new TypeConversionException("'" + text + "' is not a count, such as 10");
        }
        return Long.valueOf(text);
    }
}
