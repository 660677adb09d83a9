package ecal.api.internal.configfile;

import ecal.api.internal.configfile.Entry.Form;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.composer.Composer;
import org.snakeyaml.engine.v2.events.CollectionEndEvent;
import org.snakeyaml.engine.v2.events.CollectionStartEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;
import org.snakeyaml.engine.v2.parser.Parser;
import org.snakeyaml.engine.v2.parser.ParserImpl;
import org.snakeyaml.engine.v2.scanner.StreamReader;

/** The syntax of {@code ecal.yaml}. Values stay text: no tag makes an object. */
public final class YamlFile {
    private static final int MAX_DEPTH = 32;

    private final Entries entries;
    private final List<String> lines;
    private final boolean quotesLines;
    private int visited;

    private YamlFile(Entries entries, List<String> lines, boolean quotesLines) {
        this.entries = entries;
        this.lines = lines;
        this.quotesLines = quotesLines;
    }

    public static List<Entry> read(Path file, Findings findings) {
        YamlFile yaml = new YamlFile(new Entries(file, findings), FileText.lines(file, findings), true);
        yaml.parse(file, findings, root -> yaml.addSection("", root, 1));
        return yaml.entries.accepted();
    }

    /** The outermost section of a program's own file, if it has one. Its findings quote nothing, since it may hold secrets. */
    public static Optional<MappingNode> readTree(Path file, Findings findings) {
        List<MappingNode> roots = new ArrayList<>();
        new YamlFile(new Entries(file, findings), FileText.lines(file, true, findings), false)
                .parse(file, findings, roots::add);
        return roots.stream().findFirst();
    }

    private void parse(Path file, Findings findings, RootAction action) {
        try {
            compose(action);
        } catch (LimitExceeded e) {
            entries.error(e.line, String.valueOf(e.getMessage()));
        } catch (MarkedYamlEngineException e) {
            reportSyntax(e);
        } catch (YamlEngineException | IllegalArgumentException e) {
            findings.error(
                    file.toString(),
                    "is not valid YAML" + (quotesLines ? ": " + Findings.quoted(String.valueOf(e.getMessage())) : ""));
        }
    }

    private void compose(RootAction action) throws LimitExceeded {
        if (!isIndentedWithSpaces()) {
            return;
        }
        // The parser refuses some tabs between tokens that native eCAL accepts.
        String text = String.join("\n", lines).replace('\t', ' ');
        // With the whole text in one buffer, a long line is not copied again and again. Aliases are counted below.
        LoadSettings settings = LoadSettings.builder()
                .setBufferSize(text.length() + 2)
                .setMaxAliasesForCollections(Integer.MAX_VALUE)
                .build();
        checkSize(new ParserImpl(settings, new StreamReader(settings, text)));
        Composer documents = new Composer(settings, new ParserImpl(settings, new StreamReader(settings, text)));
        for (boolean first = true; documents.hasNext(); first = false) {
            Node root = documents.next();
            int line = line(root.getStartMark());
            if (first && root instanceof MappingNode mapping) {
                action.accept(mapping);
            } else if (!isNothing(root)) {
                entries.error(
                        line,
                        first
                                ? "expected 'key: value'" + (quotesLines ? ", but found " + quotedLine(line) : "")
                                : "a second YAML document starts here; remove the '---' before it");
            }
        }
    }

    private boolean isIndentedWithSpaces() {
        boolean spaces = true;
        for (int i = 0; i < lines.size(); i++) {
            if (lines.get(i).matches("(?s) *+\t[ \t]*+[^#].*")) {
                entries.error(i + 1, "is indented with a tab; YAML allows only spaces");
                spaces = false;
            }
        }
        return spaces;
    }

    /** Runs before the composer, which recurses and keeps every node. */
    private static void checkSize(Parser parser) throws LimitExceeded {
        int depth = 0;
        for (int events = 1; parser.hasNext(); events++) {
            Event event = parser.next();
            if (event instanceof CollectionStartEvent) {
                depth++;
            } else if (event instanceof CollectionEndEvent) {
                depth--;
            }
            // An entry takes at most three events: its key, and the start and end of its section.
            checkLimits(depth, events / 3, line(event.getStartMark()));
        }
    }

    private static void checkLimits(int depth, int count, int line) throws LimitExceeded {
        if (depth > MAX_DEPTH) {
            throw new LimitExceeded(line, "is nested more than " + MAX_DEPTH + " levels deep");
        }
        if (count > Entries.MAX_COUNT) {
            throw new LimitExceeded(
                    line, "the file has more than " + Entries.MAX_COUNT + " entries, counting those of aliases");
        }
    }

    private void addSection(String prefix, MappingNode section, int depth) throws LimitExceeded {
        for (NodeTuple pair : section.getValue()) {
            int line = line(pair.getKeyNode().getStartMark());
            checkLimits(depth, ++visited, line);
            if (!(pair.getKeyNode() instanceof ScalarNode name)) {
                entries.error(line, "a key must be a name, not a list or a section");
            } else if (name.getValue().contains(".")) {
                entries.warning(
                        line,
                        Findings.quoted(name.getValue())
                                + " is ignored, as in native eCAL; write each part as a section of its own");
            } else {
                add(prefix + name.getValue(), pair.getValueNode(), line, depth);
            }
        }
    }

    private void add(String key, Node value, int line, int depth) throws LimitExceeded {
        if (value instanceof MappingNode section) {
            if (entries.add(key, Form.SECTION, "", line)) {
                addSection(key + ".", section, depth + 1);
            }
        } else if (value instanceof SequenceNode list) {
            StringJoiner items = new StringJoiner(", ", "[", "]");
            for (Node item : list.getValue()) {
                checkLimits(depth, ++visited, line);
                if (items.length() <= Entries.MAX_VALUE_CHARS) {
                    items.add(item instanceof ScalarNode scalar ? scalar.getValue() : "(nested)");
                }
            }
            entries.add(key, Form.LIST, items.toString(), line);
        } else if (value instanceof ScalarNode scalar && !isNothing(scalar)) {
            entries.add(key, Form.VALUE, scalar.getValue(), line);
        } else {
            entries.add(key, Form.NOTHING, "", line);
        }
    }

    private void reportSyntax(MarkedYamlEngineException e) {
        int line = line(e.getProblemMark());
        int start = line(e.getContextMark());
        String problem = Findings.quoted(String.valueOf(e.getProblem()));
        String context = e.getContextMark().isPresent() && start != line
                ? ", " + e.getContext() + " that starts on line " + start
                : "";
        entries.error(
                line,
                quotesLines
                        ? quotedLine(line) + " is not valid YAML: " + problem + context
                        : "this is not YAML; check the indentation and the quotes; a value that starts with * needs quotes");
    }

    private String quotedLine(int line) {
        return line <= lines.size() ? Findings.quoted(lines.get(line - 1).strip()) : "the end of the file";
    }

    public static boolean isNothing(Node node) {
        return node instanceof ScalarNode scalar
                && scalar.isPlain()
                && scalar.getValue().matches("|~|null|Null|NULL");
    }

    public static int line(Optional<Mark> mark) {
        return mark.map(Mark::getLine).orElse(0) + 1;
    }

    private interface RootAction {
        void accept(MappingNode root) throws LimitExceeded;
    }

    private static final class LimitExceeded extends Exception {
        private static final long serialVersionUID = 1L;

        private final int line;

        LimitExceeded(int line, String problem) {
            super(problem);
            this.line = line;
        }
    }
}
