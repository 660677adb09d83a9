package ecal.api.internal.registration;

/** The kinds of entity, with the commands that announce and withdraw them. */
public enum Role {
    PUBLISHER(2),
    SUBSCRIBER(3),
    PROCESS(4),
    SERVER(5),
    CLIENT(6);

    private static final int UNREGISTER_OFFSET = 10;

    private final int registerCommand;

    Role(int registerCommand) {
        this.registerCommand = registerCommand;
    }

    int command(boolean present) {
        return present ? registerCommand : registerCommand + UNREGISTER_OFFSET;
    }

    /** Whether an entity of this role connects to one of the other with its name.  */
    public boolean pairsWith(Role other) {
        return switch (this) {
            case PUBLISHER -> other == SUBSCRIBER;
            case SUBSCRIBER -> other == PUBLISHER;
            case CLIENT -> other == SERVER;
            case SERVER -> other == CLIENT;
            case PROCESS -> false;
        };
    }
}
