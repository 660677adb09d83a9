package ecal.api.internal.registration;

import ecal.api.spi.MalformedException;
import ecal.api.spi.WireReader;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * Enough of the registration of a Java node's publisher or subscriber to tell whether the rest is worth reading.
 *
 * @param topic the {@linkplain #hash hash} of its name
 */
public record Headline(long number, long topic, boolean present) {
    /** Stands in for the topic of a process, client or server, which every node keeps. */
    public static final long NO_TOPIC = -1;

    /** Returns null for any other sample. */
    public static @Nullable Headline of(ByteBuffer sample) throws MalformedException {
        WireReader outer = new WireReader(sample);
        int command = outer.next() && outer.field() == SampleFormat.COMMAND ? outer.asInt() : 0;
        if (!outer.next() || outer.field() != SampleFormat.TOPIC) {
            return null;
        }
        long number = 0;
        long topic = NO_TOPIC;
        for (WireReader in = outer.asMessage(); in.next(); ) {
            if (in.field() == TopicFormat.NUMBER) {
                number = in.asEntityNumber();
            } else if (in.field() == TopicFormat.NAME) {
                topic = hash(sample.slice(in.offset(), in.length()));
            } else if (in.field() == ExtensionFormat.FIELD && ExtensionFormat.startsWithMagic(in)) {
                return new Headline(
                        number,
                        topic,
                        command == Role.PUBLISHER.command(true) || command == Role.SUBSCRIBER.command(true));
            }
        }
        return null;
    }

    public static long hash(Role role, String name) {
        return role == Role.PUBLISHER || role == Role.SUBSCRIBER ? hash(StandardCharsets.UTF_8.encode(name)) : NO_TOPIC;
    }

    private static long hash(ByteBuffer name) {
        CRC32C crc = new CRC32C();
        crc.update(name);
        return crc.getValue();
    }
}
