package ecal.api.config;

import ecal.api.internal.configfile.Entry;
import ecal.api.internal.configfile.Entry.Form;
import ecal.api.internal.configfile.Findings;
import ecal.api.internal.configfile.IniFile;
import ecal.api.internal.configfile.SearchPath;
import ecal.api.internal.configfile.YamlFile;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Properties;
import java.util.TreeSet;
import java.util.stream.Stream;

/** Lays a file and then system properties over the defaults. */
final class Loader {
    private static final String PREFIX = "ecal.";

    private final Findings findings = new Findings();
    private Values values = Values.DEFAULTS;

    private Loader() {}

    static Configuration search(SearchPath path, Properties properties) {
        Loader loader = new Loader();
        return loader.load(path.find(loader.findings), properties);
    }

    static Configuration named(Path file, Properties properties) {
        return new Loader().load(Optional.of(file.toAbsolutePath()), properties);
    }

    private Configuration load(Optional<Path> file, Properties properties) {
        file.ifPresent(this::applyFile);
        new TreeSet<>(properties.stringPropertyNames())
                .stream()
                        .filter(name -> name.startsWith(PREFIX) && !name.startsWith("ecal.test."))
                        .forEach(name -> applyProperty(name, properties.getProperty(name, "")));
        checkTimePlugin();
        findings.requireNoErrors();
        return new Configuration(values.loadedFrom(new Values.Origin(file, findings.warnings())));
    }

    private void checkTimePlugin() {
        Setting plugin = values.setting(Keys.TIME_PLUGIN);
        if (!plugin.value().matches("|ecaltime-(localtime|simtime|linuxptp)")) {
            findings.warning(
                    plugin.source(),
                    "cannot load the native time plug-in " + Findings.quoted(plugin.value())
                            + "; using the system clock");
        }
    }

    private void applyFile(Path file) {
        if (file.toString().toLowerCase(Locale.ROOT).endsWith(".ini")) {
            values = IniSettings.convert(IniFile.read(file, findings), findings);
        } else {
            applyYaml(YamlFile.read(file, findings));
        }
    }

    private void applyYaml(List<Entry> entries) {
        for (Entry entry : entries) {
            String name = entry.key();
            int dot = name.lastIndexOf('.');
            // What lies under a wrong key has been reported with that key.
            if (dot < 0 || KnownNames.sections().contains(name.substring(0, dot))) {
                Keys.find(name).ifPresentOrElse(key -> applyValue(key, entry), () -> checkOther(entry));
            }
        }
    }

    private void applyValue(Key<?> key, Entry entry) {
        boolean takesList = key.defaultValue() instanceof Collection;
        if (entry.form() == Form.SECTION || (entry.form() == Form.LIST && !takesList)) {
            String found = entry.form() == Form.SECTION ? "a section" : "a list";
            findings.error(entry.place(), key.name() + " must be " + key.type().allowed() + ", but is " + found);
        } else if (apply(key, entry.text(), entry.place(), entry.place())) {
            warnIfNativeMisreads(key, entry);
        }
    }

    /** Native processes that share the file would run with other settings than this node, and not find it. */
    private void warnIfNativeMisreads(Key<?> key, Entry entry) {
        String text = entry.text();
        if (key.name().startsWith("java.")) {
            return;
        }
        String start = key.name() + " is " + Findings.quoted(text) + ", which ";
        Object example = key.defaultValue();
        boolean takesWords = example instanceof Enum || example instanceof Collection;
        if (example instanceof Boolean && !text.matches("[a-z]+|[A-Z][a-z]*|[A-Z]+")) {
            findings.warning(entry.place(), start + "makes native eCAL discard the file; write true or false");
        } else if (takesWords && !text.equals(text.toLowerCase(Locale.ROOT))) {
            findings.warning(entry.place(), start + "native eCAL does not recognise; write it in lower case");
        }
    }

    private void checkOther(Entry entry) {
        String name = entry.key();
        if (KnownNames.sections().contains(name)) {
            if (entry.form() == Form.VALUE || entry.form() == Form.LIST) {
                findings.error(
                        entry.place(),
                        name + " must be a section of indented 'key: value' lines, but is "
                                + Findings.quoted(entry.text()));
            }
        } else if (!KnownNames.hasNoEffect(name)) {
            Stream<String> known = Stream.concat(KnownNames.keys(), KnownNames.sections().stream());
            findings.warning(entry.place(), "ignoring the unknown key " + Spelling.withNearest(name, known));
        }
    }

    private void applyProperty(String property, String text) {
        String name = property.substring(PREFIX.length());
        Optional<Key<?>> key = Keys.find(name);
        if (key.isPresent()) {
            apply(key.get(), text, "-D" + property, Values.PROPERTY);
        } else if (!KnownNames.hasNoEffect(name)) {
            findings.warning(
                    "-D" + property, "ignoring the unknown key " + Spelling.withNearest(name, KnownNames.keys()));
        }
    }

    /** Returns false if the value is wrong. */
    private boolean apply(Key<?> key, String text, String place, String source) {
        try {
            values = values.withText(key, text, source);
            return true;
        } catch (IllegalArgumentException e) {
            findings.error(place, String.valueOf(e.getMessage()));
            return false;
        }
    }
}
