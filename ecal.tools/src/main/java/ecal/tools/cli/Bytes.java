package ecal.tools.cli;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Sizes as people write them. */
public final class Bytes implements ITypeConverter<Long> {
    private static final Pattern SIZE = Pattern.compile("(\\d{1,7})([KMG])(?:i?B)?", Pattern.CASE_INSENSITIVE);
    private static final String UNITS = "KMG";

    Bytes() {}

    /** A bare number is refused, because native eCAL would take it for megabytes. */
    @Override
    public Long convert(String text) {
        Matcher size = SIZE.matcher(text);
        if (!size.matches()) {
            throw new TypeConversionException("'" + text + "' is not a size, such as 500K, 100M or 2G");
        }
        return Long.parseLong(size.group(1))
                << (10 * (1 + UNITS.indexOf(size.group(2).toUpperCase(Locale.ROOT))));
    }

    public static String show(double bytes) {
        int unit = Math.clamp((long) (Math.log(bytes) / Math.log(1024)), 0, UNITS.length());
        return unit == 0
                ? Math.round(bytes) + " B"
                : String.format(Locale.ROOT, "%.1f %ciB", bytes / (1L << (10 * unit)), UNITS.charAt(unit - 1));
    }
}
