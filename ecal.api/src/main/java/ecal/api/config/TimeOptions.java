package ecal.api.config;

/** The time plug-ins that the configuration names. This library loads no native plug-in. Immutable. */
public final class TimeOptions {
    final Values values;

    TimeOptions(Values values) {
        this.values = values;
    }

    /** {@return the name of the plug-in for real time} */
    public String plugin() {
        return values.get(Keys.TIME_PLUGIN);
    }

    /**
     * {@return a copy with another {@link #plugin()}}
     *
     * @param name {@code ecaltime-localtime} by default
     */
    public TimeOptions plugin(String name) {
        return new TimeOptions(values.with(Keys.TIME_PLUGIN, name));
    }

    /** {@return the name of the plug-in for replay} */
    public String replayPlugin() {
        return values.get(Keys.REPLAY_TIME_PLUGIN);
    }

    /**
     * {@return a copy with another {@link #replayPlugin()}}
     *
     * @param name empty by default
     */
    public TimeOptions replayPlugin(String name) {
        return new TimeOptions(values.with(Keys.REPLAY_TIME_PLUGIN, name));
    }
}
