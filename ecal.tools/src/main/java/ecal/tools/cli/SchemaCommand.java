package ecal.tools.cli;

import ecal.api.core.DataType;
import ecal.tools.payload.Json;
import ecal.tools.payload.Schema;
import ecal.tools.payload.Types;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A command that shows the definitions of types, and a message to start from. */
public abstract class SchemaCommand extends ListingCommand {
    @Option(names = "--template", description = "Print only a message to fill in.")
    protected boolean templateOnly;

    protected SchemaCommand() {}

    /** A type with its definition, as JSON shows it. */
    protected static Map<String, @Nullable Object> describe(DataType type) {
        Schema schema = Schema.of(type);
        return Json.object(
                "type",
                Types.describe(type),
                "format",
                schema.format(),
                "schema",
                String.join("\n", schema.source()),
                "template",
                schema.template());
    }

    protected static void printDefinition(String role, DataType type) {
        Schema schema = Schema.of(type);
        Terminal.print("// " + role + ": " + (type.isUnspecified() ? "no type" : type)
                + (schema.source().isEmpty() ? ", without a schema" : ""));
        schema.source().forEach(Terminal::print);
        Terminal.print("");
    }

    /** {@code command} is what takes the template. */
    protected final void printTemplate(String command, DataType type) {
        String template = Schema.of(type).template();
        if (template == null && templateOnly) {
            throw new Failure(Failure.FAILED, "there is no template for " + type + "; give its bytes with --file");
        }
        if (template != null) {
            Terminal.print(templateOnly ? template : "// A template for '" + command + "': " + template);
        }
    }
}
