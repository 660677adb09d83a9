package ecal.api.config;

/** Bounds on what a node accepts, so that no peer can exhaust its memory. Immutable. */
public final class Limits {
    final Values values;

    Limits(Values values) {
        this.values = values;
    }

    /** {@return the size of the largest payload} */
    public long messageBytes() {
        return values.get(Keys.MESSAGE_BYTES);
    }

    /**
     * {@return a copy with another {@link #messageBytes()}}
     *
     * @param bytes 1 GiB by default
     */
    public Limits messageBytes(long bytes) {
        return new Limits(values.with(Keys.MESSAGE_BYTES, bytes));
    }

    /** {@return the length of the longest topic, service, host or type name} */
    public int nameBytes() {
        return values.get(Keys.NAME_BYTES);
    }

    /**
     * {@return a copy with another {@link #nameBytes()}}
     *
     * @param bytes 1024 by default
     */
    public Limits nameBytes(int bytes) {
        return new Limits(values.with(Keys.NAME_BYTES, bytes));
    }

    /** {@return the size of the largest type descriptor} */
    public int descriptorBytes() {
        return values.get(Keys.DESCRIPTOR_BYTES);
    }

    /**
     * {@return a copy with another {@link #descriptorBytes()}}
     *
     * @param bytes 4 MiB by default
     */
    public Limits descriptorBytes(int bytes) {
        return new Limits(values.with(Keys.DESCRIPTOR_BYTES, bytes));
    }

    /** {@return how many processes, publishers, subscribers, servers and clients a node keeps track of} */
    public int entities() {
        return values.get(Keys.ENTITIES);
    }

    /**
     * {@return a copy with another {@link #entities()}}
     *
     * @param count 50,000 by default
     */
    public Limits entities(int count) {
        return new Limits(values.with(Keys.ENTITIES, count));
    }

    /** {@return how much memory each UDP port may spend on incomplete messages} */
    public long reassemblyBytes() {
        return values.get(Keys.REASSEMBLY_BYTES);
    }

    /**
     * {@return a copy with another {@link #reassemblyBytes()}}
     *
     * @param bytes 128 MiB by default
     */
    public Limits reassemblyBytes(long bytes) {
        return new Limits(values.with(Keys.REASSEMBLY_BYTES, bytes));
    }

    /** {@return how many TCP connections each publisher or server accepts} */
    public int connections() {
        return values.get(Keys.CONNECTIONS);
    }

    /**
     * {@return a copy with another {@link #connections()}}
     *
     * @param count 256 by default
     */
    public Limits connections(int count) {
        return new Limits(values.with(Keys.CONNECTIONS, count));
    }

    /** {@return how deeply the imports, packages and message declarations of a protobuf descriptor may nest} */
    public int descriptorDepth() {
        return values.get(Keys.DESCRIPTOR_DEPTH);
    }

    /**
     * {@return a copy with another {@link #descriptorDepth()}}
     *
     * @param levels 4 to 128; 64 by default
     */
    public Limits descriptorDepth(int levels) {
        return new Limits(values.with(Keys.DESCRIPTOR_DEPTH, levels));
    }

    /** {@return how many calls of one method a server runs at once} Further ones wait, and their clients take turns. */
    public int runningCalls() {
        return values.get(Keys.RUNNING_CALLS);
    }
}
