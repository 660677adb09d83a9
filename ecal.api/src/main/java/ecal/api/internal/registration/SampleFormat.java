package ecal.api.internal.registration;

import ecal.api.config.Limits;
import ecal.api.spi.MalformedException;
import ecal.api.spi.WireReader;
import ecal.api.spi.WireWriter;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** The envelope of a registration: a command in field 1, and the entity in the field of its kind. */
public final class SampleFormat {
    static final int COMMAND = 1;
    private static final int PROCESS = 3;
    private static final int SERVICE = 4;
    static final int TOPIC = 5;
    private static final int CLIENT = 7;

    private SampleFormat() {}

    public static byte[] encode(Announcement announcement) {
        Registration registration = announcement.registration();
        WireWriter out = new WireWriter().number(COMMAND, registration.role().command(announcement.present()));
        switch (registration) {
            case ProcessRegistration process -> out.message(PROCESS, ProcessFormat.encode(process));
            case ServiceRegistration client
            when client.role() == Role.CLIENT -> out.message(CLIENT, ServiceFormat.CLIENT.encode(client));
            case ServiceRegistration server -> out.message(SERVICE, ServiceFormat.SERVER.encode(server));
            case TopicRegistration topic -> out.message(TOPIC, TopicFormat.encode(topic));
        }
        return out.toBytes();
    }

    /** Returns null for a command that this library does not know. */
    public static @Nullable Announcement decode(ByteBuffer sample, Limits limits) throws MalformedException {
        int command = 0;
        for (WireReader in = new WireReader(sample); in.next(); ) {
            if (in.field() == COMMAND) {
                command = in.asInt();
            }
        }
        for (Role role : Role.values()) {
            if (command == role.command(true) || command == role.command(false)) {
                Registration registration = switch (role) {
                    case PROCESS -> ProcessFormat.decode(entity(sample, PROCESS), limits);
                    case SERVER -> ServiceFormat.SERVER.decode(entity(sample, SERVICE), limits);
                    case CLIENT -> ServiceFormat.CLIENT.decode(entity(sample, CLIENT), limits);
                    case PUBLISHER, SUBSCRIBER -> TopicFormat.decode(role, entity(sample, TOPIC), limits);
                };
                return new Announcement(registration, command == role.command(true));
            }
        }
        return null;
    }

    private static WireReader entity(ByteBuffer sample, int field) throws MalformedException {
        for (WireReader in = new WireReader(sample); in.next(); ) {
            if (in.field() == field) {
                return in.asMessage();
            }
        }
        throw new MalformedException("it lacks the entity that its command announces");
    }
}
