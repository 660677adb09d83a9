package ecal.api.config;

import ecal.api.core.EcalException;
import ecal.api.internal.configfile.FileText;
import ecal.api.internal.configfile.Findings;
import ecal.api.internal.configfile.YamlFile;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.SequencedMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;

/**
 * A value in a program's own YAML file, which may be saved and spelt in any way that {@code ecal.yaml} may. Immutable.
 *
 * <p>Asking for a form that the value does not have throws an {@link EcalException} with the file and the line. It never quotes
 * a value, which may be a secret.
 */
public final class ConfigNode {
    private final Path file;
    private final int line;
    private final @Nullable Node node;

    private ConfigNode(Path file, int line, @Nullable Node node) {
        this.file = file;
        this.line = line;
        this.node = node == null || YamlFile.isNothing(node) ? null : node;
    }

    /**
     * {@return the outermost section of a file}
     *
     * @param file may be empty, or a pipe
     * @throws EcalException if it cannot be read, or is not YAML
     */
    public static ConfigNode read(Path file) {
        Findings findings = new Findings();
        Node root = YamlFile.readTree(file, findings).orElse(null);
        findings.requireNoErrors();
        return new ConfigNode(file, 1, root);
    }

    /** {@return whether it has keys of its own} */
    public boolean isSection() {
        return node instanceof MappingNode;
    }

    /** {@return the keys of a section and their values, in the file's order} */
    public SequencedMap<String, ConfigNode> entries() {
        SequencedMap<String, ConfigNode> entries = new LinkedHashMap<>();
        if (node instanceof MappingNode section) {
            for (NodeTuple pair : section.getValue()) {
                ConfigNode key = child(pair.getKeyNode());
                if (entries.put(key.text(), new ConfigNode(file, key.line, pair.getValueNode())) != null) {
                    throw key.mistake(Findings.quoted(key.text()) + " is given twice");
                }
            }
        } else if (node != null) {
            throw mistake("'key: value' belongs here");
        }
        return Collections.unmodifiableSequencedMap(entries);
    }

    /** {@return the items of a list} Without quotes, {@code a, b} is a list too. */
    public List<String> list() {
        return switch (node) {
            case null -> List.of();
            case SequenceNode list ->
                list.getValue().stream().map(item -> child(item).text()).toList();
            case ScalarNode scalar
            when scalar.isPlain() ->
                Stream.of(text().split(","))
                        .map(String::strip)
                        .filter(item -> !item.isEmpty())
                        .toList();
            default -> List.of(text());
        };
    }

    /** {@return a single value that is not empty} */
    public String text() {
        if (!(node instanceof ScalarNode scalar) || scalar.getValue().isEmpty()) {
            throw mistake("one value belongs here");
        }
        if (FileText.isDamaged(scalar.getValue())) {
            throw mistake("this has invalid bytes or control characters; remove them, or save the file as UTF-8");
        }
        return scalar.getValue();
    }

    /** {@return a truth value} */
    public boolean flag() {
        try {
            return ValueType.FLAG.parse("", text());
        } catch (IllegalArgumentException _) {
            throw mistake("the value must be true or false");
        }
    }

    /** {@return a decimal number, or a whole one that starts with {@code 0x}} */
    public BigDecimal number() {
        String text = text().strip();
        try {
            // Parsing many digits takes long.
            if (text.length() <= 100) {
                return text.matches("0[xX]\\p{XDigit}+") ? new BigDecimal(Long.decode(text)) : new BigDecimal(text);
            }
        } catch (NumberFormatException _) {
            // Refused below.
        }
        throw mistake("the value must be a plain number, such as 1000 or 0.5");
    }

    /**
     * {@return an exception to throw, which names this value's file and line}
     *
     * @param problem what is wrong with it
     */
    public EcalException mistake(String problem) {
        return new EcalException(Findings.printable(file + ":" + line + ": " + problem));
    }

    private ConfigNode child(Node child) {
        return new ConfigNode(file, YamlFile.line(child.getStartMark()), child);
    }
}
