package ecal.api.internal.registration;

/** The kinds of entity, with the commands that announce and withdraw them. */
public enum Role {
    PUBLISHER(2),
    SUBSCRIBER(3),
    PROCESS(4);

    private static final int UNREGISTER_OFFSET = 10;

    private final int registerCommand;

    Role(int registerCommand) {
        this.registerCommand = registerCommand;
    }

    int command(boolean present) {
        return present ? registerCommand : registerCommand + UNREGISTER_OFFSET;
    }

    /** Whether entities of the two roles connect when their names are equal. */
    public boolean pairsWith(Role other) {
        return switch (this) {
            case PUBLISHER -> other == SUBSCRIBER;
            case SUBSCRIBER -> other == PUBLISHER;
            case PROCESS -> false;
        };
    }
}
