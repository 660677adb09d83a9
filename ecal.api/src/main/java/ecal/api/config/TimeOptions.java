package ecal.api.config;

/** The time plug-ins that the configuration names. This library has eCAL's three built in, and loads no other. Immutable. */
public final class TimeOptions {
    private final Values values;

    TimeOptions(Values values) {
        this.values = values;
    }

    /** {@return the name of the plug-in for real time} */
    public String plugin() {
        return values.get(Keys.TIME_PLUGIN);
    }

    /** {@return the name of the plug-in for replay} */
    public String replayPlugin() {
        return values.get(Keys.REPLAY_TIME_PLUGIN);
    }
}
