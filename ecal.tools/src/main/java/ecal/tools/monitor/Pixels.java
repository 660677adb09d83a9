package ecal.tools.monitor;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Turns raw pixels into a small bitmap that a browser shows. */
final class Pixels {
    private static final int MOST_SIDE = 640;
    private static final int MOST_NUMBER = 1 << 20;
    private static final int HEADER_BYTES = 54;
    private static final Pattern PIXEL_FORMAT = Pattern.compile("rgb|bgr|mono|gr[ae]y|bayer|(8|16)uc");
    private static final Pattern PIXEL_FIELD = Pattern.compile("pixel|image");

    private Pixels() {}

    /**
     * Empty unless the fields call the bytes pixels, and give a width and a height that they fit. A pixel has 1 byte of
     * grey, 2 of grey with the low one first, or 3 or 4 of colour.
     */
    static Optional<String> bitmap(Map<String, Object> fields, String field, Pictures.Raw bytes) {
        long width = number(fields, "width", "cols");
        long height = number(fields, "height", "rows");
        if (width == 0 || height == 0 || fields.containsKey("point_step")) {
            return Optional.empty();
        }
        String format = Stream.of("encoding", "format", "pixel_format", "pixelformat")
                .map(fields::get)
                .filter(Objects::nonNull)
                .map(name -> name.toString().toLowerCase(Locale.ROOT))
                .collect(Collectors.joining(" "));
        // Any table has two sizes that its cells fit.
        boolean isPicture = PIXEL_FORMAT.matcher(format).find()
                || PIXEL_FIELD.matcher(field).find()
                || (fields.containsKey("width") && field.equals("data"));
        if (!isPicture) {
            return Optional.empty();
        }
        long step = number(fields, "step", "stride");
        long named = channels(format);
        long channels = named > 0 ? named : (step > 0 ? step : bytes.size() / height) / width;
        long row = step > 0 ? step : channels * width;
        // A buffer may be larger than its picture only if the format is named.
        boolean fits = (named > 0 || step > 0) ? row * height <= bytes.size() : row * height == bytes.size();
        if (channels < 1
                || channels > 4
                || row < channels * width
                || !fits
                || format.matches(".*(32f|32s|yuv|yuy|uyvy).*")) {
            return Optional.empty();
        }
        int skip = (int) Math.ceilDiv(Math.max(width, height), MOST_SIDE);
        int columns = (int) Math.ceilDiv(width, skip);
        int rows = (int) Math.ceilDiv(height, skip);
        int[] levels = new int[3 * columns * rows];
        for (int i = 0; i < levels.length; i++) {
            int pixel = (int) (i / 3 / columns * (long) skip * row + i / 3 % columns * (long) skip * channels);
            int colour = format.contains("bgr") ? i % 3 : 2 - i % 3;
            int first = bytes.at().applyAsInt(pixel + (channels < 3 ? 0 : colour));
            levels[i] = channels == 2
                    ? (first & 0xff) | ((bytes.at().applyAsInt(pixel + 1) & 0xff) << Byte.SIZE)
                    : first & (first < 0 && first >= Byte.MIN_VALUE ? 0xff : 0xffff);
        }
        return Optional.of(Pictures.dataUrl("bmp", encode(columns, rows, levels)));
    }

    private static long channels(String format) {
        if (format.contains("rgba") || format.contains("bgra")) {
            return 4;
        }
        return format.matches(".*(rgb|bgr)(8|24|888)?") ? 3 : format.matches(".*(mono|gr[ae]y)8") ? 1 : 0;
    }

    private static long number(Map<String, Object> fields, String... names) {
        return Stream.of(names)
                .map(fields::get)
                .filter(Number.class::isInstance)
                .mapToLong(value -> ((Number) value).longValue())
                .filter(value -> value > 0 && value <= MOST_NUMBER)
                .findFirst()
                .orElse(0);
    }

    /** Levels are blue, green and red in turn. Those of 16 bits, such as depths, are scaled so that the highest is white. */
    private static byte[] encode(int columns, int rows, int[] levels) {
        int white = Math.max(0xff, Arrays.stream(levels).max().orElse(0));
        int row = Math.ceilDiv(3 * columns, Integer.BYTES) * Integer.BYTES;
        ByteBuffer file = ByteBuffer.allocate(HEADER_BYTES + row * rows).order(ByteOrder.LITTLE_ENDIAN);
        file.put((byte) 'B').put((byte) 'M').putInt(file.capacity()).putInt(0).putInt(HEADER_BYTES);
        // The size of this header; a negative height for rows from the top; one plane of 24 bits.
        file.putInt(40).putInt(columns).putInt(-rows).putShort((short) 1).putShort((short) 24);
        for (int i = 0; i < levels.length; i++) {
            file.put(HEADER_BYTES + i / (3 * columns) * row + i % (3 * columns), (byte) (levels[i] * 0xff / white));
        }
        return file.array();
    }
}
