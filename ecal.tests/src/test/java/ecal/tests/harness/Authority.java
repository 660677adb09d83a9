package ecal.tests.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;

/** A certificate authority of one test, made with openssl. */
public record Authority(Path folder) {
    private static final String CURVE = "-newkey ec -pkeyopt ec_paramgen_curve:P-256";

    public static Authority in(Path folder) {
        Authority made = new Authority(folder);
        made.run("mkdir -p \"$1\"; cd \"$1\"; $2 req -x509 " + CURVE + " -nodes -subj /CN=" + folder.getFileName()
                + " -keyout ca.key -out ca.pem");
        return made;
    }

    public Path certificate() {
        return folder.resolve("ca.pem");
    }

    /** Writes NAME.pem and NAME.key. A negative number of days gives one that has expired. */
    public void issue(String name, int days) {
        issue(name, days, "$2 genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256");
    }

    /** The same with a command that prints the key, in which $2 is openssl. */
    public void issue(String name, int days, String keyCommand) {
        run(("cd \"$1\"; " + keyCommand + " > NAME.key; $2 req -new -key NAME.key -subj /CN=NAME"
                        + " | $2 x509 -req -CA ca.pem -CAkey ca.key -CAcreateserial -days " + days + " -out NAME.pem")
                .replace("NAME", name));
    }

    /** Settings for a node with an issued certificate. */
    public Sandbox secure(Sandbox sandbox, String name) {
        return sandbox.with("java.tls.ca", certificate())
                .with("java.tls.cert", folder.resolve(name + ".pem"))
                .with("java.tls.key", folder.resolve(name + ".key"));
    }

    private void run(String script) {
        try (Child shell = Child.start(
                "openssl",
                new ProcessBuilder("sh", "-ec", script, "sh", folder.toString(), Installed.program("openssl")))) {
            assertThat(shell.awaitExit()).as("%s", shell).isZero();
        }
    }
}
