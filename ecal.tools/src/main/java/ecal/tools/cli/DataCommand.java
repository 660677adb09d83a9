package ecal.tools.cli;

import ecal.api.config.Configuration;
import ecal.api.core.EntityId;
import ecal.api.monitoring.EntityInfo;
import ecal.tools.payload.Json;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** A command that prints data, for people or as JSON. */
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
@Command(sortOptions = false, footerHeading = "%nExamples:%n")
public abstract class DataCommand implements Runnable {
    @Spec
    CommandSpec spec;

    @Option(names = "--json", order = 99, description = "Print one JSON object a line.")
    protected boolean json;

    protected DataCommand() {}

    protected final Configuration configuration() {
        return CommonOptions.of(spec).configuration();
    }

    /** Joins the system under the command's name. */
    protected final Session join() {
        return join(UnaryOperator.identity());
    }

    private Session join(UnaryOperator<Configuration> change) {
        return new Session(CommonOptions.of(spec).start(unitName(), change));
    }

    protected String unitName() {
        return spec.qualifiedName();
    }

    /** Joins for work whose outcome a script needs to know, also after it has ended the command with a signal. */
    protected final Session joinToFinish(Duration grace) {
        Session session = join(configuration -> configuration.shutdownGrace(grace));
        Exit.prevailOverSignals(grace);
        // From here on, an exiting JVM waits for this thread.
        session.pause(Duration.ZERO);
        return session;
    }

    protected final Table table(String... headings) {
        return new Table(json, headings);
    }

    /** A constant as the output spells it. */
    public static String word(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }

    /** Who an entity is, as JSON shows it, followed by more names and values. */
    protected static Map<String, @Nullable Object> describe(EntityInfo entity, @Nullable Object... more) {
        Map<String, @Nullable Object> object = describe(entity.id());
        object.putAll(Json.object("unit", entity.unitName(), "java", entity.isJava()));
        object.putAll(Json.object(more));
        return object;
    }

    /** The number is text, because many JSON readers would round its 64 bits. */
    protected static Map<String, @Nullable Object> describe(EntityId id) {
        return Json.object("id", Long.toUnsignedString(id.number()), "host", id.hostName(), "pid", id.processId());
    }
}
